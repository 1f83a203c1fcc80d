"""Tells the kinds of workbook apart by their contents, and refuses those that are too large.

Each kind has its own reader. python-calamine could read them all, but it returns errors and
uncomputed formulas as empty cells, and percentages as plain numbers.
"""

import io
import re
from zipfile import ZipFile

from shiftdsl._basics.limits import MAX_UNPACKED_BYTES
from shiftdsl._tables.files.ods import read_ods
from shiftdsl._tables.files.workbook_cells import (
    SAVE_AS,
    check_cell_count,
    check_sheet_count,
    has_password,
)
from shiftdsl._tables.files.xls import read_xls
from shiftdsl._tables.files.xlsx import Package, read_xlsx
from shiftdsl._tables.grid import Sheet, TableError, too_large

# Counting tags finds a workbook that is too large long before parsing it would.
_CELL_TAGS = (b"<c ", b"<c>", b"<c/", b":c ", b":c>", b":table-cell ", b":table-cell/")
_TAGS_A_CELL = 10
_MOST_TEXT_TAGS = 4_000_000
_MOST_OTHER_TAGS = 2_500_000


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        if not data.startswith(b"PK"):
            return read_xls(data)
        with ZipFile(io.BytesIO(data)) as archive:
            return _read_archive(archive)
    except TableError:
        raise
    except Exception as fault:  # a damaged workbook fails in zipfile, zlib, expat or anywhere
        raise TableError("it is a damaged workbook, or was cut short", SAVE_AS) from fault


def _read_archive(archive: ZipFile) -> list[Sheet]:
    # zipfile never unpacks more than a part's stated size.
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise too_large(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB")
    names = archive.namelist()
    manifest = "META-INF/manifest.xml"
    if manifest in names and b"encryption-data" in archive.read(manifest):
        raise has_password()
    if "content.xml" in names:
        _check_tags(archive, ["content.xml"])
        return read_ods(archive)
    package = Package(archive)
    main_part = package.linked("", "officeDocument", "xl/workbook.xml") or ""
    if main_part.endswith(".bin") or package.part("xl/workbook.bin"):
        raise TableError("it is a binary (.xlsb) workbook, which cannot be read", SAVE_AS)
    if not main_part or main_part.startswith(("word/", "ppt/")):
        raise TableError("it is an archive, and no workbook", "unpack it, or " + SAVE_AS)
    sheets = [link.part for link in package.links(main_part) if link.kind == "worksheet"]
    check_sheet_count(len(sheets))
    _check_tags(archive, sheets)
    return read_xlsx(package, main_part)


def _check_tags(archive: ZipFile, sheets: list[str]) -> None:
    cells = tags = 0
    for name in archive.namelist():
        is_read = name in sheets or not re.search(r"(?i)cache|calcchain|media.|\.bin$", name)
        part = archive.read(name) if is_read else b""
        if name in sheets:
            cells += sum(map(part.count, _CELL_TAGS))
            tags += part.count(b"<")
        elif part.count(b"<") > (
            _MOST_TEXT_TAGS if "strings" in name.lower() else _MOST_OTHER_TAGS
        ):
            raise too_large("it has too many different texts or styles")
        check_cell_count(cells)
        if tags > _TAGS_A_CELL * cells + _MOST_OTHER_TAGS:
            raise too_large("it has too many empty rows, or other things that are no cells")
