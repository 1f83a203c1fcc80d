"""Live progress of a study, with the time left."""

import math
import time

from rich.console import Console

from shiftdsl._output.terminal.progress import LiveLine
from shiftdsl._studies.progress import StudyProgress, StudyWatcher

_LOG_INTERVAL, _MOMENT = 2.0, 0.5


class StudyLine(LiveLine, StudyWatcher):
    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self._shown = StudyProgress(-1, 0, -math.inf, None)
        self._began: dict[str, float] = {}

    def announce(self, work: str, share_done: float | None) -> None:
        """Leaves unsaid a step that counts its way to the end in a moment."""
        began = self._began.setdefault(work, time.monotonic())
        if share_done is None or time.monotonic() > began + _MOMENT:
            super().announce(work, share_done)

    def note(self, message: str) -> None:
        self._log(message)

    def progress(self, now: StudyProgress) -> None:
        line = f"{now.done:,} of {now.total:,} solves done, {_time_text(now.seconds)} so far"
        if (now.seconds_left or 0) >= 1:
            line += f", about {_time_text(now.seconds_left or 0)} left"
        if self._is_live:
            whole = now.seconds + (now.seconds_left or 0)
            share = now.seconds / whole if now.seconds_left else now.done / now.total
            self._show(share, line, at_once=False)
        elif now.done != self._shown.done and now.seconds >= self._shown.seconds + _LOG_INTERVAL:
            self._log(line)
            self._shown = now


def _time_text(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
