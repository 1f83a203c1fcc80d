"""The axes of every chart in a terminal."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from rich.cells import cell_len
from rich.text import Text

from shiftdsl._basics.calendar import DAY_MINUTES, clock

BAR_STEPS = (5, 10, 15, 20, 30, 40, 60, 120)  # the minutes that a bar's character may stand for
_TICK_MINUTES = (30, 60, 120, 180, 240, 360, 480, 720, DAY_MINUTES)
_LABEL_ROOM = len("06:00 ")


@dataclass(frozen=True)
class Axis:
    width: int
    ticks: Mapping[int, str]  # the label at each column that has one
    is_centred: bool = False  # else a label starts at its tick

    def rule(self) -> str:
        return "".join("┬" if column in self.ticks else "─" for column in range(self.width))

    def labels(self) -> str:
        """Returns the line of tick labels, leaving out labels that do not fit."""
        line = ""
        for start, label in sorted(self.ticks.items()):
            last_start = self.width - cell_len(label)
            if self.is_centred:
                start = max(0, min(start - cell_len(label) // 2, last_start))
            if start <= last_start and (not line or start > cell_len(line)):
                line += " " * (start - cell_len(line)) + label
        return line

    def around(self, rows: Iterable[tuple[str, Text]], margin: int) -> list[Text]:
        """Adds the axes to a chart's rows, given from the top. A row may have a margin label."""
        lines = [
            Text.assemble((f"{label} {'┤' if label else '│'}".rjust(margin + 1), "dim"), row)
            for label, row in rows
        ]
        below = (f"└{self.rule()}", f" {self.labels()}")
        return lines + [Text(" " * margin + line, "dim") for line in below]


def column_steps(slot_minutes: int) -> list[int]:
    """Returns the minutes that a column may hold. Columns of several slots start on the hour."""
    multiples = (
        m for m in range(slot_minutes, DAY_MINUTES + 1, slot_minutes) if DAY_MINUTES % m == 0
    )
    return [m for m in multiples if m == slot_minutes or 60 % m == 0 or m % 60 == 0]


def finest_cells(hours: tuple[int, int], steps: Iterable[int], room: int) -> range:
    """Returns each column's start minute, for the first of the `steps` that fits in `room`."""
    first, end = hours
    choices = [range(first // step * step, end, step) for step in steps]
    return next((cells for cells in choices if len(cells) <= room), choices[-1])


def time_axis(cells: range, cell_width: int = 1) -> Axis:
    """Returns a time axis, with ticks at round times far enough apart for their labels."""
    step = cells.step
    roomy = (m for m in _TICK_MINUTES if m % step == 0 and m // step * cell_width >= _LABEL_ROOM)
    every = next(roomy, DAY_MINUTES)
    ticks = {n * cell_width: clock(minute) for n, minute in enumerate(cells) if minute % every == 0}
    return Axis(len(cells) * cell_width, ticks or {0: clock(cells.start)})


def hour_axis(cells: range, cell_width: int) -> Axis:
    """Returns a time axis of bare hours, for a chart that has room for few times."""
    every = next(
        m for m in _TICK_MINUTES[1:] if m // cells.step * cell_width > 2 or m == DAY_MINUTES
    )
    ticks = {n * cell_width: clock(m)[:2] for n, m in enumerate(cells) if m % every == 0}
    return Axis(len(cells) * cell_width, ticks)
