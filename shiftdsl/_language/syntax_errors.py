"""Error messages for statements that the grammar rejects."""

import re
from collections.abc import Iterator, Sequence

from shiftdsl._basics.diagnostics import Diagnostic, Source, Span, error
from shiftdsl._basics.text import closest, listed, offered, quoted
from shiftdsl._language.grammar import (
    CONTEXT_OF_BLOCK,
    END,
    ROW,
    TOP,
    VALUES,
    Mismatch,
    example,
    first_words,
    parse_statement,
    value_kind,
)
from shiftdsl._language.words import Word, quote, scan

_DESCRIPTIONS = {
    "TIME": "a time",
    "DURATION": "a duration",
    "PERCENT": "a share",
    "NUMBER": "a number",
    "DATE": "a date",
    "TEXT": "text in double quotes",
    "NAME": "a name",
    END: "the end of the line",
}

_BLOCK_NAMES = {
    "template": "a template",
    "demand": "a demand block",
    "demand_file": "a demand file's block",
    "job": "a job's block",
    "jobs_file": "a list of jobs",
    "calls": "a calls block",
    "peak": "a peak's block",
    "backlog": "a backlog's block",
}
_PLACES = {TOP: "at the top level"} | {
    context: f"in {_BLOCK_NAMES.get(block, f'the {block} block')}"
    for block, context in CONTEXT_OF_BLOCK.items()
}

# Pairs of pattern and replacement. A repair is offered only if the statement then parses.
_COMMON_MISTAKES = (
    (r"\s*(?:[-–—…]|\.{3,}|\bto\b)\s*(?=\d)", ".."),
    (r"(?i)(\d)\s*(?:hours?|hrs?|h)\b\s*(?=\d)", r"\1h"),
    (r"(?i)(\d)\s*(?:hours?|hrs?|h)\b", r"\1h"),
    (r"(?i)(\d)\s*(?:minutes?|mins?|m)\b", r"\1m"),
    (r"(?i)(\d)\s*(?:seconds?|secs?|s)\b", r"\1s"),
    (r"(?i)(\d)\s+([ap]m\b|%)", r"\1\2"),
    (r"(\d)(slots?)\b", r"\1 \2"),
    (r"\b(\d{1,2})[.h](\d\d)\b", r"\1:\2"),
    (r"\b(\d\d)(\d\d)\b", r"\1:\2"),
    (r"\b(\d{1,2}:\d\d):00\b", r"\1"),
    (r"(?<![\d:.])(\d{1,2})(?=\.\.|$)|(?<=\.\.)(\d{1,2})$", r"\1\2:00"),
    (r"\b0?(\d{1,2}):(\d\d)\b", r"\1h\2m"),
    (r"(\d),(\d{3})\b", r"\1\2"),
    (r"(\d),(\d\d?)(?=[h%]?$)", r"\1.\2"),
    (r"(?<![\d.])\.(\d)", r"0.\1"),
    (r"\s*,\s*", " "),
    (r"\s*=\s*|:(?:\s+|$)", " "),
    (r"[“”„'‘’]", '"'),
    (r"^breaks\b", "break"),
    (r"^break\b", "breaks"),
    (r"^premium\s+(\d{2,3})(?=\s|$)", r"premium \1%"),
    (r"^works\s+(\d+)\s+consecutive days$", r"works \1 days in a row"),
    (r"^understaffing\s+(?=\d)", "understaffing at most "),
)
_LONGEST_REPAIRED = 200
_LONGEST_QUOTED = 60


def explain(words: Sequence[Word], mismatch: Mismatch, context: str) -> Diagnostic:
    index, expected = mismatch.index, mismatch.expected
    sample = example(words[0].text, context)
    hint = f"for example: {sample}" if sample else None
    if index == len(words):
        last = words[-1]
        after = Span(last.span.source, last.span.end, last.span.end)
        return error(
            f"expected {_describe(expected, words[0])} after {quoted(last.text)}", after, hint
        )
    word = words[index]
    if word.kind == "text" and value_kind(word.text) is None:
        return error("this text has no closing quote", word.span, 'end it with " on the same line')
    if re.match(r"[-−]\d", word.text) and (index < 2 or "NUMBER" in expected):
        return error(f"{word.text} is negative", word.span, "numbers here are 0 or more")
    found = word.text if word.kind == "text" else quoted(word.text)
    message = f"expected {_describe(expected, words[0])}, but found {found[:_LONGEST_QUOTED]}"
    if repair := _repair(words, context):
        span, text = repair
        return Diagnostic("error", message, span, f"did you mean {text}?", text)
    if index == 0:
        return _unknown_statement(word, context, message)
    if word.text in ("staggered", "together"):
        return error(message, word.span, f"write a line of its own: breaks {word.text}")
    if guess := closest(word.text, (name for name in expected if name.islower())):
        return Diagnostic("error", message, word.span, f"did you mean {quoted(guess)}?", guess)
    if "TEXT" in expected and word.kind == "word":
        span = word.span.to(_before_block(words)[-1].span)
        return Diagnostic("error", message, span, f"write {quote(span.text)}", quote(span.text))
    if "NAME" in expected:
        hint = "a name is a letter, then letters, digits, _ and -"
    return error(message, word.span, hint)


def _unknown_statement(word: Word, context: str, mismatch_message: str) -> Diagnostic:
    homes = [_PLACES[other] for other in _PLACES if word.text in first_words(other)]
    if homes:
        message = f"{quoted(word.text)} cannot stand {_PLACES[context]}"
        return error(message, word.span, f"it belongs {listed(homes, 'or')}")
    if context == ROW:
        hint = f"a row is a time and its values, as in: {example(word.text, context)}"
        return error(mismatch_message, word.span, hint)
    message = f"there is no statement called {quoted(word.text)} {_PLACES[context]}"
    if guess := closest(word.text, first_words(context)):
        return Diagnostic("error", message, word.span, f"did you mean {quoted(guess)}?", guess)
    if word.text.startswith(("//", "--", "/*")):
        return error(message, word.span, "a comment starts with #")
    return error(message, word.span, f"use {offered(sorted(first_words(context)))}")


def _describe(expected: frozenset[str], first: Word) -> str:
    kinds = [kind for kind in VALUES if kind in expected]
    # A number is then only the start of "3 slots", or a share as a fraction.
    if {"DURATION", "PERCENT"} & expected and first.text not in ("staff", "hours"):
        kinds = [kind for kind in kinds if kind != "NUMBER"]
    if expected == {"slot", "slots"}:
        return 'a unit (h, m or "slots")'
    literals = sorted(expected - {*VALUES, END}, key=lambda text: (not text.islower(), text))
    ending = [_DESCRIPTIONS[END]] if END in expected else []
    return offered([*(_DESCRIPTIONS[kind] for kind in kinds), *map(quoted, literals), *ending])


def _before_block(words: Sequence[Word]) -> Sequence[Word]:
    return words[:-2] if words[-1].kind == "close" else words


def _repair(words: Sequence[Word], context: str) -> tuple[Span, str] | None:
    """Returns a span and its replacement, if repairing a common mistake makes the line parse."""
    head = _before_block(words)
    span = head[0].span.to(head[-1].span)
    if len(span.text) > _LONGEST_REPAIRED or any(word.text != word.span.text for word in head):
        return None
    for text in _repairs(span.text):
        candidate = [*scan(Source("", text)), *words[len(head) :]]
        if text != span.text and not isinstance(parse_statement(candidate, context), Mismatch):
            return _changed_words(span, text)
    return None


def _repairs(text: str) -> Iterator[str]:
    """Yields the text with each common mistake repaired: alone, and with the repair of a range."""
    for base in (text, re.sub(*_COMMON_MISTAKES[0], text)):
        for pattern, meant in _COMMON_MISTAKES:
            yield re.sub(pattern, meant, base).strip()


def _changed_words(span: Span, repaired: str) -> tuple[Span, str]:
    old, new = span.text.split(" "), repaired.split(" ")
    start, end = span.start, span.end
    while len(old) > 1 and len(new) > 1 and old[0] == new[0]:
        start += len(old.pop(0)) + 1
        new.pop(0)
    while len(old) > 1 and len(new) > 1 and old[-1] == new[-1]:
        end -= len(old.pop()) + 1
        new.pop()
    return Span(span.source, start, end), " ".join(new)
