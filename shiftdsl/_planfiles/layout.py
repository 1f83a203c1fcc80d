"""Which column of a table holds what."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from shiftdsl._basics.text import quoted
from shiftdsl._planfiles.names import Days
from shiftdsl._tables.headings import Heading, Role


class PeopleColumn(NamedTuple):
    """A column of people, with the role and the days that its heading names."""

    column: int
    role: int | None = None
    days: Days | None = None


@dataclass
class PlanLayout:
    headings: Sequence[str]
    columns: dict[Role, int] = field(default_factory=dict)
    length: Heading = field(default=Heading("length"))
    breaks: list[dict[str, tuple[int, Heading]]] = field(default_factory=list)  # each by its part
    counts: list[PeopleColumn] = field(default_factory=list)  # none where a row is one person
    day_columns: list[int] = field(default_factory=list)  # a weekday may stand beside a date
    total: int | None = None  # a column that should be the sum of `counts`
    turns: dict[int, int] = field(default_factory=dict)  # who goes when, by the column of people
    which_break: int | None = None  # where each row is one turn at one break
    persons: list[int] = field(default_factory=list)  # together, they say who a row is
    # In place of `counts`: days whose cells are shifts, or marks for the row's own shift.
    roster: list[PeopleColumn] = field(default_factory=list)
    has_shifts: bool = True  # rows give a shift outside the columns of days
    has_only_marks: bool = False  # so a number under a day is one too
    works_crosses: bool = False  # else an X is a day off

    def column_text(self, column: int) -> str:
        heading = self.headings[column]
        return f"column {quoted(heading)}" if heading else "a column with no heading"

    def unused(self, column: int) -> str:
        return f"No use was made of {self.column_text(column)}."
