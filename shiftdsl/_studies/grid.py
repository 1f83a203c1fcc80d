"""Lays out a sweep: the checked problem of every cell, before anything is solved."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from shiftdsl._basics.diagnostics import Diagnostic, Source
from shiftdsl._basics.errors import SpecError, UsageError
from shiftdsl._basics.limits import MAX_SWEEP_CELLS
from shiftdsl._language.setting_lines import SOURCE_NAME
from shiftdsl._language.spec import Spec
from shiftdsl._loading.analysis import Demand, PathLike, Settings, as_spec
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem
from shiftdsl._studies.identity import DistinctProblems, digest, without_smoothing
from shiftdsl._studies.progress import StudyWatcher
from shiftdsl._studies.values import too_many_cells, values_of

_MOST_WRONG_CELLS = 3  # to report


@dataclass(frozen=True)
class Cell:
    spec: str
    settings: Mapping[str, str]  # the varied ones
    problem: Problem
    key: str  # the same for cells that are the same problem
    baseline: "Cell | None" = None  # None in a baseline


@dataclass(frozen=True)
class SweptSpec:
    """One of the specs that are swept."""

    variants: tuple[Spec, ...]  # one a cell
    cells: tuple[Cell, ...]

    @property
    def problems(self) -> dict[str, str]:
        """The problem that each set of settings gave, all as digests."""
        pairs = zip(self.variants, self.cells, strict=True)
        return {digest([spec.settings, spec.given_demand]): cell.key for spec, cell in pairs}


@dataclass(frozen=True)
class Grid:
    varied: Mapping[str, tuple[str, ...]]
    subjects: Mapping[str, SweptSpec]  # by name
    problems: Mapping[str, Problem]  # the distinct ones, by key
    warnings: tuple[Diagnostic, ...]

    @property
    def specs(self) -> list[Spec]:
        return [spec for subject in self.subjects.values() for spec in subject.variants]

    @property
    def cells(self) -> list[Cell]:
        return [cell for subject in self.subjects.values() for cell in subject.cells]

    @property
    def baselines(self) -> list[Cell]:
        baselines = filter(None, (cell.baseline for cell in self.cells))
        return list({(b.spec, *b.settings.values()): b for b in baselines}.values())


def settings_text(settings: Mapping[str, str]) -> str:
    return ", ".join(f"{key}={value}" for key, value in settings.items())


def spec_names(specs: Iterable[Spec]) -> list[str]:
    """The path as it was given, or else the title; numbered where one repeats."""
    names: list[str] = []
    seen: Counter[str] = Counter()
    for spec in specs:
        name = stem = str(spec.path or spec.title)
        while name in names:
            seen[stem] += 1
            name = f"{stem} ({seen[stem] + 1})"
        names.append(name)
    if not names:
        raise UsageError("give at least one spec")
    return names


def lay_out(
    sources: Sequence[Spec | PathLike],
    vary: Mapping[str, object],
    settings: Settings | None,
    demand: Demand | None,
    watcher: StudyWatcher,
) -> Grid:
    """Raises SpecError where any cell's settings are wrong."""
    varied = {key: values_of(key, given) for key, given in vary.items()}
    if not varied:
        raise UsageError("a sweep needs a key to vary\ntry --vary smoothing.reach=0..5")
    total = len(sources) * math.prod(map(len, varied.values()))
    if total > MAX_SWEEP_CELLS:
        raise too_many_cells(f"this one has {total:,}")
    points = [dict(zip(varied, values, strict=True)) for values in product(*varied.values())]
    by_spec: list[list[Spec]] = []
    for source in sources:
        by_spec.append([])
        for spec in _variants(source, points, settings or {}, demand):
            by_spec[-1].append(spec)
            watcher.announce("Checking the cells", sum(map(len, by_spec)) / total / 2)
    catalogue = DistinctProblems()
    subjects: dict[str, SweptSpec] = {}
    for name, variants in zip(spec_names(v[0] for v in by_spec), by_spec, strict=True):
        watcher.announce("Checking the cells", (1 + len(subjects) / len(sources)) / 2)
        cells = (_cell(name, *pair, catalogue) for pair in zip(points, variants, strict=True))
        subjects[name] = SweptSpec(tuple(variants), tuple(cells))
    warnings = (_renamed(w, varied) for variants in by_spec for w in _common_warnings(variants))
    return Grid(varied, subjects, catalogue.problems, tuple(dict.fromkeys(warnings)))


def _variants(
    source: Spec | PathLike,
    points: Sequence[Mapping[str, str]],
    settings: Settings,
    demand: Demand | None,
) -> Iterator[Spec]:
    """A file need not be a whole spec without the varied entries."""
    wrong: dict[tuple[str, ...], tuple[Mapping[str, str], list[Diagnostic]]] = {}
    failures = 0
    for point in points:
        try:
            source = as_spec(source, {**settings, **point}, demand)
        except SpecError as failure:
            failures += 1
            errors = [_renamed(d, point) for d in failure.diagnostics if d.severity == "error"]
            wrong.setdefault(tuple(error.message for error in errors), (point, errors))
        else:
            demand = None  # the spec keeps it from here on
            yield source
    diagnostics: dict[Diagnostic, None] = {}
    for point, errors in list(wrong.values())[:_MOST_WRONG_CELLS]:
        diagnostics |= dict.fromkeys(errors)
        is_everywhere = failures == len(points) and len(wrong) == 1
        if not is_everywhere and any(error.file != "--vary" for error in errors):
            diagnostics[Diagnostic("note", f"that is in the cell {settings_text(point)}")] = None
    if diagnostics:
        raise SpecError(*diagnostics)


def _cell(name: str, point: Mapping[str, str], spec: Spec, catalogue: DistinctProblems) -> Cell:
    problem, key = catalogue.add(build_problem(spec))
    others = {key: value for key, value in point.items() if not _is_smoothing(key, spec)}
    baseline = Cell(name, others, *catalogue.add(without_smoothing(problem)))
    return Cell(name, point, problem, key, baseline)


def _is_smoothing(key: str, spec: Spec) -> bool:
    """A backlog stays without smoothing, and so does the price of its waits."""
    return key.startswith(("smoothing.", "peak.")) or (key == "weights.move" and not spec.backlogs)


def _common_warnings(variants: Sequence[Spec]) -> list[Diagnostic]:
    """What holds for only some cells, such as no budget at 0%, is what the user asked to try."""
    common = set.intersection(*({w.message for w in spec.warnings} for spec in variants))
    return [warning for warning in variants[0].warnings if warning.message in common]


def _renamed(diagnostic: Diagnostic, varied: Mapping[str, object]) -> Diagnostic:
    """Points at `--vary` where that, and not `--set`, gave the value."""
    span = diagnostic.span
    if span and span.source.name == SOURCE_NAME and span.source.text.partition("=")[0] in varied:
        return replace(diagnostic, span=replace(span, source=Source("--vary", span.source.text)))
    return diagnostic
