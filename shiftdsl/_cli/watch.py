"""`shiftdsl run --watch`."""

import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import typer
from rich.console import Console

from shiftdsl._basics.diagnostics import Diagnostic
from shiftdsl._basics.errors import SpecError
from shiftdsl._cli import common
from shiftdsl._cli.live_files import LiveFiles
from shiftdsl._cli.run_order import RunOrder, RunTask
from shiftdsl._cli.saves import noticing_saves, versions_of
from shiftdsl._language.files import read_bytes
from shiftdsl._loading.baseline import scored_baseline
from shiftdsl._output.content.changes import what_changed
from shiftdsl._output.saving import json_text
from shiftdsl._output.terminal.console import show_prose
from shiftdsl._output.terminal.diagnostics import show_diagnostics
from shiftdsl._output.terminal.progress import SolveProgress
from shiftdsl._plan.kept_tours import against
from shiftdsl._plan.plan import Plan, Progress
from shiftdsl._plan.service import with_service_levels
from shiftdsl._solving.interrupts import deferred_interrupts

_REDRAW_SECONDS = 0.5
_REDRAW_REST = 10  # drawing takes time from the search, so it then rests this many times as long
# A low window loses the middle of a plan, and keeps its answer, its closing line and our status.
_CLOSING_LINES, _LINES_BELOW, _CUT = 2, 4, "(A taller window shows more.)\n"
_CLEAR = "\x1b[2J\x1b[H"
_TICK = 0.2  # Windows heeds Ctrl-C only between two waits


class Watch:
    def __init__(self, order: RunOrder, out: Sequence[Path], as_json: bool, in_full: bool) -> None:
        self._order, self._out, self._as_json, self._in_full = order, out, as_json, in_full
        self._screen, self._log = common.stdout(), common.stderr()
        is_plain = as_json or self._screen.is_dumb_terminal or self._screen.legacy_windows
        self._redraws = self._screen.file.isatty() and not is_plain
        self._inputs = order.own_files
        self._warnings: Sequence[Diagnostic] = ()
        self._last: Plan | None = None
        self._before: Plan | None = None  # the plan that `_last` is compared with
        self._has_loaded = False

    def run(self) -> NoReturn:
        read_bytes(self._order.path)  # a name that is wrong from the start is not worth waiting for
        files = LiveFiles(self._out, self._log)
        try:
            while True:
                self._until_the_next_save(files)
        except KeyboardInterrupt:
            raise typer.Exit(common.Exit.INTERRUPTED) from None
        finally:
            with deferred_interrupts():
                files.close()

    def _until_the_next_save(self, files: LiveFiles) -> None:
        # Taken before reading, so that a save while we read is not missed.
        read, task, mistakes = versions_of(self._inputs), None, list[Diagnostic]()
        try:
            task = self._load()
        except SpecError as failure:
            mistakes += failure.diagnostics
        known = {path: read.get(path, now) for path, now in versions_of(self._inputs).items()}
        saved, stop = threading.Event(), threading.Event()
        with noticing_saves(known, saved, stop):
            if task:
                mistakes += self._solve(task, files, saved, stop)
            if mistakes:
                files.mark_out_of_date()
                self._show_mistakes(mistakes)
            if stop.is_set() and not saved.is_set():
                raise KeyboardInterrupt
            if not saved.is_set():
                self._log.print("Waiting for a save. Ctrl-C ends.", style="dim")
            while not saved.wait(_TICK):
                pass

    def _load(self) -> RunTask:
        self._warnings = ()
        analysis = self._order.analyse()
        self._inputs = [*self._order.own_files, *common.files_of(analysis.spec)]
        spec = analysis.checked_spec()
        if not self._has_loaded:
            common.check_outputs(self._out, [], *self._inputs)
        self._warnings, self._has_loaded = spec.warnings, True
        if not self._redraws:
            show_diagnostics(self._log, spec.warnings)
        return self._order.task(spec)

    def _solve(
        self, task: RunTask, files: LiveFiles, saved: threading.Event, stop: threading.Event
    ) -> Sequence[Diagnostic]:
        """Shows and writes the plan, unless a save outdates it. Returns why there is none."""
        before, baseline = self._last, scored_baseline(task.spec, task.problem)

        def draft(plan: Plan) -> None:
            self._before = before
            self._last = against(baseline, with_service_levels(plan, task.problem), task.problem)
            if self._redraws:
                self._draw()

        try:
            with _Drafts(self._log, task, draft) as progress:
                plan, reasons, shown = task.solve(progress, self._last, stop)
        except SpecError as failure:  # in the constraints of --include
            return failure.diagnostics
        if saved.is_set():
            if self._last and not self._last.stopped_by:
                self._last = replace(self._last, stopped_by="interrupt", seconds=plan.seconds)
            return ()
        files.write(plan, self._inputs)
        if self._as_json:
            print(json_text(plan), flush=True)
        if plan.objective is None:
            said = "\n".join(("no plan was found", *plan.messages))
            return () if stop.is_set() else reasons or [common.as_error(said)]
        self._before, self._last = before, shown
        self._draw(reasons)
        return ()

    def _show_mistakes(self, mistakes: Iterable[Diagnostic]) -> None:
        if self._redraws:
            self._before = None
            self._draw()
        with self._log:  # as one write, so that no word of the files comes between
            show_diagnostics(self._log, mistakes)
            if self._last:
                self._log.print("The last plan, above, is from before this save.", style="bold")

    def _draw(self, reasons: Iterable[Diagnostic] = ()) -> None:
        screen, lines = self._screen, list[str]()
        if self._last and not self._as_json:
            with screen.capture() as plan:
                common.show_result(screen, self._last, self._in_full)
            with screen.capture() as changes:
                if self._before:
                    show_prose(screen, what_changed(self._before, self._last), "cyan")
            lines, below = plan.get().splitlines(True), changes.get().splitlines(True)
            room = screen.height - len(below) - _LINES_BELOW
            if self._redraws and not self._in_full and len(lines) > room > _CLOSING_LINES:
                lines[room - _CLOSING_LINES : -_CLOSING_LINES] = [_CUT]
            lines += below
        # As one write, so that the screen does not flicker.
        print(_CLEAR * self._redraws, *lines, sep="", end="", file=screen.file, flush=True)
        show_diagnostics(self._log, (*(self._warnings if self._redraws else ()), *reasons))


class _Drafts(SolveProgress):
    """Passes on the best plan so far, as often as there is time to draw it."""

    def __init__(self, console: Console, task: RunTask, draw: Callable[[Plan], None]) -> None:
        super().__init__(console, task.request.solver, task.request.seconds)
        self._draw, self._next_at = draw, 0.0
        self._waiting: Plan | None = None

    def found(self, plan: Plan) -> None:
        self._waiting = plan

    def progress(self, now: Progress) -> None:
        if self._waiting and (started := time.monotonic()) >= self._next_at:
            with self.lifted():
                self._draw(self._waiting)
            rest = max(_REDRAW_SECONDS, _REDRAW_REST * (time.monotonic() - started))
            self._waiting, self._next_at = None, time.monotonic() + rest
        super().progress(now)
