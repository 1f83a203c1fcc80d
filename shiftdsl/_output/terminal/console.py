"""Printing that suits any terminal or pipe, and never treats text as markup."""

import re
from functools import cache
from unicodedata import normalize

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.segment import Segment, Segments
from rich.text import Text

from shiftdsl._basics.text import printable

GAP = 2  # between columns
_WIDEST_PROSE = 100
# No line ends inside "16.5 h" or "11:30 (5)". rich would break even at a no-break space.
_BOUND_SPACE = re.compile(r"(?<=\d) (?=(?:h|s|each)\b|\(\d)")
_GLUE = "\uf8fe"  # stands in for such a space until the line is printed
_IN_ASCII = dict(zip("█▓▒░▁▂▃▄▅▆▇─│┤└┬–−·…×→", "#%=:___####-|+++--.~x>", strict=True))


def text(content: str, style: str = "") -> Text:
    return Text(_BOUND_SPACE.sub(_GLUE, printable(content)), style)


def show(console: Console, *renderables: RenderableType, width: int | None = None) -> None:
    """Prints without trailing blanks, in characters that the stream can take."""
    options = console.options.update_width(min(width or console.width, console.width))
    segments = []
    for renderable in renderables:
        item = text(renderable) if isinstance(renderable, str) else renderable
        for line in console.render_lines(item, options, pad=False):
            while line and not line[-1].text.strip():
                line.pop()
            if line:
                line[-1] = Segment(line[-1].text.rstrip(), line[-1].style)
            segments += [Segment(_encodable(s.text, console.encoding), s.style) for s in line]
            segments.append(Segment.line())
    console.print(Segments(segments), end="")


def show_prose(console: Console, content: str, style: str = "") -> None:
    for line in content.splitlines():
        show(console, text(line, style), width=_WIDEST_PROSE)


def show_heading(console: Console, heading: str) -> None:
    show(console, "", text(heading, "bold"))


def wrapped(console: Console, content: str, width: int) -> list[str]:
    if cell_len(content) <= width:
        return [content]
    return [line.plain.rstrip() for line in text(content).wrap(console, width, overflow="fold")]


def shortened(content: str, width: int) -> str:
    shown = text(content)
    shown.truncate(width, overflow="ellipsis")
    return shown.plain


def _encodable(content: str, encoding: str) -> str:
    content = content.replace(_GLUE, " ")
    if content.isascii() or encoding.startswith("utf"):
        return content
    return "".join(_substitute(character, encoding) for character in content)


@cache
def _substitute(character: str, encoding: str) -> str:
    """The character, or a stand-in of the same width."""
    if character in _IN_ASCII:
        return _IN_ASCII[character]
    for candidate in (character, normalize("NFD", character)[0]):
        if candidate.encode(encoding, "ignore"):
            return candidate
    return "?" * cell_len(character)
