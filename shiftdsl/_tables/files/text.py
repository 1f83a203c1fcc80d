"""Reads CSV, TSV and space-aligned text: finds the encoding and separator, and splits the rows."""

import codecs
import csv
import io
import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from operator import itemgetter

from shiftdsl._basics.limits import (
    MAX_TABLE_CELLS,
    MAX_TABLE_COLUMNS,
    MAX_TABLE_LINE,
    MAX_TABLE_ROWS,
)
from shiftdsl._tables.cells.times import UNTIL, read_stamp
from shiftdsl._tables.cells.words import folded, name_key, weekday_words
from shiftdsl._tables.grid import Cell, Sheet, TableError, check_size, is_number, too_large

_DECLARED = re.compile(r'"?sep=([^\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SPACED = re.compile(r'"([^"]*)"|(\S+(?: (?:[-–] \d\S*|[AaPp]\.?[Mm]\.?(?!\S)|Uhr\b))*)')
_BARE_STRETCH = re.compile(rf"[\d.]{{1,5}}(?:{UNTIL.pattern})[\d.]{{1,5}}")
_WIDELY_SPACED = re.compile(r"\s{2,}|\t")
_PADDING = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff\x00\x0c\x1a"
_MOST_SHARED = 500_000  # distinct texts that `_CleanCells` caches
_ROWS_BETWEEN_SIZE_CHECKS = 256
# How much of a file is tried with each separator.
_SAMPLE_CHARACTERS, _SAMPLE_LINES, _SAMPLE_LINE_LENGTH, _SAMPLE_COLUMNS = 100_000, 60, 2000, 30

# The default for a file that is not Unicode. Digits come out right in any code page.
LEGACY = "Windows-1252"
# The encodings that such a file may really have, the likeliest first.
_CODE_PAGES = (
    *(f"Windows-{number}" for number in (1252, 1250, 1251, 1254, 1253, 1255, 1256, 1257)),
    *("CP932", "GBK", "CP949", "CP950", "CP850", "Mac-Roman", "UTF-8"),
)
_MARKS = {
    "UTF-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "UTF-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
# Python leaves five bytes of Windows-1252 undefined; Windows reads them as Latin-1 does.
_LEGACY_LETTERS = "".join(bytes([b]).decode(LEGACY, "ignore") or chr(b) for b in range(256))
_HEAD_BYTES = 2000
_SAMPLE_BYTES = 300_000


def read_text(data: bytes) -> Sheet:
    text, encoding = decode(data)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(text[:_SAMPLE_CHARACTERS])
    if max(text.count("\n"), text.count("\r")) > MAX_TABLE_ROWS + 1:
        raise too_large(f"it has more than the limit of {MAX_TABLE_ROWS:,} rows")
    # Lines come from bytes because a StringIO takes four bytes for each character.
    data = text.replace("\r\r\n", "\r\n").encode(errors="replace")
    del text
    if _count_cells(data, separator) > MAX_TABLE_CELLS:
        raise too_large(f"it has more than the limit of {MAX_TABLE_CELLS:,} cells")
    try:
        return _gather(_records(data, separator, strict=True), separator, encoding)
    except csv.Error:
        return _gather(_records(data, separator, strict=False), separator, encoding)


def _count_cells(data: bytes, separator: str) -> int:
    """Estimates the number of cells, much faster than parsing them."""
    if separator != " ":
        return data.count(separator.encode(errors="replace"))
    return sum(len(data[at : at + 2**20].split()) for at in range(0, len(data), 2**20))


def _find_separator(sample: str) -> str:
    """Returns the separator that gives the most rows with times or numbers in their cells."""
    filled = islice(filter(str.strip, sample.splitlines()), _SAMPLE_LINES)
    lines = [line[:_SAMPLE_LINE_LENGTH] for line in filled]
    scores = {separator: _score(lines, separator) for separator in "\t;,|" if separator in sample}
    best = max(scores, key=lambda separator: scores[separator], default=",")
    # Spaces also occur inside dates and names, so they must score more than twice as high.
    to_beat = 2 * scores[best][0] + 1 if scores else 0
    return " " if _score(lines, " ")[0] > to_beat else best


def _score(lines: list[str], separator: str) -> tuple[int, int, int]:
    """Counts the rows that look like data, the times and numbers, and the rows that were split."""
    if separator == " ":
        rows = list(map(_split_at_spaces, lines))
    else:
        rows = [next(csv.reader([line], delimiter=separator)) for line in lines]
    rows = [[_clean(cell) for cell in row[:_SAMPLE_COLUMNS]] for row in rows if len(row) > 1]
    stamps = [sum(map(_says_when, row)) for row in rows]
    known = [count + sum(map(is_number, row)) for count, row in zip(stamps, rows, strict=True)]
    useful = sum(count > 1 or (stamp > 0) for count, stamp in zip(known, stamps, strict=True))
    return useful, sum(known), len(rows)


def _says_when(cell: str) -> bool:
    return bool(read_stamp(cell) or _BARE_STRETCH.fullmatch(cell))


def _split_at_spaces(line: str) -> list[str]:
    wide = _WIDELY_SPACED.split(line.strip())
    cells = [quoted or bare for quoted, bare in _SPACED.findall(line)]
    # Single spaces stay inside names such as "Calls offered", but never join two numbers.
    joins_numbers = any(re.search(r"\d \d", cell) and not read_stamp(cell) for cell in wide)
    return wide if len(wide) > 1 and not joins_numbers else cells


def _lines(data: bytes) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    while line := stream.readline(MAX_TABLE_LINE):
        if len(line) == MAX_TABLE_LINE:
            raise too_large(f"it has a line past the limit of {MAX_TABLE_LINE:,} characters")
        yield line


def _records(data: bytes, separator: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Yields each row with its number. A quoted cell may span lines only if `strict`."""
    if separator in ' "':
        yield from enumerate(map(_split_at_spaces, _lines(data)), 1)
        return
    reader = csv.reader(_lines(data), delimiter=separator, skipinitialspace=True, strict=strict)
    if strict:
        yield from enumerate(reader, 1)
        return
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            if reader.line_num != number:
                number -= 1
                raise csv.Error
            yield number, row
    except csv.Error:
        message = f"row {number + 1} has a quote that is not closed, or a cell that is far too long"
        raise TableError(message, "mend that row") from None


def _clean(text: str) -> str:
    text = text.strip(_PADDING)
    if text[:1] not in "='":
        return text
    # Exports write ="08:00" or '08:00 to keep a spreadsheet from converting the cell.
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    if text.startswith("'") and text[1:2].isdigit():
        return text.strip("'")
    return text


class _CleanCells(dict[str, Cell]):
    """Cleans each distinct text once, and keeps one copy of it for all its cells."""

    def __missing__(self, text: str) -> Cell:
        cell = _clean(text)
        if len(self) < _MOST_SHARED:
            self[text] = cell
        return cell


def _gather(records: Iterator[tuple[int, list[str]]], separator: str, encoding: str) -> Sheet:
    shared = _CleanCells().__getitem__
    rows: list[tuple[Cell, ...]] = []
    numbers = array("i")
    width = 0
    for number, record in records:
        if len(record) > MAX_TABLE_COLUMNS and not any(record[MAX_TABLE_COLUMNS:]):
            record = record[: max((i + 1 for i, cell in enumerate(record) if cell), default=0)]
        row = tuple(map(shared, record))
        if any(row):
            rows.append(row)
            numbers.append(number)
            if len(row) > width or not len(rows) % _ROWS_BETWEEN_SIZE_CHECKS:
                width = max(width, len(row))
                check_size(len(rows), width)
    check_size(len(rows), width)
    lengths = array("i", map(len, rows))
    for index, length in enumerate(lengths):
        if length < width:
            rows[index] += ("",) * (width - length)
    used = [column for column in range(width) if any(map(itemgetter(column), rows))]
    if len(used) < width:
        for index, row in enumerate(rows):
            rows[index] = tuple(map(row.__getitem__, used))
    columns = [column + 1 for column in used]
    return Sheet("", rows, numbers, columns, False, separator, encoding, lengths)


def decode(data: bytes) -> tuple[str, str]:
    """Returns the text, and the name of its encoding."""
    head = data[:_HEAD_BYTES]
    encoding = next((name for name, marks in _MARKS.items() if head.startswith(marks)), "UTF-8")
    if encoding == "UTF-8" and head.count(0) > len(head) // 4:
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) > 4 * min(even, odd):
            encoding = "UTF-16-BE" if even > odd else "UTF-16-LE"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "UTF-8":
            raise TableError(f"its {encoding} text is damaged", "save it again as CSV") from None
        text, encoding = _decode_undeclared(data.removeprefix(codecs.BOM_UTF8))
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if text.count("\x00") > max(1, len(text) // 1000):
        raise TableError("it is neither text nor an .xlsx workbook", "save it as CSV or .xlsx")
    return text.replace("\x00", "\ufffd"), encoding


def _decode_undeclared(data: bytes) -> tuple[str, str]:
    """Decodes as UTF-8 with stray bytes, or as the code page that gives weekdays, or as LEGACY."""
    sample = data[:_SAMPLE_BYTES]
    text = sample.decode(errors="replace")
    if len(re.findall("[^\x00-\x7f]", text)) > 2 * text.count("\ufffd") > 0:
        return data.decode(errors="replace"), "UTF-8"

    def weekdays(page: str) -> int:
        found = set(re.findall(r"[^\W\d_]+", sample.decode(page, "replace")))
        return len({folded(word) for word in found if not word.isascii()} & weekday_words())

    page = max(_CODE_PAGES, key=weekdays)
    if page == LEGACY or weekdays(page) < 2:
        return _as_legacy(data), LEGACY
    return data.decode(page, "replace"), page


def _as_legacy(data: bytes) -> str:
    return codecs.charmap_decode(data, "strict", _LEGACY_LETTERS)[0]


@lru_cache(maxsize=256)
def legacy_keys(name: str) -> frozenset[str]:
    """Returns the keys that `name` may have if a file in another code page is read as LEGACY."""
    keys = set()
    for page in _CODE_PAGES:
        with suppress(UnicodeEncodeError):
            for spelling in (name, name.capitalize(), name.title(), name.upper(), name.lower()):
                keys.add(name_key(_as_legacy(spelling.encode(page))))
    return frozenset(keys)
