"""Words for a statement that the grammar rejects."""

import re
from collections.abc import Iterator, Sequence

from shiftdsl._basics.diagnostics import Diagnostic, Source, Span, error
from shiftdsl._basics.text import closest, listed, quoted
from shiftdsl._language.grammar import (
    CONTEXT_OF_BLOCK,
    END,
    TOP,
    VALUES,
    Mismatch,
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

PLACES = {
    TOP: "at the top level",
    "template_line": "in a template",
    "row": "in a demand block",
    "file_line": "in a demand file's block",
    "calls_line": "in a calls block",
    "peak_line": "in a peak's block",
    "smoothing_line": "in the smoothing block",
    "limits_line": "in the limits block",
    "weights_line": "in the weights block",
    "economics_line": "in the economics block",
}

# A correct line for each first word, and for each context where they differ.
EXAMPLES = {
    "title": 'title "Ramp crews"',
    "slot": "slot 30m",
    "days": "days mon..fri",
    "skills": "skills nurse, aide",
    "template": "template early { start 06:00..08:00; length 8h }",
    "demand": "demand nurse { 06:00 4 5 5; 08:00..16:00 7 }",
    "peak": "peak nurse 11:00..12:00",
    "smoothing": "smoothing { reach 1h; share 50% }",
    "limits": "limits { shifts 15 }",
    "weights": "weights { over 1; under 2.5 }",
    "economics": "economics { monthly_salary 3875; move_cost 5000 }",
    "start": "start 06:00..08:00",
    "length": "length 7h..8h30m",
    "end": "end by 22:30",
    "break": "break 1h not in first 2h or last 2h",
    "break_gap": "break_gap 1h30m",
    "for": "for nurse, aide",
    "on": "on mon..fri",
    "staff": "staff at most 6",
    "limits_line staff": "staff 12 for nurse",
    "cost": "cost 21.5 per hour",
    "row": "06:00 4 5 5",
    "sheet": 'sheet "March"',
    "column": 'column "Calls offered"',
    "where": 'where "Queue" is "Sales"',
    "dates": "dates 2026-03-02..2026-03-29",
    "date_order": "date_order dmy",
    "decimal": 'decimal ","',
    "typical": "typical mean",
    "calls": "calls { handle 3m; answer 80% in 20s }",
    "handle": "handle 3m",
    "answer": "answer 80% in 20s",
    "occupancy": "occupancy 85%",
    "shrinkage": "shrinkage 30%",
    "reach": "reach 3 slots",
    "share": "share 50%",
    "into": "into 08:00..10:00, 14:00..15:00",
    "shifts": "shifts 15",
    "short_share": "short_share 30%",
    "short_length": "short_length 4h",
    "understaffing": "understaffing none",
    "over": "over 1",
    "under": "under 2.5",
    "shift": "shift 60",
    "move": "move 0.5",
    "currency": 'currency "EUR"',
    "monthly_salary": "monthly_salary 3875",
    "move_cost": "move_cost 5000",
    "full_time": "full_time 8h",
}

# Common slips, as (pattern, what was meant). One is offered only if the statement then parses.
_SLIPS = (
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
)
_LONGEST_REPAIRED = 200


def example(keyword: str, context: str) -> str | None:
    if context == "row":
        return EXAMPLES["row"]
    return EXAMPLES.get(f"{context} {keyword}") or EXAMPLES.get(keyword)


def explain(words: Sequence[Word], mismatch: Mismatch, context: str) -> Diagnostic:
    index, expected = mismatch.index, mismatch.expected
    sample = example(words[0].text, context)
    hint = f"for example: {sample}" if sample else None
    if index == len(words):
        last = words[-1]
        after = Span(last.span.source, last.span.end, last.span.end)
        return error(f"expected {_describe(expected)} after {quoted(last.text)}", after, hint)
    word = words[index]
    if word.kind == "text" and value_kind(word.text) is None:
        return error("this text has no closing quote", word.span, 'end it with " on the same line')
    if re.match(r"[-−]\d", word.text) and (index < 2 or "NUMBER" in expected):
        return error(f"{word.text} is negative", word.span, "numbers here are 0 or more")
    found = word.text if word.kind == "text" else quoted(word.text)
    message = f"expected {_describe(expected)}, but found {found[:60]}"
    if repair := _repair(words, context):
        span, text = repair
        return Diagnostic("error", message, span, f"did you mean {text}?", text)
    if index == 0:
        return _unknown_statement(word, context, message)
    if guess := closest(word.text, (name for name in expected if name.islower())):
        return Diagnostic("error", message, word.span, f"did you mean {quoted(guess)}?", guess)
    if "TEXT" in expected and word.kind == "word":
        span = word.span.to(_before_block(words)[-1].span)
        return Diagnostic("error", message, span, f"write {quote(span.text)}", quote(span.text))
    if "NAME" in expected:
        hint = "a name is a letter, then letters, digits, _ and -"
    return error(message, word.span, hint)


def _unknown_statement(word: Word, context: str, mismatch_message: str) -> Diagnostic:
    homes = [PLACES[other] for other in PLACES if word.text in first_words(other)]
    if homes:
        message = f"{quoted(word.text)} cannot stand {PLACES[context]}"
        return error(message, word.span, f"it belongs {listed(homes, 'or')}")
    if context == CONTEXT_OF_BLOCK["demand"]:
        hint = f"a row is a time and its values, as in: {EXAMPLES['row']}"
        return error(mismatch_message, word.span, hint)
    message = f"there is no statement called {quoted(word.text)} {PLACES[context]}"
    if guess := closest(word.text, first_words(context)):
        return Diagnostic("error", message, word.span, f"did you mean {quoted(guess)}?", guess)
    if word.text.startswith(("//", "--", "/*")):
        return error(message, word.span, "a comment starts with #")
    return error(message, word.span, f"use {listed(sorted(first_words(context)), 'or')}")


def _describe(expected: frozenset[str]) -> str:
    kinds = [kind for kind in VALUES if kind in expected]
    # A number is then only the start of "3 slots", or a share as a fraction.
    if "DURATION" in kinds or "PERCENT" in kinds:
        kinds = [kind for kind in kinds if kind != "NUMBER"]
    if expected == {"slot", "slots"}:
        return 'a unit (h, m or "slots")'
    literals = sorted(expected - {*VALUES, END}, key=lambda text: (not text.islower(), text))
    ending = [_DESCRIPTIONS[END]] if END in expected else []
    return listed([*(_DESCRIPTIONS[kind] for kind in kinds), *map(quoted, literals), *ending], "or")


def _before_block(words: Sequence[Word]) -> Sequence[Word]:
    return words[:-2] if words[-1].kind == "close" else words


def _repair(words: Sequence[Word], context: str) -> tuple[Span, str] | None:
    """The words to replace, and what with, where a common slip explains the mistake."""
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
    """Each slip mended alone, and together with a wrongly written range."""
    for base in (text, re.sub(*_SLIPS[0], text)):
        for pattern, meant in _SLIPS:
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
