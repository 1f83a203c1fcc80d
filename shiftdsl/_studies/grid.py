"""Reads `--vary KEY=VALUES`, and makes a problem for each combination of the values."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product

from shiftdsl._basics.diagnostics import Diagnostic, Source
from shiftdsl._basics.errors import SpecError, UsageError
from shiftdsl._basics.limits import MAX_SWEEP_CELLS
from shiftdsl._basics.text import quoted
from shiftdsl._language.setting_keys import takes_one_number
from shiftdsl._language.setting_lines import SOURCE_NAME
from shiftdsl._language.spec import Spec
from shiftdsl._loading.analysis import Demand, PathLike, Settings, as_spec
from shiftdsl._loading.baseline import scored_baseline
from shiftdsl._plan.plan import Plan
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem
from shiftdsl._studies.identity import DistinctProblems, digest, without_smoothing
from shiftdsl._studies.progress import StudyWatcher

_MOST_WRONG_CELLS = 3  # to report
_PART = re.compile(r'(?:"[^"]*"|[^,])+')
_AMOUNT = r"([0-9]{1,15}(?:\.[0-9]{1,9})?)( *(?:%|h|m|slots?))?"
_RANGE = re.compile(rf"{_AMOUNT} *\.\. *{_AMOUNT}(?: +every +{_AMOUNT})?")
# The words that may stand before and after a range, and then go with each of its values.
_PHRASE = re.compile(
    r"((?:at +most|at +least|exactly) +)?(.*?)( +(?:per +hour|each +day|days?(?: +in +a +row)?))?",
    re.DOTALL,
)


@dataclass(frozen=True)
class Cell:
    spec: str
    settings: Mapping[str, str]  # the varied settings only
    problem: Problem
    key: str  # the same for cells that are the same problem
    baseline: "Cell | None" = None  # None in a baseline


@dataclass(frozen=True)
class SweptSpec:
    """One of the specs that are swept."""

    variants: tuple[Spec, ...]  # one for each cell
    cells: tuple[Cell, ...]

    @property
    def problems(self) -> dict[str, str]:
        """Maps the digest of each cell's settings and given demand to the digest of its problem."""
        pairs = zip(self.variants, self.cells, strict=True)
        return {digest([spec.settings, spec.given_demand]): cell.key for spec, cell in pairs}


@dataclass(frozen=True)
class Grid:
    varied: Mapping[str, tuple[str, ...]]
    subjects: Mapping[str, SweptSpec]  # by name
    problems: Mapping[str, Problem]  # the distinct ones, by key
    warnings: tuple[Diagnostic, ...]
    starts: Mapping[str, Plan]  # by key: the spec's baseline, where it has one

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
    """Returns each spec's name: its path as given, or else its title. Repeats are numbered."""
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
    """Builds the grid of a sweep. Raises SpecError if any cell's settings are wrong."""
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
    starts = {
        own.key: start
        for subject in subjects.values()
        for spec, cell in zip(subject.variants, subject.cells, strict=True)
        if (start := scored_baseline(spec, cell.problem))
        for own in filter(None, (cell, cell.baseline))
    }
    return Grid(varied, subjects, catalogue.problems, tuple(dict.fromkeys(warnings)), starts)


def _variants(
    source: Spec | PathLike,
    points: Sequence[Mapping[str, str]],
    settings: Settings,
    demand: Demand | None,
) -> Iterator[Spec]:
    """Yields the spec for each point of the grid. The file need not be valid on its own."""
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
    """Whether a key affects smoothing only. With a backlog, `weights.move` also prices waits."""
    if key in ("limits.jobs_moved", "weights.job") or key.endswith((".earlier", ".later")):
        return True
    return key.startswith(("smoothing.", "peak.")) or (key == "weights.move" and not spec.backlogs)


def _common_warnings(variants: Sequence[Spec]) -> list[Diagnostic]:
    """Returns the warnings that all cells share.

    A warning in only some cells, such as no budget at 0%, is about what the user asked to try.
    """
    common = set.intersection(*({w.message for w in spec.warnings} for spec in variants))
    return [warning for warning in variants[0].warnings if warning.message in common]


def _renamed(diagnostic: Diagnostic, varied: Mapping[str, object]) -> Diagnostic:
    """Makes a diagnostic point at `--vary` instead of `--set`, if `--vary` gave the value."""
    span = diagnostic.span
    if span and span.source.name == SOURCE_NAME and span.source.text.partition("=")[0] in varied:
        return replace(diagnostic, span=replace(span, source=Source("--vary", span.source.text)))
    return diagnostic


def values_of(key: str, given: object) -> tuple[str, ...]:
    """Returns a key's distinct values. Text is parsed as on the command line; lists are not."""
    if isinstance(given, str):
        parts = filter(None, map(str.strip, _PART.findall(given)))
        values: Iterable[str] = (value for part in parts for value in _expanded(key, part))
    else:
        values = map(str, given if isinstance(given, Iterable) else [given])
    distinct: dict[str, None] = {}
    for count, value in enumerate(values, 1):
        if count > MAX_SWEEP_CELLS:
            raise too_many_cells(f"{quoted(key)} has more values than that")
        distinct[value] = None
    if not distinct:
        raise UsageError(f"{quoted(key)} has no values to try\nwrite them as 0..5 or 25%,50%")
    return tuple(distinct)


def too_many_cells(found: str) -> UsageError:
    return UsageError(
        f"a sweep may have {MAX_SWEEP_CELLS:,} cells, and {found}\n"
        'try fewer values, as in "0..100 every 10"'
    )


def _expanded(key: str, part: str) -> Iterator[str]:
    phrase = _PHRASE.fullmatch(part)
    assert phrase
    before, amounts, after = phrase.groups("")
    is_bound = before and key.startswith(("limits.", "template."))
    has_clauses = key.startswith("premium") and re.search(r"\b(between|on)\b", part)
    if ".." in part and (is_bound or takes_one_number(key)) and not has_clauses:
        yield from (before + amount + after for amount in _steps(key, amounts))
    else:
        yield part


def _steps(key: str, part: str) -> Iterator[str]:
    match = _RANGE.fullmatch(part)
    units = {unit.strip().rstrip("s") for unit in match.groups()[1::2] if unit} if match else set()
    if not match or len(units) > 1:
        raise _not_a_range(key, part, 'write "0..5" or "25%..100% every 25%", or list the values')
    first, last, step = (Decimal(number or 1) for number in match.groups()[::2])
    unit = "".join(units).replace("slot", " slots")
    if match[5] is None and (first % 1 or last % 1 or unit in ("%", "m")):
        raise _not_a_range(key, part, f'give its step, as in "{part} every …", or list the values')
    if last < first or not step:
        raise _not_a_range(key, part, "it must run upwards, in steps of more than 0")
    for number in range(int((last - first) / step) + 1):
        yield f"{(first + number * step).normalize():f}{unit}"


def _not_a_range(key: str, part: str, hint: str) -> UsageError:
    return UsageError(f"{quoted(part)} is not a range of values for {quoted(key)}\n{hint}")
