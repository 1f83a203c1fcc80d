"""A comparison of solvers, in words, tables and curves."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from shiftdsl._basics.text import counted, listed, number_text
from shiftdsl._output.content.charts import Curves, Point, Series
from shiftdsl._output.content.report import Part, Report, one_line
from shiftdsl._output.content.studies.words import OBJECTIVE, short_names, status_word
from shiftdsl._output.content.tables import Cell, Table, rounded_cell, share_cell
from shiftdsl._output.content.workforce_words import NOT_MONEY, mixes_money
from shiftdsl._studies.compare import Comparison, SolverMean, SolverRun, contender, contenders

_RESULT = ("Status", "Objective", "Bound", "Gap", "Compile (s)", "First plan (s)", "Best plan (s)")
_Choice = Literal["strategy", "model"]
_CHOICES: tuple[_Choice, ...] = ("strategy", "model")
_OF_SEEDS = ("Spread", "Lowest", "Highest")
_ABOUT = ("Kind", "Version", "Model")
_WIDE_RANGE = 20  # a higher ratio of largest to least objective gets a logarithmic axis
_SPREAD = (
    "These are of the objective, and are left out where a seed gave no plan. "
    "The spread is the standard deviation."
)
_GAP = "The gap is (objective − bound) / objective. Times count from the start of the solve."


def comparison_report(result: Comparison) -> Report:
    names = short_names(result.specs)
    is_single = len(names) == 1
    by_spec = {name: [r for r in result.runs if r.spec == spec] for spec, name in names.items()}
    parts = [] if is_single else [Part(_summary(result), _SUMMARY)]
    charts = []
    for name, runs in by_spec.items():
        has_seeds, who = len(result.seeds) > 1, _who_columns(result)
        if has_seeds:
            spread = _spread(
                result, runs, "Over the seeds" if is_single else f"{name}: over the seeds"
            )
            parts.append(Part(spread, _SPREAD if name == next(iter(by_spec)) else ""))
            who = (*who, "Seed")
        rows = [(*(*_who(result, [run]), run.seed)[: len(who)], *_result(run)) for run in runs]
        table = Table("Results" if is_single else name, (*who, *_RESULT), rows, len(who))
        explains_gap = name == next(iter(by_spec)) and any(r.plan.bound for r in result.runs)
        parts.append(Part(table.without_empty_columns(), _GAP if explains_gap else ""))
        if (curves := _curves(result, runs, "" if is_single else name)).points:
            charts.append(curves)
            parts.append(Part(curves, page_only=not is_single))
    if (failures := _failures(result, names)).rows:
        parts.append(Part(failures))
    about = [
        (run.solver, run.kind, run.version, _models(result, run.solver))
        for run in {run.solver: run for run in next(iter(by_spec.values()))}.values()
    ]
    parts.append(Part(Table("Solvers", ("Solver", *_ABOUT), about).without_empty_columns()))
    return Report(
        title=result.title,
        lead=_lead_of_one(result) if is_single else _lead_of_several(result),
        caveats=list(dict.fromkeys(_caveats(result, names))),
        parts=parts,
        method=_method(result),
        main_charts=charts,
        sheets=[_all_runs(result), _summary(result)],
    )


def _who_columns(result: Comparison) -> tuple[str, ...]:
    has_strategies = any(run.asked_strategy for run in result.runs)
    return ("Solver", "Strategy", "Model")[: 1 + has_strategies + _varies(result, "model")]


def _who(result: Comparison, runs: Sequence[SolverRun]) -> tuple[Cell, ...]:
    """Returns the cells under `_who_columns`, for the runs of one contender."""
    cells = runs[0].solver, _as_run(result, runs, "strategy"), _as_run(result, runs, "model")
    return cells[: len(_who_columns(result))]


def _as_run(result: Comparison, runs: Sequence[SolverRun], choice: _Choice) -> str | None:
    """Names the strategy or model that ran, and the one asked for if that tells rows apart."""
    ran = ", ".join(sorted({getattr(run, choice) for run in runs} - {None}))
    asked = _asked(runs[0], choice)
    if asked and ran != asked and _varies(result, choice):
        return f"{ran or 'none'} (asked: {asked})"
    return ran or None


def _asked(entry: SolverRun | SolverMean, choice: _Choice) -> str | None:
    return entry.asked_strategy if choice == "strategy" else entry.asked_model


def _varies(result: Comparison, choice: _Choice) -> bool:
    return len({_asked(run, choice) for run in result.runs} - {None}) > 1


def _name(result: Comparison, entry: SolverRun | SolverMean) -> str:
    """Names a solver for use in a sentence, with its strategy and model where those vary."""
    choices = (_asked(entry, choice) for choice in _CHOICES if _varies(result, choice))
    ways = ", ".join(filter(None, choices))
    return f"{entry.solver} ({ways})" if ways else entry.solver


def _models(result: Comparison, solver: str) -> str | None:
    """Lists the models that a solver used, which can differ from spec to spec."""
    models = (run.model for run in result.runs if run.solver == solver and run.model)
    return ", ".join(dict.fromkeys(models)) or None


def _lead_of_one(result: Comparison) -> str:
    best = result.best(result.specs[0])
    if not best:
        return _no_plan(result)
    first, *others = dict.fromkeys(_name(result, run) for run in best)
    objective = number_text(best[0].plan.objective or 0)
    lead = f"{_best_mean(result)}{first} found the best plan, with objective {objective}, in "
    lead += f"{best[0].best_plan_seconds or 0:,.2f} s"
    lead += f"; {listed(others)} matched it." if others else "."
    if provers := dict.fromkeys(_name(result, r) for r in best if r.plan.status == "optimal"):
        return f"{lead} {listed(provers)} proved it optimal."
    bound = max(run.plan.bound or 0 for run in result.runs)
    if bound == best[0].plan.objective:
        return f"{lead} Another solver's bound shows it to be optimal."
    floor = f"; no plan can score below {number_text(bound)}" if bound else ""
    return f"{lead} None proved it optimal{floor}."


def _best_mean(result: Comparison) -> str:
    means = {_name(result, each): each.objective for each in result.summary}
    least = min((mean for mean in means.values() if mean is not None), default=None)
    if least is None or len(result.seeds) == 1:
        return ""
    winners = listed(name for name, mean in means.items() if mean == least)
    seeds = counted(len(result.seeds), "seed")
    return (
        f"Over {seeds}, {winners} had the lowest mean objective: {number_text(round(least, 2))}.\n"
    )


def _lead_of_several(result: Comparison) -> str:
    summary, count = result.summary, len(result.specs) * len(result.seeds)
    cases = "specs" if len(result.seeds) == 1 else "pairs of a spec and a seed"
    wins, proofs = max(mean.best for mean in summary), max(mean.proven for mean in summary)
    if not wins:
        return _no_plan(result)
    winners = listed(_name(result, mean) for mean in summary if mean.best == wins)
    lead = f"{winners} reached the best objective most often, on {wins} of {count} {cases}."
    lead = _best_mean(result) + lead
    if not proofs:
        return f"{lead} No solver proved a plan optimal."
    provers = listed(_name(result, mean) for mean in summary if mean.proven == proofs)
    return f"{lead} {provers} proved the most plans optimal: {proofs}."


def _no_plan(result: Comparison) -> str:
    if {run.spec for run in result.runs if run.plan.status == "infeasible"} == set(result.specs):
        return "No plan exists: the rules cannot all be kept."
    return "No solver found a plan, though one may exist."


def _caveats(result: Comparison, names: dict[str, str]) -> Iterator[str]:
    if result.interrupted:
        yield "The comparison was interrupted, so not every solver had its full time."
    if any(mixes_money(run.plan) for run in result.runs):
        yield NOT_MONEY
    if failed := dict.fromkeys(_name(result, run) for run in result.runs if run.failure):
        yield f"{listed(failed)} failed; the reasons are below."
    late = (run for run in result.runs if run.model and run.plan.compile_seconds is None)
    if slow := dict.fromkeys(_name(result, run) for run in late if run.plan.stopped_by == "time"):
        yield f"MiniZinc was still compiling for {listed(slow)} when the time was up."
    for run in result.runs:
        where = f" on {names[run.spec]}" if len(names) > 1 else ""
        if run.plan.found_by not in (None, run.solver) and run.solver != "auto":
            name = _name(result, run)
            yield f"{name} did not improve on the plan from {run.plan.found_by}{where}."


def _failures(result: Comparison, names: dict[str, str]) -> Table:
    specs: dict[tuple[str, str], dict[str, None]] = {}
    for run in result.runs:
        if run.failure:
            failure = _name(result, run), one_line(run.failure)
            specs.setdefault(failure, {})[names[run.spec]] = None
    rows = [
        (solver, why if len(where) == len(names) else f"on {listed(where)}: {why}")
        for (solver, why), where in specs.items()
    ]
    return Table("Failures", ("Solver", "Why"), rows)


def _method(result: Comparison) -> str:
    terms = f"{number_text(result.time_limit)} s and {counted(result.threads, 'thread')}"
    start = "from a plan of our own search" if result.warm else "cold, with no plan to beat"
    has_minizinc = any(run.model for run in result.runs)
    return (
        f"Each solver had {terms} for a spec{' and a seed' * (len(result.seeds) > 1)}."
        + (f" MiniZinc solvers started {start}." if has_minizinc else "")
        + f" {OBJECTIVE}"
    )


def _result(run: SolverRun) -> list[Cell]:
    plan = run.plan
    times = (plan.compile_seconds, run.first_plan_seconds, run.best_plan_seconds)
    figures = (plan.objective, plan.bound, share_cell(plan.gap, 1))
    return [status_word(plan), *figures, *(rounded_cell(time, 2) for time in times)]


def _all_runs(result: Comparison) -> Table:
    columns = ("Spec", "Solver", *_ABOUT, *_RESULT, "Time (s)", "Found by", "Failure")
    asked = ("Strategy", "Strategy asked", "Model asked", "Seed")
    rows = [
        (
            *(run.spec, run.solver, run.kind, run.version, run.model, *_result(run)),
            *(run.plan.seconds, run.plan.found_by, one_line(run.failure or "")),
            *(run.strategy, run.asked_strategy, run.asked_model, run.seed),
        )
        for run in result.runs
    ]
    return Table("Runs", (*columns, *asked), rows, key_columns=2)


_SUMMARY = (
    "Best counts the runs that no solver beat on their spec and seed. The mean objective is left "
    "out where a solver lacks a plan, and the mean gap counts only plans that have a bound."
)


def _summary(result: Comparison) -> Table:
    runs, has_seeds = contenders(result.runs), len(result.seeds) > 1
    rows = [
        (
            *_who(result, runs[contender(mean)]),
            *(mean.plans, mean.best, rounded_cell(mean.objective), mean.proven),
            *(rounded_cell(mean.proof_seconds), share_cell(mean.open_gap, 1)),
            *(_spread_cells(mean) if has_seeds else ()),
        )
        for mean in result.summary
    ]
    columns = (
        *(*_who_columns(result), "Plans", "Best", "Mean objective", "Proven"),
        *("Their mean time (s)", "Mean gap of the rest", *(_OF_SEEDS if has_seeds else ())),
    )
    return Table("Summary", columns, rows, len(_who_columns(result)))


def _spread(result: Comparison, runs: Sequence[SolverRun], title: str) -> Table:
    """Returns each contender's mean and spread, for the runs on one spec."""
    who, groups = _who_columns(result), contenders(runs)
    rows = [
        (
            *_who(result, groups[contender(mean)]),
            *(mean.plans, mean.proven, rounded_cell(mean.objective), *_spread_cells(mean)),
        )
        for mean in replace(result, runs=tuple(runs)).summary
    ]
    return Table(title, (*who, "Plans", "Proven", "Mean", *_OF_SEEDS), rows, len(who))


def _spread_cells(mean: SolverMean) -> Iterator[Cell]:
    return map(rounded_cell, (mean.standard_deviation, mean.lowest, mean.highest))


def _curves(result: Comparison, runs: Sequence[SolverRun], name: str) -> Curves:
    """Returns the curves of the first seed: those of all would be too many to tell apart."""
    runs = [run for run in runs if run.seed == result.seeds[0]]
    labels = (" ".join(map(str, filter(None, _who(result, [run])))) for run in runs)
    series = [
        Series(label, _steps(run, "objective"), _steps(run, "bound"))
        for label, run in zip(labels, runs, strict=True)
    ]
    values = [y for line in series for _, y in line.points if y]
    is_wide = bool(values) and max(values) > _WIDE_RANGE * min(values)
    title = f"{name}: objective against time" if name else "Objective against time"
    title += f", seed {result.seeds[0]}" if len(result.seeds) > 1 else ""
    end = max((x for line in series for x, _ in (*line.points, *line.bound)), default=0)
    return Curves(
        title, "Seconds", "Objective", series, x_end=end, is_stepped=True, is_logarithmic=is_wide
    )


def _steps(run: SolverRun, field: str) -> list[Point]:
    """Each change of the objective or the bound, and its value at the end."""
    points: list[Point] = []
    for point in run.plan.history:
        if (value := getattr(point, field)) is not None and not (points and points[-1][1] == value):
            points.append((point.seconds, value))
    return [*points, (max(run.plan.seconds, points[-1][0]), points[-1][1])] if points else []
