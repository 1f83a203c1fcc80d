"""The rules of a problem, each as a function that says how a plan breaks it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from shiftdsl._basics.calendar import clock, duration_text, end_clock
from shiftdsl._basics.text import counted, listed, percent_text
from shiftdsl._plan.crews import Crew, options_of, template_of
from shiftdsl._plan.plan import Coverage
from shiftdsl._problem.limits import Limit
from shiftdsl._problem.problem import Problem, Shift


def broken_rules(
    problem: Problem, crews: Sequence[Crew], skills: Mapping[str, Coverage]
) -> tuple[str, ...]:
    used = {crew.shift for crew in crews}
    return (
        *_shifts_not_allowed(problem, crews),
        *_too_many_shifts(problem, used),
        *_too_many_short_shifts(problem, used),
        *_linear_limits(problem, crews),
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
            refused.setdefault((crew.shift, crew.skill), set()).add(crew.day)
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
    return "none has these breaks" if shift.breaks else "it needs a break"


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


def _understaffing(problem: Problem, skills: Mapping[str, Coverage]) -> Iterator[str]:
    if problem.understaffing_allowed:
        return
    for name, curves in skills.items():
        pairs = enumerate(zip(curves.staffed, curves.smoothed, strict=True))
        if short := [slot for slot, (staffed, needed) in pairs if staffed < needed]:
            times = problem.calendar.stretches_text(short)
            yield f'"{name}" is understaffed at {times}, but limits.understaffing is none'
