"""Live progress of a solve or a study: one line in a terminal, and a few in a log."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from shiftdsl._basics.text import number_text, printable
from shiftdsl._plan.plan import Progress
from shiftdsl._solving.watcher import Watcher
from shiftdsl._studies.progress import StudyProgress, StudyWatcher

_BAR_WIDTH = 20
# In seconds.
_SOLVE_LOG_INTERVAL, _STUDY_LOG_INTERVAL, _BRIEF_STEP = 1.0, 2.0, 0.5


class LiveLine:
    def __init__(self, console: Console) -> None:
        self._console = console
        self._live = self._new_live()
        self._is_live = console.is_terminal and not console.is_dumb_terminal
        self._work: str | None = None

    def __enter__(self) -> Self:
        if self._is_live:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    @contextmanager
    def lifted(self) -> Iterator[None]:
        """Takes the line away while something else is printed."""
        self._live.stop()
        yield
        self._live = self._new_live()
        self.__enter__()

    def _new_live(self) -> Live:
        return Live(
            console=self._console, transient=True, redirect_stdout=False, redirect_stderr=False
        )

    def announce(self, work: str, share_done: float | None) -> None:
        if self._is_live:
            self._show(share_done, work, at_once=work != self._work)
        elif work != self._work:
            self._log(work)
        self._work = work

    def _show(self, share: float | None, line: str, at_once: bool) -> None:
        grid = Table.grid(padding=(0, 1))
        bar = ProgressBar(1.0, share or 0.0, _BAR_WIDTH, pulse=share is None)
        grid.add_row(bar, Text(printable(line)))
        self._live.update(grid, refresh=at_once)

    def _log(self, line: str) -> None:
        self._console.print(Text(printable(line)), soft_wrap=True)


class SolveProgress(LiveLine, Watcher):
    def __init__(self, console: Console, solver: str, limit: float) -> None:
        super().__init__(console)
        self._solver, self._limit = solver, limit
        self._shown = Progress(-math.inf, None, None)

    def progress(self, now: Progress) -> None:
        is_first_plan = self._shown.objective is None and now.objective is not None
        is_due = now.seconds >= self._shown.seconds + _SOLVE_LOG_INTERVAL
        is_news = is_due and now[1:] != self._shown[1:]
        if self._is_live:
            share = min(1.0, now.seconds / self._limit) if math.isfinite(self._limit) else None
            self._show(share, self._line(now), at_once=is_first_plan)
        elif is_first_plan or is_news:
            self._log(self._line(now))
        else:
            return
        self._shown = now

    def _line(self, now: Progress) -> str:
        limit = f" of {number_text(self._limit)} s" if math.isfinite(self._limit) else ""
        best = "no plan yet" if now.objective is None else f"best {number_text(now.objective)}"
        bound = "" if now.bound is None else f"  bound {number_text(now.bound)}"
        return f"{self._solver}  {now.seconds:.1f} s{limit}  {best}{bound}"


class StudyLine(LiveLine, StudyWatcher):
    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self._shown = StudyProgress(-1, 0, -math.inf, None)
        self._began: dict[str, float] = {}

    def announce(self, work: str, share_done: float | None) -> None:
        """Announces work, unless it reports its progress and finishes within a moment."""
        began = self._began.setdefault(work, time.monotonic())
        if share_done is None or time.monotonic() > began + _BRIEF_STEP:
            super().announce(work, share_done)

    def note(self, message: str) -> None:
        self._log(message)

    def progress(self, now: StudyProgress) -> None:
        line = f"{now.done:,} of {now.total:,} solves done, {_time_text(now.seconds)} so far"
        if (now.seconds_left or 0) >= 1:
            line += f", about {_time_text(now.seconds_left or 0)} left"
        is_due = now.seconds >= self._shown.seconds + _STUDY_LOG_INTERVAL
        if self._is_live:
            whole = now.seconds + (now.seconds_left or 0)
            share = now.seconds / whole if now.seconds_left else now.done / now.total
            self._show(share, line, at_once=False)
        elif now.done != self._shown.done and is_due:
            self._log(line)
            self._shown = now


def _time_text(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
