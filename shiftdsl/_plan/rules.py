"""The rules of a problem, each as a function that says how a plan breaks it."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, pairwise
from math import floor

from shiftdsl._basics.calendar import clock, duration_text, end_clock
from shiftdsl._basics.text import counted, listed, percent_text
from shiftdsl._plan.crews import Crew, options_at, options_of
from shiftdsl._plan.plan import Coverage
from shiftdsl._plan.totals import Hired, people_at_work
from shiftdsl._problem.duties import Shift, Stagger
from shiftdsl._problem.limits import Limit
from shiftdsl._problem.problem import Problem


def broken_rules(
    problem: Problem,
    crews: Sequence[Crew],
    used: set[Shift],
    values: Mapping[Limit, Fraction],
    hired: Sequence[Hired],
    at_work: Sequence[Sequence[int]],
    skills: Sequence[Mapping[str, Coverage]],  # by scenario
) -> tuple[str, ...]:
    return (
        *_shifts_not_allowed(problem, crews),
        *_too_many_shifts(problem, used),
        *_too_many_short_shifts(problem, used),
        *_linear_limits(problem, values),
        *_no_tours(problem, crews, hired),
        *_too_many_at_work(problem, at_work),
        *_understaffing(problem, skills),
    )


def shift_text(shift: Shift) -> str:
    """Describes a shift: `06:00..14:00 with a break of 1h at 09:00`."""
    times = f"{clock(shift.start)}..{end_clock(shift.start + shift.minutes)}"
    breaks = [
        f"{duration_text(minutes)} at {clock(shift.start + at)}" for at, minutes in shift.breaks
    ]
    if not breaks:
        return times
    return f"{times} with {'breaks' if len(breaks) > 1 else 'a break'} of {listed(breaks)}"


def _shifts_not_allowed(problem: Problem, crews: Sequence[Crew]) -> Iterator[str]:
    refused: dict[tuple[Shift, int], set[int]] = {}
    for crew in crews:
        if crew.option is None:
            refused.setdefault((crew.duty, crew.role), set()).add(crew.day)
    for shift in sorted({shift for shift, _ in refused}):
        if not options_of(problem, shift):
            yield f"no template allows {shift_text(shift)}: {_what_differs(problem, shift)}"
    for (shift, role), days in sorted(refused.items()):
        if options_of(problem, shift):
            names = problem.calendar.days
            when = f" on {listed(names[day] for day in sorted(days))}" if len(names) > 1 else ""
            yield f'no template allows {shift_text(shift)} for "{problem.roles[role].name}"{when}'


def _what_differs(problem: Problem, shift: Shift) -> str:
    alike = [other for other in problem.shifts if other.start == shift.start]
    if not alike:
        return f"none starts at {clock(shift.start)}"
    if all(other.minutes != shift.minutes for other in alike):
        return f"none from {clock(shift.start)} lasts {duration_text(shift.minutes)}"
    if not shift.breaks:
        return "it needs a break"
    staggers = (
        problem.contract_of(o).stagger for o in options_at(problem, shift._replace(breaks=()))
    )
    faults = (fault for stagger in staggers if stagger for fault in _break_faults(shift, stagger))
    return next(faults, "none has these breaks")


def _break_faults(duty: Shift, stagger: Stagger) -> Iterator[str]:
    lengths = [window.minutes for window in stagger.windows]
    if [minutes for _, minutes in duty.breaks] != lengths:
        yield f"its breaks must last {listed(map(duration_text, lengths))}"
        return
    for (offset, _), window in zip(duty.breaks, stagger.windows, strict=True):
        first, last = (clock(duty.start + window.offsets[end]) for end in (0, -1))
        times = f"at {first}" if first == last else f"from {first} to {last}"
        if not window.offsets[0] <= offset <= window.offsets[-1]:
            yield f"the break at {clock(duty.start + offset)} must start {times}"
    least, most = stagger.spacing
    for before, (offset, _) in pairwise(duty.breaks):
        work = f"{duration_text(offset - sum(before))} of work before {clock(duty.start + offset)}"
        if offset - sum(before) < least:
            yield f"it has {work}, but break_gap is {duration_text(least)}"
        if offset - sum(before) > most:
            yield f"it has {work}, but longest_stretch is {duration_text(most)}"


def _too_many_shifts(problem: Problem, used: set[Shift]) -> Iterator[str]:
    if problem.max_shifts is not None and len(used) > problem.max_shifts:
        yield f"{counted(len(used), 'shift')} used, but limits.shifts is {problem.max_shifts}"


def _too_many_short_shifts(problem: Problem, used: set[Shift]) -> Iterator[str]:
    short = sum(map(problem.is_short, used))
    if short > problem.short_share * len(used):
        share = percent_text(problem.short_share)
        found = f"{short} of {counted(len(used), 'shift')} {'is' if short == 1 else 'are'} short"
        yield f"{found}, but limits.short_share is {share}"


def _linear_limits(problem: Problem, values: Mapping[Limit, Fraction]) -> Iterator[str]:
    for limit, value in values.items():
        found = f"{_value_text(problem, limit, value)}, but {limit.rule.removesuffix('.share')}"
        if value < limit.least:
            yield f"{found} needs at least {limit.value_text(limit.least)}"
        if limit.most is not None and value > limit.most:
            yield f"{found} allows at most {limit.value_text(limit.most)}"


def _value_text(problem: Problem, limit: Limit, value: Fraction) -> str:
    """Describes a limit's value: `3 people on mon`, `34% of the paid hours`."""
    days, day, text = problem.calendar.days, limit.total.day, limit.value_text(value)
    texts = {
        "people": counted(int(limit.as_shown(value)), "person", "people"),
        "jobs": f"{counted(int(value), 'job')} moved",
        "changes": counted(int(value), "change"),
        "shifts": counted(int(value), "new shift"),
        "hours": f"{text} paid hours",
        "share": f"{text} of the {'people' if limit.total.measure == 'people' else 'paid hours'}",
        "length": f"a mean length of {text}",
    }
    if limit.total.measure == "service":
        level = percent_text(Fraction(floor(value * 10_000), 10_000))
        texts["share"] = f'"{problem.skills[limit.total.role or 0]}" answers {level} in time'
    return texts[limit.unit] + (f" on {days[day]}" if len(days) > 1 and day is not None else "")


def _no_tours(problem: Problem, crews: Sequence[Crew], hired: Sequence[Hired]) -> Iterator[str]:
    # People whom no template allows are reported already, and may be what a tour lacks.
    refused = {(c.duty.start, c.duty.minutes, c.role) for c in crews if c.option is None}
    for option, role, people, tours in hired:
        shift = problem.shift_of(option)
        if (shift.start, shift.minutes, role) in refused:
            continue
        if tours is None and (rule := problem.contract_of(option).tour):
            days = zip(people, problem.calendar.days, strict=True)
            found = listed(f"{count} on {day}" for count, day in days if count)
            works = counted(rule.days, "day") + (" in a row" if rule.in_a_row else "")
            who = f'{shift_text(shift)} for "{problem.roles[role].name}"'
            line = f"template.{problem.template_of(option).name}.works is {works}"
            yield f"{who} has {found}, but {line}, and no tours add up to that"


def _too_many_at_work(problem: Problem, by_role: Sequence[Sequence[int]]) -> Iterator[str]:
    for limit in problem.limits_on("at_work"):
        at_work = people_at_work(limit, by_role)
        if crowded := [slot for slot, people in enumerate(at_work) if people > limit.most_of(1)]:
            found = (
                f"up to {max(at_work)} are at work at {problem.calendar.stretches_text(crowded)}"
            )
            yield f"{found}, but {limit.rule} is {limit.most}"


def _understaffing(problem: Problem, scenarios: Sequence[Mapping[str, Coverage]]) -> Iterator[str]:
    for limit in problem.limits_on("shortfall"):
        value = limit.value_text(limit.most or 0)
        rule = f"{limit.rule} is {f'at most {value}' if limit.most else 'none'}"
        for skill, name in enumerate(problem.skills):
            if limit.total.role not in (None, skill):
                continue
            short = [_too_short(limit, skills[name]) for skills in scenarios]
            if any(short):
                times = problem.calendar.stretches_text(chain(*short))
                names = [s.name for s, own in zip(problem.scenarios, short, strict=False) if own]
                where = f" in {listed(names, most=4)}" if names else ""
                yield f'"{name}" is understaffed at {times}{where}, but {rule}'


def _too_short(limit: Limit, curves: Coverage) -> list[int]:
    slots = enumerate(zip(curves.demand, curves.smoothed, curves.staffed, strict=True))
    return [
        t for t, (r, due, there) in slots if due > there and due - there > limit.most_of(int(r))
    ]
