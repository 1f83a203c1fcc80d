"""A sweep in words and tables."""

from collections import Counter
from collections.abc import Iterator, Sequence

from shiftdsl._basics.text import counted, listed, number_text
from shiftdsl._output.content.charts import Curves, HeatMap
from shiftdsl._output.content.plan_words import share_text
from shiftdsl._output.content.report import Part, Report
from shiftdsl._output.content.studies import sweep_charts
from shiftdsl._output.content.studies.words import OBJECTIVE, short_names, status_word
from shiftdsl._output.content.tables import Cell, Table, rounded_cell, share_cell
from shiftdsl._output.content.workforce_words import NOT_MONEY, mixes_money
from shiftdsl._studies.grid import settings_text
from shiftdsl._studies.sweep_result import Sweep, SweepMean, SweepRun

_MEASURES = ("Reduction", "Budget use", "Short use", "People")
_TERMS = {
    "Reduction": "Reduction is against the same spec without smoothing.",
    "Budget use": "Budget use is the demand moved, of what may move.",
    "Short use": "Short use is the short shifts used, of those allowed.",
    "People": "People are those on tours and rotas, plus the others of a working day.",
    "Proven": "Proven counts the specs solved to optimality. Each spec weighs the same in a mean.",
}


def sweep_report(result: Sweep) -> Report:
    is_single = len(result.specs) == 1
    cells = _runs_table(result, "Cells", result.runs)
    table = cells if is_single else _means_table(result).without_empty_columns()
    sheets = [_sheet(result, "Cells", result.runs)]
    parts: list[Part] = []
    charts: list[Curves | HeatMap] = []
    if any(mean.objective is not None for mean in result.summary):
        charts = [sweep_charts.objective_map(result), sweep_charts.objective_curves(result)]
        parts += map(Part, charts)
        parts += (Part(chart, page_only=True) for chart in sweep_charts.use_maps(result))
    parts += [Part(table, " ".join(_TERMS[name] for name in table.columns if name in _TERMS))]
    if not is_single:
        sheets.append(_means_table(result))
        parts += [Part(sweep_charts.by_spec_map(result), page_only=True)]
        parts += [Part(cells, page_only=True)]
    if any(run.baseline_objective is not None for run in result.runs):
        baselines = _runs_table(result, "Without smoothing", result.baselines)
        parts.append(Part(baselines, page_only=True))
    if any(_may_smooth(result, spec) for spec in result.specs):
        sheets.append(_sheet(result, "Without smoothing", result.baselines))
    return Report(
        title=result.title,
        lead=_lead(result),
        caveats=list(_caveats(result)),
        parts=parts,
        method=_method(result),
        main_charts=charts,
        sheets=sheets,
    )


def _lead(result: Sweep) -> str:
    is_single = len(result.specs) == 1
    means = [mean for mean in result.summary if mean.objective is not None]
    if not means:
        if all(run.plan.status == "infeasible" for run in result.runs):
            return "No plan exists with any of these settings."
        if result.interrupted:
            return "The sweep stopped too early to give an answer."
        return f"None of these settings gave a plan{'' if is_single else ' for every spec'}."
    best = min(means, key=lambda mean: mean.objective or 0)
    worst = max(means, key=lambda mean: mean.objective or 0)
    subject = "objective" if is_single else f"mean objective of the {len(result.specs)} specs"
    low, high = (sweep_charts.objective_text(result, mean.objective) for mean in (best, worst))
    cut = ""
    if best.reduction:
        share = share_text(best.reduction)
        cut = f", {share} less" if is_single else f", where a spec averages {share} less"
        cut += " than without smoothing"
    if best.objective == worst.objective and len(means) > 1:
        which = "" if len(means) == len(result.summary) else " that has a plan"
        return f"The {subject} is {low} with every setting{which}{cut}."
    ties = sum(mean.objective == best.objective for mean in means) - 1
    also = f" (and {counted(ties, 'other setting')})" if ties else ""
    lead = f"The lowest {subject} is {low}, with {settings_text(best.settings)}{also}{cut}."
    if worst is best:
        return lead
    return f"{lead} The highest is {high}, with {settings_text(worst.settings)}."


def _caveats(result: Sweep) -> Iterator[str]:
    runs = [*result.runs, *(b for b in result.baselines if _may_smooth(result, b.spec))]
    if result.interrupted:
        yield "The sweep was interrupted, so not every cell had its full time."
    failures = Counter("\n".join(r.plan.messages) for r in runs if r.plan.stopped_by == "error")
    for message, count in failures.items():
        yield f"{counted(count, 'solve')} failed: {message}"
    if len({run.plan.slot_minutes for run in result.runs}) > 1:
        yield "Shortfall and surplus count in slots, so a shorter slot gives a higher objective."
    if any(mixes_money(run.plan) for run in result.runs):
        yield f"{NOT_MONEY} Nor is a reduction of it a saving."
    words = Counter(status_word(run.plan) for run in result.runs)
    if 0 < words["infeasible"] < len(result.runs):
        yield f"No plan exists in {counted(words['infeasible'], 'cell')}."
    if words["no plan"]:
        yield f"No plan was found in time in {counted(words['no plan'], 'cell')}."
    if open_runs := [run for run in result.runs if run.plan.status == "feasible"]:
        total = counted(len(result.runs), "cell")
        yield f"In {len(open_runs):,} of {total}, the plan is not proven optimal."
    baselines = {run.plan.status for run in runs[len(result.runs) :]}
    if "feasible" in baselines:
        yield "A plan without smoothing is not proven optimal, so a reduction may be overstated."
    if baselines & {"infeasible", "unknown"}:
        yield "A reduction is missing where there is no plan without smoothing."


def _may_smooth(result: Sweep, spec: str) -> bool:
    return any(run.plan.peaks or run.plan.jobs for run in result.runs if run.spec == spec)


def _method(result: Sweep) -> str:
    limit = f" for up to {number_text(result.time_limit)} s" if result.time_limit else ""
    borrowed = sum(run.borrowed_from is not None for run in result.runs)
    taken = f"{counted(borrowed, 'cell')} took one" if borrowed else "none needed one"
    names = list(short_names(result.specs).values())
    return (
        f"Each cell was solved with {result.solver}{limit}, and then offered the other cells' "
        f"plans; {taken}. {OBJECTIVE}"
        + (f" The means are over {listed(names)}." if len(names) > 1 else "")
    )


def _measures(row: SweepRun | SweepMean) -> list[Cell]:
    people = row.people if isinstance(row.people, int) else rounded_cell(row.people)
    return [*map(share_cell, (row.reduction, row.budget_use, row.short_use)), people]


def _row(result: Sweep, run: SweepRun) -> list[Cell]:
    settings = (run.settings.get(key) for key in result.varied)
    return [*settings, run.objective, *_measures(run), share_cell(run.gap), status_word(run.plan)]


def _runs_table(result: Sweep, title: str, runs: Sequence[SweepRun]) -> Table:
    names = short_names(result.specs)
    columns = ("Spec", *_headings(result), "Objective", *_MEASURES, "Gap", "Status")
    rows = [[names[run.spec] if len(names) > 1 else None, *_row(result, run)] for run in runs]
    return Table(title, columns, rows, 1 + len(result.varied)).without_empty_columns()


def _headings(result: Sweep) -> list[str]:
    """Returns the varied keys' last words if those are distinct: full keys overflow 80 columns."""
    for words in (1, 2):
        headings = [" ".join(key.split(".")[-words:]) for key in result.varied]
        if len(set(headings)) == len(headings):
            return headings
    return list(result.varied)


def _sheet(result: Sweep, title: str, runs: Sequence[SweepRun]) -> Table:
    more = ("Bound", "Objective without smoothing", "Time (s)", "Found by", "Borrowed from")
    rows = [
        (
            *(run.spec, *_row(result, run), run.plan.bound, run.baseline_objective),
            *(run.plan.seconds, run.plan.found_by, run.borrowed_from),
        )
        for run in runs
    ]
    columns = ("Spec", *result.varied, "Objective", *_MEASURES, "Gap", "Status", *more)
    return Table(title, columns, rows, 1 + len(result.varied))


def _means_table(result: Sweep) -> Table:
    hardness = ("Proven", "Time to prove (s)", "Gap of the rest")
    columns = [*_headings(result), "Objective", *_MEASURES, *hardness]
    rows = [
        [
            *(*mean.settings.values(), rounded_cell(mean.objective), *_measures(mean)),
            *(mean.proven, rounded_cell(mean.proof_seconds), share_cell(mean.open_gap)),
        ]
        for mean in result.summary
    ]
    if any(mean.plans < len(result.specs) for mean in result.summary):
        columns.append("Plans")
        rows = [[*row, mean.plans] for row, mean in zip(rows, result.summary, strict=True)]
    return Table(f"Means over {len(result.specs)} specs", columns, rows, len(result.varied))
