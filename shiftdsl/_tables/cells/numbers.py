"""Numbers as people write them."""

import math
import re
from unicodedata import normalize

from shiftdsl._tables.grid import Cell

_LONGEST_NUMBER = 60  # characters
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,20})?")


def _pattern(point: str, comma: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{comma} '’]\d{{3}})+|[1-9]\d?(?:{comma}\d\d)+{comma}\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:{grouped}|\d+)(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?")


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_GROUPING = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def read_number(cell: Cell, decimal: str = ".") -> float | None:
    """Reads `1,351.5`, or `1.351,5` with `decimal=","`. Returns None if it is not a number."""
    if not isinstance(cell, str):
        return cell
    if decimal == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    if len(cell) > _LONGEST_NUMBER:
        return None
    text = cell if cell.isascii() else normalize("NFKC", cell).replace("−", "-")
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    value = float(text.translate(_GROUPING[decimal]))
    return value if math.isfinite(value) else None


def is_number(cell: Cell) -> bool:
    """Returns whether the cell is a number with either decimal mark."""
    return read_number(cell) is not None or read_number(cell, ",") is not None


def is_value(cell: Cell) -> bool:
    """Returns whether a cell is a number, an uncomputed formula or an error such as `#N/A`."""
    return is_number(cell) or (isinstance(cell, str) and len(cell) > 2 and cell[0] in "=#")
