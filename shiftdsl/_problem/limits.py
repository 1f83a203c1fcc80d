"""Limits: every rule that holds some total of a plan between a least and a most."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

# "people" are counted as they start work. "shortfall" is taken in each slot of each skill.
Measure = Literal["people", "shortfall"]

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
    least: int = 0
    most: int | None = None


NO_UNDERSTAFFING = Limit(UNDERSTAFFING, Total("shortfall"), most=0)
