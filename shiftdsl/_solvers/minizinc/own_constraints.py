"""The paper's model together with constraints that a user wrote in MiniZinc.

They may ask for people whom demand does not, so our argument for big M fails, and a wide guess
stands in for it.
"""

import math
import re
from collections import Counter
from collections.abc import Generator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from shiftdsl._basics.diagnostics import Source, Span, error
from shiftdsl._basics.errors import EngineError, SpecError
from shiftdsl._basics.text import listed, printable, quoted
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.head_counts import ample_crew
from shiftdsl._solvers.common.interface import (
    WITHIN_BIG_M,
    Attempt,
    Bound,
    Caveat,
    Event,
    Infeasible,
)
from shiftdsl._solvers.minizinc.data.compiler import problem_data
from shiftdsl._solvers.minizinc.data.model_files import file_text, model_text
from shiftdsl._solvers.minizinc.data.names import name_data
from shiftdsl._solvers.minizinc.data.sizes import Ranges, ranges_within
from shiftdsl._solvers.minizinc.engine.host import Host
from shiftdsl._solvers.minizinc.engine.launch import ModelRemark
from shiftdsl._solvers.minizinc.whole import WIDENING, WholeSearch

# The model's names that depend on how demand is met, and not only on who works when.
COVER_NAMES = frozenset(
    {"u", "o", "m_down", "m_up", "lent", "deferred", "resumed", "pile", "objective"}
    | {"carried", "borrowed", "further_work", "further_costs", "loans", "shortfalls"}
)
_X_IS_BY_OPTION = (
    " Beware that some shifts of this spec have several options, so x[s, d, k] is not the people "
    "of shift s: people(s, d, k) is."
)
_OWN_FILE = re.compile(r"own-(\d+)\.mzn$")
# MiniZinc only warns of an index out of range, and takes the condition around it for false.
_UNDEFINED = re.compile(r"undefined result becomes false in Boolean context\s*\((.*)\)", re.DOTALL)


def open_model(sources: Sequence[Source]) -> str:
    """Returns the paper's model with what these constraints need, but without them."""
    files = ["own_constraints.mzn", *(["own_cover.mzn"] if _words(sources) & COVER_NAMES else [])]
    return "\n".join([model_text("paper", has_names=True), *map(file_text, files)])


def caveat(sources: Sequence[Source], problem: Problem, most: int) -> str:
    names, words = listed(quoted(source.name, 1000) for source in sources), _words(sources)
    may_mistake_x = "x" in words and not words & {"shift_of", "options_of"}
    return (
        f"The constraints of {names} apply. A proof or a bound holds only {WITHIN_BIG_M}: for "
        f"plans with at most {most:,} people of a role on one shift and day."
    ) + (_X_IS_BY_OPTION if may_mistake_x and len(problem.options) > len(problem.shifts) else "")


def _words(sources: Sequence[Source]) -> set[str]:
    return {word for source in sources for word in re.findall(r"\w+", source.text)}


class ConstrainedSearch(WholeSearch):
    def __init__(
        self, host: Host, problem: Problem, attempt: Attempt, sources: Sequence[Source]
    ) -> None:
        self._sources, self._most = sources, 0
        super().__init__(host, "paper", problem, attempt)

    @cached_property
    def _files(self) -> dict[str, str]:
        data = "\n".join([problem_data(self.problem, self._arrays), *name_data(self.problem)])
        own = {f"own-{n}.mzn": source.text for n, source in enumerate(self._sources)}
        return {"model.mzn": open_model(self._sources), **own, "problem.dzn": data}

    def search(self, seconds: float = math.inf) -> Generator[Event, None, bool]:
        """Searches within the guess at big M, and again within a wider one if that is too tight."""
        proofs = yield from self._search_once(seconds)
        within = self._most
        if self._is_tight(proofs) and not self.attempt.is_over:
            self._most *= WIDENING
            # A solver that cannot count so far has still proved its point for the first guess.
            with suppress(EngineError):
                self._ranges = self._next_ranges()
                wider = yield from self._search_once(seconds)
                if self.best or Infeasible() in wider:
                    proofs, within = wider, self._most
        if self.best or Infeasible() in proofs:
            yield from (Caveat(caveat(self._sources, self.problem, within)), *proofs)
        return Infeasible() in proofs

    def _search_once(self, seconds: float) -> Generator[Event, None, list[Event]]:
        """Yields plans, and returns the bounds: those must wait, as a wider search may follow."""
        proofs: list[Event] = []
        for event in self._run(seconds):
            if isinstance(event, Bound | Infeasible):
                proofs.append(event)
            else:
                yield event
        return proofs

    def _is_tight(self, proofs: list[Event]) -> bool:
        """Whether big M holds no plan, or the best one has a crew as large as it allows."""
        if self.best is None:
            return Infeasible() in proofs
        crews = Counter[tuple[int, ...]]()
        for key, people in self.best.staffing.items():
            crews[key[:3]] += people
        return self._most in crews.values()

    def _next_ranges(self) -> Ranges:
        self._provisional, self._most = None, self._most or ample_crew(self._arrays)
        return ranges_within(self.problem, self._arrays, self._name, self.is_mip, self._most)

    def _heed(self, remark: ModelRemark) -> None:
        undefined = _UNDEFINED.search(remark.text)
        span = next(filter(None, map(self._span, remark.places)), None)
        if span and (remark.is_error or undefined):
            text = undefined[1] if undefined else remark.text
            raise SpecError(error(printable(" ".join(text.split())), span))

    def _span(self, place: Mapping[str, Any]) -> Span | None:
        if not (own := _OWN_FILE.search(str(place.get("filename")))):
            return None
        source = self._sources[int(own[1])]

        def offset(end: str) -> int:
            line = min(place[f"{end}Line"], len(source.line_starts))
            return int(min(source.line_starts[line - 1] + place[f"{end}Column"], len(source.text)))

        return Span(source, max(0, offset("first") - 1), offset("last"))
