"""Reads the bounds of a total: `at most`, `at least`, `exactly` or a range."""

from collections.abc import Callable
from fractions import Fraction

from shiftdsl._basics.limits import MAX_HOURS
from shiftdsl._language import values
from shiftdsl._language.grammar import Node
from shiftdsl._language.spec import Bounds
from shiftdsl._language.values import wrong


def is_share(line: Node) -> bool:
    return line.find("PERCENT") is not None


def read_bounds(line: Node, amount: Callable[[Node], Fraction | int]) -> Bounds:
    form = line["bounds"]
    words = {part.text for part in form.parts}
    ends = [Fraction(amount(part)) for part in form.parts if part.kind != "keyword"]
    if "most" in words:
        return Bounds(Fraction(), ends[0])
    if "least" in words:
        return Bounds(ends[0], None)
    return Bounds(*values.ordered(ends[0], ends[-1], form))


def share_bounds(line: Node) -> Bounds:
    return read_bounds(line, _share)


def _share(amount: Node) -> Fraction:
    (word,) = amount.parts
    if word.kind != "PERCENT":
        hint = "give both ends a %, or write the share on a line of its own"
        raise wrong("only one end of this range is a share", word, hint)
    return values.percentage(word)


def hour_bounds(line: Node) -> Bounds:
    """Reads the bounds of an `hours` line, and returns them in minutes."""
    form = line["bounds"]
    # A bare number would be read as a maximum in `limits`, and as exact in a template.
    if len(form.parts) == 1:
        meant = f"at most {form.span.text}"
        hint = f'write "{meant}", or use "at least" or "exactly"'
        raise wrong("these hours could be a most, a least or exact", form, hint, meant)
    return read_bounds(line, _paid_minutes)


def _paid_minutes(amount: Node) -> Fraction:
    (word,) = amount.parts
    if word.kind == "DURATION":
        minutes = values.seconds(word) / 60
    else:
        minutes = values.number(word, MAX_HOURS) * 60
    if minutes > MAX_HOURS * 60:
        raise wrong(f"{word.text} is too large", word, f"the limit here is {MAX_HOURS:,}h")
    if minutes.denominator != 1:
        hours, rest = divmod(round(minutes), 60)
        raise wrong(f"{word.text} is not whole minutes", word, f"use {hours}h{rest}m")
    return minutes
