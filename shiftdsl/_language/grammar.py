"""Runs the Lark grammar over the words of one statement.

Parsing one statement at a time lets a single run report every mistake.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from lark import Lark, Token, Tree, UnexpectedToken
from lark.lexer import PatternStr
from lark.parsers.lalr_interactive_parser import InteractiveParser

from shiftdsl._basics.diagnostics import Span
from shiftdsl._basics.resources import resource
from shiftdsl._language.words import Word

_GRAMMAR = resource("grammar/shift.lark").read_text(encoding="utf-8")
_EXAMPLE_OF_RULE: dict[str, str] = dict(re.findall(r"(?m)^(\w+):.*// e\.g\. (.*)", _GRAMMAR))

# A context is the grammar's rule for the lines of a block.
TOP, ROW = "top_line", "row"
CONTEXT_OF_BLOCK: dict[str, str] = dict(re.findall(r"(?m)^(\w+):.*_block\{(\w+)\}", _GRAMMAR))
CONTEXTS = [TOP, *CONTEXT_OF_BLOCK.values()]
END = "$END"
VALUES = ("NUMBER", "TIME", "DURATION", "PERCENT", "DATE", "TEXT", "NAME")


@dataclass(frozen=True)
class Node:
    """A rule and its parts, or one word, whose kind is one of VALUES or "keyword"."""

    kind: str
    span: Span
    text: str = ""
    parts: tuple["Node", ...] = ()

    def all(self, kind: str) -> Iterator["Node"]:
        """Yields the outermost nodes of a kind below this one."""
        for part in self.parts:
            if part.kind == kind:
                yield part
            else:
                yield from part.all(kind)

    def find(self, kind: str) -> "Node | None":
        return next(self.all(kind), None)

    def __getitem__(self, kind: str) -> "Node":
        """Returns the first node of a kind, which the grammar guarantees. It may be this node."""
        return self if self.kind == kind else next(self.all(kind))


@dataclass(frozen=True)
class Mismatch:
    """A failed parse, which stopped at `words[index]` or after the last word."""

    index: int
    expected: frozenset[str]  # keywords and marks as written, VALUES, and END


@cache
def lark() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", start=CONTEXTS, keep_all_tokens=True)


@cache
def _literal_terminals() -> dict[str, str]:
    return {t.pattern.value: t.name for t in lark().terminals if isinstance(t.pattern, PatternStr)}


@cache
def _value_patterns() -> dict[str, re.Pattern[str]]:
    return {name: re.compile(lark().get_terminal(name).pattern.to_regexp()) for name in VALUES}


def keywords() -> frozenset[str]:
    return frozenset(text for text in _literal_terminals() if text[0].isalpha())


def value_kind(text: str) -> str | None:
    kind = next((name for name, regex in _value_patterns().items() if regex.fullmatch(text)), None)
    return None if kind == "NAME" and not all(map(_may_be_in_name, text)) else kind


def _may_be_in_name(character: str) -> bool:
    # Some scripts need marks and joiners, which `re` has no class for.
    return character in "_-\u200c\u200d" or unicodedata.category(character)[0] in "LMN"


def parse_statement(words: Sequence[Word], context: str) -> Node | Mismatch:
    """Parses one statement. A block's lines are left out: its words end in `{` and `}`."""
    parser = lark().parse_interactive(start=context)
    for index, word in enumerate(words):
        try:
            parser.feed_token(_token(parser, word, index))
        except UnexpectedToken:
            return Mismatch(index, expected_after(words[:index], context))
    try:
        return _node(parser.feed_token(Token(END, "")), words)
    except UnexpectedToken:
        return Mismatch(len(words), expected_after(words, context))


def expected_after(words: Sequence[Word], context: str) -> frozenset[str]:
    """Returns what may follow a statement's first words, or nothing if they are already wrong."""
    parser = lark().parse_interactive(start=context)
    try:
        for index, word in enumerate(words):
            parser.feed_token(_token(parser, word, index))
    except UnexpectedToken:
        return frozenset()
    written = {name: text for text, name in _literal_terminals().items()}
    return frozenset(written.get(name, name) for name in parser.accepts())


@cache
def first_words(context: str) -> frozenset[str]:
    return expected_after([], context)


def example(keyword: str, context: str = TOP) -> str:
    """Returns an example line for a keyword, preferably from this context, or "" if it has none."""
    if context == ROW:
        return _EXAMPLE_OF_RULE[ROW]
    own = {rule.expansion[0].name for rule in lark().rules if rule.origin.name == context}
    rules = [rule for rule, line in _EXAMPLE_OF_RULE.items() if line.split()[0] == keyword]
    return _EXAMPLE_OF_RULE[max(rules, key=lambda rule: rule in own)] if rules else ""


def _token(parser: InteractiveParser, word: Word, index: int) -> Token:
    terminal = _literal_terminals().get(word.text)
    if terminal is None or terminal not in parser.choices():
        terminal = value_kind(word.text) or "UNKNOWN"
    return Token(terminal, word.text, start_pos=index)


def _node(tree: Tree[Token] | Token, words: Sequence[Word]) -> Node:
    if isinstance(tree, Token):
        word = words[tree.start_pos or 0]
        return Node(tree.type if tree.type in VALUES else "keyword", word.span, word.text)
    parts = tuple(
        _node(child, words)
        for child in tree.children
        if child is not None and child not in ("{", "}")
    )
    return Node(str(tree.data), parts[0].span.to(parts[-1].span), parts=parts)
