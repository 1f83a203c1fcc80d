"""Checks a file's rota as a cycle, and its people one by one, against the rules on working time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain, pairwise

from shiftdsl._basics.calendar import WEEKDAYS, clock_minutes, duration_text
from shiftdsl._basics.text import listed
from shiftdsl._language.spec import RotaRules
from shiftdsl._plan.plan import Plan, RosterRow, Rota, RotaShift
from shiftdsl._plan.rota_rules import Days, day_breaches, paid_minutes_of, rests
from shiftdsl._plan.rotas import rota_shift, rules_for, with_rotas
from shiftdsl._planfiles.people import Schedule, schedules_of, who_of
from shiftdsl._planfiles.work import Person, Work
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import TableError

NO_ROTA_NOTE = "The plan has head counts and no rota, so the rules of its rota were not checked."
_OF_ALL_WEEKS = ("people", "mean_week", "weekends_off")


class WorkingTime:
    def __init__(self, problem: Problem, work: Sequence[Work]) -> None:
        self._problem, self._shift = problem, cache(partial(rota_shift, problem))
        # A rota's rules depend on the template, so the scorer must not choose another.
        self.work = [
            each._replace(template=self._shift_of(each).template)
            if each.person and each.people and problem.rotas
            else each
            for each in work
        ]
        self._schedules = list(schedules_of(self.work, problem, []))

    def rotas(self) -> Iterator[Rota]:
        """Yields the rotas of a table of weeks. A week belongs to the one that holds its shifts."""
        rows: dict[tuple[Person, int], list[Work]] = defaultdict(list)
        for each in self.work:
            if each.person and each.person.week is not None:
                rows[each.person, each.role].append(each)
        groups: dict[tuple[str, RotaRules | None], list[tuple[Person, Days]]] = defaultdict(list)
        above: dict[str, RotaRules | None] = {}
        for (person, number), row in rows.items():
            role, worked = self._problem.role_names[number], [each for each in row if each.people]
            if len({each.day for each in worked}) < len(worked):
                raise TableError(f"{who_of(row)} is a week of a rota, so it has one shift a day")
            days = self._days(worked, _week_order(person))
            if worked or role not in above:  # a week off goes with the week above it
                above[role] = rules_for(self._problem, role, days)
            groups[role, above[role]].append((person, days))
        for (role, _), weeks in groups.items():
            if all(person.week for person, _ in weeks):
                weeks.sort(key=lambda week: week[0].week or 0)
            cycle = [day for _, days in weeks for day in days]
            monday = _week_order(weeks[0][0]).index(0)
            cycle = cycle[monday:] + cycle[:monday]
            from_mondays = tuple(tuple(cycle[n : n + 7]) for n in range(0, len(cycle), 7))
            yield Rota(role, len(weeks), len(weeks), from_mondays)

    def checked(self, plan: Plan, rotas: Sequence[Rota]) -> Plan:
        """Returns the scored plan with its rotas, the rules that are broken, and what was not."""
        problem, plan = self._problem, replace(plan, roster=tuple(self._roster()))
        if not problem.rotas:
            return replace(plan, messages=(*plan.messages, *self._unruled(rotas)))
        if rotas:
            return with_rotas(problem, plan, rotas)
        ruled = [(own, rules) for own in self._schedules if (rules := self._rules_of(own))]
        broken = (*plan.broken, *chain(*(self._breaches(*each) for each in ruled)))
        is_whole = not any(self._rules_of([each]) for each in self.work if each.person is None)
        notes = (
            list(self._unchecked({rules for _, rules in ruled}))
            if ruled and is_whole
            else [NO_ROTA_NOTE]
        )
        status = "infeasible" if broken else plan.status
        return replace(plan, status=status, broken=broken, messages=(*plan.messages, *notes))

    def _shift_of(self, work: Work) -> RotaShift:
        return self._shift(work.crew)

    def _order(self, schedule: Schedule) -> Sequence[int]:
        given = schedule[0].person.days if schedule[0].person else ()
        is_enough = given and {each.day for each in schedule} <= set(given)
        return given if is_enough else range(len(self._problem.calendar.days))

    def _days(self, schedule: Schedule, order: Sequence[int]) -> Days:
        """Returns a shift or None for each day. Two on one day are joined, with an unpaid gap."""
        days: dict[int, RotaShift] = {}
        for work in sorted(schedule, key=lambda work: work.shift):
            shift = self._shift_of(work)
            if (first := days.setdefault(work.day, shift)) is not shift:
                end = work.shift.start + shift.minutes - clock_minutes(first.start)
                minutes, paid = max(end, first.minutes), first.paid_minutes + shift.paid_minutes
                days[work.day] = replace(first, minutes=minutes, unpaid_minutes=minutes - paid)
        return [days.get(day) for day in order]

    def _rules_of(self, schedule: Schedule) -> RotaRules | None:
        """Returns the rota that holds most of someone's shifts."""
        shifts = list(map(self._shift_of, schedule))
        rules = rules_for(self._problem, self._problem.role_names[schedule[0].role], shifts)
        return rules if rules and any(s.template in rules.templates for s in shifts) else None

    def _breaches(self, schedule: Schedule, rules: RotaRules) -> Iterator[str]:
        order, who = self._order(schedule), who_of(schedule)
        days = self._days(schedule, order)
        for breach in day_breaches(rules, days, lambda day: WEEKDAYS[order[day]], is_cycle=False):
            yield f"{who} {breach}"
        for first, second in pairwise(sorted(schedule, key=lambda work: (work.day, work.shift))):
            rest = second.shift.start - first.shift.start - first.shift.minutes
            if first.day == second.day and rest < (line := rules.line("rest")).least:
                yield f"{who} has two shifts on {WEEKDAYS[first.day]}, too close for {line.rule}"

    def _unchecked(self, rotas: set[RotaRules]) -> Iterator[str]:
        lines = (line for rules in rotas for line in rules.lines if line.keyword in _OF_ALL_WEEKS)
        if keys := sorted({line.rule for line in lines}):
            said = "Each person was checked over the roster's days, which cannot show"
            yield f"{said} {listed(keys, 'or')}."

    def _unruled(self, rotas: Sequence[Rota]) -> Iterator[str]:
        """Gives the shortest rest and the longest week, where no rule would point them out."""
        people = [(who_of(own), self._days(own, self._order(own))) for own in self._schedules]
        cycles = [(f'the rota of "{rota.skill}"', rota.weeks) for rota in rotas]
        pauses = [(rest, who) for who, days in people for _, rest in rests(days, False)]
        pauses += [(n, who) for who, weeks in cycles for _, n in rests([*chain(*weeks)], True)]
        weeks: list[tuple[Days, str]] = [(week, who) for who, own in cycles for week in own]
        weeks += [(days[n : n + 7], who) for who, days in people for n in range(0, len(days), 7)]
        if pauses:
            rest, tired = min(pauses)
            longest, busy = max((paid_minutes_of(week), who) for week, who in weeks)
            yield (
                f"The shortest rest is {duration_text(rest) if rest > 0 else 'none'}, for {tired}, "
                f"and the longest week is {duration_text(longest)}, for {busy}. The spec sets no "
                "rule on them, which a `rota` block would."
            )

    def _roster(self) -> Iterator[RosterRow]:
        """Yields the people of a file that names them all."""
        if not all(work.person and work.person.name for work in self.work):
            return
        cycle = len(self._problem.calendar.days)
        for schedule in self._schedules:
            rows: list[tuple[int, dict[int, RotaShift]]] = []
            for work in schedule:
                free = (days for role, days in rows if role == work.role and work.day not in days)
                if (days := next(free, None)) is None:
                    rows.append((work.role, days := {}))
                days[work.day] = self._shift_of(work)
            name = schedule[0].person.name if schedule[0].person else ""
            order = tuple(self._order(schedule))
            order = () if order == tuple(range(cycle)) else order
            for role, days in rows:
                skill = self._problem.role_names[role]
                yield RosterRow(name, skill, tuple(map(days.get, range(cycle))), order)


def _week_order(person: Person) -> list[int]:
    """Returns the seven weekdays, from the table's first."""
    first = person.days[0] if person.days else 0
    return [(first + later) % 7 for later in range(7)]
