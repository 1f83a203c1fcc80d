"""Limits: the rules that put a lower or an upper bound on some total of a plan."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.text import number_text, percent_text

# People and their minutes count on the day on which they start work. "at_work" leaves out people
# on a break. "shortfall" is per skill, and "demand" is taken before smoothing.
Measure = Literal[
    "people", "paid_minutes", "worked_minutes", "at_work", "shortfall", "demand", "jobs_moved"
]
IN_EACH_SLOT = ("at_work", "shortfall")
# The unit in which a spec writes a limit. Hours and mean lengths are stored as minutes.
Unit = Literal["people", "hours", "share", "length", "jobs"]

UNDERSTAFFING = "limits.understaffing"
_NOTCHES = {
    "people": Fraction(1),
    "hours": Fraction(60),
    "share": Fraction(1, 100),
    "length": Fraction(5),
    "jobs": Fraction(1),
}


class Total(NamedTuple):
    """The measure that a limit adds up, and for which day, role and template. None means all."""

    measure: Measure
    day: int | None = None
    role: int | None = None  # a skill for shortfall and demand; a skill and its role share an index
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

    def most_of(self, units: int) -> int:
        """Returns the upper bound on `total`, rounded down, if `per` adds up to `units`."""
        assert self.most is not None
        return int(self.most * units if self.per else self.most)

    @property
    def unit(self) -> Unit:
        if self.per:
            return "length" if self.total.measure == "worked_minutes" else "share"
        if self.total.measure == "jobs_moved":
            return "jobs"
        return "hours" if self.total.measure == "paid_minutes" else "people"

    @property
    def notch(self) -> Fraction:
        """The smallest change to the limit's value that is worth proposing."""
        return _NOTCHES[self.unit]

    def value_text(self, value: Fraction | int) -> str:
        """Writes a value of this limit as a spec would."""
        if self.unit == "length":
            seconds = round(value % 1 * 60)
            return duration_text(int(value)) + (f"{seconds}s" if seconds else "")
        if self.unit == "share":
            return percent_text(value)
        return number_text(Fraction(value, 60) if self.unit == "hours" else value)
