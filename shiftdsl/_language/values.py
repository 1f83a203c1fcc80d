"""Reads times, durations, shares and numbers from their nodes, and checks their range.

A node may be the value's own word, or a statement that holds one such value.
"""

import re
import unicodedata
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import TypeVar

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text, end_clock
from shiftdsl._basics.diagnostics import Diagnostic, error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_DECIMALS, MAX_PEOPLE, MAX_PERCENT_DECIMALS, MAX_WEIGHT
from shiftdsl._language.grammar import Node
from shiftdsl._language.spec import Stretch

Amount = TypeVar("Amount", int, Fraction)

_LONGEST_NUMBER = 30
_UNIT_SECONDS = {"h": 3600, "m": 60, "s": 1, "": 60}


def wrong(message: str, node: Node, hint: str, replacement: str | None = None) -> SpecError:
    return SpecError(Diagnostic("error", message, node.span, hint, replacement))


def name(node: Node) -> str:
    # An accent may be typed as one character or two.
    return unicodedata.normalize("NFC", node.text)


def text(node: Node) -> str:
    return node["TEXT"].text[1:-1].replace('""', '"')


def _fraction(digits: str, node: Node) -> Fraction:
    if len(digits) > _LONGEST_NUMBER:
        raise wrong("this number is too long", node, f"the limit is {_LONGEST_NUMBER} digits")
    return Fraction(digits) if "." in digits else Fraction(int(digits))


def number(node: Node, most: int) -> Fraction:
    word = node["NUMBER"]
    value = _fraction(word.text, word)
    if value > most:
        raise wrong(f"{word.text} is too large", word, f"the limit here is {most:,}")
    return value


def integer(node: Node, most: int = MAX_PEOPLE) -> int:
    word, value = node["NUMBER"], number(node, most)
    if value.denominator != 1:
        hint = f"use {int(value)} or {int(value) + 1}"
        raise wrong(f"{word.text} is not a whole number", word, hint)
    return int(value)


def column(word: Node) -> str | int:
    if word.kind == "TEXT":
        return text(word)
    if place := integer(word):
        return place
    raise wrong("there is no column 0", word, "columns count from 1")


def weight(node: Node) -> Fraction:
    word, value = node["NUMBER"], number(node, MAX_WEIGHT)
    if (value * 10**MAX_DECIMALS).denominator != 1:
        raise wrong(f"{word.text} has too many decimals", word, f"the limit is {MAX_DECIMALS}")
    return value


def share(node: Node) -> Fraction:
    (word,) = node["share_value"].parts
    value = _fraction(word.text.removesuffix("%"), word)
    if word.kind == "PERCENT":
        if value > 100:
            raise wrong(f"{word.text} is more than the whole", word, "a share is at most 100%")
        return value / 100
    if value > 1:
        meant = f"{word.text}%"
        raise wrong(f"{word.text} is not a share", word, f"did you mean {meant}?", meant)
    return value


def percentage(word: Node, most: int = 100) -> Fraction:
    """Reads a percentage as a share. Its decimals are limited, since solvers multiply by it."""
    value = _fraction(word.text.removesuffix("%"), word)
    if value > most:
        raise wrong(f"{word.text} is too large", word, f"the limit here is {most:,}%")
    if (value * 10**MAX_PERCENT_DECIMALS).denominator != 1:
        hint = f"the limit is {MAX_PERCENT_DECIMALS}"
        raise wrong(f"{word.text} has too many decimals", word, hint)
    return value / 100


def calendar_date(node: Node) -> date:
    try:
        return date.fromisoformat(node.text)
    except ValueError:
        raise wrong(f"there is no date {node.text}", node, "write year-month-day") from None


def seconds(word: Node) -> Fraction:
    amounts = re.findall(r"([0-9.]+)([hms]?)", word.text)
    parts = [(_fraction(digits, word), unit) for digits, unit in amounts]
    if any(amount >= 60 for amount, _ in parts[1:]):
        raise wrong(f"{word.text} is not a duration", word, "minutes and seconds go up to 59")
    return sum((amount * _UNIT_SECONDS[unit] for amount, unit in parts), Fraction())


def minutes(node: Node, slot: int, most: int = DAY_MINUTES) -> int:
    """Reads a duration, or a bare number of slots, as minutes."""
    word = node.parts[0] if node.parts else node
    value = seconds(word) / 60 if word.kind == "DURATION" else Fraction(integer(word) * slot)
    if value.denominator != 1:
        hint = f"use {duration_text(round(value) or 1)}"
        raise wrong(f"{word.text} is not whole minutes", node, hint)
    if value > most:
        raise wrong(f"{node.span.text} is too long", node, f"the limit is {duration_text(most)}")
    return int(value)


def positive_minutes(node: Node, slot: int, most: int = DAY_MINUTES) -> int:
    if value := minutes(node, slot, most):
        return value
    raise wrong("this duration cannot be 0", node, "give it some minutes")


def on_grid(value: int, node: Node, slot: int) -> int:
    """Returns the minutes of a time or duration. Raises SpecError if they are off the grid."""
    if value % slot == 0:
        return value
    below = value - value % slot
    if node.kind == "TIME":
        nearest = f"{clock(below)} or {end_clock(below + slot)}"
    else:
        nearest = " or ".join(duration_text(near) for near in (below, below + slot) if near)
    fitting = max(size for size in range(1, slot) if slot % size == 0 == value % size)
    raise wrong(
        f"{node.span.text} is not on the grid of {duration_text(slot)} slots",
        node,
        f'use {nearest}, or "slot {duration_text(fitting)}"',
    )


def time(word: Node, slot: int) -> int:
    """Reads a time of day as minutes from 0 to 1440. It must lie on the grid."""
    digits, half = word.text.lower().rstrip("apm"), word.text.lower().lstrip("0123456789:")
    hour_text, _, minute_text = digits.partition(":")
    hour, minute = int(hour_text), int(minute_text or 0)
    if minute > 59 or (not 1 <= hour <= 12 if half else hour * 60 + minute > DAY_MINUTES):
        hint = "times run from 00:00 to 24:00, or from 12am to 11:59pm; a range may cross midnight"
        raise wrong(f"there is no time {word.text}", word, hint)
    if half:
        hour = hour % 12 + (12 if half == "pm" else 0)
    return on_grid(hour * 60 + minute, word, slot)


def times(node: Node, slot: int) -> list[int]:
    """Reads the one or two times of a `time_range`, and reports the mistakes in both."""
    found, mistakes = [], list[Diagnostic]()
    for word in node.all("TIME"):
        try:
            found.append(time(word, slot))
        except SpecError as failure:
            mistakes += failure.diagnostics
    if mistakes:
        raise SpecError(*mistakes)
    return found


def stretch(node: Node, slot: int) -> Stretch:
    start, *rest = times(node, slot)
    if not rest:
        return Stretch(start, slot)
    if (start, rest[0]) == (0, DAY_MINUTES):
        return Stretch(0, DAY_MINUTES)
    if length := (rest[0] - start) % DAY_MINUTES:
        return Stretch(start, length)
    hint = f"write {clock(start)} for one slot, or 00:00..24:00 for the whole day"
    raise SpecError(error("this stretch ends where it starts", node.span, hint))


def ordered(least: Amount, most: Amount, node: Node) -> tuple[Amount, Amount]:
    if least > most:
        meant = f"{node.parts[-1].span.text}..{node.parts[0].span.text}"
        raise wrong("this range runs backwards", node, f"did you mean {meant}?", meant)
    return least, most


def names(node: Node) -> Iterator[tuple[str, Node]]:
    """Yields each name in a list with its node. Raises SpecError if a name repeats."""
    seen = set()
    for word in node.all("NAME"):
        if name(word) in seen:
            raise wrong(f'"{word.text}" is listed twice', word, "remove one")
        seen.add(name(word))
        yield name(word), word
