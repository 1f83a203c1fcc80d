"""Detects a text file's encoding, which the file seldom declares."""

import codecs
import re
from contextlib import suppress
from functools import lru_cache

from shiftdsl._tables.cells.day_names import weekday_words
from shiftdsl._tables.cells.words import folded, name_key
from shiftdsl._tables.grid import TableError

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
