"""Charts as data, so that the terminal and the files show the same."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from shiftdsl._basics.text import printable
from shiftdsl._plan.plan import Plan

Point = tuple[float, float]


class PlanChart(NamedTuple):
    """A view of a plan, which each medium draws from the plan itself."""

    title: str
    # Only a page shows "service", or all in one.
    kind: Literal["shifts", "tours", "coverage", "roles", "service", "all"]
    plan: Plan


@dataclass(frozen=True)
class Series:
    name: str
    points: Sequence[Point]
    bound: Sequence[Point] = ()  # a lower one, which files draw dotted


@dataclass(frozen=True)
class Curves:
    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    x_ticks: Sequence[tuple[float, str]] = ()  # by default, round numbers
    x_end: float | None = None  # the axis runs from 0 to this; by default it fits the points
    is_stepped: bool = False  # each value holds until the next
    is_logarithmic: bool = False
    legend_title: str = ""
    marks: Sequence[tuple[Point, str]] = ()  # places to point out

    @property
    def points(self) -> list[Point]:
        return [point for series in self.series for point in series.points]


@dataclass(frozen=True)
class HeatCell:
    value: float | None
    text: str
    detail: str = ""


@dataclass(frozen=True)
class HeatMap:
    title: str
    x_title: str
    y_title: str
    columns: Sequence[str]
    rows: Sequence[str]
    cells: Sequence[Sequence[HeatCell]]

    def levels(self) -> list[list[float | None]]:
        """Each cell from 0 for the lowest value to 1 for the highest."""
        known = [cell.value for row in self.cells for cell in row if cell.value is not None]
        low = min(known, default=0)
        span = max(known, default=0) - low or 1
        return [
            [None if cell.value is None else (cell.value - low) / span for cell in row]
            for row in self.cells
        ]


def label(content: str, longest: int = 60) -> str:
    """Users' text, made fit to draw."""
    shown = printable(content).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
    return shown if len(shown) <= longest else shown[: longest - 1] + "…"
