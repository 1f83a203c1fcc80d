"""Limits: the rules that put a lower or an upper bound on some total of a plan."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Literal, NamedTuple

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.text import number_text, percent_text

# People and their minutes count on the day on which they start work. "at_work" leaves out people
# on a break. "shortfall" is per skill, and "demand" is taken before smoothing.
Measure = Literal[
    "people",
    "paid_minutes",
    "worked_minutes",
    "at_work",
    "shortfall",
    "demand",
    "service",
    "jobs_moved",
    "changes",
    "new_shifts",
]
OF_PEOPLE = ("people", "paid_minutes", "worked_minutes")  # which add up person by person
IN_EACH_SLOT = ("at_work", "shortfall")
# The unit in which a spec writes a limit. Hours and mean lengths are stored as minutes.
Unit = Literal["people", "hours", "share", "length", "jobs", "changes", "shifts"]
_UNITS: dict[Measure, Unit] = {
    "paid_minutes": "hours",
    "service": "share",
    "jobs_moved": "jobs",
    "changes": "changes",
    "new_shifts": "shifts",
}

UNDERSTAFFING = "limits.understaffing"
_NOTCHES = {"hours": Fraction(60), "share": Fraction(1, 100), "length": Fraction(5)}


class Total(NamedTuple):
    """The measure that a limit adds up, and for which day, role and template. None means all."""

    measure: Measure
    day: int | None = None
    role: int | None = None  # a skill where it is about demand; a skill and its role share an index
    template: int | None = None

    def counts(self, template: int | None, day: int, role: int) -> bool:
        return (
            self.day in (None, day)
            and self.role in (None, role)
            and self.template in (None, template)
        )


@dataclass(frozen=True)
class Limit:
    rule: str  # the spec's key for it, such as "limits.staff"
    total: Total
    least: Fraction | int = 0
    most: Fraction | int | None = None
    # If set, the bounds are on the ratio total / per. `per` counts everyone whom `total` counts.
    per: Total | None = None
    days_each: int = 1  # where a spec counts the people hired, and the bounds their days of work

    def most_of(self, units: int) -> int:
        """Returns the upper bound on `total`, rounded down, if `per` adds up to `units`."""
        assert self.most is not None
        return int(self.most * units if self.per else self.most)

    @property
    def unit(self) -> Unit:
        if self.per:
            return "length" if self.total.measure == "worked_minutes" else "share"
        return _UNITS.get(self.total.measure, "people")

    @property
    def notch(self) -> Fraction:
        """The smallest change to the limit's value that is worth proposing."""
        return _NOTCHES.get(self.unit, Fraction(self.days_each))

    def value_text(self, value: Fraction | int) -> str:
        """Writes a value of this limit as a spec would."""
        if self.unit == "length":
            seconds = round(value % 1 * 60)
            return duration_text(int(value)) + (f"{seconds}s" if seconds else "")
        if self.unit == "share":
            return percent_text(value)
        return number_text(self.as_shown(value))

    def as_shown(self, value: Fraction | int) -> Fraction:
        """Turns minutes into hours, and days of work into the people whom they take."""
        if self.unit in ("hours", "length"):
            return Fraction(value, 60)
        return Fraction(ceil(Fraction(value, self.days_each)) if self.unit == "people" else value)
