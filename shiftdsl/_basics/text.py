"""Small helpers for the words and numbers in messages."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from fractions import Fraction

from shiftdsl._basics.typos import may_mean

_LONGEST_GUESSED = 100
# Control characters, and those that reorder or split a line.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Replaces the characters that a terminal would act on, keeping the text's length."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\t", " "))


def quoted(text: str, longest: int = 60) -> str:
    shown = text if len(text) <= longest else text[: longest - 1] + "…"
    return f'"{printable(shown)}"'


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """Formats a count with its noun: `1 shift`, `1,200 shifts`."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def listed(words: Iterable[str], conjunction: str = "and", most: int = 12) -> str:
    """Joins words as `a, b and c`. A list of more than `most` is cut short with `N more`."""
    items = list(words)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def closest(word: str, candidates: Iterable[str]) -> str | None:
    """Returns the candidate that `word` most likely stands for, or None if none is plausible."""
    word = word[:_LONGEST_GUESSED]
    folded = {each.casefold(): each for each in candidates if may_mean(word, each)}
    matches = get_close_matches(word.casefold(), folded, n=1, cutoff=0)
    return folded[matches[0]] if matches else None


def plain_number(value: Fraction | int) -> int | float:
    """Converts an exact value to an int if it is an integer, and otherwise to a float."""
    return int(value) if value.denominator == 1 else float(value)


def number_text(value: Fraction | float) -> str:
    """Formats a number with at most four decimals: `30,610` or `12.5`."""
    return f"{float(value):,.4f}".rstrip("0").rstrip(".")


def percent_text(share: Fraction | float) -> str:
    return f"{number_text(share * 100)}%"
