"""Charts as data, so that the terminal and the files show the same."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from shiftdsl._basics.text import printable
from shiftdsl._plan.plan import Plan

Point = tuple[float, float]


class PlanChart(NamedTuple):
    """A chart of a plan, which each output format draws from the plan itself."""

    title: str
    # Only an HTML page shows "service" and "all" (the entire plan in one picture).
    kind: Literal["shifts", "jobs", "tours", "coverage", "roles", "service", "all"]
    plan: Plan


@dataclass(frozen=True)
class Series:
    name: str
    points: Sequence[Point]
    bound: Sequence[Point] = ()  # a lower bound, drawn dotted in files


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
        """Returns each cell's value, scaled from 0 for the lowest to 1 for the highest."""
        known = [cell.value for row in self.cells for cell in row if cell.value is not None]
        low = min(known, default=0)
        span = max(known, default=0) - low or 1
        return [
            [None if cell.value is None else (cell.value - low) / span for cell in row]
            for row in self.cells
        ]


def label(content: str, longest: int = 60) -> str:
    """Returns a user's text as a chart label: printable, and at most `longest` characters."""
    shown = printable(content).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
    return shown if len(shown) <= longest else shown[: longest - 1] + "…"
