"""Limits: every rule that holds some total of a plan between a least and a most."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from shiftdsl._basics.text import number_text, percent_text

# "people" are counted as they start work. "at_work" leaves out those on a break. "shortfall" is
# that of each skill, and "demand" is taken before smoothing.
Measure = Literal["people", "at_work", "shortfall", "demand"]
IN_EACH_SLOT = ("at_work", "shortfall")

UNDERSTAFFING = "limits.understaffing"


class Total(NamedTuple):
    """What a limit adds up, and of whom. None stands for all."""

    measure: Measure
    day: int | None = None
    skill: int | None = None
    template: int | None = None

    def counts(self, template: int | None, day: int, skill: int) -> bool:
        return (
            self.day in (None, day)
            and self.skill in (None, skill)
            and self.template in (None, template)
        )


@dataclass(frozen=True)
class Limit:
    rule: str  # the spec's key for it, such as "limits.staff"
    total: Total
    least: Fraction | int = 0
    most: Fraction | int | None = None
    per: Total | None = None  # with this, the least and the most are for each unit of it

    def most_of(self, units: int) -> int:
        """The most, rounded down, where `per` comes to so many units."""
        assert self.most is not None
        return int(self.most * units if self.per else self.most)

    @property
    def notch(self) -> Fraction:
        """The smallest change to its value that is worth proposing."""
        return Fraction(1, 100) if self.per else Fraction(1)

    def value_text(self, value: Fraction | int) -> str:
        """As a spec would have it."""
        return percent_text(value) if self.per else number_text(value)
