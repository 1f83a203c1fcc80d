"""Splits text into words, and never fails. The grammar decides what each word is."""

import re
from typing import Literal, NamedTuple, cast

from shiftdsl._basics.diagnostics import Source, Span

WordKind = Literal["comment", "end", "open", "close", "text", "mark", "word"]

_WORD = re.compile(
    r"""
      (?P<comment> \#[^\r\n]* )
    | (?P<end> \r\n | [\r\n;] )
    | (?P<open> \{ )
    | (?P<close> \} )
    | (?P<text> "(?:[^"\r\n]|"")*+"? )
    | (?P<mark> \.{2,} | , )
    | (?P<word> (?:[^\s{},;\#".] | \.(?!\.))++ )
    """,
    re.VERBOSE,
)


class Word(NamedTuple):
    kind: WordKind
    text: str  # the span's text, except where a setting supplies the word
    span: Span


def scan(source: Source, start: int = 0) -> list[Word]:
    return [
        Word(cast(WordKind, match.lastgroup), match[0], Span(source, *match.span()))
        for match in _WORD.finditer(source.text, start)
    ]


def quote(text: str) -> str:
    """Puts text in double quotes as a spec does, doubling any quotes inside."""
    return '"' + text.replace('"', '""') + '"'
