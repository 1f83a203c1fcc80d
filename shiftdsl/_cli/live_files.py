"""The `--out` files of a watched run. A thread writes them, as a page takes seconds to draw."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from queue import SimpleQueue

from rich.console import Console

from shiftdsl._basics.errors import OutputError
from shiftdsl._basics.threads import start_thread
from shiftdsl._cli import common
from shiftdsl._output.files import check_writable, write_atomically
from shiftdsl._output.pages.live import live_page
from shiftdsl._output.saving import file_bytes
from shiftdsl._output.terminal.diagnostics import show_diagnostics
from shiftdsl._plan.plan import Plan

_OUT_OF_DATE = "The files as they are now give no plan. This is the last one that they gave."


class LiveFiles:
    def __init__(self, paths: Sequence[Path], console: Console) -> None:
        self._paths, self._console = paths, console
        self._pages: dict[Path, bytes] = {}  # each as an ordinary run would have written it
        self._latest: Plan | None = None
        self._work: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._thread: threading.Thread = start_thread(self._serve)

    def write(self, plan: Plan, inputs: Sequence[Path]) -> None:
        self._latest = plan if plan.objective is not None else self._latest
        for path in self._paths:
            self._work.put(partial(self._write, plan, path, inputs))

    def mark_out_of_date(self) -> None:
        self._work.put(partial(self._rewrite_pages, partial(live_page, notice=_OUT_OF_DATE)))

    def close(self) -> None:
        """Finishes writing, and leaves pages that no longer refresh."""
        self._work.put(partial(self._rewrite_pages, bytes))
        self._work.put(None)
        self._thread.join()

    def _serve(self) -> None:
        while work := self._work.get():
            try:
                work()
            except OutputError as failure:
                show_diagnostics(self._console, [common.as_error(failure)])

    def _write(self, plan: Plan, path: Path, inputs: Sequence[Path]) -> None:
        is_superseded = plan.objective is not None and plan is not self._latest
        if is_superseded or not common.to_write(plan, [path], self._console):
            return
        check_writable(path, inputs)
        data = file_bytes(plan, path)
        if path.suffix.lower() == ".html":
            self._pages[path], data = data, live_page(data)
        write_atomically(path, data)
        common.report_written(path, console=self._console)

    def _rewrite_pages(self, change: Callable[[bytes], bytes]) -> None:
        for path, page in self._pages.items():
            write_atomically(path, change(page))
