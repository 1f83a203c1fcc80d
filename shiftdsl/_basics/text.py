"""Small helpers for the words and numbers in messages."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches
from fractions import Fraction

from shiftdsl._basics.typos import may_mean

_LONGEST_GUESSED = 100
_MOST_OFFERED = 40
_FEWEST_JOINED = 3
_PARTICULAR = re.compile(r'"[^"]*"|\d(?:[\d:.,hm]*[\dhm])?')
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


def offered(names: Iterable[str], near: str = "", conjunction: str = "or") -> str:
    """Lists the choices in a hint. Of very many, it keeps those that are most like `near`."""
    choices, typed = list(names), near[:_LONGEST_GUESSED].casefold()
    if len(choices) > _MOST_OFFERED and near:
        choices.sort(key=lambda name: -SequenceMatcher(None, typed, name.casefold()).quick_ratio())
    return listed(choices, conjunction, _MOST_OFFERED)


def said_once(sentences: Iterable[str]) -> list[str]:
    """Joins the sentences that differ only in their numbers, times and quoted words."""
    alike = defaultdict(list)
    for sentence in dict.fromkeys(sentences):
        alike[_PARTICULAR.sub("", sentence)].append(sentence)
    return [line for group in alike.values() for line in _joined(group)]


def _joined(alike: list[str]) -> list[str]:
    if len(alike) < _FEWEST_JOINED:
        return alike
    columns = zip(*map(_PARTICULAR.findall, alike), strict=False)
    cases = list(zip(*(column for column in columns if len(set(column)) > 1), strict=True))
    others = (f"{first} ({', '.join(rest)})" if rest else first for first, *rest in cases[1:])
    return [f"{alike[0]} The same goes for {len(alike) - 1:,} more: {listed(others, most=8)}."]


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


def initials(name: str) -> str:
    """Returns a short code for a name: N for night, LD for long_day."""
    return "".join(word[0] for word in re.split("[_-]", name) if word[:1].isalpha())[:2].upper()
