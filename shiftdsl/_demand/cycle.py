"""Turns a file's days into the people needed in the spec's cycle: merged, or as scenarios."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from fractions import Fraction
from itertools import zip_longest
from statistics import median_high

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar, clock
from shiftdsl._basics.limits import MAX_PEOPLE, MAX_SCENARIO_CELLS, MAX_SCENARIOS
from shiftdsl._basics.text import counted, listed, number_text, percent_text
from shiftdsl._demand.days import Day, assign_days
from shiftdsl._demand.erlang import CallQueue
from shiftdsl._demand.profiles import Profile
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import Selection
from shiftdsl._demand.values import NOISE, check_handle_times
from shiftdsl._language.spec import Calls, DemandFile, Traffic
from shiftdsl._tables.grid import TableError

_LOW_SHARE = 1 / 3  # a day is low below this share of the median total of the merged days
_MOST_LISTED = 12

Profiles = Mapping[int, Sequence[Profile]]  # by day of the spec

_MOST_REAL_SLOTS = 18_000  # half a year of quarter hours; each is a queue to work out


def choose_days(days: list[Day], selection: Selection) -> dict[int, list[Day]]:
    """Returns the file's days that the statement uses, by day of the spec."""
    file, calendar, findings = selection.file, selection.calendar, selection.findings
    assigned = assign_days(days, file, calendar)
    unused = [calendar.days[index] for index in sorted(assigned) if index not in file.days]
    if unused:
        findings.fact("left out", listed(unused))
    if idle := [calendar.days[i] for i in sorted(assigned) if i not in calendar.working_days]:
        findings.note(f"left out {listed(idle)}, since the spec's `days` do not have it")
    excepted = _excepted(days, file, findings)
    kept = {n: [day for day in assigned.get(n, ()) if day not in excepted] for n in file.days}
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


@dataclass
class Cycle:
    """A file's days, on the days of the spec."""

    profiles: Profiles
    file: DemandFile
    calendar: Calendar
    findings: Findings

    def as_typical(self) -> tuple[int, ...]:
        """Returns the people of the one cycle. If it merges calls, keeps the real ones too."""
        people = self._people()
        if (rules := self.file.calls) and any(group[1:] for group in self.profiles.values()):
            with suppress(TableError):  # days that form no weeks
                count = max(1, _MOST_REAL_SLOTS // self.calendar.slot_count)
                for name, own in list(self._apart().items())[-count:]:
                    self.findings.real_traffic[name] = _traffic(*own._totals(), rules)
            how = self.file.typical
            self.findings.typical = percent_text(how) if isinstance(how, Fraction) else how
        return people

    def as_scenarios(self) -> tuple[int, ...]:
        """Fills `findings.scenarios`, and returns the mean of their people in each slot."""
        profiles, findings = self.profiles, self.findings
        days = [profile.day for group in profiles.values() for profile in group]
        has_dates = len(days) > len(profiles) or all(day.date for day in days)
        # In a spec of one day, labels such as "low" will do for dates.
        if not (has_dates if self.calendar.days[1:] else days != [Day()]):
            message = "it has no dates for `typical each`, so it is the same in every scenario"
            findings.warn(message, "remove `typical each`, or give the file a column of dates")
            return self._people()
        findings.dates = {index: [p.day.label for p in group] for index, group in profiles.items()}
        cycles = self._whole(self._apart())
        if excess := size_fault(len(cycles), self.calendar.slot_count):
            raise TableError(*excess, "typical")
        kept = ([p for own in cycles.values() for p in own.profiles.get(n, ())] for n in profiles)
        self._check_low_days(kept)
        for name, cycle in cycles.items():
            own = findings.scenarios[name] = cycle.findings
            try:
                own.people = cycle._people()
            except TableError as fault:
                raise TableError(f"{fault} ({name})", fault.hint, fault.line) from None
            findings.remarks += [remark for remark in own.remarks if remark not in findings.remarks]
        findings.fact("typical", f"each {self._unit} is a scenario: {len(cycles):,} in all")
        name, first = next(iter(findings.scenarios.items()))
        findings.facts += [(topic, f"{text} ({name})") for topic, text in first.facts]
        return mean_people(own.people for own in findings.scenarios.values())

    def _people(self) -> tuple[int, ...]:
        file, findings = self.file, self.findings
        self._check_days()
        self._check_midnights()
        self._check_low_days(self.profiles.values())
        amounts, work = self._totals()
        total = number_text(round(sum(amounts), 1))
        if file.scale != 1:
            findings.fact("scale", percent_text(file.scale))
        if file.calls:
            findings.fact("calls", f"{total}, {_method(file.calls)}")
            findings.traffic = _traffic(amounts, work, file.calls)
            check_handle_times(findings.traffic, file.calls, findings)
            return _agents(findings.traffic, file.calls, self.calendar)
        if file.serves:
            rate = number_text(file.serves)
            findings.fact("items", f"{total}, of which one person does {rate} in an hour")
            each = float(file.serves * self.calendar.slot_minutes / 60)
            amounts = [amount / each for amount in amounts]
        people = tuple(math.ceil(amount - NOISE) for amount in amounts)
        if max(people) > MAX_PEOPLE:
            when = self.calendar.slot_text(people.index(max(people)))
            message = f"the work at {when} needs more than the limit of {MAX_PEOPLE:,} people"
            raise TableError(message, "check the values, and what one person `serves`", "serves")
        if rounded := sum(n - amount > NOISE for n, amount in zip(people, amounts, strict=True)):
            findings.note("fractions of a person are rounded up")
            findings.fact("rounded", f"up, in {counted(rounded, 'slot')}")
        return people

    def _totals(self) -> tuple[list[float], list[float]]:
        """Returns the amount, and the seconds of calls, in each slot."""
        file, count = self.file, self.calendar.slot_count
        is_work = file.calls or file.serves or (file.rows == "count" and file.until is None)
        amounts, work, scale = [0.0] * count, [0.0] * count, float(file.scale)
        for day, group in self.profiles.items():
            first = day * self.calendar.slots_per_day
            for at, (amount, seconds) in enumerate(_typical(group, file.typical), first):
                slot = at % count
                amounts[slot] = amounts[slot] + amount if is_work else max(amounts[slot], amount)
                work[slot] += seconds
        return [amount * scale for amount in amounts], [seconds * scale for seconds in work]

    @property
    def _unit(self) -> str:
        return "week" if self.calendar.is_week else "cycle" if self.calendar.days[1:] else "date"

    def _missing(self) -> list[str]:
        expected = (day for day in self.file.days if day in self.calendar.working_days)
        return [self.calendar.days[day] for day in expected if day not in self.profiles]

    def _naming_days(self, days: Iterable[int]) -> str:
        names = ", ".join(self.calendar.days[day] for day in days)
        return f"name its days: `demand {self.file.skill} on {names} from …`"

    def _check_days(self) -> None:
        how, sizes = self.file.typical, sorted({*map(len, self.profiles.values())})
        for index, group in self.profiles.items():
            if group[1:] and how is None:
                raise _several_days([profile.day for profile in group], index, self.calendar)
        if sizes[-1] > 1:
            kind = f"{percent_text(how)} percentile" if isinstance(how, Fraction) else how
            count = f"{sizes[0]} to {sizes[-1]}" if sizes[1:] else sizes[0]
            self.findings.fact("typical", f"the {kind} of {count} days, slot by slot")
        if missing := self._missing():
            hint = f"if that is right, {self._naming_days(self.profiles)}"
            self.findings.warn(f"it has nothing for {listed(missing)}, so demand there is 0", hint)

    def _check_midnights(self) -> None:
        for day, group in self.profiles.items():
            latest = max(group, key=lambda profile: profile.last)
            for following in self.profiles.get((day + 1) % len(self.calendar.days), ()):
                if latest.last - DAY_MINUTES > following.first:
                    of_day = f" of {latest.day.label}" if latest.day.label else ""
                    raise TableError(
                        f"the times{of_day} run on past midnight to {clock(latest.last)}, "
                        f"but the next day's begin at {clock(following.first)}",
                        "give each time once; a row for 24:00 is the next day's 00:00",
                    )

    def _check_low_days(self, groups: Iterable[Sequence[Profile]]) -> None:
        """Warns of days with very low demand, such as holidays, which pull `typical` down."""
        low: list[Day] = []
        for group in groups if self.file.typical != "max" else ():
            totals = {profile.day: sum(profile.amounts) for profile in group}
            usual = median_high([total for total in totals.values() if total] or [0])
            low += (day for day, total in totals.items() if total < _LOW_SHARE * usual)
        if labels := sorted(day.label for day in low):
            hint = "if such a day was closed, remove its rows"
            if low[0].date:
                hint = f"if that is not typical, add `except {', '.join(labels[:_MOST_LISTED])}`"
            message = "`typical` includes {}, with far less demand than the other dates"
            self.findings.warn(message.format(listed(labels, most=5)), hint)

    def _apart(self) -> dict[str, "Cycle"]:
        """Groups the days into named cycles, in the file's order. A cycle may lack some days."""
        days = self.findings.days
        names = {day: _name(days, place, self.calendar) for place, day in enumerate(days)}
        cycles: dict[str, dict[int, list[Profile]]] = {name: {} for name in names.values()}
        for index, group in self.profiles.items():
            for profile in group:
                cycles[names[profile.day]][index] = [profile]
        filled = ((name, own) for name, own in cycles.items() if own)
        return {name: replace(self, profiles=own, findings=Findings()) for name, own in filled}

    def _whole(self, cycles: Mapping[str, "Cycle"]) -> dict[str, "Cycle"]:
        lacking = {name: days for name, cycle in cycles.items() if (days := cycle._missing())}
        which = listed(
            (f"the {n} (no {listed(days, 'or')})" for n, days in lacking.items()), most=5
        )
        if len(lacking) == len(cycles):
            hint = "merge its dates with `typical mean`, or choose others"
            hint = self._naming_days(self.profiles) if self._missing() else hint
            raise TableError(f"it has no whole {self._unit}: {which}", hint, "typical")
        if lacking:
            count = counted(len(lacking), self._unit)
            self.findings.warn(f"left out {count} without all of the spec's days: {which}")
        return {name: cycle for name, cycle in cycles.items() if name not in lacking}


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


def mean_people(curves: Iterable[Sequence[int]]) -> tuple[int, ...]:
    """Returns the mean of the curves in each slot, rounded up."""
    return tuple(-(-sum(slot) // len(slot)) for slot in zip(*curves, strict=True))


def size_fault(scenarios: int, cells_each: int) -> tuple[str, str] | None:
    """Returns a message and a hint if the scenarios exceed a size limit, or else None."""
    fewer = "choose fewer with `dates`"
    if scenarios > MAX_SCENARIOS:
        return f"{scenarios:,} scenarios are too many", f"the limit is {MAX_SCENARIOS}: {fewer}"
    if scenarios * cells_each > MAX_SCENARIO_CELLS:
        return (
            f"{scenarios} scenarios make {scenarios * cells_each:,} values of demand",
            f"the limit is {MAX_SCENARIO_CELLS:,} for scenarios × slots × skills: {fewer}, "
            "or use a longer slot",
        )
    return None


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


def _name(days: Sequence[Day], place: int, calendar: Calendar) -> str:
    day = days[place]
    if len(calendar.days) == 1:
        return day.label
    if not calendar.is_week:
        return f"cycle of {days[place - place % len(calendar.days)].label}"
    if not day.date:
        hint = "give the year with a line such as `dates 2026-03-02..2026-03-29`"
        raise TableError(f"it is not clear which week {day.label} is in", hint, "typical")
    return f"week of {day.date - timedelta(day.date.weekday())}"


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
