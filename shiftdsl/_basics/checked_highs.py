"""A HiGHS wrapper that raises on a refused call, where HiGHS itself only returns a status."""

from collections.abc import Callable
from typing import Any

import highspy

from shiftdsl._basics.errors import EngineError

# Options that only affect speed, each with the first HiGHS version that has it.
_NEWER_OPTIONS = {"mip_allow_cut_separation_at_nodes": (1, 12)}


class CheckedHighs:
    """A silent HiGHS on one thread, with all the methods of `highspy.Highs`.

    The first solve in a thread fixes HiGHS's thread count for all later solves in that thread.
    So never solve in a thread that belongs to the calling program.
    """

    def __init__(self, **options: object) -> None:
        self._highs: Any = highspy.Highs()
        self.set(output_flag=False, threads=1, **options)

    def set(self, **options: object) -> None:
        version = self._highs.versionMajor(), self._highs.versionMinor()
        for name, value in options.items():
            if version >= _NEWER_OPTIONS.get(name, version):
                _checked(self._highs.setOptionValue(name, value), f"the option {name} = {value}")

    def solve(self) -> bool:
        """Runs HiGHS, and returns whether it ended without an error. An error voids all results."""
        is_sound: bool = self._highs.run() != highspy.HighsStatus.kError
        if not is_sound:
            self.clearSolver()
        return is_sound

    def subscribe(self, callback: str, listener: Callable[[Any], object]) -> None:
        getattr(self._highs, callback).subscribe(lambda event: listener(event.data_out))

    def end_branching_when(self, is_over: Callable[[], bool]) -> None:
        self._highs.cbMipInterrupt.subscribe(lambda event: is_over() and event.interrupt())

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method = getattr(self._highs, name)
        return lambda *arguments: _checked(method(*arguments), name)


def _checked(result: Any, request: str) -> Any:
    if isinstance(result, highspy.HighsStatus) and result == highspy.HighsStatus.kError:
        raise EngineError(f"HiGHS refused {request}")
    return result
