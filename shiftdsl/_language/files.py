"""Reads a spec from disk."""

import codecs
import re
from pathlib import Path

from shiftdsl._basics.diagnostics import Diagnostic, Source, Span, error, warning
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_SPEC_BYTES
from shiftdsl._basics.text import closest, quoted

_SAVE_AS_UTF8 = "a spec is a text file: save it as UTF-8"
# Python leaves five bytes of Windows-1252 undefined; Windows reads them as Latin-1 does.
WINDOWS_LETTERS = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))
_BEYOND_ASCII = re.compile("[^\x00-\x7f]")


class WindowsSource(Source):
    """A spec that was not valid Unicode, and was read as Windows-1252."""


def read_source(path: Path) -> Source:
    return decode_source(read_bytes(path), str(path))


def read_bytes(path: Path) -> bytes:
    """Reads a file, up to one byte past the size limit, which shows whether it is too large."""
    try:
        if path.is_dir():  # which Windows reports as a lack of permission
            raise IsADirectoryError(0, "it is a folder, not a file")
        with path.open("rb") as file:
            return file.read(MAX_SPEC_BYTES + 1)
    except FileNotFoundError:
        kind = ".mzn" if path.suffix == ".mzn" else ".shift"
        guess = closest(path.name, (other.name for other in path.parent.glob(f"*{kind}")))
        hint = f"did you mean {quoted(guess)}?" if guess else None
        raise refusal(str(path), f'there is no file "{path}"', hint) from None
    except (OSError, ValueError) as failure:
        reason = getattr(failure, "strerror", None) or failure
        raise refusal(str(path), f'cannot read "{path}": {reason}') from None


def decode_source(data: bytes, name: str) -> Source:
    if len(data) > MAX_SPEC_BYTES:
        raise too_large(name)
    if _is_in_code_page(data):
        return WindowsSource(name, "".join(WINDOWS_LETTERS[byte] for byte in data))
    return Source(name, _decode(data, name))


def encoding_warnings(source: Source) -> list[Diagnostic]:
    """Warns of a guessed encoding, at the first character that depends on the guess."""
    if not isinstance(source, WindowsSource) or not (first := _BEYOND_ASCII.search(source.text)):
        return []
    message = "this file is not UTF-8 text, so it was read as Windows-1252"
    return [warning(message, Span(source, *first.span()), "save it as UTF-8")]


def refusal(name: str, message: str, hint: str | None = None) -> SpecError:
    """Returns an error about an entire file."""
    return SpecError(error(message, Span(Source(name, ""), 0, 0), hint))


def too_large(name: str) -> SpecError:
    return refusal(
        name,
        f"this spec is too large: the limit is {MAX_SPEC_BYTES:,} bytes",
        'keep long demand in a file of its own: demand SKILL from "demand.csv"',
    )


def _is_in_code_page(data: bytes) -> bool:
    """Whether the data looks like Windows-1252 rather than Unicode.

    UTF-8 with a stray byte does not count, since a code page would garble its other letters.
    """
    if b"\0" in data or data.startswith(
        (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    ):
        return False
    valid = data.decode(errors="ignore")
    stray_bytes = len(data) - len(valid.encode())
    return stray_bytes > len(_BEYOND_ASCII.findall(valid))


def _decode(data: bytes, name: str) -> str:
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding, label = ("utf-16", "UTF-16") if is_utf16 else ("utf-8-sig", "UTF-8")
    if not is_utf16 and b"\0" in data:
        raise refusal(name, "this file is not UTF-8 text", _SAVE_AS_UTF8)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode(encoding, "replace")
        first = text.index("\ufffd")
        span = Span(Source(name, text), first, first + 1)
        raise SpecError(error(f"this file is not {label} text", span, _SAVE_AS_UTF8)) from None
