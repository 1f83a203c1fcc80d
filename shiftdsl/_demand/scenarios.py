"""Keeps a file's dates, weeks or cycles apart: as scenarios, or as the real ones of `typical`."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from fractions import Fraction

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.limits import MAX_SCENARIO_CELLS, MAX_SCENARIOS
from shiftdsl._basics.text import counted, listed, percent_text
from shiftdsl._demand.cycle import check_low_days, people_by_slot, traffic_of
from shiftdsl._demand.days import Day
from shiftdsl._demand.profiles import Profile
from shiftdsl._demand.reading import Findings
from shiftdsl._language.spec import DemandFile
from shiftdsl._tables.grid import TableError

Profiles = Mapping[int, Sequence[Profile]]  # by day of the spec

_MOST_REAL_SLOTS = 18_000  # half a year of quarter hours; each is a queue to work out


def read_scenarios(
    profiles: Profiles, file: DemandFile, calendar: Calendar, findings: Findings
) -> tuple[int, ...]:
    """Fills `findings.scenarios`, and returns the mean of their people in each slot."""
    if not _has_dates(profiles, calendar):
        message = "it has no dates for `typical each`, so it is the same in every scenario"
        findings.warn(message, "remove `typical each`, or give the file a column of dates")
        return people_by_slot(profiles, file, calendar, findings)
    findings.dates = {index: [p.day.label for p in group] for index, group in profiles.items()}
    cycles = _whole_cycles(_cycles(profiles, findings.days, calendar), file, calendar, findings)
    if excess := size_fault(len(cycles), calendar.slot_count):
        raise TableError(*excess, "typical")
    kept = {i: [p for own in cycles.values() for p in own.get(i, ())] for i in profiles}
    check_low_days(kept, file, findings)
    for name, cycle in cycles.items():
        own = findings.scenarios[name] = Findings()
        try:
            own.people = people_by_slot(cycle, file, calendar, own)
        except TableError as fault:
            raise TableError(f"{fault.message} ({name})", fault.hint, fault.line) from None
        findings.remarks += [remark for remark in own.remarks if remark not in findings.remarks]
    findings.fact("typical", f"each {_unit(calendar)} is a scenario: {len(cycles):,} in all")
    name, first = next(iter(findings.scenarios.items()))
    findings.facts += [(topic, f"{text} ({name})") for topic, text in first.facts]
    return mean_people(own.people for own in findings.scenarios.values())


def read_typical(
    profiles: Profiles, file: DemandFile, calendar: Calendar, findings: Findings
) -> tuple[int, ...]:
    """Returns the people of the one cycle. If it merges calls, keeps the real ones too."""
    people = people_by_slot(profiles, file, calendar, findings)
    if file.calls and any(len(group) > 1 for group in profiles.values()):
        with suppress(TableError):  # days that form no weeks
            cycles = list(_cycles(profiles, findings.days, calendar).items())
            latest = cycles[-max(1, _MOST_REAL_SLOTS // calendar.slot_count) :]
            findings.real_traffic = {name: traffic_of(own, file, calendar) for name, own in latest}
        findings.typical = (
            percent_text(file.typical) if isinstance(file.typical, Fraction) else file.typical
        )
    return people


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


def _unit(calendar: Calendar) -> str:
    if len(calendar.days) == 1:
        return "date"
    return "week" if calendar.is_week else "cycle"


def _has_dates(profiles: Profiles, calendar: Calendar) -> bool:
    """Returns whether the file's days can form scenarios. Labels such as "low" may do too."""
    days = [profile.day for group in profiles.values() for profile in group]
    if len(calendar.days) == 1:
        return days != [Day()]
    return len(days) > len(profiles) or all(day.date for day in days)


def _cycles(profiles: Profiles, days: Sequence[Day], calendar: Calendar) -> dict[str, Profiles]:
    """Groups the profiles into named cycles, in the file's order. A cycle may lack some days."""
    names = {day: _name(days, place, calendar) for place, day in enumerate(days)}
    cycles: dict[str, dict[int, list[Profile]]] = {name: {} for name in names.values()}
    for index, group in profiles.items():
        for profile in group:
            cycles[names[profile.day]][index] = [profile]
    return {name: cycle for name, cycle in cycles.items() if cycle}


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


def _whole_cycles(
    cycles: Mapping[str, Profiles], file: DemandFile, calendar: Calendar, findings: Findings
) -> dict[str, Profiles]:
    expected = [day for day in file.days if day in calendar.working_days]
    lacking = {
        name: missing
        for name, cycle in cycles.items()
        if (missing := [calendar.days[day] for day in expected if day not in cycle])
    }
    described = listed(
        (f"the {n} (no {listed(days, 'or')})" for n, days in lacking.items()), most=5
    )
    if len(lacking) == len(cycles):
        present = [calendar.days[d] for d in expected if any(d in c for c in cycles.values())]
        hint = "merge its dates with `typical mean`, or choose others"
        if 0 < len(present) < len(expected):
            hint = f"name its days: `demand {file.skill} on {', '.join(present)} from …`"
        raise TableError(f"it has no whole {_unit(calendar)}: {described}", hint, "typical")
    if lacking:
        count = counted(len(lacking), _unit(calendar))
        findings.warn(f"left out {count} without all of the spec's days: {described}")
    return {name: cycle for name, cycle in cycles.items() if name not in lacking}
