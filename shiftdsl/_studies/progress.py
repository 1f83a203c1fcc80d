"""How far a study has come, and how long the rest will take."""

import heapq
import math
import time
from typing import NamedTuple

from shiftdsl._plan.plan import Progress
from shiftdsl._solving.watcher import Watcher


class StudyProgress(NamedTuple):
    """`done` of `total` solves after `seconds`. `seconds_left` is an estimate, or None."""

    done: int
    total: int
    seconds: float
    seconds_left: float | None


class StudyWatcher:
    """Receives a study's progress. This base class ignores it."""

    def announce(self, work: str, share_done: float | None) -> None:
        """Is told of work before or after the solves."""

    def note(self, message: str) -> None:
        """Is told of something that the user should know now, and not only at the end."""

    def progress(self, now: StudyProgress) -> None:
        """Is called several times a second while solves run."""


class Pace(Watcher):
    """Counts solves for a StudyWatcher. It can watch a solve that runs in the caller's thread."""

    def __init__(self, watcher: StudyWatcher, total: int, limit: float, done: int = 0) -> None:
        self.watcher, self.total, self.done = watcher, total, done
        self.at_once = 1  # solves at once
        self._limit = limit
        self._began = time.monotonic()
        self._starts: list[float] = []
        # Until a solve has ended, the time limit is the only estimate of how long one takes.
        self._durations = [limit] if math.isfinite(limit) else []

    def announce(self, work: str, share_done: float | None) -> None:
        self.watcher.announce(work, share_done)

    def progress(self, now: Progress) -> None:
        self.tick()

    def finish(self, seconds: float) -> None:
        self.done += 1
        self._durations.append(seconds)
        if self._starts:
            started = time.monotonic() - seconds
            self._starts.remove(min(self._starts, key=lambda start: abs(start - started)))
        self.tick()

    def tick(self) -> None:
        now = time.monotonic()
        running = min(self.at_once, self.total - self.done)
        self._starts = [*self._starts, *[now] * running][:running]
        waiting = self.total - self.done - running
        left = seconds_left([now - s for s in self._starts], waiting, self._durations, self._limit)
        self.watcher.progress(StudyProgress(self.done, self.total, now - self._began, left))


def seconds_left(
    elapsed: list[float], waiting: int, durations: list[float], limit: float
) -> float | None:
    """Estimates the seconds until all solves end, if they go on taking as long as they have."""
    if not elapsed or not durations:
        return None if elapsed or waiting else 0.0

    def rest(spent: float) -> float:
        longer = [duration for duration in durations if duration > spent]
        return min(limit, sum(longer) / len(longer)) - min(spent, limit) if longer else 0.0

    ends = sorted(map(rest, elapsed))
    typical = sum(durations) / len(durations)
    for _ in range(waiting):
        heapq.heapreplace(ends, ends[0] + typical)
    return max(ends)
