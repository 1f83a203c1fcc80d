"""A workplace as plain data. Times and lengths are minutes, and defaults are the language's."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

HOUR = 60
DAY = 24 * HOUR
WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Stretch(NamedTuple):
    start: int
    minutes: int


@dataclass(frozen=True)
class Break:
    minutes: int
    not_in_first: int = 0
    not_in_last: int = 0
    between: Stretch | None = None
    up_to: int | None = None  # the longest that it may be, where that is more than `minutes`
    after: tuple[int, int] | None = None  # the earliest and latest start, from that of the shift
    at: int | None = None
    if_longer_than: int = 0
    is_paid: bool = False


class Opening(NamedTuple):
    stretch: Stretch
    days: tuple[str, ...] = ()  # none means all


class Bounds(NamedTuple):
    least: int | Fraction = 0
    most: int | Fraction | None = None


ANY = Bounds()


class Premium(NamedTuple):
    share: Fraction
    stretch: Stretch | None = None
    days: tuple[str, ...] = ()  # none means all


@dataclass(frozen=True)
class Template:
    name: str
    starts: range  # may run past midnight
    lengths: range
    end_by: int | None = None
    breaks: tuple[Break, ...] = ()
    break_gap: int | None = None
    skills: tuple[str, ...] = ()  # or roles; none means all
    days: tuple[str, ...] = ()  # likewise
    least_staff: int = 0
    most_staff: int | None = None
    cost: Fraction = Fraction(0)
    is_hourly: bool = False
    is_staggered: bool = False
    longest_stretch: int | None = None
    cost_for: dict[str, tuple[Fraction, bool]] = field(default_factory=dict)  # and whether hourly
    staff_share: Bounds | None = None
    hours: Bounds | None = None  # in hours
    hours_share: Bounds | None = None
    works: int | None = None  # days
    in_a_row: bool = False
    handover: int = 0
    people: Bounds | None = None  # hired


@dataclass(frozen=True)
class Peak:
    skill: str
    stretch: Stretch
    share: Fraction
    reach: int = 0  # slots
    into: tuple[Stretch, ...] = ()
    days: tuple[str, ...] = ()  # none means all


@dataclass(frozen=True)
class Job:
    skill: str
    stretch: Stretch
    people: int
    earlier: int = 0
    later: int = 0
    days: tuple[str, ...] = ()  # none means all


class Posting(NamedTuple):
    """All that a change looks at."""

    start: int
    minutes: int
    skill: str  # or role
    day: str

    @classmethod
    def of(cls, duty):
        return cls(*duty.shift[:2], duty.skill, duty.day)


class Backlog(NamedTuple):
    within: int | None = None
    by: int | None = None


@dataclass(frozen=True)
class Rota:
    people: Bounds  # with a most, as the oracle tries each number
    skills: tuple[str, ...] = ()  # none means all
    templates: tuple[str, ...] = ()  # none means all without `works`
    rest: int = 0
    days_on: Bounds = ANY
    days_off: Bounds = ANY
    in_a_row: dict[str, Bounds] = field(default_factory=dict)
    never: tuple[tuple[str, ...], ...] = ()  # of templates and "off"
    start_change: Bounds = ANY
    mean_week: Bounds = ANY
    longest_week: int | None = None
    weekends_off: Bounds = ANY


@dataclass(frozen=True)
class Limits:
    shifts: int | None = None
    short_share: Fraction = Fraction(1)
    short_length: int = 4 * HOUR
    allows_understaffing: bool = True
    staff: int | None = None
    staff_for: dict[str, int] = field(default_factory=dict)
    # These are by skill, with None for a line that names none. A Fraction is a share of demand.
    shortfall: dict[str | None, int | Fraction] = field(default_factory=dict)
    at_work: dict[str | None, int] = field(default_factory=dict)
    hours: dict[str | None, Bounds] = field(default_factory=dict)  # in hours
    mean_length: dict[str | None, Bounds] = field(default_factory=dict)
    jobs_moved: int | None = None
    changes: int | None = None
    new_shifts: int | None = None


@dataclass(frozen=True)
class Weights:
    over: Fraction = Fraction(1)
    under: Fraction = Fraction(1)
    shift: Fraction = Fraction(0)
    move: Fraction = Fraction(0)
    over_for: dict[str, Fraction] = field(default_factory=dict)
    under_for: dict[str, Fraction] = field(default_factory=dict)
    job: Fraction = Fraction(0)

    def over_of(self, skill):
        return self.over_for.get(skill, self.over)

    def under_of(self, skill):
        return self.under_for.get(skill, self.under)


@dataclass(frozen=True)
class Workplace:
    slot: int
    days: tuple[str, ...]
    skills: tuple[str, ...]
    templates: tuple[Template, ...] = ()
    rows: dict[tuple[str, str], tuple[int, ...]] = field(default_factory=dict)  # by skill and day
    peaks: tuple[Peak, ...] = ()
    limits: Limits = field(default_factory=Limits)
    weights: Weights = field(default_factory=Weights)
    openings: tuple[Opening, ...] = ()
    premiums: tuple[Premium, ...] = ()
    roles: dict[str, tuple[str, ...]] = field(default_factory=dict)  # as their lines have them
    backlogs: dict[str, Backlog] = field(default_factory=dict)  # by skill
    scenarios: tuple[dict, ...] = ()  # each with the rows of the skills that vary
    rotas: tuple[Rota, ...] = ()
    jobs: tuple[Job, ...] = ()
    baseline: dict[Posting, int] = field(default_factory=dict)

    @property
    def each_scenario(self):
        own = (replace(self, rows=self.rows | rows, scenarios=()) for rows in self.scenarios)
        return list(own) or [self]

    @property
    def varying_skills(self):
        return list(dict.fromkeys(skill for rows in self.scenarios for skill, _ in rows))

    @property
    def kinds_of_people(self):
        return tuple(dict.fromkeys([*self.skills, *self.roles]))

    def covered_by(self, kind):
        return [skill for skill in self.skills if skill in (kind, *self.roles.get(kind, ()))]

    @property
    def cycle(self):
        """All days, worked or not: weekdays make a full week."""
        return WEEK if self.days[0] in WEEK else self.days

    @property
    def slots_per_day(self):
        return DAY // self.slot

    @property
    def slot_count(self):
        return len(self.cycle) * self.slots_per_day

    def slot_at(self, day, minute):
        """The slot of the cycle that holds a minute, counted from the day's 00:00."""
        return (self.cycle.index(day) * DAY + minute) // self.slot % self.slot_count

    def demand(self, skill):
        """One number for each slot of the cycle."""
        nobody = (0,) * self.slots_per_day
        return tuple(people for day in self.cycle for people in self.rows.get((skill, day), nobody))

    def slots_of(self, job, moved=0):
        start, minutes = job.stretch
        times = range(start + moved, start + moved + minutes, self.slot)
        return [self.slot_at(day, minute) for day in job.days or self.days for minute in times]

    def planned_work(self, skill):
        """The demand, and the jobs where they were first planned."""
        work = list(self.demand(skill))
        for job in self.jobs:
            for slot in self.slots_of(job) if job.skill == skill else ():
                work[slot] += job.people
        return work
