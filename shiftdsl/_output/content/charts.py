"""Curves and heat maps as data, so that the terminal and the files show the same."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

Point = tuple[float, float]


@dataclass(frozen=True)
class Series:
    name: str
    points: Sequence[Point]
    floor: Sequence[Point] = ()  # a lower bound, which files draw dotted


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


def round_ticks(end: float, most: int) -> list[float]:
    """From 0 to `end` or just past it, in at most `most` steps of 1, 2 or 5."""
    unit = 10 ** math.floor(math.log10((end or 1) / most))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor * most >= end)
    return [step * number for number in range(max(1, math.ceil(end / step - 1e-9)) + 1)]
