"""Reads a plan's JSON, either as a `Plan` or as work to score, matching roles and days by name."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from inspect import signature
from itertools import pairwise
from types import NoneType
from typing import Any, Literal, NamedTuple, NoReturn, get_args, get_origin, get_type_hints

from shiftdsl._basics.calendar import DAY_MINUTES, clock, clock_minutes
from shiftdsl._basics.diagnostics import error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_PEOPLE
from shiftdsl._basics.text import listed, quoted
from shiftdsl._plan.crews import fitting_templates, named_template
from shiftdsl._plan.jobs import minutes_moved
from shiftdsl._plan.plan import (
    PLAN_FORMAT,
    Coverage,
    Plan,
    PlannedJob,
    PlannedShift,
    RosterRow,
    Rota,
    RotaShift,
    Tour,
    shift_of,
)
from shiftdsl._plan.rotas import rota_shift
from shiftdsl._plan.rules import shift_text
from shiftdsl._planfiles.job_moves import Moves
from shiftdsl._planfiles.own_workbook import with_names
from shiftdsl._planfiles.people import by_shift, people_by_day
from shiftdsl._planfiles.rows import EVERY_DAY_NOTE
from shiftdsl._planfiles.work import GivenPlan, Person, Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.tours import TourRule
from shiftdsl._tables.cells.names import find_name, unknown
from shiftdsl._tables.grid import TableError

_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00")
_LARGEST = 10**18
_ANY = (-1e300, 1e300)
# A number lies between 0 and `_LARGEST`, unless its key is here.
_RANGES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(("format", "minutes", "slot_minutes"), (1, _LARGEST)),
    **dict.fromkeys(("people", "staff"), (0, MAX_PEOPLE)),
    **dict.fromkeys(("service_level", "service_target", "abandoned"), (0, 1)),
    **dict.fromkeys(("objective", "bound", "costs", "premiums", "change", "saving"), _ANY),
    **dict.fromkeys(("averted", "used", "least", "most", "seconds", "compile_seconds"), _ANY),
    "handover": (0, DAY_MINUTES),
    "moved_minutes": (-DAY_MINUTES, DAY_MINUTES),
}


class Entry(NamedTuple):
    """A JSON value with its path, such as `shifts[2].start`, for error messages."""

    value: Any
    place: str = ""
    key: str = ""  # of the record's field that the value is in
    days: Sequence[str] = ()  # of its plan

    def fail(self, complaint: str, hint: str | None = None) -> NoReturn:
        raise SpecError(error(f"{self.place or 'the plan'} {complaint}", hint=hint))

    def expect(self, holds: bool, expected: str) -> None:
        if not holds:
            self.fail("is missing" if self.value is None else f"must be {expected}")

    def field(self, key: str) -> "Entry":
        self.expect(isinstance(self.value, Mapping), "an object")
        return Entry(self.value.get(key), f"{self.place}.{key}".lstrip("."), key, self.days)

    def items(self) -> Iterator["Entry"]:
        self.expect(isinstance(self.value, list | tuple | None), "a list")
        for index, item in enumerate(self.value or ()):
            yield Entry(item, f"{self.place}[{index}]", self.key, self.days)

    def read(self, kind: Any) -> Any:
        """Reads the value as the type `kind`. A missing list or mapping counts as empty."""
        value, (origin, parts) = self.value, _parts(kind)
        if kind in (int, float):
            return self._number(kind is int)
        if kind in (str, bool):
            self.expect(isinstance(value, kind), "text" if kind is str else "true or false")
            is_time = self.key == "start"
            self.expect(not is_time or bool(_CLOCK.fullmatch(value)), 'a time such as "06:30"')
            return clock(clock_minutes(value)) if is_time else value
        if NoneType in parts:
            found = None if value is None else self.read(parts[0])
            return None if found == () else found  # an empty curve is no curve
        if origin is Literal:
            self.expect(value in parts, listed(map(quoted, parts), "or"))
            return value
        if origin is tuple:
            return tuple(item.read(parts[0]) for item in self.items())
        if origin is Mapping:
            self.expect(isinstance(value, Mapping | None), "an object")
            return {n: self.field(n)._replace(key=self.key).read(parts[1]) for n in value or ()}
        return self._record(kind)

    def _number(self, is_whole: bool) -> float:
        value, (least, most) = self.value, _RANGES.get(self.key, (0, _LARGEST))
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        self.expect(is_number and abs(value) < 1e300, "a number")
        self.expect(not is_whole or value == int(value), "a whole number")
        if not least <= value <= most:
            self.fail(
                f"must be at least {least:,}" if value < least else f"must be at most {most:,}"
            )
        return int(value) if is_whole else value

    def _record(self, kind: Any) -> Any:
        entry, values = _checked_root(self) if kind is Plan else self, {}
        if kind is Rota:  # a script may add a week, and need not count them
            values["people"] = len(list(self.field("weeks").items()))
            values["to_employ"] = self.field("to_employ").read(int | None) or values["people"]
        for key, its_kind, has_default in _fields(kind):
            if key not in values and not (has_default and entry.field(key).value is None):
                values[key] = entry.field(key).read(its_kind)
        record = kind(**values)
        for key, holds, expected in _conditions(record, entry):
            entry.field(key).expect(holds, expected)
        return record


@cache
def _parts(kind: Any) -> tuple[Any, tuple[Any, ...]]:
    return get_origin(kind), get_args(kind)


@cache
def _fields(kind: Any) -> list[tuple[str, Any, bool]]:
    """Returns the name and the type of each of a record's fields, and whether it has a default."""
    kinds, parameters = get_type_hints(kind), signature(kind).parameters.values()
    return [(each.name, kinds[each.name], each.default is not each.empty) for each in parameters]


def _conditions(record: object, entry: Entry) -> Iterator[tuple[str, bool, str]]:
    """Yields what a record's types cannot say: a key, whether it is right, and what it must be."""
    count = len(entry.days)
    each_day = "a shift or null for each day"
    if isinstance(record, PlannedShift | RotaShift | Tour):
        yield "minutes", record.minutes <= DAY_MINUTES, f"at most {DAY_MINUTES:,}"
    match record:
        case PlannedShift(staff=staff, minutes=minutes):
            fit = entry.value.get("staff") is not None and {*map(len, staff.values())} <= {count}
            yield "staff", fit, f"lists of {count}: one number a day"
            edges = [edge for at, length in shift_of(record).breaks for edge in (at, at + length)]
            in_order = all(a <= b for a, b in pairwise([*edges, minutes]))
            yield "breaks", in_order, "inside the shift, and apart from each other"
        case RotaShift(minutes=minutes, unpaid_minutes=unpaid):
            yield "unpaid_minutes", unpaid <= minutes, f"at most {minutes:,}"
        case Rota(weeks=weeks):
            yield "weeks", all(len(week) == 7 for week in weeks), f"lists of 7: {each_day}"
        case RosterRow(days=days, order=order):
            yield "days", len(days) == count, f"a list of {count}: {each_day}"
            yield "order", all(day < count for day in order), f"numbers below {count}"
        case PlannedJob(days=days, people=people):
            yield "moved_minutes", entry.field("moved_minutes").value is not None, "given"
            yield "people", people > 0, "at least 1"
            yield "days", bool(days) and {*days} <= {*entry.days}, "a list of the plan's days"
        case Coverage(demand=demand):
            for key, curve in vars(record).items():
                if isinstance(curve, tuple) and key != "real_service":
                    yield key, len(curve) == len(demand), "as long as the demand"
        case Plan(slot_minutes=slot_minutes, peaks=peaks):
            yield "slot_minutes", DAY_MINUTES % slot_minutes == 0, "a divisor of 24 hours"
            slots = [n for peak in peaks for n in (*peak.slots, *(m.slot for m in peak.moves))]
            yield "peaks", max(slots, default=0) * slot_minutes < count * DAY_MINUTES, "in its days"


def _checked_root(root: Entry, usual_days: Sequence[str] = ()) -> Entry:
    if (found := root.field("format").read(int | None) or 1) > PLAN_FORMAT:
        complaint = f"has format {found}, and this version of shiftdsl reads format {PLAN_FORMAT}"
        root.fail(complaint, "upgrade shiftdsl")
    days = root.field("days").read(tuple[str, ...]) or usual_days
    root.field("days").expect(bool(days), "a list of at least one day")
    return root._replace(days=days)


def plan_from_dict(data: Any) -> Plan:
    """The inverse of `Plan.to_dict`. Raises SpecError, naming the key that is wrong."""
    plan: Plan = Entry(data).read(Plan)
    return plan


def given_in_json(data: Any, problem: Problem, notes: list[str]) -> GivenPlan:
    """Reads only what scoring needs, so that a script need write no more."""
    root = _checked_root(Entry(data), problem.calendar.days)
    work = list(_work_of(root, problem, notes))
    named = _with_roster(root, work, problem, notes)
    # A roster's people are the tours, so those need no second check.
    tours = list(_edited_tours(root, work, problem, notes)) if named == work else []
    moves = Moves(problem, notes)
    for entry in root.field("jobs").items():
        minutes, name = entry.field("moved_minutes").read(int), entry.field("name").read(str)
        start = entry.field("start").read(str | None) or ""
        if minutes and (job := moves.job(name)):
            moves.add(job, minutes_moved(job, PlannedJob(name, "", (), start, 0, 0, minutes)))
    return GivenPlan(named, tours, list(_rotas_of(root, problem)), moves.all())


def _rotas_of(root: Entry, problem: Problem) -> Iterator[Rota]:
    """Gives each shift the spec's template for it, which may have been renamed."""

    def renamed(shift: RotaShift, role: int, day: int) -> RotaShift:
        crew = _work(shift, role, day).crew
        # A rota has no breaks, so its days may also fit a template that has none.
        if named_template(problem, crew) in fitting_templates(problem, crew, any_breaks=True):
            return shift
        return replace(shift, template=rota_shift(problem, crew).template)

    for rota in root.field("rotas").read(tuple[Rota, ...]):
        role = _role(rota.skill, problem)
        weeks = (
            tuple(shift and renamed(shift, role, day) for day, shift in enumerate(week))
            for week in rota.weeks
        )
        yield replace(rota, skill=problem.role_names[role], weeks=tuple(weeks))


def _with_roster(
    root: Entry, work: Sequence[Work], problem: Problem, notes: list[str]
) -> list[Work]:
    """Gives the work the roster's people, as long as they add up to it."""
    if not root.field("roster").value or root.days != problem.calendar.days:
        return list(work)
    people = [
        _work(shift, _role(row.skill, problem), day, Person(row.name, 0, "roster", row.order))
        for row in root.field("roster").read(tuple[RosterRow, ...])
        for day, shift in enumerate(row.days)
        if shift
    ]
    if (named := with_names(work, people, problem)) is None:
        notes.append('The "roster" does not add up to the "shifts", which were scored.')
    return named or list(work)


def _work(shift: RotaShift, role: int, day: int, person: Person | None = None) -> Work:
    return Work(_shift(shift), shift.template, role, day, 1, person=person)


def _shift(own: RotaShift | Tour) -> Shift:
    return Shift(clock_minutes(own.start) % DAY_MINUTES, own.minutes)


def _work_of(root: Entry, problem: Problem, notes: list[str]) -> Iterator[Work]:
    if root.field("weeks").value:
        root.fail("is the score of several weeks", "give the roster itself, or score one week")
    if root.field("shifts").value is None:
        root.fail('has no "shifts"', "give a file from `shiftdsl run --out plan.json`")
    calendar, days = problem.calendar, root.days
    rows = root.field("shifts").read(tuple[PlannedShift, ...])
    if not rows and root.field("status").value in ("infeasible", "unknown"):
        root.fail("is from a run that found none")
    if len(days) == 1 < len(calendar.days) and days[0] not in calendar.days:
        notes.append(EVERY_DAY_NOTE)

    def spec_days(day: str) -> Sequence[int]:
        if len(days) > 1 == len(calendar.days):
            raise TableError(f"it has the days {listed(days)}, but the spec has only one day")
        if len(days) > 1 and day not in calendar.days:
            raise unknown("day", day, calendar.days)
        return [calendar.days.index(day)] if day in calendar.days else calendar.working_days

    for row in rows:
        shift = shift_of(row)._replace(handover=0)
        for name, by_day in row.staff.items():
            for day, people in zip(days, by_day, strict=True):
                for index in spec_days(day) if people else ():
                    yield Work(shift, row.template, _role(name, problem), index, people)


def _edited_tours(
    root: Entry, work: Sequence[Work], problem: Problem, notes: list[str]
) -> Iterator[Work]:
    """Yields the work of edited `tours`. Tours that we derived add nothing to the shifts."""
    if not problem.has_tours:
        return
    tours = root.field("tours").read(tuple[Tour, ...])
    days, edited = problem.calendar.days, set()
    for key, own in by_shift(tour for tour in tours if tour.people).items():
        shift, role = _shift(key), _role(key.skill, problem)
        staffed: Counter[str] = Counter()
        for each in work:
            if (each.shift[:2], each.template, each.role) == (shift[:2], key.template, role):
                staffed[days[each.day]] += each.people
        adds_up = people_by_day(own) == staffed
        if not adds_up:
            whose = f"{shift_text(shift)} for {quoted(key.skill)}"
            notes.append(f'The "tours" of {whose} do not add up to its "staff", which was scored.')
        if not adds_up or not _are_derived(own, days):
            edited.update(own)
    for number, tour in enumerate(tours):
        for day in tour.days if tour in edited else ():
            if day not in days:
                raise unknown("day", day, days)
            who = tour.template, _role(tour.skill, problem), days.index(day), tour.people
            yield Work(_shift(tour), *who, person=Person("", source=f"tours[{number}]"))


def _are_derived(tours: Sequence[Tour], days: Sequence[str]) -> bool:
    people = people_by_day(tours)
    if not tours[0].days or people.keys() - set(days):
        return False
    given = {tuple(map(days.index, tour.days)): tour.people for tour in tours}
    rules = (TourRule(len(tours[0].days), in_a_row) for in_a_row in (False, True))
    return any(rule.split([people[day] for day in days]) == given for rule in rules)


def _role(name: str, problem: Problem) -> int:
    if (role := find_name(name, problem.role_names)) is None:
        raise unknown("skill", name, problem.role_names)
    return role
