"""One version of a text that is open in the editor, and the positions of its words."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lsprotocol import types as lsp
from pygls.workspace import PositionCodec

from shiftdsl._basics.diagnostics import Diagnostic, Source, Span
from shiftdsl._basics.errors import SpecError
from shiftdsl._editor.roles import Role, roles
from shiftdsl._language.grammar import TOP
from shiftdsl._language.parser import Document, Statement, parse_document
from shiftdsl._language.words import Word
from shiftdsl._loading.analysis import Analysis, analyse

BYTE_ORDER_MARK = "\ufeff"


@dataclass(frozen=True)
class Place:
    """A word, with what surrounds it."""

    word: Word
    role: Role
    statement: Statement
    blocks: tuple[Statement, ...]  # the enclosing blocks, outermost first

    @property
    def context(self) -> str:
        return (self.blocks[-1].body_context if self.blocks else None) or TOP

    @property
    def outermost(self) -> Statement:
        return self.blocks[0] if self.blocks else self.statement

    @property
    def name(self) -> str:
        return unicodedata.normalize("NFC", self.word.text)


@dataclass(frozen=True, eq=False)
class Buffer:
    uri: str
    text: str
    folder: Path  # the paths of demand files are relative to this
    codec: PositionCodec
    version: int = 0

    @cached_property
    def source(self) -> Source:
        # A few editors send the byte-order mark. A space in its place keeps every offset.
        has_mark = self.text.startswith(BYTE_ORDER_MARK)
        return Source(self.uri, " " + self.text[1:] if has_mark else self.text)

    @cached_property
    def document(self) -> Document:
        return parse_document(self.source)

    @cached_property
    def _outcome(self) -> Analysis | SpecError:
        try:
            return analyse(self.source, self.folder)
        except SpecError as refusal:
            return refusal

    @property
    def analysis(self) -> Analysis | None:
        """The analysis, or None if the text is too large. May be slow: it reads demand files."""
        return self._outcome if isinstance(self._outcome, Analysis) else None

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return self._outcome.diagnostics

    @cached_property
    def places(self) -> list[Place]:
        return list(_places(self.document.statements, ()))

    def place_at(self, offset: int) -> Place | None:
        """The word under the cursor, or else the one that ends there."""
        touching = [
            place
            for place in self.places
            if place.word.kind != "mark" and place.word.span.start <= offset <= place.word.span.end
        ]
        return touching[-1] if touching else None

    def offset(self, position: lsp.Position) -> int:
        # The codec's own conversions also break lines at a form feed and the like.
        if position.line >= len(self.source.line_starts):
            return len(self.text)
        offset, units = self.source.line_starts[position.line], 0
        for character in self.text[offset : offset + len(self.source.line_text(position.line + 1))]:
            units += self.codec.client_num_units(character)
            if units > position.character:
                break
            offset += 1
        return offset

    def position(self, offset: int) -> lsp.Position:
        line, column = self.source.position(offset)
        before = self.text[offset - column + 1 : offset]
        units = len(before) if before.isascii() else self.codec.client_num_units(before)
        return lsp.Position(line - 1, units)

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(self.position(span.start), self.position(span.end))

    def edit(self, span: Span, text: str) -> lsp.TextEdit:
        return lsp.TextEdit(self.range(span), text)


def whole_span(statement: Statement) -> Span:
    """Returns the span of a statement together with its block."""
    return statement.span.to(statement.body_span or statement.span)


def _places(statements: Iterable[Statement], blocks: tuple[Statement, ...]) -> Iterator[Place]:
    for statement in statements:
        yield from (Place(word, role, statement, blocks) for word, role in roles(statement.words))
        yield from _places(statement.body, (*blocks, statement))
