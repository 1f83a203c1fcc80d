"""Checks each person's tour, if a file says who works when. The scorer sees only head counts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, clock
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._plan.crews import Crew, fitting_templates
from shiftdsl._plan.matching import match_crews, share_out
from shiftdsl._plan.plan import Plan, Tour
from shiftdsl._plan.rules import shift_text
from shiftdsl._planfiles.work import Work, planned_rows
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.tours import TourRule
from shiftdsl._tables.cells.words import folded

Schedule = list[Work]  # of one person, or of the people of one row


class TourCheck(NamedTuple):
    work: list[Work]  # with a template wherever a tour depends on it
    breaches: list[str]
    tours: list[Tour]  # the legal ones
    is_guess: bool = False  # someone fits several templates


def check_tours(
    work: Sequence[Work], problem: Problem, notes: list[str], keeps_breaks: bool = True
) -> TourCheck:
    """Gives each person a template, and checks their days against its `works` line.

    Without `keeps_breaks`, shifts that differ only in their breaks count as the same shift.
    """
    schedules = list(schedules_of(work, problem, notes))
    if not problem.has_tours or not schedules:
        return TourCheck(list(work), [], [])
    rules = _Rules(problem, keeps_breaks)
    unnamed = [each for each in work if each.person is None or each.person.week is not None]
    ways = [rules.ways_to_hire(schedule) for schedule in schedules]
    choices = [(own[0][0].people, [list(map(rules.crew, way)) for way in own]) for own in ways]
    others = [
        (crew.people, [[crew]]) for crew in match_crews(problem, planned_rows(unnamed, problem))
    ]
    shares = share_out(problem, [*choices, *others])[: len(choices)]
    hired = [
        [each._replace(people=people) for each in way]
        for own, share in zip(ways, shares, strict=True)
        for way, people in zip(own, share, strict=True)
        if people
    ]
    breaches: list[str] = []
    tours: Counter[Tour] = Counter()
    for schedule in hired:
        if breach := rules.breach(schedule):
            breaches.append(f"{who_of(schedule)} {breach}")
        elif rules.of(schedule[0]):
            tours[_tour(schedule, problem)] += schedule[0].people
    return TourCheck(
        [*unnamed, *(each for schedule in hired for each in schedule)],
        breaches,
        [replace(tour, people=people) for tour, people in tours.items()],
        any(len(own) > 1 for own in ways),
    )


def with_own_tours(plan: Plan, tours: Iterable[Tour]) -> Plan:
    """Replaces the scorer's tours with the given ones, on each shift whose staff they add up to."""
    staffed: dict[Tour, Counter[str]] = defaultdict(Counter)
    for row in plan.shifts:
        for role, by_day in row.staff.items():
            shift = Tour(row.template or "", row.start, row.minutes, role, (), 0)
            staffed[shift] += Counter(dict(zip(plan.days, by_day, strict=True)))
    shown = by_shift(plan.tours)
    for shift, own in by_shift(tours).items():
        if people_by_day(own) == staffed[shift]:
            shown[shift] = sorted(own, key=lambda tour: list(map(plan.days.index, tour.days)))
    return replace(plan, tours=tuple(tour for own in shown.values() for tour in own))


def by_shift(tours: Iterable[Tour]) -> dict[Tour, list[Tour]]:
    """Groups tours by shift and role. Each key is a `Tour` with no days and no people."""
    groups: dict[Tour, list[Tour]] = defaultdict(list)
    for tour in tours:
        groups[replace(tour, days=(), people=0)].append(tour)
    return groups


def people_by_day(tours: Iterable[Tour]) -> Counter[str]:
    people: Counter[str] = Counter()
    for tour in tours:
        for day in tour.days:
            people[day] += tour.people
    return +people


def schedules_of(work: Iterable[Work], problem: Problem, notes: list[str]) -> Iterator[Schedule]:
    found: dict[object, dict[object, Schedule]] = defaultdict(lambda: defaultdict(list))
    for each in work:
        if each.person and each.person.week is None:
            found[folded(each.person.name) or each.person][each.person].append(each)
    for rows in found.values():
        whole = [each for row in rows.values() for each in row]
        if not _overlaps(whole):
            notes.extend(_overlap_on_repeating(whole, problem))
            yield whole
            continue
        notes.append(f"{who_of(whole)} is on two shifts at once, and was counted on both.")
        # If each row has several shifts, take the rows for different people with the same name.
        yield from rows.values() if all(len(row) > 1 for row in rows.values()) else [whole]


def _overlaps(schedule: Schedule) -> bool:
    spans = sorted((w.day * DAY_MINUTES + w.shift.start, w.shift.minutes) for w in schedule)
    return any(start + minutes > later for (start, minutes), (later, _) in pairwise(spans))


def _overlap_on_repeating(schedule: Schedule, problem: Problem) -> Iterator[str]:
    """Yields a note where someone's last shift runs past the cycle's end, and into their first."""
    in_order = sorted(schedule, key=lambda work: (work.day, work.shift.start))
    first, last = in_order[0], in_order[-1]
    days = problem.calendar.days
    end = (last.day - len(days)) * DAY_MINUTES + last.shift.start + last.shift.minutes
    if end > first.day * DAY_MINUTES + first.shift.start:
        late, early = (
            f"{days[work.day]} " * (len(days) > 1) + shift_text(work.shift._replace(breaks=()))
            for work in (last, first)
        )
        yield (
            f"{who_of(schedule)} is on two shifts at once when the plan repeats, and was counted "
            f"on both: {late} runs into {early}."
        )


def who_of(schedule: Schedule) -> str:
    people = [each.person for each in schedule if each.person]
    rows = sorted({person.row for person in people if person.source == people[0].source} - {0})
    place = people[0].source
    if rows:
        place += f"{'rows' if len(rows) > 1 else 'row'} {listed(map(str, rows), most=7)}"
    return f"{quoted(people[0].name)} ({place})" if people[0].name else place


def _tour(schedule: Schedule, problem: Problem) -> Tour:
    shift, template, role, *_ = schedule[0]
    days = tuple(problem.calendar.days[day] for day in sorted(each.day for each in schedule))
    name = problem.roles[role].name
    return Tour(template or "", clock(shift.start), shift.minutes, name, days, 0)


class _Rules:
    """The spec's `works` lines."""

    def __init__(self, problem: Problem, keeps_breaks: bool) -> None:
        self._problem, self._keeps_breaks = problem, keeps_breaks
        self._templates = {template.name: template for template in problem.templates}
        self._rules = {
            problem.templates[contract.templates[0]].name: contract.tour
            for contract in problem.contracts
            if contract.tour
        }
        self._fits: dict[tuple[Shift, int, int], dict[str, int | None]] = {}

    def of(self, work: Work) -> TourRule | None:
        return self._rules.get(work.template or "")

    def crew(self, work: Work) -> Crew:
        option = self._fitting(work).get(work.template or "")
        return Crew(work.shift, work.day, work.role, 1, option, work.template)

    def ways_to_hire(self, schedule: Schedule) -> list[Schedule]:
        """Returns the schedule under each template that allows it, or else under the closest."""

        def under(name: str, work: Work) -> Work:
            fitting = list(self._fitting(work))
            if work.template in fitting or not fitting:
                return work
            other = min(fitting, key=self._rules.__contains__)
            return work._replace(template=name if name in fitting else other)

        def days_apart(way: Schedule) -> int:
            return min(abs(rule.days - len(way)) for rule in map(self.of, way) if rule)

        names = dict.fromkeys(name for work in schedule for name in self._fitting(work))
        found = dict.fromkeys(tuple(under(name, work) for work in schedule) for name in names)
        ways = list(map(list, found)) or [schedule]
        return [way for way in ways if not self.breach(way)] or [min(ways, key=days_apart)]

    def breach(self, schedule: Schedule) -> str | None:
        first = next(filter(self.of, schedule), None)
        if first is None or (rule := self.of(first)) is None:
            return None
        calendar = self._problem.calendar
        works = counted(rule.days, "day") + (" in a row" if rule.in_a_row else "")
        line = f"template.{first.template}.works is {works}"
        if difference := self._difference(schedule):
            return f"works {difference}, but {line}, all on one shift"
        days = tuple(sorted(each.day for each in schedule))
        cycle = len(calendar.days)
        is_run = not rule.in_a_row or days in rule.runs(days, cycle)
        if len(days) == len(set(days)) == rule.days and is_run:
            return None
        names = listed(calendar.days[day] for day in days)
        return f"works {counted(len(set(days)), 'day')} ({names}), but {line}"

    def _difference(self, schedule: Schedule) -> str | None:
        for texts in (
            (shift_text(each.shift._replace(breaks=())) for each in schedule),
            (f"as {quoted(each.template or '')}" for each in schedule if self._fitting(each)),
            (f"as {quoted(self._problem.roles[each.role].name)}" for each in schedule),
            (shift_text(each.shift) for each in schedule if self._has_fixed_breaks(each)),
        ):
            if len(different := dict.fromkeys(texts)) > 1:
                return listed(different, most=4)
        return None

    def _has_fixed_breaks(self, work: Work) -> bool:
        template = self._templates.get(work.template or "")
        is_given = self._keeps_breaks and not work.is_guess
        return is_given and template is not None and not template.is_staggered

    def _fitting(self, work: Work) -> dict[str, int | None]:
        """Returns the templates that allow this work, or else those that allow its times.

        Each comes with its option, or None where the breaks do not fit.
        """
        key = work.shift, work.day, work.role
        if key not in self._fits:
            problem, crew = self._problem, Crew(*key, 1, None)
            exact = fitting_templates(problem, crew)
            fitting = (
                exact
                if exact and self._keeps_breaks
                else fitting_templates(problem, crew, any_breaks=True)
            )
            self._fits[key] = {problem.templates[n].name: exact.get(n) for n in fitting}
        return self._fits[key]
