"""Merges the days of a file into the people needed in each slot of the spec's cycle."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest
from statistics import median_high

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar, clock
from shiftdsl._basics.limits import MAX_PEOPLE
from shiftdsl._basics.text import counted, listed, number_text, percent_text
from shiftdsl._demand.days import Day, assign_days
from shiftdsl._demand.erlang import CallQueue
from shiftdsl._demand.handle_times import check_handle_times
from shiftdsl._demand.profiles import Profile
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.values import NOISE
from shiftdsl._language.spec import Calls, DemandFile, Traffic
from shiftdsl._tables.grid import TableError

_LOW_SHARE = 1 / 3  # a day is low below this share of the median total of the merged days
_MOST_LISTED = 12


def choose_days(
    days: list[Day], file: DemandFile, calendar: Calendar, findings: Findings
) -> dict[int, list[Day]]:
    """Returns the file's days that the statement uses, by day of the spec."""
    assigned = assign_days(days, file, calendar)
    unused = [calendar.days[index] for index in sorted(assigned) if index not in file.days]
    if unused:
        findings.fact("left out", listed(unused))
    if idle := [calendar.days[i] for i in sorted(assigned) if i not in calendar.working_days]:
        findings.note(f"left out {listed(idle)}, since the spec's `days` do not have it")
    excepted = _excepted(days, file, findings)
    kept = {
        index: [day for day in assigned.get(index, ()) if day not in excepted]
        for index in file.days
    }
    if excepted and not any(kept.values()):
        raise TableError("`except` leaves none of its dates", "leave out fewer", "except")
    return {index: group for index, group in kept.items() if group}


def _excepted(days: list[Day], file: DemandFile, findings: Findings) -> set[Day]:
    if file.excepted and not days[0].date:
        hint = "remove this line, or give the year with `dates`"
        raise TableError("it has no dates to leave out", hint, "except")
    found: set[Day] = set()
    for first, last in file.excepted:
        within = {day for day in days if day.date and first <= day.date <= last}
        if not within:
            findings.note(f"it has no {first}{f'..{last}' if last > first else ''} to leave out")
        found |= within
    if found:
        findings.fact("left out", listed(sorted(day.label for day in found), most=5))
    return found


def people_by_slot(
    profiles: Mapping[int, Sequence[Profile]],
    file: DemandFile,
    calendar: Calendar,
    findings: Findings,
) -> tuple[int, ...]:
    _check_days(profiles, file, calendar, findings)
    _check_midnights(profiles, calendar)
    check_low_days(profiles, file, findings)
    amounts, work = _totals(profiles, file, calendar)
    if file.scale != 1:
        findings.fact("scale", percent_text(file.scale))
    if file.calls:
        findings.fact("calls", f"{number_text(round(sum(amounts), 1))}, {_method(file.calls)}")
        findings.traffic = _traffic(amounts, work, file.calls)
        check_handle_times(findings.traffic, findings)
        return _agents(findings.traffic, file.calls, calendar)
    if file.serves:
        total, rate = number_text(round(sum(amounts), 1)), number_text(file.serves)
        findings.fact("items", f"{total}, of which one person does {rate} in an hour")
        each = float(file.serves * calendar.slot_minutes / 60)
        amounts = [amount / each for amount in amounts]
    people = tuple(math.ceil(amount - NOISE) for amount in amounts)
    if max(people) > MAX_PEOPLE:
        when = calendar.slot_text(people.index(max(people)))
        message = f"the work at {when} needs more than the limit of {MAX_PEOPLE:,} people"
        raise TableError(message, "check the values, and what one person `serves`", "serves")
    pairs = zip(people, amounts, strict=True)
    if rounded := sum(whole - amount > NOISE for whole, amount in pairs):
        findings.note("fractions of a person are rounded up")
        findings.fact("rounded", f"up, in {counted(rounded, 'slot')}")
    return people


def traffic_of(
    profiles: Mapping[int, Sequence[Profile]], file: DemandFile, calendar: Calendar
) -> Traffic:
    assert file.calls is not None
    return _traffic(*_totals(profiles, file, calendar), file.calls)


def _totals(
    profiles: Mapping[int, Sequence[Profile]], file: DemandFile, calendar: Calendar
) -> tuple[list[float], list[float]]:
    """Returns the amount, and the seconds of calls, in each slot of the cycle."""
    is_work = file.calls or file.serves or (file.rows == "count" and file.until is None)
    amounts, work = [0.0] * calendar.slot_count, [0.0] * calendar.slot_count
    for day, group in profiles.items():
        for offset, (amount, seconds) in enumerate(_typical(group, file.typical)):
            slot = (day * calendar.slots_per_day + offset) % calendar.slot_count
            amounts[slot] = amounts[slot] + amount if is_work else max(amounts[slot], amount)
            work[slot] += seconds
    scale = float(file.scale)
    return [amount * scale for amount in amounts], [seconds * scale for seconds in work]


def _check_days(
    profiles: Mapping[int, Sequence[Profile]],
    file: DemandFile,
    calendar: Calendar,
    findings: Findings,
) -> None:
    for index, group in profiles.items():
        if len(group) > 1 and file.typical is None:
            raise _several_days([profile.day for profile in group], index, calendar)
    if any(len(group) > 1 for group in profiles.values()):
        how = (
            f"{percent_text(file.typical)} percentile"
            if isinstance(file.typical, Fraction)
            else file.typical
        )
        sizes = sorted({len(group) for group in profiles.values()})
        count = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else sizes[0]
        findings.fact("typical", f"the {how} of {count} days, slot by slot")
    expected = [day for day in file.days if day in calendar.working_days]
    if missing := [calendar.days[day] for day in expected if day not in profiles]:
        findings.warn(
            f"it has nothing for {listed(missing)}, so demand there is 0",
            f"if that is right, name its days: `demand {file.skill} on "
            f"{', '.join(calendar.days[day] for day in profiles)} from …`",
        )


def check_low_days(
    profiles: Mapping[int, Sequence[Profile]], file: DemandFile, findings: Findings
) -> None:
    """Warns of days with very low demand, such as holidays, which pull `typical` down."""
    low: list[Day] = []
    for group in profiles.values() if file.typical != "max" else ():
        totals = [sum(profile.amounts) for profile in group]
        usual = median_high([total for total in totals if total] or [0])
        low += (p.day for p, total in zip(group, totals, strict=True) if total < _LOW_SHARE * usual)
    if low:
        labels = sorted(day.label for day in low)
        hint = "if such a day was closed, remove its rows"
        if low[0].date:
            hint = f"if that is not typical, add `except {', '.join(labels[:_MOST_LISTED])}`"
        message = "`typical` includes {}, with far less demand than the other dates"
        findings.warn(message.format(listed(labels, most=5)), hint)


def _several_days(days: list[Day], index: int, calendar: Calendar) -> TableError:
    target = "the spec's one day" if len(calendar.days) == 1 else calendar.days[index]
    hint = "merge them with `typical mean`, `typical max` or `typical 90%`"
    hint += ", or plan for them all with `typical each`"
    if first := days[0].date:
        last = first.fromordinal(first.toordinal() + len(calendar.days) - 1)
        hint += f", or choose with `dates {first}{f'..{last}' if last > first else ''}`"
    if len(calendar.days) == 1 and len({day.weekday for day in days}) > 1:
        hint += "; or plan a week, with `days mon..sun`"
    return TableError(f"{listed((day.label for day in days), most=8)} all fall on {target}", hint)


def _check_midnights(profiles: Mapping[int, Sequence[Profile]], calendar: Calendar) -> None:
    for day, group in profiles.items():
        latest = max(group, key=lambda profile: profile.last)
        for following in profiles.get((day + 1) % len(calendar.days), ()):
            if latest.last - DAY_MINUTES > following.first:
                of_day = f" of {latest.day.label}" if latest.day.label else ""
                raise TableError(
                    f"the times{of_day} run on past midnight to {clock(latest.last)}, "
                    f"but the next day's begin at {clock(following.first)}",
                    "give each time once; a row for 24:00 is the next day's 00:00",
                )


def _typical(group: Sequence[Profile], how: str | Fraction | None) -> list[tuple[float, float]]:
    """Returns each slot's typical amount and work. Days are ranked by work, then by amount."""
    days = [zip_longest(profile.amounts, profile.work, fillvalue=0.0) for profile in group]
    slots = zip_longest(*days, fillvalue=(0.0, 0.0))
    count = len(group)
    if how == "mean":
        sums = (map(math.fsum, zip(*slot, strict=True)) for slot in slots)
        return [(amount / count, work / count) for amount, work in sums]
    rank = max(1, math.ceil(how * count)) if isinstance(how, Fraction) else count
    return [sorted(slot, key=lambda pair: pair[::-1])[rank - 1] for slot in slots]


def _method(rules: Calls) -> str:
    text = f"turned into people by Erlang {'A' if rules.patience_seconds else 'C'}"
    if rules.patience_seconds:
        text += f", with a patience of {number_text(rules.patience_seconds)} s"
    if rules.concurrency > 1:
        text += f", at {number_text(rules.concurrency)} chats an agent"
    return text


def _traffic(counts: list[float], work: list[float], rules: Calls) -> Traffic:
    if rules.handle_seconds:
        return Traffic(tuple(counts), (float(rules.handle_seconds),) * len(counts))
    handles = (total / count if count else 0 for count, total in zip(counts, work, strict=True))
    return Traffic(tuple(counts), tuple(handles))


def _agents(traffic: Traffic, rules: Calls, calendar: Calendar) -> tuple[int, ...]:
    seconds = calendar.slot_minutes * 60
    needed = CallQueue(rules, seconds).people_needed
    people = []
    for slot, (count, handle) in enumerate(zip(*traffic, strict=True)):
        too_many = count * handle / seconds > MAX_PEOPLE
        people.append(MAX_PEOPLE + 1 if too_many else needed(count, handle))
        if people[-1] > MAX_PEOPLE:
            raise TableError(
                f"the calls at {calendar.slot_text(slot)} need more than the limit of "
                f"{MAX_PEOPLE:,} people",
                "check the column of calls and the handle time",
            )
    return tuple(people)
