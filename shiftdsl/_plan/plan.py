"""A scored plan: all that output needs, and its JSON form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeGuard

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar, clock, clock_minutes, end_clock
from shiftdsl._basics.result import Result
from shiftdsl._basics.text import plain_number
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.limits import Unit

PLAN_FORMAT = 1
_ONLY_IF_SET = {"omitted from JSON at its default": True}

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason = Literal["proof", "time", "steps", "interrupt", "error"]


@dataclass(frozen=True)
class Break:
    start: str
    minutes: int
    paid: bool = field(default=False, metadata=_ONLY_IF_SET)


@dataclass(frozen=True)
class PlannedShift:
    """People who share their times and breaks: for each skill or role, one number a day."""

    template: str | None  # None if a typed row names no template and fits none
    start: str
    minutes: int
    breaks: tuple[Break, ...]
    staff: Mapping[str, tuple[int, ...]]
    # Staggered entries with the same start and length are one shift.
    staggered: bool = field(default=False, metadata=_ONLY_IF_SET)
    handover: int = field(default=0, metadata=_ONLY_IF_SET)  # minutes

    @property
    def end(self) -> str:
        return end_clock(clock_minutes(self.start) + self.minutes)

    @property
    def paid_minutes(self) -> int:
        return self.minutes - sum(each.minutes for each in self.breaks if not each.paid)


def planned(
    duty: Shift,
    template: str | None,
    staff: Mapping[str, tuple[int, ...]],
    paid: Sequence[bool] = (),
    staggered: bool = False,
) -> PlannedShift:
    breaks = tuple(
        Break(clock(duty.start + offset), minutes, number < len(paid) and paid[number])
        for number, (offset, minutes) in enumerate(duty.breaks)
    )
    start = clock(duty.start)
    return PlannedShift(template, start, duty.minutes, breaks, staff, staggered, duty.handover)


def counted_shift(row: PlannedShift) -> Shift:
    """Returns a row's shift as the limits count it: without staggered breaks."""
    return shift_of(row)._replace(breaks=()) if row.staggered else shift_of(row)


def shift_of(row: PlannedShift) -> Shift:
    """Returns a row's shift as it is worked, with its breaks."""
    start = clock_minutes(row.start)
    breaks = (((clock_minutes(b.start) - start) % DAY_MINUTES, b.minutes) for b in row.breaks)
    return Shift(start % DAY_MINUTES, row.minutes, tuple(sorted(breaks)), row.handover)


@dataclass(frozen=True)
class Move:
    slot: int
    time: str
    change: float  # negative where demand leaves


@dataclass(frozen=True)
class PeakMoves:
    skill: str
    budget: float
    moves: tuple[Move, ...]
    slots: tuple[int, ...] = ()  # the peak's own slots, not its window


@dataclass(frozen=True)
class RealService:
    """A plan's service in one of the weeks, or on one of the dates, that `typical` merged."""

    name: str
    calls: float
    service_level: float


@dataclass(frozen=True)
class Coverage:
    """One skill's people in each slot. They are integers, except in a mean over scenarios."""

    demand: tuple[float, ...]
    smoothed: tuple[float, ...]
    staffed: tuple[float, ...]
    # With a backlog: the work that waits at the end of each slot, and is later done in time.
    waiting: tuple[float, ...] | None = field(default=None, metadata=_ONLY_IF_SET)
    # With `calls`: their number, the share answered in time, and the target share and answer
    # time. The last three are None in a slot without calls, and a scenario has no targets.
    calls: tuple[float, ...] | None = field(default=None, metadata=_ONLY_IF_SET)
    service_level: tuple[float | None, ...] | None = field(default=None, metadata=_ONLY_IF_SET)
    service_target: tuple[float | None, ...] | None = field(default=None, metadata=_ONLY_IF_SET)
    answer_seconds: tuple[float | None, ...] | None = field(default=None, metadata=_ONLY_IF_SET)
    # Where those calls are made from several dates': how ("mean", "max" or a percentile).
    typical: str | None = field(default=None, metadata=_ONLY_IF_SET)
    real_service: tuple[RealService, ...] = field(default=(), metadata=_ONLY_IF_SET)
    # With `patience`: the share of each slot's callers who hang up, or None without any.
    abandoned: tuple[float | None, ...] | None = field(default=None, metadata=_ONLY_IF_SET)


@dataclass(frozen=True)
class ScenarioResult:
    name: str
    objective: float
    over: int
    under: int
    skills: Mapping[str, Coverage]


@dataclass(frozen=True)
class Tour:
    """People who are hired to work one shift on the same days."""

    template: str
    start: str
    minutes: int
    skill: str  # or a role
    days: tuple[str, ...]
    people: int


@dataclass(frozen=True, order=True)
class RotaShift:
    """One day's work in a rota or a roster."""

    template: str
    start: str
    minutes: int
    unpaid_minutes: int = field(default=0, metadata=_ONLY_IF_SET)

    @property
    def paid_minutes(self) -> int:
        return self.minutes - self.unpaid_minutes


Week = tuple[RotaShift | None, ...]  # from Monday, with None for a day off


@dataclass(frozen=True)
class Rota:
    """Each of its people begins on another week and moves down. After the last comes the first."""

    skill: str  # or a role
    people: int
    to_employ: int  # with those who stand in for the absent
    weeks: tuple[Week, ...]


@dataclass(frozen=True)
class RosterRow:
    """A person's days. Someone with two roles, or two shifts in a day, has a further row."""

    name: str
    skill: str  # or a role
    days: tuple[RotaShift | None, ...]
    # The days that the roster has, in the order of time, unless those are simply the cycle's.
    order: tuple[int, ...] = field(default=(), metadata=_ONLY_IF_SET)


@dataclass(frozen=True)
class PlannedJob:
    """A job as first planned, and how far it moves."""

    name: str
    skill: str
    days: tuple[str, ...]
    start: str
    minutes: int
    people: int
    moved_minutes: int = 0  # below 0 for earlier
    # If it alone went back: the rise in objective and in shortfall, and whether a rule would break.
    saving: float = field(default=0, metadata=_ONLY_IF_SET)
    averted: float = field(default=0, metadata=_ONLY_IF_SET)
    is_needed: bool = field(default=False, metadata=_ONLY_IF_SET)


@dataclass(frozen=True)
class LimitUse:
    """How much of a limit on a total a plan uses. A length is in hours, and a share up to 1."""

    rule: str
    day: str | None  # None for a limit on all days together
    unit: Unit
    used: float | None  # None for a share or a mean if it is taken over nobody
    least: float | None
    most: float | None


class Progress(NamedTuple):
    """The best objective and bound so far, `seconds` into a solve."""

    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True, repr=False)
class Plan(Result):
    """The result of a solve or a score. Without a plan, `objective` is None and `shifts` empty."""

    title: str
    slot_minutes: int
    days: tuple[str, ...]
    status: Status
    skills: Mapping[str, Coverage]
    shifts: tuple[PlannedShift, ...] = ()
    peaks: tuple[PeakMoves, ...] = ()
    objective: float | None = None  # an int if its value is an integer
    over: float | None = None
    under: float | None = None
    moved: float | None = None
    # The objective's parts: "over", "under", "wages", "shifts", "moves" and, with any, "jobs".
    costs: Mapping[str, float] = field(default_factory=dict)
    broken: tuple[str, ...] = ()  # rules that a scored plan breaks
    solver: str | None = None  # None for a plan that was scored, not solved
    found_by: str | None = None
    stopped_by: StopReason | None = None
    bound: float | None = None
    seconds: float = 0.0
    compile_seconds: float | None = None
    history: tuple[Progress, ...] = ()
    messages: tuple[str, ...] = ()  # why there is no plan, how a solver failed, what was assumed
    baseline: "Plan | None" = None  # another plan for the same spec, to measure this one against
    premiums: float | None = None  # the part of the wages that is paid as premiums
    currency: str | None = None
    totals: tuple[LimitUse, ...] = ()
    tours: tuple[Tour, ...] = ()
    # For each role that covers several skills, its people on each of those in each slot.
    roles: Mapping[str, Mapping[str, tuple[float, ...]]] = field(default_factory=dict)
    scenarios: tuple[ScenarioResult, ...] = ()  # with these, the other figures are their means
    strategy: str | None = None  # of a MiniZinc solver, as it ran: "rounds" or "whole"
    rotas: tuple[Rota, ...] = ()
    roster: tuple[RosterRow, ...] = field(default=(), metadata=_ONLY_IF_SET)  # given, with names
    jobs: tuple[PlannedJob, ...] = ()
    # With the spec's baseline: its days of work that are gone, and the shifts that it lacks.
    changes: int | None = None
    new_shifts: int | None = None
    # Of a scored roster of several weeks. The other figures are then their means, with no shifts.
    weeks: tuple["Plan", ...] = field(default=(), metadata=_ONLY_IF_SET)

    @property
    def gap(self) -> float | None:
        """(objective − bound) / objective."""
        if self.objective is None or self.bound is None:
            return None
        return (self.objective - self.bound) / self.objective if self.objective else 0.0

    @property
    def gain(self) -> float | None:
        """How far the objective lies below the baseline's."""
        if self.objective is None or self.baseline is None or self.baseline.objective is None:
            return None
        # Subtracts the decimal forms, so that 0.3 − 0.1 is 0.2.
        return plain_number(Fraction(str(self.baseline.objective)) - Fraction(str(self.objective)))

    @property
    def shift_count(self) -> int:
        """The number of shifts as the limits count it: a staggered shift's entries are one."""
        return len(set(map(counted_shift, self.shifts)))

    @property
    def people(self) -> tuple[int, ...]:
        """How many start work on each day."""
        rows = [people for shift in self.shifts for people in shift.staff.values()]
        return tuple(map(sum, zip([0] * len(self.days), *rows, strict=True)))

    @property
    def paid_hours(self) -> float:
        """The paid hours of all days, without unpaid breaks."""
        return float(Fraction(paid_minutes(self), 60))

    def to_dict(self) -> dict[str, Any]:
        """Returns the plan as `--json` prints it."""
        data: dict[str, Any] = _as_json(replace(self, baseline=None, weeks=()))
        data |= {"weeks": [week.to_dict() for week in self.weeks]} if self.weeks else {}
        data["shift_count"] = self.shift_count
        data["history"] = [point._asdict() for point in self.history]
        data["baseline"] = self.baseline.to_dict() if self.baseline else None
        data["gain"] = self.gain
        # Long lists go last, so that the answer is at the top of the file.
        last = (
            "totals",
            "shifts",
            "tours",
            "rotas",
            "roster",
            "jobs",
            "peaks",
            "skills",
            "roles",
            "scenarios",
            "weeks",
            "history",
            "baseline",
        )
        keys = sorted(data, key=lambda key: last.index(key) if key in last else -1)
        return {"format": PLAN_FORMAT, **{key: data[key] for key in keys}}

    def __repr__(self) -> str:
        return f"<Plan {self.title!r}: {self.status}, objective {self.objective}>"


def is_one_plan(result: Result) -> TypeGuard[Plan]:
    """Returns False for a study, and for the mean of several weeks."""
    return isinstance(result, Plan) and not result.weeks


def paid_minutes(plan: Plan) -> int:
    return sum(row.paid_minutes * sum(map(sum, row.staff.values())) for row in plan.shifts)


def moved_jobs(plan: Plan) -> list[PlannedJob]:
    """Returns the jobs that move, with the one that saves most first."""
    moved = (job for job in plan.jobs if job.moved_minutes)
    return sorted(moved, key=lambda job: (not job.is_needed, -job.saving, -job.averted))


def calendar_of(plan: Plan) -> Calendar:
    return Calendar(plan.slot_minutes, plan.days, tuple(range(len(plan.days))))


def _as_json(value: Any) -> Any:
    """Converts as `dataclasses.asdict` does, but to lists, and without copying each number."""
    if isinstance(value, tuple):
        is_curve = value and isinstance(value[0], int | float)
        return list(value) if is_curve else [_as_json(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _as_json(item) for key, item in value.items()}
    if is_dataclass(value):
        items = ((key, getattr(value, key.name)) for key in fields(value))
        return {key.name: _as_json(item) for key, item in items if item or not key.metadata}
    return value


def cover_by_scenario(plan: Plan) -> list[Mapping[str, Coverage]]:
    """A plan without scenarios counts as one."""
    return [each.skills for each in plan.scenarios] or [plan.skills]
