"""A comparison of solvers, in words, tables and curves."""

from collections.abc import Iterator, Sequence

from shiftdsl._basics.text import counted, listed, number_text
from shiftdsl._output.content.charts import Curves, Point, Series
from shiftdsl._output.content.report import Part, Report, one_line
from shiftdsl._output.content.studies.words import OBJECTIVE, short_names, status_word
from shiftdsl._output.content.tables import Cell, Table, rounded_cell, share_cell
from shiftdsl._studies.compare import Comparison, SolverMean, SolverRun, runs_of

_RESULT = ("Status", "Objective", "Bound", "Gap", "Compile (s)", "First plan (s)", "Best plan (s)")
_ABOUT = ("Kind", "Version", "Model")
_WIDE_RANGE = 20  # a higher ratio of largest to least objective gets a logarithmic axis
_GAP = "The gap is (objective − bound) / objective. Times count from the start of the solve."


def comparison_report(result: Comparison) -> Report:
    names = short_names(result.specs)
    is_single = len(names) == 1
    by_spec = {name: [r for r in result.runs if r.spec == spec] for spec, name in names.items()}
    parts = [] if is_single else [Part(_summary(result), _SUMMARY)]
    charts = []
    for name, runs in by_spec.items():
        rows = [(*_who(result, [run]), *_result(run)) for run in runs]
        title, who = "Results" if is_single else name, _who_columns(result)
        table = Table(title, (*who, *_RESULT), rows, key_columns=len(who))
        parts.append(Part(table, _GAP if name == next(iter(by_spec)) else ""))
        if (curves := _curves(result, runs, "" if is_single else name)).points:
            charts.append(curves)
            parts.append(Part(curves, page_only=not is_single))
    if (failures := _failures(result, names)).rows:
        parts.append(Part(failures))
    about = [
        (run.solver, run.kind, run.version, _models(result, run.solver))
        for run in {run.solver: run for run in next(iter(by_spec.values()))}.values()
    ]
    parts.append(Part(Table("Solvers", ("Solver", *_ABOUT), about)))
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
    return ("Solver", "Strategy") if has_strategies else ("Solver",)


def _who(result: Comparison, runs: Sequence[SolverRun]) -> tuple[Cell, ...]:
    """Returns the cells under `_who_columns`, for runs that share a solver and strategy."""
    return (runs[0].solver, _strategy(result, runs))[: len(_who_columns(result))]


def _strategy(result: Comparison, runs: Sequence[SolverRun]) -> str | None:
    """Names the strategy that ran, and the requested one if needed to tell two rows apart."""
    ran, asked = ", ".join(sorted({r.strategy for r in runs if r.strategy})), runs[0].asked_strategy
    if asked and ran != asked and _is_side_by_side(result):
        return f"{ran or 'none'} (asked: {asked})"
    return ran or None


def _is_side_by_side(result: Comparison) -> bool:
    return len({run.asked_strategy for run in result.runs} - {None}) > 1


def _name(result: Comparison, entry: SolverRun | SolverMean) -> str:
    """Names a solver for use in a sentence, with its strategy if several are compared."""
    if entry.asked_strategy and _is_side_by_side(result):
        return f"{entry.solver} ({entry.asked_strategy})"
    return entry.solver


def _models(result: Comparison, solver: str) -> str | None:
    """Lists the models that a solver used, which can differ from spec to spec."""
    models = (run.model for run in result.runs if run.solver == solver and run.model)
    return ", ".join(dict.fromkeys(models)) or None


def _lead_of_one(result: Comparison) -> str:
    best = result.best(result.specs[0])
    if not best:
        return _no_plan(result)
    objective = number_text(best[0].plan.objective or 0)
    lead = f"{_name(result, best[0])} found the best plan, with objective {objective}, in "
    lead += f"{best[0].best_plan_seconds or 0:,.2f} s"
    lead += f"; {listed(_name(result, run) for run in best[1:])} matched it." if best[1:] else "."
    if provers := [_name(result, run) for run in best if run.plan.status == "optimal"]:
        return f"{lead} {listed(provers)} proved it optimal."
    bound = max(run.plan.bound or 0 for run in result.runs)
    if bound == best[0].plan.objective:
        return f"{lead} Another solver's bound shows it to be optimal."
    floor = f"; no plan can score below {number_text(bound)}" if bound else ""
    return f"{lead} None proved it optimal{floor}."


def _lead_of_several(result: Comparison) -> str:
    summary, count = result.summary, len(result.specs)
    wins, proofs = max(mean.best for mean in summary), max(mean.proven for mean in summary)
    if not wins:
        return _no_plan(result)
    winners = listed(_name(result, mean) for mean in summary if mean.best == wins)
    lead = f"{winners} reached the best objective most often, on {wins} of {count} specs."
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
    if failed := dict.fromkeys(_name(result, run) for run in result.runs if run.failure):
        yield f"{listed(failed)} failed; the reasons are below."
    for run in result.runs:
        where = f" on {names[run.spec]}" if len(names) > 1 else ""
        if run.plan.found_by not in (None, run.solver) and run.solver != "auto":
            name = _name(result, run)
            yield f"{name} did not improve on the plan from {run.plan.found_by}{where}."


def _failures(result: Comparison, names: dict[str, str]) -> Table:
    specs: dict[tuple[str, str], list[str]] = {}
    for run in result.runs:
        if run.failure:
            failure = _name(result, run), one_line(run.failure)
            specs.setdefault(failure, []).append(names[run.spec])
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
        f"Each solver had {terms} for a spec."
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
    strategies = ("Strategy", "Strategy asked")
    rows = [
        (
            *(run.spec, run.solver, run.kind, run.version, run.model, *_result(run)),
            *(run.plan.seconds, run.plan.found_by, one_line(run.failure or "")),
            *(run.strategy, run.asked_strategy),
        )
        for run in result.runs
    ]
    return Table("Runs", (*columns, *strategies), rows, key_columns=2)


_SUMMARY = (
    "Best counts the specs on which no solver did better. The mean objective is left out "
    "where a solver lacks a plan, and the mean gap counts only plans that have a bound."
)


def _summary(result: Comparison) -> Table:
    columns = (*_who_columns(result), "Plans", "Best", "Mean objective", "Proven")
    rows = [
        (
            *_who(result, runs_of(result, mean.solver, mean.asked_strategy)),
            *(mean.plans, mean.best, rounded_cell(mean.objective), mean.proven),
            *(rounded_cell(mean.proof_seconds), share_cell(mean.open_gap, 1)),
        )
        for mean in result.summary
    ]
    return Table("Summary", (*columns, "Their mean time (s)", "Mean gap of the rest"), rows)


def _curves(result: Comparison, runs: Sequence[SolverRun], name: str) -> Curves:
    labels = (" ".join(map(str, filter(None, _who(result, [run])))) for run in runs)
    series = [
        Series(label, _steps(run, "objective"), _steps(run, "bound"))
        for label, run in zip(labels, runs, strict=True)
    ]
    values = [y for line in series for _, y in line.points if y]
    is_wide = bool(values) and max(values) > _WIDE_RANGE * min(values)
    title = f"{name}: objective against time" if name else "Objective against time"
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
