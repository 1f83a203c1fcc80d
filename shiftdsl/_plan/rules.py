"""The rules of a problem, each as a function that says how a plan breaks it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from shiftdsl._basics.calendar import clock, duration_text, end_clock
from shiftdsl._basics.text import counted, listed, percent_text
from shiftdsl._plan.crews import Crew, options_at, options_of, template_of
from shiftdsl._plan.plan import Coverage
from shiftdsl._problem.limits import Limit
from shiftdsl._problem.problem import Problem, Shift, Stagger


def broken_rules(
    problem: Problem, crews: Sequence[Crew], used: set[Shift], skills: Mapping[str, Coverage]
) -> tuple[str, ...]:
    return (
        *_shifts_not_allowed(problem, crews),
        *_too_many_shifts(problem, used),
        *_too_many_short_shifts(problem, used),
        *_linear_limits(problem, crews),
        *_too_many_at_work(problem, skills),
        *_understaffing(problem, skills),
    )


def shift_text(shift: Shift) -> str:
    """`06:00..14:00 with a break of 1h at 09:00`."""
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
            refused.setdefault((crew.duty, crew.skill), set()).add(crew.day)
    for shift in sorted({shift for shift, _ in refused}):
        if not options_of(problem, shift):
            yield f"no template allows {shift_text(shift)}: {_what_differs(problem, shift)}"
    for (shift, skill), days in sorted(refused.items()):
        if options_of(problem, shift):
            names = problem.calendar.days
            when = f" on {listed(names[day] for day in sorted(days))}" if len(names) > 1 else ""
            yield f'no template allows {shift_text(shift)} for "{problem.skills[skill]}"{when}'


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


def _linear_limits(problem: Problem, crews: Sequence[Crew]) -> Iterator[str]:
    people: Counter[tuple[int | None, int, int]] = Counter()
    for crew in crews if problem.linear_limits else ():
        people[template_of(problem, crew), crew.day, crew.skill] += crew.people
    for limit in problem.linear_limits:
        total = sum(count for who, count in people.items() if limit.total.counts(*who))
        found = f"{_total_text(problem, limit, total)}, but {limit.rule}"
        if total < limit.least:
            yield f"{found} needs at least {limit.least}"
        if limit.most is not None and total > limit.most:
            yield f"{found} allows at most {limit.most}"


def _total_text(problem: Problem, limit: Limit, total: int) -> str:
    days, day = problem.calendar.days, limit.total.day
    when = f" on {days[day]}" if len(days) > 1 and day is not None else ""
    return counted(total, "person", "people") + when


def _too_many_at_work(problem: Problem, skills: Mapping[str, Coverage]) -> Iterator[str]:
    for limit in problem.limits_on("at_work"):
        curves = [
            c.staffed for n, c in enumerate(skills.values()) if limit.total.skill in (None, n)
        ]
        at_work = [sum(people) for people in zip(*curves, strict=True)]
        if crowded := [slot for slot, people in enumerate(at_work) if people > limit.most_of(1)]:
            found = (
                f"up to {max(at_work)} are at work at {problem.calendar.stretches_text(crowded)}"
            )
            yield f"{found}, but {limit.rule} is {limit.most}"


def _understaffing(problem: Problem, skills: Mapping[str, Coverage]) -> Iterator[str]:
    for limit in problem.limits_on("shortfall"):
        value = limit.value_text(limit.most or 0)
        rule = f"{limit.rule} is {f'at most {value}' if limit.most else 'none'}"
        for skill, (name, curves) in enumerate(skills.items()):
            slots = enumerate(zip(curves.demand, curves.smoothed, curves.staffed, strict=True))
            short = [t for t, (r, due, there) in slots if due - there > limit.most_of(r)]
            if short and limit.total.skill in (None, skill):
                times = problem.calendar.stretches_text(short)
                yield f'"{name}" is understaffed at {times}, but {rule}'
