"""Gives every result `save` and its look in a notebook. The output loads on first use."""

import os
from pathlib import Path

from shiftdsl._basics.result import Result


def save(self: Result, path: str | os.PathLike[str]) -> None:
    """Write this as .json, .csv, .xlsx, .html, .svg or .png, by the path's extension."""
    from shiftdsl._output import saving

    saving.save(self, Path(path))


def _repr_html_(self: Result) -> str:
    from shiftdsl._output import saving

    return saving.notebook_html(self)


def let_results_show_themselves() -> None:
    Result.save, Result._repr_html_ = save, _repr_html_
