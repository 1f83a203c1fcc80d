"""Ranges of cells as spreadsheets write them: A1:C49."""

import re
from typing import NamedTuple

_RANGE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6})?:([A-Z]{1,3})([1-9][0-9]{0,6})?")
_LETTERS = 26
_LAST_ROW = 9_999_999


class CellRange(NamedTuple):
    """A range of spreadsheet cells. Rows and columns count from 1, and both ends are included."""

    left: int
    top: int
    right: int
    bottom: int

    def __str__(self) -> str:
        bottom = "" if self.bottom == _LAST_ROW else self.bottom
        return f"{_letters(self.left)}{self.top}:{_letters(self.right)}{bottom}"


def read_cell_range(text: str) -> CellRange | None:
    """Parses a range, or returns None if it is invalid. `A:C` and `A5:C` run to the last row."""
    match = _RANGE.fullmatch(text.upper().replace("$", "").replace(" ", ""))
    if not match:
        return None
    left, right = sorted((_number(match[1]), _number(match[3])))
    top, bottom = sorted((int(match[2] or 1), int(match[4] or _LAST_ROW)))
    return CellRange(left, top, right, bottom)


def _number(letters: str) -> int:
    return _number(letters[:-1]) * _LETTERS + ord(letters[-1]) - ord("A") + 1 if letters else 0


def _letters(number: int) -> str:
    before, last = divmod(number - 1, _LETTERS)
    return (_letters(before) if before else "") + chr(ord("A") + last)
