"""Formatting, adding a line to a block, and the outline."""

from collections.abc import Iterable
from difflib import SequenceMatcher

from lsprotocol import types as lsp

from shiftdsl._basics.diagnostics import Source, Span
from shiftdsl._basics.text import printable
from shiftdsl._editor.buffer import BYTE_ORDER_MARK, Buffer, whole_span
from shiftdsl._language.formatting import format_document, joined, line_end
from shiftdsl._language.parser import Statement

_KINDS = {
    "template": lsp.SymbolKind.Class,
    "demand": lsp.SymbolKind.Array,
    "job": lsp.SymbolKind.Event,
    "jobs": lsp.SymbolKind.Array,
    "peak": lsp.SymbolKind.Event,
    "backlog": lsp.SymbolKind.Event,
}
_NAMED_BY_ALL_WORDS = (*_KINDS, "weights")


def formatting_edits(buffer: Buffer) -> list[lsp.TextEdit]:
    """Returns edits for changed lines only, so the cursor stays put, or none on a syntax error."""
    if buffer.document.diagnostics:
        return []
    mark = BYTE_ORDER_MARK if buffer.text.startswith(BYTE_ORDER_MARK) else ""
    old, new = _lines(buffer.text), _lines(mark + format_document(buffer.document))
    starts = [*buffer.source.line_starts, len(buffer.text)]
    return [
        buffer.edit(Span(buffer.source, starts[start], starts[end]), "".join(new[first:last]))
        for change, start, end, first, last in SequenceMatcher(None, old, new).get_opcodes()
        if change != "equal"
    ]


def _lines(text: str) -> list[str]:
    starts = Source("", text).line_starts
    return [text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


def new_first_line(buffer: Buffer, statement: Statement, line: str) -> lsp.TextEdit:
    """Returns an edit that puts `line` first in a statement's block, adding the block if needed."""
    if statement.body_span is None:
        at, text = statement.span.end, f" {{ {line} }}"
    elif not statement.body:
        at, text = statement.body_span.start + 1, f" {line} "
    else:
        first = statement.body[0].span
        indent = buffer.text[first.start - first.column + 1 : first.start]
        at, text = first.start, line + ("; " if indent.strip() else line_end(buffer.text) + indent)
    return buffer.edit(Span(buffer.source, at, at), text)


def outline(buffer: Buffer) -> list[lsp.DocumentSymbol]:
    return _symbols(buffer, buffer.document.statements)


def flat_outline(buffer: Buffer) -> list[lsp.SymbolInformation]:
    """Returns the top-level symbols, for an editor that cannot show a tree."""
    return [
        lsp.SymbolInformation(lsp.Location(buffer.uri, symbol.range), symbol.name, symbol.kind)
        for symbol in outline(buffer)
    ]


def _symbols(buffer: Buffer, statements: Iterable[Statement]) -> list[lsp.DocumentSymbol]:
    symbols = []
    for statement in statements:
        words = statement.words
        named = len(words) if statement.keyword in _NAMED_BY_ALL_WORDS else 1
        plain_kind = lsp.SymbolKind.Struct if statement.body_span else lsp.SymbolKind.Property
        symbols.append(
            lsp.DocumentSymbol(
                name=printable(joined(words[:named])),
                detail=printable(joined(words[named:])),
                kind=_KINDS.get(statement.keyword, plain_kind),
                range=buffer.range(whole_span(statement)),
                selection_range=buffer.range(statement.span),
                children=[] if statement.has_rows else _symbols(buffer, statement.body),
            )
        )
    return symbols
