"""Tells when two problems are the same one, in this run or in a saved one."""

import hashlib
import json
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from typing import Any

from shiftdsl._problem.problem import Problem


def digest(value: Any) -> str:
    """Equal for equal content, on any machine. Saved sweeps depend on its exact form."""
    text = json.dumps(value, default=_plain, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _plain(value: Any) -> Any:
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, frozenset):
        return sorted(value)
    if is_dataclass(value):
        # A field that is added with a default then leaves the digests of old problems as they are.
        pairs = ((field, getattr(value, field.name)) for field in fields(value))
        return {field.name: item for field, item in pairs if item != field.default}
    raise TypeError(f"{type(value).__name__} has no digest")


def without_smoothing(problem: Problem) -> Problem:
    return replace(problem, peaks=())


def essence(problem: Problem) -> Problem:
    """The problem less what cannot matter: it has the same plans, at the same objectives."""
    peaks = tuple(peak for peak in problem.peaks if peak.budget and peak.window)
    problem = replace(problem, peaks=peaks, move_weight=problem.move_weight * bool(peaks))
    if problem.short_share == 1 or not any(map(problem.is_short, problem.shifts)):
        return replace(problem, short_share=Fraction(1))
    return problem


class DistinctProblems:
    """The distinct problems of a study by digest. Those with the same shifts share them."""

    def __init__(self) -> None:
        self.problems: dict[str, Problem] = {}
        self._families: list[tuple[Problem, str]] = []

    def add(self, problem: Problem) -> tuple[Problem, str]:
        """An equal problem that takes less memory, and the digest of its essence."""
        relative, family = self._family(problem)
        problem = replace(problem, shifts=relative.shifts, options=relative.options)
        core = essence(problem)
        key = digest([family, replace(core, title="", shifts=(), options=())])
        self.problems.setdefault(key, core)
        return problem, key

    def _family(self, problem: Problem) -> tuple[Problem, str]:
        for relative, family in reversed(self._families):
            if (relative.shifts, relative.options) == (problem.shifts, problem.options):
                return relative, family
        self._families.append((problem, digest([problem.shifts, problem.options])))
        return self._families[-1]
