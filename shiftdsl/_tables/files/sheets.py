"""Opens a planner's file, whatever its extension says, as sheets of cells."""

import os
import stat
from pathlib import Path

from shiftdsl._basics.limits import MAX_TABLE_BYTES
from shiftdsl._basics.text import closest, quoted
from shiftdsl._tables.files.text import read_text
from shiftdsl._tables.grid import Sheet, TableError, too_large

# The first bytes of a zip archive (.xlsx, .ods) and of a compound file (.xls).
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_KINDS = (
    (b"%PDF", "a PDF"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"PAR1", "a Parquet file"),
    ((b"<?xml", b"<html", b"<!doctype", b"<table"), "a web page or XML"),
)


def open_sheets(path: Path) -> list[Sheet]:
    """Returns the sheets of an .xlsx, .xls or .ods workbook, or one sheet for a text file."""
    data = _read_bytes(path)
    if data.startswith(_WORKBOOK_MARKS):
        from shiftdsl._tables.files.workbook import read_workbook

        return read_workbook(data)
    head = data[:100].lstrip(b"\xef\xbb\xbf \r\n")
    for marks, kind in _OTHER_KINDS:
        if data.startswith(marks) or head.lower().startswith(marks):
            raise TableError(f"it is {kind}, which cannot be read", "save it as .xlsx or CSV")
    return [read_text(data)]


def file_status(path: Path) -> os.stat_result:
    """Returns a regular file's status. Refuses others: a pipe may block, a device may never end."""
    try:
        status = path.stat()
    except FileNotFoundError:
        raise TableError("there is no such file", _missing_hint(path)) from None
    except (OSError, ValueError) as fault:
        raise _unreadable(fault) from None
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
        raise TableError(f"it is {kind}, not a file", "name a CSV or .xlsx file")
    return status


def _read_bytes(path: Path) -> bytes:
    size = file_status(path).st_size
    try:
        with path.open("rb") as stream:
            data = stream.read(size + 1) if size <= MAX_TABLE_BYTES else None
    except OSError as fault:
        raise _unreadable(fault) from None
    if data is None:
        raise too_large(f"it is larger than the limit of {MAX_TABLE_BYTES // 10**6} MB")
    if len(data) != size:
        raise TableError("it changed while it was read", "try again once it has been saved")
    return data


def _unreadable(fault: Exception) -> TableError:
    return TableError(f"it cannot be opened ({getattr(fault, 'strerror', None) or fault})")


def _missing_hint(path: Path) -> str:
    try:
        names = [other.name for other in path.parent.iterdir()]
        tables = [name for name in names if not name.endswith(".shift")]
        guess = closest(path.name, names) or closest(path.stem, tables)
    except OSError:
        return f"there is no folder {path.parent}"
    return (
        f"did you mean {quoted(guess)}?" if guess else f"it was sought in {path.parent.resolve()}"
    )
