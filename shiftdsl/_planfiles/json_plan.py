"""Reads a plan's JSON, either as a `Plan` or as work to score, matching roles and days by name."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn, TypeVar, get_args

from shiftdsl._basics.calendar import DAY_MINUTES, clock, clock_minutes
from shiftdsl._basics.diagnostics import error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_PEOPLE
from shiftdsl._basics.text import listed, quoted
from shiftdsl._plan.crews import fitting_templates, named_template
from shiftdsl._plan.plan import (
    PLAN_FORMAT,
    Break,
    Coverage,
    LimitUse,
    Move,
    PeakMoves,
    Plan,
    PlannedJob,
    PlannedShift,
    Progress,
    RealService,
    RosterRow,
    Rota,
    RotaShift,
    ScenarioResult,
    Status,
    StopReason,
    Tour,
    shift_of,
)
from shiftdsl._plan.rotas import rota_shift
from shiftdsl._plan.rules import shift_text
from shiftdsl._planfiles.people import by_shift, people_by_day
from shiftdsl._planfiles.people_sheets import with_names
from shiftdsl._planfiles.rows import EVERY_DAY_NOTE
from shiftdsl._planfiles.work import Person, Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.limits import Unit
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.tours import TourRule
from shiftdsl._tables.cells.names import find_name, unknown
from shiftdsl._tables.grid import TableError

T = TypeVar("T")

_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00")
_LARGEST = 10**18


@dataclass(frozen=True)
class Entry:
    """A JSON value with its path, such as `shifts[2].start`, for error messages."""

    value: Any
    place: str = ""

    def fail(self, complaint: str, hint: str | None = None) -> NoReturn:
        raise SpecError(error(f"{self.place or 'the plan'} {complaint}", hint=hint))

    def expect(self, holds: bool, expected: str) -> None:
        if not holds:
            self.fail("is missing" if self.value is None else f"must be {expected}")

    def __getitem__(self, key: str) -> "Entry":
        self.expect(isinstance(self.value, Mapping), "an object")
        return Entry(self.value.get(key), f"{self.place}.{key}" if self.place else key)

    def optional(self, read: Callable[["Entry"], T]) -> T | None:
        return None if self.value is None else read(self)

    def each(self, read: Callable[["Entry"], T]) -> tuple[T, ...]:
        """Reads each item of a list. A missing list counts as empty."""
        self.expect(isinstance(self.value, list | tuple | None), "a list")
        items = enumerate(self.value or ())
        return tuple(read(Entry(item, f"{self.place}[{index}]")) for index, item in items)

    def by_name(self, read: Callable[["Entry"], T]) -> dict[str, T]:
        self.expect(isinstance(self.value, Mapping | None), "an object")
        return {name: read(self[name]) for name in self.value or ()}

    def text(self) -> str:
        self.expect(isinstance(self.value, str), "text")
        return str(self.value)

    def flag(self) -> bool:
        """Reads true or false. A missing value counts as false."""
        self.expect(isinstance(self.value, bool | None), "true or false")
        return bool(self.value)

    def choice(self, literal: Any) -> Any:
        self.expect(self.value in get_args(literal), listed(map(quoted, get_args(literal)), "or"))
        return self.value

    def number(self) -> float:
        value: float = self.value
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        self.expect(is_number and abs(value) < 1e300, "a number")
        return value

    def amount(self) -> float:
        """Reads a number from 0 up. It may be a fraction, as a mean over scenarios is."""
        self.expect(0 <= self.number() <= _LARGEST, "a number from 0 up")
        return self.number()

    def share(self) -> float:
        self.expect(0 <= self.number() <= 1, "a number from 0 to 1")
        return self.number()

    def integer(self, least: int = 0, most: int = _LARGEST) -> int:
        value = self.number()
        self.expect(value == math.floor(value), "a whole number")
        self.expect(value >= least, f"at least {least:,}")
        self.expect(value <= most, f"at most {most:,}")
        return int(value)

    def time(self) -> str:
        self.expect(bool(_CLOCK.fullmatch(self.text())), 'a time such as "06:30"')
        return clock(clock_minutes(self.value))


def plan_from_dict(data: Any) -> Plan:
    """The inverse of `Plan.to_dict`. Raises SpecError, naming the key that is wrong."""
    return _plan(Entry(data))


def check_format(root: Entry) -> None:
    if (found := root["format"].optional(lambda entry: entry.integer(1)) or 1) > PLAN_FORMAT:
        root.fail(
            f"has format {found}, and this version of shiftdsl reads format {PLAN_FORMAT}",
            "upgrade shiftdsl",
        )


def planned_shift(entry: Entry, day_count: int) -> PlannedShift:
    def people(counts: Entry) -> tuple[int, ...]:
        numbers = counts.each(lambda count: count.integer(0, MAX_PEOPLE))
        counts.expect(len(numbers) == day_count, f"a list of {day_count}: one number a day")
        return numbers

    entry["staff"].expect(entry["staff"].value is not None, "given")
    row = PlannedShift(
        entry["template"].optional(Entry.text),
        entry["start"].time(),
        entry["minutes"].integer(1, DAY_MINUTES),
        entry["breaks"].each(_break),
        entry["staff"].by_name(people),
        entry["staggered"].flag(),
        entry["handover"].optional(lambda own: own.integer(0, DAY_MINUTES)) or 0,
    )
    resumed = 0
    for offset, minutes in shift_of(row).breaks:
        fits = resumed <= offset <= row.minutes - minutes
        entry["breaks"].expect(fits, "inside the shift, and apart from each other")
        resumed = offset + minutes
    return row


def _break(entry: Entry) -> Break:
    return Break(entry["start"].time(), entry["minutes"].integer(1), entry["paid"].flag())


def _plan(root: Entry) -> Plan:
    check_format(root)
    days = root["days"].each(Entry.text)
    root["days"].expect(bool(days), "a list of at least one day")
    slot_minutes = root["slot_minutes"].integer(1)
    root["slot_minutes"].expect(DAY_MINUTES % slot_minutes == 0, "a divisor of 24 hours")
    slot_count = len(days) * DAY_MINUTES // slot_minutes
    return Plan(
        title=root["title"].text(),
        slot_minutes=slot_minutes,
        days=days,
        status=root["status"].choice(Status),
        skills=root["skills"].by_name(_coverage),
        shifts=root["shifts"].each(lambda entry: planned_shift(entry, len(days))),
        peaks=root["peaks"].each(lambda entry: _peak(entry, slot_count)),
        objective=root["objective"].optional(Entry.number),
        over=root["over"].optional(Entry.amount),
        under=root["under"].optional(Entry.amount),
        moved=root["moved"].optional(Entry.amount),
        costs=root["costs"].by_name(Entry.number),
        broken=root["broken"].each(Entry.text),
        solver=root["solver"].optional(Entry.text),
        strategy=root["strategy"].optional(Entry.text),
        found_by=root["found_by"].optional(Entry.text),
        stopped_by=root["stopped_by"].optional(lambda entry: entry.choice(StopReason)),
        bound=root["bound"].optional(Entry.number),
        seconds=root["seconds"].optional(Entry.number) or 0.0,
        compile_seconds=root["compile_seconds"].optional(Entry.number),
        history=root["history"].each(_progress),
        messages=root["messages"].each(Entry.text),
        weeks=root["weeks"].each(_plan),
        baseline=root["baseline"].optional(_plan),
        premiums=root["premiums"].optional(Entry.number),
        currency=root["currency"].optional(Entry.text),
        totals=root["totals"].each(_limit_use),
        tours=root["tours"].each(listed_tour),
        roles=root["roles"].by_name(lambda role: role.by_name(lambda own: own.each(Entry.amount))),
        scenarios=root["scenarios"].each(_scenario),
        rotas=root["rotas"].each(_rota),
        roster=root["roster"].each(lambda row: _roster_row(row, len(days))),
        jobs=root["jobs"].each(lambda job: _job(job, days)),
        changes=root["changes"].optional(lambda count: count.integer(0)),
        new_shifts=root["new_shifts"].optional(lambda count: count.integer(0)),
    )


def _job(entry: Entry, days: Sequence[str]) -> PlannedJob:
    own = entry["days"].each(Entry.text)
    entry["days"].expect(bool(own) and set(own) <= set(days), "a list of the plan's days")
    return replace(
        _moved_job(entry),
        skill=entry["skill"].text(),
        days=own,
        start=entry["start"].time(),
        minutes=entry["minutes"].integer(1),
        people=entry["people"].integer(1, MAX_PEOPLE),
        saving=entry["saving"].optional(Entry.number) or 0,
        averted=entry["averted"].optional(Entry.number) or 0,
        is_needed=entry["is_needed"].flag(),
    )


def _moved_job(entry: Entry) -> PlannedJob:
    """Reads only what scoring needs, so that a script need write no more."""
    moved = entry["moved_minutes"].integer(-DAY_MINUTES, DAY_MINUTES)
    start = entry["start"].optional(Entry.time) or ""
    return PlannedJob(entry["name"].text(), "", (), start, 0, 0, moved)


def jobs_of(data: Any) -> tuple[PlannedJob, ...]:
    return Entry(data)["jobs"].each(_moved_job)


def _days_of_work(entry: Entry, count: int) -> tuple[RotaShift | None, ...]:
    def shift(day: Entry) -> RotaShift:
        minutes = day["minutes"].integer(1, DAY_MINUTES)
        unpaid = day["unpaid_minutes"].optional(lambda own: own.integer(0, minutes)) or 0
        return RotaShift(day["template"].text(), day["start"].time(), minutes, unpaid)

    days = entry.each(lambda day: day.optional(shift))
    entry.expect(len(days) == count, f"a list of {count}: a shift or null for each day")
    return days


def _rota(entry: Entry) -> Rota:
    weeks = entry["weeks"].each(lambda week: _days_of_work(week, 7))
    to_employ = entry["to_employ"].optional(Entry.integer) or len(weeks)
    return Rota(entry["skill"].text(), len(weeks), to_employ, weeks)


def _roster_row(entry: Entry, day_count: int) -> RosterRow:
    days = _days_of_work(entry["days"], day_count)
    order = entry["order"].each(lambda day: day.integer(0, day_count - 1))
    return RosterRow(entry["name"].text(), entry["skill"].text(), days, order)


def rotas_of(data: Any, problem: Problem) -> Iterator[Rota]:
    """Gives each shift the spec's template for it, which may have been renamed."""

    def renamed(shift: RotaShift, role: int, day: int) -> RotaShift:
        crew = _work(shift, role, day).crew
        # A rota has no breaks, so its days may also fit a template that has none.
        if named_template(problem, crew) in fitting_templates(problem, crew, any_breaks=True):
            return shift
        return replace(shift, template=rota_shift(problem, crew).template)

    for rota in Entry(data)["rotas"].each(_rota):
        role = _role(rota.skill, problem)
        weeks = (
            tuple(shift and renamed(shift, role, day) for day, shift in enumerate(week))
            for week in rota.weeks
        )
        yield replace(rota, skill=problem.role_names[role], weeks=tuple(weeks))


def with_roster(data: Any, work: Sequence[Work], problem: Problem, notes: list[str]) -> list[Work]:
    """Gives the work the roster's people, as long as they add up to it."""
    root, days = Entry(data), problem.calendar.days
    if not root["roster"].value or root["days"].each(Entry.text) != days:
        return list(work)
    people = [
        _work(shift, _role(row.skill, problem), day, Person(row.name, 0, "roster", row.order))
        for row in root["roster"].each(lambda row: _roster_row(row, len(days)))
        for day, shift in enumerate(row.days)
        if shift
    ]
    if (named := with_names(work, people, problem)) is None:
        notes.append('The "roster" does not add up to the "shifts", which were scored.')
    return named or list(work)


def _work(shift: RotaShift, role: int, day: int, person: Person | None = None) -> Work:
    times = Shift(clock_minutes(shift.start) % DAY_MINUTES, shift.minutes)
    return Work(times, shift.template, role, day, 1, person=person)


def _scenario(entry: Entry) -> ScenarioResult:
    totals = entry["objective"].number(), entry["over"].integer(), entry["under"].integer()
    return ScenarioResult(entry["name"].text(), *totals, entry["skills"].by_name(_coverage))


def _limit_use(entry: Entry) -> LimitUse:
    numbers = (entry[key].optional(Entry.number) for key in ("used", "least", "most"))
    day = entry["day"].optional(Entry.text)
    return LimitUse(entry["rule"].text(), day, entry["unit"].choice(Unit), *numbers)


def listed_tour(entry: Entry) -> Tour:
    shift = (
        entry["template"].text(),
        entry["start"].time(),
        entry["minutes"].integer(1, DAY_MINUTES),
    )
    days = entry["days"].each(Entry.text)
    return Tour(*shift, entry["skill"].text(), days, entry["people"].integer(0, MAX_PEOPLE))


def _coverage(entry: Entry) -> Coverage:
    lists = [entry[key].each(Entry.amount) for key in ("demand", "smoothed", "staffed")]
    entry.expect(len(set(map(len, lists))) == 1, "three lists of the same length")
    demand, smoothed, staffed = lists

    def curve(key: str, read: Callable[[Entry], T]) -> tuple[T, ...] | None:
        values = entry[key].each(read)
        entry[key].expect(len(values) in (0, len(demand)), "as long as the demand")
        return values or None

    return Coverage(
        demand,
        smoothed,
        staffed,
        curve("waiting", Entry.amount),
        curve("calls", Entry.amount),
        curve("service_level", lambda slot: slot.optional(Entry.share)),
        curve("service_target", lambda slot: slot.optional(Entry.share)),
        curve("answer_seconds", lambda slot: slot.optional(Entry.amount)),
        entry["typical"].optional(Entry.text),
        entry["real_service"].each(_real_service),
        curve("abandoned", lambda slot: slot.optional(Entry.share)),
    )


def _real_service(entry: Entry) -> RealService:
    return RealService(
        entry["name"].text(), entry["calls"].amount(), entry["service_level"].share()
    )


def _peak(entry: Entry, slot_count: int) -> PeakMoves:
    def slot(number: Entry) -> int:
        return number.integer(0, slot_count - 1)

    def move(item: Entry) -> Move:
        return Move(slot(item["slot"]), item["time"].text(), item["change"].number())

    skill, budget = entry["skill"].text(), entry["budget"].amount()
    return PeakMoves(skill, budget, entry["moves"].each(move), entry["slots"].each(slot))


def _progress(entry: Entry) -> Progress:
    objective, bound = (entry[key].optional(Entry.number) for key in ("objective", "bound"))
    return Progress(entry["seconds"].number(), objective, bound)


def work_of(data: Any, problem: Problem, notes: list[str]) -> Iterator[Work]:
    root = Entry(data)
    check_format(root)
    if root["weeks"].value:
        root.fail("is the score of several weeks", "give the roster itself, or score one week")
    if root["shifts"].value is None:
        root.fail('has no "shifts"', "give a file from `shiftdsl run --out plan.json`")
    calendar = problem.calendar
    days = root["days"].each(Entry.text) or calendar.days
    rows = root["shifts"].each(lambda entry: planned_shift(entry, len(days)))
    if not rows and root["status"].value in ("infeasible", "unknown"):
        root.fail("is from a run that found none")
    if len(days) == 1 < len(calendar.days) and days[0] not in calendar.days:
        notes.append(EVERY_DAY_NOTE)
    for row in rows:
        for name, by_day in row.staff.items():
            for day, people in zip(days, by_day, strict=True):
                for index in _spec_days(day, days, problem) if people else ():
                    yield Work(
                        shift_of(row)._replace(handover=0),
                        row.template,
                        _role(name, problem),
                        index,
                        people,
                    )


def edited_tours(
    data: Any, work: Sequence[Work], problem: Problem, notes: list[str]
) -> Iterator[Work]:
    """Yields the work of edited `tours`. Tours that we derived add nothing to the shifts."""
    if not problem.has_tours:
        return
    tours = Entry(data)["tours"].each(listed_tour)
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


def _shift(tour: Tour) -> Shift:
    return Shift(clock_minutes(tour.start) % DAY_MINUTES, tour.minutes)


def _role(name: str, problem: Problem) -> int:
    if (role := find_name(name, problem.role_names)) is None:
        raise unknown("skill", name, problem.role_names)
    return role


def _spec_days(day: str, days: tuple[str, ...], problem: Problem) -> tuple[int, ...]:
    calendar = problem.calendar
    if len(days) > 1 == len(calendar.days):
        raise TableError(f"it has the days {listed(days)}, but the spec has only one day")
    if day in calendar.days:
        return (calendar.days.index(day),)
    if len(days) > 1:
        raise unknown("day", day, calendar.days)
    return calendar.working_days
