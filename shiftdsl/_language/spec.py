"""What the user wrote, with defaults filled in and the source location of each part.

Times and durations are minutes. Days and slots are indices into the calendar.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from itertools import repeat
from operator import sub
from pathlib import Path
from typing import Literal, NamedTuple

from shiftdsl._basics.calendar import Calendar, duration_text
from shiftdsl._basics.cell_ranges import CellRange
from shiftdsl._basics.diagnostics import Diagnostic, Source, Span
from shiftdsl._basics.text import listed, percent_text


class Stretch(NamedTuple):
    start: int
    minutes: int


class Bounds(NamedTuple):
    least: Fraction
    most: Fraction | None


class Pay(NamedTuple):
    amount: Fraction
    is_hourly: bool


@dataclass(frozen=True)
class BreakRule:
    lengths: range
    not_in_first: int
    not_in_last: int
    between: Stretch | None
    span: Span
    after: tuple[int, int] | None = None  # earliest and latest offset from the shift's start
    at: int | None = None
    if_longer_than: int = 0
    is_paid: bool = False

    @property
    def follows_clock(self) -> bool:
        return self.between is not None or self.at is not None


@dataclass(frozen=True)
class TemplateSpec:
    name: str
    # Starts and `end_by` count on past midnight: 21:00..01:00 runs from 1260 to 1500.
    starts: range
    lengths: range
    end_by: int | None
    breaks: tuple[BreakRule, ...]
    break_gap: int
    skills: tuple[str, ...]  # and roles: all who may work it
    days: tuple[int, ...]
    least_staff: int
    most_staff: int | None
    cost: Fraction
    cost_is_hourly: bool
    span: Span
    is_staggered: bool = False
    longest_stretch: int | None = None
    # By role, in place of `cost`.
    cost_for: Mapping[str, Pay] = field(default_factory=dict, hash=False)
    staff_share: Bounds | None = None
    hours: Bounds | None = None  # in minutes
    hours_share: Bounds | None = None
    works: int | None = None  # days
    works_in_a_row: bool = False
    handover: int = 0
    people: Bounds | None = None  # who are hired, with `works`

    def pay_of(self, role: str) -> Pay:
        return self.cost_for.get(role, Pay(self.cost, self.cost_is_hourly))

    def breaks_of(self, length: int) -> list[BreakRule]:
        return [rule for rule in self.breaks if length > rule.if_longer_than]


@dataclass(frozen=True)
class Premium:
    share: Fraction
    days: tuple[int, ...]  # of the calendar; all of them where the line names none
    stretch: Stretch  # times of day; the entire day where the line names none
    span: Span


@dataclass(frozen=True)
class Opening:
    days: tuple[int, ...]
    stretch: Stretch
    span: Span


@dataclass(frozen=True)
class Calls:
    """Rules that turn calls into people.

    Exactly one of `handle_seconds` and `handle_columns` is set.
    """

    handle_seconds: Fraction | None
    handle_columns: tuple[str | int, ...]  # which add up
    answer_share: Fraction
    answer_seconds: Fraction
    occupancy: Fraction = Fraction(1)
    shrinkage: Fraction = Fraction(0)
    patience_seconds: Fraction | None = None
    most_abandoned: Fraction = Fraction(1)
    concurrency: Fraction = Fraction(1)


class Traffic(NamedTuple):
    """The call counts and handle times for each slot of the cycle."""

    counts: tuple[float, ...]
    handle_seconds: tuple[float, ...]


@dataclass(frozen=True)
class CallSource:
    """The calls from which one demand statement computed its demand."""

    skill: str
    rules: Calls
    traffic: Mapping[str, Traffic] = field(hash=False)  # by scenario, or else only under ""
    # Where `typical` made one day of several: how, and the calls of each real week or date.
    typical: str | None = None
    real: Mapping[str, Traffic] = field(default_factory=dict, hash=False)

    def of(self, scenario: str) -> Traffic:
        return self.traffic.get(scenario) or self.traffic[""]


@dataclass(frozen=True)
class RowFilter:
    column: str | int
    value: str
    span: Span


@dataclass(frozen=True)
class DemandFile:
    """`demand SKILL from "…" { … }`. Numbered columns count from 1."""

    skill: str
    days: tuple[int, ...]
    path: Path  # ready to open
    name: str  # as written
    span: Span  # of the quoted name
    sheet: str | None = None
    column: str | int | None = None
    where: tuple[RowFilter, ...] = ()
    dates: tuple[date, date] | None = None
    dates_are_optional: bool = False  # if so, a file without dates is read in full
    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal[".", ","] | None = None
    typical: Literal["mean", "max", "each"] | Fraction | None = None
    calls: Calls | None = None
    cells: CellRange | None = None
    rows: Literal["count", "add"] | None = None
    time: str | int | None = None
    until: str | int | None = None
    excepted: tuple[tuple[date, date], ...] = ()
    serves: Fraction | None = None  # items that one person does in an hour
    scale: Fraction = Fraction(1)
    # The block's lines by first word: "sheet", "column", "dates", "handle" and so on.
    spans: Mapping[str, Span] = field(default_factory=dict)


@dataclass(frozen=True)
class PeakSpec:
    skill: str
    days: tuple[int, ...]
    stretch: Stretch
    reach: int  # slots on either side; unused where `into` is given
    into: tuple[Stretch, ...]
    share: Fraction
    span: Span


@dataclass(frozen=True)
class JobSpec:
    name: str
    skill: str
    days: tuple[int, ...]
    stretch: Stretch  # from a file, it need not lie on the grid
    people: int
    earlier: int  # slots
    later: int
    span: Span


class InColumn(NamedTuple):
    """A value that each row of a file has for itself."""

    column: str | int


@dataclass(frozen=True)
class JobFile:
    """`jobs SKILL from "…" { … }`. Lengths of time are minutes."""

    rows: DemandFile  # which rows, and their times
    name: InColumn | None
    people: InColumn | int
    length: InColumn | int | None  # in place of `rows.until`
    earlier: InColumn | int = 0
    later: InColumn | int = 0


@dataclass(frozen=True)
class BacklogSpec:
    skill: str
    within: int | None
    by: int | None  # a time of day
    span: Span


@dataclass(frozen=True)
class RotaLine:
    """A rule of a rota, as bounds on what it measures. A `never` allows its days 0 times."""

    rule: str  # the spec's key for it, such as "rota.rest"
    keyword: str
    least: Fraction | int = 0
    most: Fraction | int | None = None
    templates: tuple[str | None, ...] = ()  # of an `in_a_row` or a `never`; None is a day off

    def allows(self, value: Fraction | int) -> bool:
        return self.least <= value and (self.most is None or value <= self.most)

    @property
    def notch(self) -> Fraction:
        """The smallest change to the line's value that is worth proposing."""
        if self.keyword == "weekends_off":
            return Fraction(1, 100)
        return Fraction(15 if self.keyword in _ROTA_DURATIONS else 1)

    def value_text(self, value: Fraction | int) -> str:
        if self.keyword == "weekends_off":
            return percent_text(Fraction(int(value * 10_000), 10_000))
        if self.keyword in _ROTA_DURATIONS:
            return duration_text(round(value)) if value else "0h"
        return str(value)


_ROTA_DURATIONS = ("rest", "start_change", "mean_week", "longest_week")


@dataclass(frozen=True)
class RotaRules:
    """The rota of one skill or role."""

    key: str  # of its block: "rota", or "rota.2" among several
    role: str
    templates: tuple[str, ...]
    lines: tuple[RotaLine, ...]
    absence: Fraction = Fraction()

    @property
    def name(self) -> str:
        """Tells it from the spec's other rotas, in a sentence."""
        whose = f" on {listed(self.templates)}" * (self.key != "rota")
        return f'the rota of "{self.role}"{whose}'

    def each(self, keyword: str) -> list[RotaLine]:
        return [line for line in self.lines if line.keyword == keyword]

    def line(self, keyword: str, *templates: str) -> RotaLine:
        """Returns a line, or one that allows anything where the block has none."""
        own = (line for line in self.each(keyword) if line.templates == templates)
        return next(own, RotaLine(".".join((self.key, keyword, *templates)), keyword))


class Shortfall(NamedTuple):
    """The most that a slot may be short: people, or a share of its demand. `none` is 0 people."""

    most: Fraction
    is_share: bool = False


@dataclass(frozen=True)
class Limits:
    shifts: int | None = None
    short_share: Fraction = Fraction(1)
    short_length: int = 240
    # These are keyed by skill or role, with "" for all. The limit for all holds besides the others.
    understaffing: Mapping[str, Shortfall] = field(default_factory=dict)
    staff: Mapping[str, int] = field(default_factory=dict)
    at_work: Mapping[str, int] = field(default_factory=dict)
    hours: Mapping[str, Bounds] = field(default_factory=dict)  # in minutes
    mean_length: Mapping[str, Bounds] = field(default_factory=dict)
    jobs_moved: int | None = None
    changes: int | None = None
    new_shifts: int | None = None
    # By skill, with "" for each that has calls.
    service: Mapping[str, Fraction] = field(default_factory=dict)
    service_each_day: Mapping[str, Fraction] = field(default_factory=dict)

    @property
    def understaffing_allowed(self) -> bool:
        return "" not in self.understaffing or self.understaffing[""].most > 0


class BaselineCrew(NamedTuple):
    """People of today's plan who share their times, day and role, and perhaps their breaks."""

    start: int
    minutes: int
    day: int
    role: int
    people: int
    template: str | None


@dataclass(frozen=True)
class PlanLines:
    """What the user says of a plan's file, in the block of `baseline` or with `--read`."""

    sheet: str | None = None
    cells: CellRange | None = None
    where: tuple[RowFilter, ...] = ()
    dates: tuple[date, date] | None = None
    dates_are_optional: bool = False  # if so, they only choose among several weeks
    date_order: Literal["dmy", "mdy"] | None = None
    columns: tuple[tuple[str, str | int], ...] = ()  # each with its keyword: "start", "ignore"…
    codes: tuple[tuple[str, str], ...] = ()  # each with the text that it stands for
    how_to_add: str = "`{}`"  # for a hint that offers a line


@dataclass(frozen=True)
class Baseline:
    path: Path  # ready to open
    span: Span  # of the quoted name
    lines: PlanLines = PlanLines()
    crews: tuple[BaselineCrew, ...] = ()  # the loader adds them


@dataclass(frozen=True)
class Weights:
    over: Mapping[str, Fraction]
    under: Mapping[str, Fraction]
    shift: Fraction
    move: Fraction
    job: Fraction = Fraction()


@dataclass(frozen=True)
class Economics:
    currency: str | None = None
    monthly_salary: Fraction | None = None
    move_cost: Fraction | None = None
    full_time: int | None = None


@dataclass(frozen=True, repr=False)
class Spec:
    """A checked spec, from `load` or `parse`.

    `title`, `skills`, `days`, `slot_minutes`, `demand` and `warnings` are public.
    """

    title: str
    calendar: Calendar
    skills: tuple[str, ...]
    templates: tuple[TemplateSpec, ...]
    # People by skill and slot. The loader adds `demand_files`. With scenarios, this is their mean.
    demand: Mapping[str, tuple[int, ...]]
    demand_files: tuple[DemandFile, ...]
    peaks: tuple[PeakSpec, ...]
    limits: Limits
    weights: Weights
    economics: Economics
    # Statements by their `--set` key: "limits.shifts", "limits.staff.nurse",
    # "template.early.staff", "weights.nurse.under". Also "demand.SKILL" for a skill's first demand.
    spans: Mapping[str, Span]
    source: Source
    folder: Path  # the base for the paths of demand files
    settings: Mapping[str, str]  # from `--set`, already applied
    openings: tuple[Opening, ...] = ()
    backlogs: tuple[BacklogSpec, ...] = ()
    # Under `typical each`, the demand of every skill in each scenario, by the scenario's name.
    scenarios: Mapping[str, Mapping[str, tuple[int, ...]]] = field(default_factory=dict)
    premiums: tuple[Premium, ...] = ()
    calls: tuple[CallSource, ...] = ()
    # The skills that each `role` line lists. A role named after a skill also covers that skill.
    roles: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    path: Path | None = None
    # Demand that a caller gave in place of the spec's own, kept for when settings change.
    given_demand: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    warnings: tuple[Diagnostic, ...] = ()  # including notes
    rotas: tuple[RotaRules, ...] = ()
    jobs: tuple[JobSpec, ...] = ()  # the loader adds those of `job_files`
    job_files: tuple[JobFile, ...] = ()
    # By skill and slot: the part of `demand` that the loader has added for the jobs.
    job_work: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    baseline: Baseline | None = None
    scales: Mapping[str, Fraction] = field(default_factory=dict)  # by skill; `demand` has them

    def divisible_demand(self, skill: str) -> tuple[int, ...]:
        """Returns a skill's demand without its jobs, which is all that a peak may move."""
        return tuple(map(sub, self.demand[skill], self.job_work.get(skill) or repeat(0)))

    @property
    def days(self) -> tuple[str, ...]:
        return self.calendar.days

    @property
    def role_names(self) -> tuple[str, ...]:
        """The names of all roles: the skills first, and then the other roles."""
        return tuple(dict.fromkeys((*self.skills, *self.roles)))

    def covered_by(self, role: str) -> tuple[str, ...]:
        own = [role] if role in self.skills else []
        return tuple(dict.fromkeys((*own, *self.roles.get(role, ()))))

    @property
    def slot_minutes(self) -> int:
        return self.calendar.slot_minutes

    def __repr__(self) -> str:
        return f"<Spec {self.title!r}: {', '.join(self.skills)}>"
