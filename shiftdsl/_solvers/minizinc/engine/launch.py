"""One run of MiniZinc through its Python bindings, as a stream of messages."""

import asyncio
import json
import re
import threading
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.text import counted, printable, quoted
from shiftdsl._solvers.minizinc.engine.bindings import minimise
from shiftdsl._solvers.minizinc.engine.host import Host, Listener
from shiftdsl._solvers.minizinc.engine.processes import ending_text

_TICK = 0.05
_LONGEST_QUOTE = 300
_MOST_QUEUED_LINES = 1000
_MOST_RUBBISH_LINES = 100_000  # in a row; a solver's log has a few a second
_COMPLAINT = re.compile(r"(?i)^\W*(minizinc: )?(\w+ )?error\b|bad_alloc|out of memory|cannot start")
_OUT_OF_MEMORY = re.compile(r"(?i)bad_alloc|out of memory|\bOOM\b|enlarge memory")
_FIGURE_PRECISION = 1e-9  # of a MIP solver's statistics, which are floats
PLAN_WIDTH, BREAK_WIDTH, FLOW_WIDTH = 4, 6, 6  # of the rows of a Solution


@dataclass(frozen=True)
class Solution:
    objective: int  # in cost units
    plan: Sequence[int]  # option, day, role and people, over and over
    breaks: Sequence[int] = ()  # likewise option, day, role, which break, offset and people
    flows: Sequence[int] | None = None  # as in own_cover.mzn
    moves_made: Sequence[int] = ()  # of jobs


@dataclass(frozen=True)
class Statistics:
    values: Mapping[str, Any]


@dataclass(frozen=True)
class Log:
    line: str


@dataclass(frozen=True)
class ModelRemark:
    """An error or a warning about the model."""

    is_error: bool
    text: str
    places: Sequence[Mapping[str, Any]]  # MiniZinc's locations, the innermost first


@dataclass(frozen=True)
class Exhausted:
    """The search is complete: there is no better solution than the last, or none at all."""

    is_empty: bool


Message = Solution | Statistics | Log | ModelRemark | Exhausted


class _FalseProofError(Exception):
    """The message says what the solver's own final figures contradict."""


class Launch:
    """Runs `files` on an engine. Iterating gives the messages, and ends the process when done."""

    def __init__(
        self,
        host: Host,
        files: Sequence[Path],
        flags: Mapping[str, str | bool],
        must_stop: Callable[[], bool],
        is_whole: bool = True,
    ) -> None:
        """Prepares a run. Its proof is checked only if it `is_whole`, as no other is used."""
        self._host, self._files, self._is_whole = host, files, is_whole
        self._flags, self._must_stop = flags, must_stop
        self._messages: SimpleQueue[Message | BaseException | None] = SimpleQueue()
        self._is_cancelled = threading.Event()
        self._has_concluded = False
        self._objectives: list[int] = []
        self._figures: dict[str, float] = {}  # the latest value of each statistic
        self._complaint: str | None = None
        self._rubbish: str | None = None
        self._rubbish_lines = 0
        self._exit_code: int | None = None

    def __iter__(self) -> Generator[Message, None, None]:
        # A thread of its own keeps the bindings' event loop apart from the caller's.
        thread = threading.Thread(target=self._work, daemon=True)
        thread.start()
        try:
            while not self._must_stop():
                try:
                    message = self._messages.get(timeout=_TICK)
                except Empty:
                    continue
                if message is None:
                    return
                if isinstance(message, BaseException):
                    raise self._explained(message) from message
                yield message
        finally:
            self._is_cancelled.set()
            thread.join()

    def _work(self) -> None:
        engine, stop = self._host.engine, self._is_cancelled
        try:
            status = asyncio.run(
                minimise(engine, self._files, self._flags, self._run, stop, self._take_solution)
            )
            if status in ("OPTIMAL_SOLUTION", "UNSATISFIABLE"):
                if self._is_whole:
                    self._check_proof()
                self._messages.put(Exhausted(is_empty=status == "UNSATISFIABLE"))
            elif self._rubbish and not self._has_concluded:
                raise ValueError(self._rubbish)
        except BaseException as failure:
            self._messages.put(failure)
        else:
            self._messages.put(None)

    def _run(self, arguments: Sequence[str], to_bindings: Listener) -> int:
        def take(line: bytes) -> None:
            if self._is_for_bindings(line):
                to_bindings(line)

        self._exit_code = self._host.run(arguments, take, self._log, self._is_cancelled)
        return self._exit_code or 0

    def _take_solution(self, solution: Any) -> None:
        breaks = getattr(solution, "breaks", ())  # the places model has none
        flows = getattr(solution, "flows", None)
        moves = getattr(solution, "moves_made", ())
        numbers = [solution.objective, *solution.plan, *breaks, *(flows or ()), *moves]
        is_ragged = len(solution.plan) % PLAN_WIDTH or len(breaks) % BREAK_WIDTH
        if is_ragged or any(type(each) is not int or each < 0 for each in numbers):
            raise ValueError(numbers)
        self._objectives.append(solution.objective)
        self._messages.put(Solution(solution.objective, solution.plan, breaks, flows, moves))

    def _check_proof(self) -> None:
        """Raises unless the solver's final figures are those of the best plan that reached us."""
        received, sent = len(self._objectives), self._figures.get("nSolutions")
        if sent is None and self._rubbish:  # it may have been a plan
            raise ValueError(self._rubbish)
        if sent is not None and sent > received:
            raise _FalseProofError(f"it found {counted(int(sent), 'plan')} and {received} arrived")
        if not received:
            return
        best = min(self._objectives)
        objective, bound = (self._figures.get(key, best) for key in ("objective", "objectiveBound"))
        if not self._host.engine.backend.is_mip:  # CP-SAT prints only six digits of each
            rounded = float(f"{best:.6g}")
            objective, bound = (best if each == rounded else each for each in (objective, bound))
        if abs(objective - best) > 0.5 + best * _FIGURE_PRECISION:
            raise _FalseProofError("its final objective is not that of its best plan")
        # Objectives are integers in cost units, so a bound less than one unit below is a proof.
        if bound <= best - 1:
            raise _FalseProofError("its final bound leaves room for a better plan")

    def _is_for_bindings(self, line: bytes) -> bool:
        """Handles a line of output, and says whether the bindings should get it too.

        They raise on a solver's chatter, print warnings, and hold statistics back until the next
        solution.
        """
        try:
            message = json.loads(line)
            kind = message["type"]
        except (ValueError, TypeError, KeyError, RecursionError):
            self._rubbish_lines += 1
            if self._rubbish_lines > _MOST_RUBBISH_LINES:
                self._is_cancelled.set()
            if not line.startswith(b"%"):
                self._rubbish = self._rubbish or line.decode(errors="replace").strip()
            self._log(line)
            return False
        self._rubbish_lines = 0
        self._has_concluded |= kind == "status" or b'"nSolutions"' in line
        if kind == "statistics" and isinstance(values := message.get("statistics"), dict):
            self._figures |= {k: v for k, v in values.items() if isinstance(v, int | float)}
            self._messages.put(Statistics(values))
        elif kind in ("error", "warning"):
            self._messages.put(remark := _remark(message))
            if remark.is_error:
                self._complaint = remark.text
            return remark.is_error
        return kind in ("solution", "status")

    def _log(self, line: bytes) -> None:
        text = line[:_LONGEST_QUOTE].decode(errors="replace").strip()
        if _COMPLAINT.search(text):
            self._complaint = self._complaint or text
        if text and self._messages.qsize() < _MOST_QUEUED_LINES:
            self._messages.put(Log(text))

    def _explained(self, failure: BaseException) -> EngineError:
        advice = "try another solver, or run shiftdsl doctor"
        if isinstance(failure, _FalseProofError):
            cause = f"claimed a proof, but {failure}"
        elif self._complaint and _OUT_OF_MEMORY.search(self._complaint):
            cause, advice = "ran out of memory", "narrow the templates, or use the solver auto"
        elif self._complaint:
            cause = f"failed: {printable(self._complaint[:_LONGEST_QUOTE])}"
        elif self._exit_code:
            cause = ending_text(self._exit_code)
        elif self._rubbish:
            cause = f"printed {quoted(self._rubbish)} in place of a result"
        elif isinstance(failure, OSError):
            cause = f"could not be run: {failure.strerror}"
        else:
            cause = "gave a result that makes no sense"
        return EngineError(f"{self._host.name} {cause}\n{advice}")


def _remark(message: Mapping[str, Any]) -> ModelRemark:
    stack = message.get("stack")
    frames = [message, *reversed(stack if isinstance(stack, list) else [])]
    places = (frame.get("location") for frame in frames if isinstance(frame, dict))
    return ModelRemark(
        message["type"] == "error" and message.get("what") != "warning",
        str(message.get("message") or message.get("what")),
        [place for place in places if isinstance(place, dict)],
    )
