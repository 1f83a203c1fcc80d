"""Reads an .xlsx workbook, ordinary or Strict Open XML. The two differ in their namespaces.

The XML is parsed here because openpyxl falls short. It cannot open Strict files. It either pads a
distant cell with billions of empty ones or loses the merged cells. And in one pass it cannot tell
an uncomputed formula from an empty cell.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from openpyxl.utils import column_index_from_string, range_boundaries

from shiftdsl._tables.files.workbook_cells import (
    EPOCH_1900,
    EPOCH_1904,
    FIRST_DATE_SERIAL,
    Converter,
    SparseSheet,
    check_sheet_count,
    converter,
    format_code,
    iso_serial,
    iso_text,
    plain_number,
)
from shiftdsl._tables.grid import Cell, Sheet

_TRUE = ("1", "true")
_ESCAPES = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")


class Link(NamedTuple):
    key: str
    kind: str  # such as "worksheet"
    part: str


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._parts = {_plain(name): name for name in archive.namelist()}

    def part(self, name: str) -> str | None:
        """Returns a part's name in the archive, which may differ in case and in its slashes."""
        return self._parts.get(_plain(name))

    def xml(self, part: str) -> Element:
        return fromstring(self.archive.read(part))

    def links(self, source: str = "") -> Iterator[Link]:
        """Yields the links to parts that exist, from a part or else from the package."""
        folder, name = posixpath.split(_plain(source))
        listing = self.part(f"{folder}/_rels/{name}.rels")
        for link in self.xml(listing) if listing else ():
            target = posixpath.join(folder, link.get("Target", "").replace("\\", "/"))
            if part := self.part(target):
                yield Link(link.get("Id", ""), link.get("Type", "").rpartition("/")[2], part)

    def linked(self, source: str, kind: str, usual: str) -> str | None:
        links = (link.part for link in self.links(source) if link.kind == kind)
        return next(links, None) or self.part(usual)


def _plain(name: str) -> str:
    return posixpath.normpath("/" + unquote(name).replace("\\", "/")).lstrip("/").lower()


def read_xlsx(package: Package, main_part: str) -> list[Sheet]:
    book, sheets = _XlsxBook(package, main_part), []
    parts = {x.key: x.part for x in package.links(main_part) if x.kind != "chartsheet"}
    entries = book.root.findall("{*}sheets/{*}sheet")
    check_sheet_count(len(entries))
    for entry in entries:
        key = next((value for name, value in entry.items() if name.endswith("}id")), "")
        if key in parts:
            with package.archive.open(parts[key]) as stream:
                cells = _XlsxSheetParser(book).read(stream)
            hidden = entry.get("state", "visible") != "visible"
            sheets.append(cells.finish(_unescaped(entry.attrib["name"]), hidden, book.epoch))
    if not sheets:
        raise ValueError("no sheets")
    return sheets


class _XlsxBook:
    """The data that all sheets share: the epoch, the shared texts and the number formats."""

    def __init__(self, package: Package, main_part: str) -> None:
        self.root = package.xml(main_part)
        self.epoch = EPOCH_1904 if self._is_set("workbookPr", "date1904") else EPOCH_1900
        # Libraries that cannot compute formulas set this flag, so that the spreadsheet does it.
        self.is_stale = self._is_set("calcPr", "fullCalcOnLoad")
        texts, styles = (
            package.linked(main_part, kind, f"xl/{kind}.xml")
            for kind in ("sharedStrings", "styles")
        )
        self.texts = list(_shared_texts(package, texts)) if texts else []
        self.converters = self._converters(package.xml(styles)) if styles else {}

    def _is_set(self, tag: str, attribute: str) -> bool:
        return any(found.get(attribute) in _TRUE for found in self.root.iterfind("{*}" + tag))

    def _converters(self, styles: Element) -> dict[int, Converter]:
        """Returns the converter for each style, by the style's number."""
        own = {
            int(entry.attrib["numFmtId"]): entry.get("formatCode", "")
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        numbers = [int(xf.get("numFmtId") or 0) for xf in styles.iterfind("{*}cellXfs/{*}xf")]
        by_format = {n: converter(format_code(n, own), self.epoch) for n in set(numbers)}
        return {style: by_format[number] for style, number in enumerate(numbers)}


def _shared_texts(package: Package, part: str) -> Iterator[str]:
    with package.archive.open(part) as stream:
        for _, element in iterparse(stream):
            if element.tag.endswith("}si"):
                yield _rich_text(element)
                element.clear()


class _XlsxSheetParser:
    def __init__(self, book: _XlsxBook) -> None:
        self.book = book
        self.cells = SparseSheet()
        self.doubtful_formulas: dict[tuple[int, int], str] = {}

    def read(self, stream: IO[bytes]) -> SparseSheet:
        number = 0
        for _, element in iterparse(stream):
            if element.tag.endswith("}row"):
                number = int(element.get("r") or number + 1)
                self._read_row(element, number)
                element.clear()
            elif element.tag.endswith("}mergeCell"):
                bounds = range_boundaries(element.get("ref", ""))
                if None not in bounds:
                    self.cells.merge(*bounds)
        self.cells.expose_placeholders(self.doubtful_formulas)
        return self.cells

    def _read_row(self, row: Element, number: int) -> None:
        space = row.tag.removesuffix("row")
        cells, column = {}, 0
        for element in row:
            place = element.get("r")
            column = _column_number(place.rstrip("0123456789")) if place else column + 1
            cell = self._value(element, space)
            if (formula := element.findtext(space + "f")) is not None:
                if cell == "" and element.get("t") != "str":
                    cell = f"={formula}"
                elif cell != "" and self.book.is_stale:
                    self.doubtful_formulas[number, column] = f"={formula}"
            if cell != "":
                cells[column] = cell
        self.cells.add_row(number, cells)

    def _value(self, element: Element, space: str) -> Cell:
        kind, text = element.get("t") or "n", element.findtext(space + "v")
        if kind == "inlineStr":
            return "".join(map(_rich_text, element.iterfind(space + "is")))
        if not text:
            return ""
        if kind == "s":
            return self.book.texts[int(text)]
        if kind == "b":
            return "TRUE" if text in _TRUE else "FALSE"
        if kind not in ("n", "d"):
            return _unescaped(text).strip()
        convert = self.book.converters.get(int(element.get("s") or 0), plain_number)
        return convert(float(text)) if kind == "n" else self._date(text.strip(), convert)

    def _date(self, text: str, convert: Converter) -> Cell:
        """Reads a date or time that is stored as ISO text, as in Strict files."""
        epoch = self.book.epoch
        try:
            serial = iso_serial(text, epoch)
        except ValueError:
            return text
        if epoch == EPOCH_1900 and text[4:5] == "-" and 1 <= serial < FIRST_DATE_SERIAL:
            serial -= 1  # Excel counts a 29 February 1900
        if serial < 0:
            return text
        cell = convert(serial)
        return cell if isinstance(cell, str) else iso_text(serial, epoch, ":" in text)


def _rich_text(element: Element) -> str:
    """Joins the runs of a rich text, leaving out its phonetic guides."""
    space = element.tag[: element.tag.index("}") + 1]
    runs = (run.findtext(space + "t", "") for run in element.findall(space + "r"))
    return _unescaped(element.findtext(space + "t", "") + "".join(runs)).strip()


def _unescaped(text: str) -> str:
    """Decodes the escapes for characters that XML cannot hold: _x000D_ is a carriage return."""

    def letters(match: re.Match[str]) -> str:
        return bytes.fromhex(re.sub("[_x]", "", match[0])).decode("utf-16-be", "replace")

    return _ESCAPES.sub(letters, text) if "_x" in text else text


@cache
def _column_number(letters: str) -> int:
    return int(column_index_from_string(letters))
