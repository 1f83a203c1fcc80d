"""A sheet understood as a log, with a row for each event."""

from collections.abc import Sequence
from operator import itemgetter

from shiftdsl._demand.table import DemandTable
from shiftdsl._tables.direction import MOST_TITLE_ROWS, find_event_times
from shiftdsl._tables.event_times import read_moments
from shiftdsl._tables.grid import Sheet
from shiftdsl._tables.regions import is_heading
from shiftdsl._tables.roles import SAMPLE_ROWS
from shiftdsl._tables.time_columns import TimeColumn
from shiftdsl._tables.times import Stamp


class LogTable(DemandTable):
    """An event is at its stamp plus its `seconds`, and ends at its end plus its `end_seconds`."""

    seconds: Sequence[int] = ()
    end_seconds: Sequence[int] = ()

    def starts(self, rows: Sequence[int]) -> list[int]:
        """Seconds from midnight."""
        stamps, seconds = self.stamps, self.seconds
        return [(stamp.start or 0) * 60 + seconds[row] for row in rows if (stamp := stamps[row])]

    def _read_starts(self) -> list[Stamp | None]:
        stamps, self.seconds = self._moments(self.times)
        self.ends = None
        if self.times.end:
            self.ends, self.end_seconds = self._moments(self.times.end)
        # The time of the export is no event: it stands above the headings, or alone at the end.
        top = self.rows[:MOST_TITLE_ROWS]
        fullest = min(row.count("") for row in top)
        headings = (at for at, row in enumerate(top) if row.count("") <= fullest + 1)
        heading = next((at for at in headings if is_heading(top[at])), 0)
        if sum(map(bool, stamps[:heading])) <= 1:
            stamps[:heading] = [None] * heading
        numbers = self.row_numbers
        is_apart = len(numbers) > 2 and numbers[-1] - numbers[-2] > numbers[-2] - numbers[-3]
        if is_apart and self.rows[-1].count("") > self.rows[-2].count(""):
            stamps[-1] = None
        return stamps

    def _moments(self, times: TimeColumn) -> tuple[list[Stamp | None], Sequence[int]]:
        cell = itemgetter(times.column)
        sample = list(map(cell, self.rows[:: len(self.rows) // SAMPLE_ROWS + 1]))
        return read_moments(map(cell, self.rows), sample)

    def _add_minutes(self) -> None:
        if not any(self.seconds):  # or else the times have minutes of their own
            super()._add_minutes()

    def _take_halves_from_ends(self) -> None:
        """Events do not join, so nothing shows which half of the day a start is in."""


def find_log_table(
    sheet: Sheet, time: str | int | None, until: str | int | None
) -> LogTable | None:
    table = LogTable(sheet, find_event_times(sheet, time, until), False) if sheet.rows else None
    return table if table and table.body else None
