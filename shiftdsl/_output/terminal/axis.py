"""The hours of a day laid out across a terminal."""

from collections.abc import Iterable
from dataclasses import dataclass

from shiftdsl._basics.calendar import DAY_MINUTES, clock

_TICK_MINUTES = (30, 60, 120, 180, 240, 360, 480, 720, DAY_MINUTES)
_LABEL_ROOM = len("06:00 ")


@dataclass(frozen=True)
class TimeAxis:
    cells: range  # the minute at which each cell starts
    cell_width: int = 1

    @property
    def width(self) -> int:
        return len(self.cells) * self.cell_width

    @property
    def ticks(self) -> dict[int, int]:
        """Round times that have room for a label: the minute, by column."""
        step, width = self.cells.step, self.cell_width
        roomy = (m for m in _TICK_MINUTES if m % step == 0 and m // step * width >= _LABEL_ROOM)
        every = next(roomy, DAY_MINUTES)
        ticks = {n * width: minute for n, minute in enumerate(self.cells) if minute % every == 0}
        return ticks or {0: self.cells.start}

    def rule(self) -> str:
        ticks = self.ticks
        return "".join("┬" if column in ticks else "─" for column in range(self.width))

    def labels(self) -> str:
        line = ""
        for column, minute in self.ticks.items():
            if column + len(clock(minute)) <= self.width:
                line = line.ljust(column) + clock(minute)
        return line


def finest_axis(hours: tuple[int, int], steps: Iterable[int], room: int) -> TimeAxis:
    """The axis with the first of the `steps`, in minutes a cell, that fits in `room` columns."""
    first, end = hours
    choices = [range(first // step * step, end, step) for step in steps]
    return TimeAxis(next((cells for cells in choices if len(cells) <= room), choices[-1]))
