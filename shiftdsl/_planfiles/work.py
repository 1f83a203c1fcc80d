"""What every reader of a plan gives."""

from typing import NamedTuple

from shiftdsl._problem.duties import Shift


class Work(NamedTuple):
    shift: Shift
    template: str | None
    skill: int
    day: int
    people: int
    is_guess: bool = False  # the file's breaks are missing, or are for another number of people
