"""The canonical layout of a spec. Only spaces, `;` and line breaks ever change."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from shiftdsl._basics.diagnostics import Source, Span
from shiftdsl._basics.errors import SpecError
from shiftdsl._language.parser import Document, Statement, parse_document
from shiftdsl._language.words import Word, scan

_INDENT = "  "
_GAP = "  "  # between columns, and before a comment
_WIDEST_LINE = 100
_NARROWEST_COLUMN = 2


@dataclass
class _Line:
    text: str
    origin: Span
    role: Literal["plain", "open", "close", "comment"] = "plain"
    depth: int = 0


def format_text(text: str) -> str:
    """Returns a spec's text in the canonical layout. Raises SpecError on a syntax error."""
    return format_document(parse_document(Source("<text>", text)))


def format_document(document: Document) -> str:
    if document.diagnostics:
        raise SpecError(*document.diagnostics)
    comments = [word for word in scan(document.source) if word.kind == "comment"]
    lines = _with_comments(_lines(document.statements, 0), comments)
    ending = line_end(document.source.text)
    return "".join(text + ending for text in _spaced(lines))


def line_end(text: str) -> str:
    """Returns the line ending that the text uses most."""
    counts = Counter(re.findall(r"\r\n|\r|\n", text))
    return max(("\n", "\r\n", "\r"), key=lambda ending: counts[ending])


def joined(words: Iterable[Word]) -> str:
    """Joins words with the canonical spaces between them."""
    parts: list[str] = []
    for word in words:
        if parts and word.kind != "mark" and parts[-1] != "..":
            parts.append(" ")
        parts.append(word.text)
    return "".join(parts)


def _lines(statements: Iterable[Statement], depth: int) -> Iterator[_Line]:
    for statement in statements:
        block = statement.body_span
        if block is None or _stays_on_one_line(statement, block, depth):
            yield _Line(_one_line(statement), statement.span, depth=depth)
            continue
        yield _Line(joined(statement.words) + " {", statement.span, "open", depth)
        lay_out = _rows if statement.has_rows else _lines
        yield from lay_out(statement.body, depth + 1)
        yield _Line("}", Span(block.source, block.end - 1, block.end), "close", depth)


def _stays_on_one_line(statement: Statement, block: Span, depth: int) -> bool:
    if "\n" in block.text or "\r" in block.text:
        return False
    if statement.has_rows and len(statement.body) > 1:
        return False
    return len(_INDENT * depth + _one_line(statement)) <= _WIDEST_LINE


def _one_line(statement: Statement) -> str:
    head = joined(statement.words)
    if statement.body_span is None:
        return head
    body = "; ".join(map(_one_line, statement.body))
    return f"{head} {{ {body} }}" if body else f"{head} {{}}"


def _rows(rows: Iterable[Statement], depth: int) -> Iterator[_Line]:
    table = [(row, *_cells(row.words)) for row in rows]
    time_width = max((len(time) for _, time, _ in table), default=0)
    width = max([_NARROWEST_COLUMN, *(len(value) for _, _, values in table for value in values)])
    for row, time, values in table:
        cells = [time.ljust(time_width), *(value.rjust(width) for value in values)]
        yield _Line(_GAP.join(cells), row.span, depth=depth)


def _cells(words: Sequence[Word]) -> tuple[str, list[str]]:
    first_value = 3 if words[1].kind == "mark" else 1
    return joined(words[:first_value]), [word.text for word in words[first_value:]]


def _with_comments(code: Iterable[_Line], comments: Iterable[Word]) -> list[_Line]:
    """Merges comments into the lines: after the code on their line, or on a line of their own."""
    notes = (_Line(word.text.rstrip(), word.span, "comment") for word in comments)
    lines: list[_Line] = []
    for line in sorted([*code, *notes], key=lambda line: line.origin.start):
        if line.role == "comment" and lines:
            above = lines[-1]
            if above.origin.line == line.origin.line:
                above.text += _GAP + line.text
                continue
            line.depth = above.depth + (above.role == "open")
        lines.append(line)
    return lines


def _spaced(lines: Sequence[_Line]) -> Iterator[str]:
    block_starts = {_first_comment(lines, i) for i, line in enumerate(lines) if line.role == "open"}
    for index, line in enumerate(lines):
        if index and _is_set_apart(lines[index - 1], line, index in block_starts):
            yield ""
        yield _INDENT * line.depth + line.text


def _first_comment(lines: Sequence[_Line], index: int) -> int:
    """Returns the index of the first comment directly above a line, or else the line's own."""
    while index and lines[index - 1].role == "comment" and _touch(lines[index - 1], lines[index]):
        index -= 1
    return index


def _is_set_apart(above: _Line, line: _Line, starts_block: bool) -> bool:
    if above.role == "open" or line.role == "close":
        return False
    return not _touch(above, line) or (line.depth == 0 and (starts_block or above.role == "close"))


def _touch(above: _Line, line: _Line) -> bool:
    return line.origin.line - above.origin.line <= 1
