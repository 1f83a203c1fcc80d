"""`shiftdsl fmt`."""

import codecs
import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from shiftdsl._basics.errors import OutputError, SpecError
from shiftdsl._basics.limits import MAX_SPEC_BYTES
from shiftdsl._basics.text import printable
from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._language.files import (
    WINDOWS_LETTERS,
    WindowsSource,
    decode_source,
    encoding_warnings,
    read_bytes,
    refusal,
)
from shiftdsl._language.formatting import format_document
from shiftdsl._language.parser import parse_document
from shiftdsl._output.files import write_atomically

_STANDARD_INPUT = Path("-")
# In East Asian code pages, the second byte of a letter may look like ASCII.
_LETTER_BYTES = re.compile("[^\x00-\x7f][@-~]?")
_ENCODING_OF_MARK = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    b"": "utf-8",
}


def fmt(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="SPEC...", help=".shift files, or - for standard input."),
    ],
    check: Annotated[
        bool, typer.Option("--check", help="Change nothing, and exit 1 if a spec would change.")
    ] = False,
) -> None:
    """Give specs the canonical layout, in place."""
    status = Exit.DONE
    for path in paths:
        try:
            if _format_file(path, check) and check:
                status = Exit.WRONG_INPUT
        except SpecError as failure:
            common.report(failure.diagnostics)
            _tell(path, "left as it is")
            status = Exit.WRONG_INPUT
        except OutputError as failure:
            common.report_failure(failure)
            status = Exit.WRONG_INPUT
    raise typer.Exit(status)


def _format_file(path: Path, check: bool) -> bool:
    """Formats a file, or only checks it. Returns whether the canonical layout differs."""
    is_piped = path == _STANDARD_INPUT
    new = old = sys.stdin.buffer.read() if is_piped else read_bytes(path)
    try:
        new = _formatted(old, _name(path))
    finally:
        # An editor that pipes its text through `fmt` must get the text back, even on an error.
        if is_piped and not check:
            sys.stdout.buffer.write(new)
            sys.stdout.buffer.flush()
    if check:
        _tell(path, "already formatted" if new == old else "would be formatted")
    elif not is_piped:
        if new != old:
            write_atomically(path, new)
        _tell(path, "already formatted" if new == old else "formatted")
    return new != old


def _formatted(data: bytes, name: str) -> bytes:
    source = decode_source(data, name)
    common.report(encoding_warnings(source))
    text = format_document(parse_document(source))
    if isinstance(source, WindowsSource):
        result = _in_code_page(text, source)
    else:
        mark = next(mark for mark in _ENCODING_OF_MARK if data.startswith(mark))
        result = mark + text.encode(_ENCODING_OF_MARK[mark])
    if len(result) > MAX_SPEC_BYTES:
        message = f"with the new layout this spec would pass the limit of {MAX_SPEC_BYTES:,} bytes"
        raise refusal(name, message, "keep long demand in a file of its own")
    return result


def _in_code_page(text: str, source: WindowsSource) -> bytes:
    """Encodes `text` in the source's code page, and refuses if its non-ASCII bytes would change.

    The code page is a guess: what looks like a no-break space may be a letter, or half of one.
    """
    if _LETTER_BYTES.findall(text) != _LETTER_BYTES.findall(source.text):
        message = "the new layout might change letters of this file, whose encoding is a guess"
        raise refusal(source.name, message, "save it as UTF-8")
    return bytes(map(WINDOWS_LETTERS.index, text))


def _name(path: Path) -> str:
    return "<stdin>" if path == _STANDARD_INPUT else str(path)


def _tell(path: Path, outcome: str) -> None:
    print(f"{printable(_name(path))}: {outcome}", file=sys.stderr)
