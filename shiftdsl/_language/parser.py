"""Parses text into statements. After a mistake it resumes at the next statement."""

from dataclasses import dataclass

from shiftdsl._basics.diagnostics import Diagnostic, Source, Span, error
from shiftdsl._basics.text import closest
from shiftdsl._language.grammar import (
    CONTEXT_OF_BLOCK,
    ROW,
    TOP,
    Mismatch,
    Node,
    first_words,
    parse_statement,
)
from shiftdsl._language.syntax_errors import explain
from shiftdsl._language.words import Word, scan

_MOST_ERRORS = 100


@dataclass(frozen=True)
class Statement:
    words: tuple[Word, ...]  # up to its block, if it has one
    node: Node | None  # None where it has a syntax error
    body: tuple["Statement", ...] = ()
    body_context: str | None = None
    body_span: Span | None = None  # from `{` to `}`, or to where the block seems to end

    @property
    def keyword(self) -> str:
        return self.words[0].text

    @property
    def is_well_formed(self) -> bool:
        """Whether the statement and all lines of its block are free of syntax errors."""
        return self.node is not None and all(line.is_well_formed for line in self.body)

    @property
    def has_rows(self) -> bool:
        return self.body_context == ROW

    @property
    def span(self) -> Span:
        return self.words[0].span.to(self.words[-1].span)


@dataclass(frozen=True)
class Document:
    source: Source
    statements: tuple[Statement, ...]
    diagnostics: tuple[Diagnostic, ...]
    is_cut_short: bool = False  # there were too many mistakes to go on


def parse_document(source: Source) -> Document:
    parser = _Parser(source)
    statements = parser.statements(TOP, None)
    if parser.gave_up:
        last = parser.diagnostics[-1].span
        message = f"stopped reading after {_MOST_ERRORS} mistakes"
        parser.diagnostics.append(error(message, last, "check that this file is a spec"))
    return Document(source, statements, tuple(parser.diagnostics), parser.gave_up)


def parse_lines(source: Source, context: str) -> tuple[tuple[Statement, ...], list[Diagnostic]]:
    """Parses the lines of a block without its braces."""
    parser = _Parser(source)
    return parser.statements(context, None), parser.diagnostics


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.words = [word for word in scan(source) if word.kind != "comment"]
        self.position = 0
        self.diagnostics: list[Diagnostic] = []
        kinds = [word.kind for word in self.words]
        # The surplus of "{" over "}", which tells a forgotten brace from a line in the wrong block.
        self.unclosed = kinds.count("open") - kinds.count("close")

    @property
    def gave_up(self) -> bool:
        return len(self.diagnostics) >= _MOST_ERRORS

    def peek(self) -> Word | None:
        return self.words[self.position] if self.position < len(self.words) else None

    def take(self, kind: str) -> Word | None:
        word = self.peek()
        if word is None or word.kind != kind:
            return None
        self.position += 1
        return word

    def statements(self, context: str, opening: Word | None) -> tuple[Statement, ...]:
        """Parses the lines of a block, up to and including its closing brace."""
        found: list[Statement] = []
        while (word := self.peek()) and not self.gave_up:
            if self.take("end"):
                continue
            if self.take("close"):
                if opening:
                    return tuple(found)
                self.report('this "}" closes nothing', word, 'remove it, or add the "{" above')
            elif self.take("open"):
                self.report('this "{" opens nothing', word, "put it at the end of its block's line")
                self.skip_block()
            elif opening and self.unclosed > 0 and self.belongs_outside(word, context):
                break
            else:
                found.append(self.statement(context))
        if opening and not self.gave_up:
            self.unclosed -= 1
            self.report(
                'this "{" is never closed', opening, 'add "}" after the last line of the block'
            )
        return tuple(found)

    def belongs_outside(self, word: Word, context: str) -> bool:
        return word.text in first_words(TOP) and word.text not in first_words(context)

    def statement(self, context: str) -> Statement:
        words = []
        while (word := self.peek()) and word.kind in ("word", "text", "mark"):
            words.append(word)
            self.position += 1
        opening = self.take("open")
        braces = [opening, Word("close", "}", opening.span)] if opening else []
        result = parse_statement([*words, *braces], context)
        if isinstance(result, Mismatch):
            self.diagnostics.append(explain([*words, *braces], result, context))
            if not opening and result.index == len(words) and "{" in result.expected:
                opening = self.missing_opening(words[-1])
        node = result if isinstance(result, Node) else None
        if not opening:
            return Statement(tuple(words), node)
        inner = CONTEXT_OF_BLOCK.get(node.kind if node else _likely_block(words, context))
        if inner is None:
            self.skip_block()
            return Statement(tuple(words), node)
        body = self.statements(inner, opening)
        last = self.words[self.position - 1]
        if last.kind == "close" and (after := self.peek()) and after.kind == "word":
            self.report(
                'a statement cannot follow "}" directly', after, 'start a new line, or add ";"'
            )
        return Statement(tuple(words), node, body, inner, opening.span.to(last.span))

    def missing_opening(self, last: Word) -> Word | None:
        """Returns the word that opens a block whose `{` is on a later line or was forgotten."""
        while self.take("end"):
            pass
        if opening := self.take("open"):
            return opening
        if self.unclosed < 0:
            self.unclosed += 1
            return last
        return None

    def skip_block(self) -> None:
        depth = 1
        while depth and (word := self.peek()):
            depth += (word.kind == "open") - (word.kind == "close")
            self.position += 1

    def report(self, message: str, word: Word, hint: str) -> None:
        self.diagnostics.append(error(message, word.span, hint))


def _likely_block(words: list[Word], context: str) -> str:
    """Guesses the kind of a block with a wrong first line, so that its body can be checked."""
    keyword = closest(words[0].text, first_words(context)) or ""
    reads_file = any(word.kind == "text" or word.text == "from" for word in words)
    return f"{keyword}_file" if keyword in ("demand", "jobs") and reads_file else keyword
