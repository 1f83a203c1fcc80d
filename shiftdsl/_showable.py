"""Lets a result save and show itself: the one place that looks ahead to the output layer."""

import os
from pathlib import Path


class Showable:
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write this as .json, .csv, .xlsx, .html, .svg or .png, by the path's extension."""
        from shiftdsl._output.saving import save

        save(self, Path(path))

    def _repr_html_(self) -> str:
        from shiftdsl._output.saving import notebook_html

        return notebook_html(self)
