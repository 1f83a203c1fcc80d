"""What a plan and every study's result have in common."""

import os
from pathlib import Path
from typing import Any


class Result:
    """The base of all results. It imports `_output`, a higher layer, only on first use."""

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result as .json, .csv, .xlsx, .html, .svg or .png, by the path's extension."""
        from shiftdsl._output import saving

        saving.save(self, Path(path))

    def table(self, name: str) -> list[dict[str, Any]]:
        """Returns one of its tables, such as "coverage", as rows for `pandas.DataFrame`."""
        from shiftdsl._output import saving

        return saving.table_rows(self, name)

    def _repr_html_(self) -> str:
        from shiftdsl._output import saving

        return saving.notebook_html(self)
