"""Reads a spec from disk."""

import codecs
from pathlib import Path

from shiftdsl._basics.diagnostics import Source, Span, error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_SPEC_BYTES
from shiftdsl._basics.text import closest, quoted

_SAVE_AS_UTF8 = "a spec is a text file: save it as UTF-8"


def read_source(path: Path) -> Source:
    return decode_source(read_bytes(path), str(path))


def read_bytes(path: Path) -> bytes:
    """Enough of a file to tell whether it is too large."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_SPEC_BYTES + 1)
    except FileNotFoundError:
        guess = closest(path.name, (other.name for other in path.parent.glob("*.shift")))
        hint = f"did you mean {quoted(guess)}?" if guess else None
        raise refusal(str(path), f'there is no file "{path}"', hint) from None
    except (OSError, ValueError) as failure:
        reason = getattr(failure, "strerror", None) or failure
        raise refusal(str(path), f'cannot read "{path}": {reason}') from None


def decode_source(data: bytes, name: str) -> Source:
    if len(data) > MAX_SPEC_BYTES:
        raise too_large(name)
    return Source(name, _decode(data, name))


def refusal(name: str, message: str, hint: str | None = None) -> SpecError:
    """An error about a whole file."""
    return SpecError(error(message, Span(Source(name, ""), 0, 0), hint))


def too_large(name: str) -> SpecError:
    return refusal(
        name,
        f"this spec is too large: the limit is {MAX_SPEC_BYTES:,} bytes",
        'keep long demand in a file of its own: demand SKILL from "demand.csv"',
    )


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
