"""Makes the line that a `--set KEY=VALUE` stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from shiftdsl._basics.diagnostics import Source, Span, error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import quoted
from shiftdsl._language.grammar import (
    CONTEXTS,
    TOP,
    Mismatch,
    Node,
    parse_statement,
)
from shiftdsl._language.parser import Statement
from shiftdsl._language.syntax_errors import explain
from shiftdsl._language.words import Word, quote, scan

Statements = tuple[Statement, ...]

SOURCE_NAME = "--set"
DEFAULT = "default"
TOP_ENTRIES = ("title", "slot", "days", "skills")
_AMOUNT_OR_COLUMN = re.compile(r'\d\w*|column (\d+|".*")')


@cache
def takes(keyword: str, value: str, *contexts: str) -> bool:
    """Whether `keyword value` is a valid line in one of these contexts, or else in any."""
    words = scan(Source("", f"{keyword} {value}"))
    return any(isinstance(parse_statement(words, one), Node) for one in contexts or CONTEXTS)


def key_span(key: str, value: str) -> Span:
    return Span(Source(SOURCE_NAME, f"{key}={value}"), 0, len(key))


@dataclass(frozen=True)
class SettingLine:
    key: str
    value: str

    @property
    def key_span(self) -> Span:
        return key_span(self.key, self.value)

    def words(self, *texts: str) -> list[Word]:
        return [Word("word", text, self.key_span) for text in texts]

    def is_bare_text(self, keyword: str, context: str) -> bool:
        """The shell strips quotes, so text may come without them."""
        if self.value.startswith('"'):
            return False
        if _AMOUNT_OR_COLUMN.fullmatch(self.value) and takes(keyword, self.value, context):
            return False
        return keyword == "from" or takes(keyword, '""', context)

    def value_words(self, keyword: str, context: str = TOP) -> list[Word]:
        source, start = self.key_span.source, len(self.key) + 1
        if self.is_bare_text(keyword, context):
            return [Word("text", quote(self.value), Span(source, start, len(source.text)))]
        words = scan(source, start)
        if stray := next((w for w in words if w.kind not in ("word", "text", "mark")), None):
            hint = "give each entry a --set of its own"
            raise SpecError(error(f"a value cannot hold {quoted(stray.text)}", stray.span, hint))
        if keyword == "end" and words and words[0].text != "by":
            return [*self.words("by"), *words]
        if keyword == "understaffing" and words and words[0].text[0].isdigit():
            return [*self.words("at", "most"), *words]
        return words

    def parsed(self, words: Sequence[Word], context: str) -> Statement:
        result = parse_statement(words, context)
        if isinstance(result, Mismatch):
            raise SpecError(explain(words, result, context))
        return Statement(tuple(words), result)

    def line(self, keyword: str, context: str, *after: str) -> Statements:
        """Returns the setting's statement, or nothing if the value asks for the default."""
        if self.value == DEFAULT and keyword not in TOP_ENTRIES:
            return ()
        words = [*self.words(keyword), *self.value_words(keyword, context)]
        self.parsed(words, context)
        last = words[-1].span
        return (self.parsed([*words, *(Word("word", text, last) for text in after)], context),)

    def block(self, header: Sequence[str], body: Statements) -> Statement:
        return replace(self.parsed(self.words(*header, "{", "}"), TOP), body=body)

    def line_like(self, old: Statement | None, keyword: str, context: str) -> Statements:
        """Works as `line`, but a lone amount keeps the rest of a `premium` or `works` line."""
        words = self.value_words(keyword, context)
        if keyword not in ("premium", "works") or len(words) != 1 or self.value == DEFAULT:
            return self.line(keyword, context)
        rest: Sequence[Word] = self.words("days") if keyword == "works" else []
        if old and old.node:
            rest = old.words[2:]
        # A line's span needs all its words to come from one source.
        moved = [word._replace(span=words[0].span) for word in rest]
        return (self.parsed([*self.words(keyword), *words, *moved], context),)
