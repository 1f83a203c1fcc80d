"""Reads the values of `--vary KEY=VALUES`."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from shiftdsl._basics.errors import UsageError
from shiftdsl._basics.limits import MAX_SWEEP_CELLS
from shiftdsl._basics.text import quoted
from shiftdsl._language.setting_keys import takes_one_number

_PART = re.compile(r'(?:"[^"]*"|[^,])+')
_AMOUNT = r"([0-9]{1,15}(?:\.[0-9]{1,9})?)( *(?:%|h|m|slots?))?"
_RANGE = re.compile(rf"{_AMOUNT} *\.\. *{_AMOUNT}(?: +every +{_AMOUNT})?")
# The words that may stand before and after a range, and then go with each of its values.
_PHRASE = re.compile(
    r"((?:at +most|at +least|exactly) +)?(.*?)( +(?:per +hour|days?(?: +in +a +row)?))?", re.DOTALL
)


def values_of(key: str, given: object) -> tuple[str, ...]:
    """Text is read as on the command line. A list or a range is taken as it is."""
    if isinstance(given, str):
        parts = filter(None, map(str.strip, _PART.findall(given)))
        values: Iterable[str] = (value for part in parts for value in _expanded(key, part))
    else:
        values = map(str, given if isinstance(given, Iterable) else [given])
    distinct: dict[str, None] = {}
    for count, value in enumerate(values, 1):
        if count > MAX_SWEEP_CELLS:
            raise too_many_cells(f"{quoted(key)} has more values than that")
        distinct[value] = None
    if not distinct:
        raise UsageError(f"{quoted(key)} has no values to try\nwrite them as 0..5 or 25%,50%")
    return tuple(distinct)


def too_many_cells(found: str) -> UsageError:
    return UsageError(
        f"a sweep may have {MAX_SWEEP_CELLS:,} cells, and {found}\n"
        'try fewer values, as in "0..100 every 10"'
    )


def _expanded(key: str, part: str) -> Iterator[str]:
    phrase = _PHRASE.fullmatch(part)
    assert phrase
    before, amounts, after = phrase.groups("")
    is_bound = before and key.startswith(("limits.", "template."))
    has_clauses = key.startswith("premium") and re.search(r"\b(between|on)\b", part)
    if ".." in part and (is_bound or takes_one_number(key)) and not has_clauses:
        yield from (before + amount + after for amount in _steps(key, amounts))
    else:
        yield part


def _steps(key: str, part: str) -> Iterator[str]:
    match = _RANGE.fullmatch(part)
    units = {unit.strip().rstrip("s") for unit in match.groups()[1::2] if unit} if match else set()
    if not match or len(units) > 1:
        raise _not_a_range(key, part, 'write "0..5" or "25%..100% every 25%", or list the values')
    first, last, step = (Decimal(number or 1) for number in match.groups()[::2])
    unit = "".join(units).replace("slot", " slots")
    if match[5] is None and (first % 1 or last % 1 or unit in ("%", "m")):
        raise _not_a_range(key, part, f'give its step, as in "{part} every …", or list the values')
    if last < first or not step:
        raise _not_a_range(key, part, "it must run upwards, in steps of more than 0")
    for number in range(int((last - first) / step) + 1):
        yield f"{(first + number * step).normalize():f}{unit}"


def _not_a_range(key: str, part: str, hint: str) -> UsageError:
    return UsageError(f"{quoted(part)} is not a range of values for {quoted(key)}\n{hint}")
