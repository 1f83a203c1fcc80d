"""Live progress of one solve: a line that updates in a terminal, and a few lines in a log."""

import math
from types import TracebackType
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from shiftdsl._basics.text import number_text, printable
from shiftdsl._plan.plan import Progress
from shiftdsl._solving.runner import Watcher

_BAR_WIDTH = 20
_LOG_INTERVAL = 1.0


class LiveLine:
    def __init__(self, console: Console) -> None:
        self._console = console
        self._live = Live(
            console=console, transient=True, redirect_stdout=False, redirect_stderr=False
        )
        self._is_live = console.is_terminal and not console.is_dumb_terminal
        self._work: str | None = None

    def __enter__(self) -> Self:
        if self._is_live:
            self._live.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, _: BaseException | None, __: TracebackType | None
    ) -> None:
        self._live.stop()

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
        is_news = now[1:] != self._shown[1:] and now.seconds >= self._shown.seconds + _LOG_INTERVAL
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
