"""A sweep in words and tables."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from shiftdsl._basics.text import counted, listed, number_text
from shiftdsl._output.content.charts import Curves, HeatMap
from shiftdsl._output.content.plan_words import share_text
from shiftdsl._output.content.report import Part, Report
from shiftdsl._output.content.studies import sweep_charts
from shiftdsl._output.content.studies.figures import HEADINGS, figure_cells, figure_text
from shiftdsl._output.content.studies.sweep_steps import step_parts, step_sentence
from shiftdsl._output.content.studies.words import OBJECTIVE, short_names, status_word
from shiftdsl._output.content.tables import Cell, Table, rounded_cell, share_cell
from shiftdsl._output.content.workforce_words import NOT_MONEY, mixes_money
from shiftdsl._studies.grid import settings_text
from shiftdsl._studies.sweep_result import Sweep, SweepMean, SweepRun

_MEASURES = ("Reduction", "Budget use", "Short use", "People")
_OTHER_WEIGHTS = "The weights differ, so the objectives cannot be compared."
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
        charts = [sweep_charts.shown_map(result), sweep_charts.shown_curves(result)]
        parts += map(Part, charts)
        parts += (Part(chart, page_only=True) for chart in sweep_charts.use_maps(result))
    parts += [Part(table, " ".join(_TERMS[name] for name in table.columns if name in _TERMS))]
    parts += (steps := step_parts(result))
    if not is_single:
        sheets.append(_means_table(result))
        parts += [Part(sweep_charts.by_spec_map(result), page_only=True)] * result.same_weights
        parts += [Part(cells, page_only=True)]
    if any(run.baseline_objective is not None for run in result.runs):
        baselines = _runs_table(result, "Without smoothing", result.baselines)
        parts.append(Part(baselines, page_only=True))
    if any(_may_smooth(result, spec) for spec in result.specs):
        sheets.append(_sheet(result, "Without smoothing", result.baselines))
    sheets += (
        replace(part.content, title="Steps") for part in steps if isinstance(part.content, Table)
    )
    return Report(
        title=result.title,
        lead="\n".join(filter(None, (_lead(result), step_sentence(result)))),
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
    if not result.same_weights:
        spans = (_span(means, name) for name in ("wages", "shortfall", "service_level"))
        return "\n".join(filter(None, (_OTHER_WEIGHTS, *spans)))
    shown = _span(means, result.show) if result.show != "objective" else ""
    return "\n".join(filter(None, (shown, _ranking(result, means))))


def _span(means: Sequence[SweepMean], figure: str) -> str:
    """Gives a figure's lowest and highest value, each with its settings."""
    known = sorted((m for m in means if getattr(m, figure) is not None), key=attrgetter(figure))
    texts = [figure_text(figure, getattr(mean, figure)) for mean in known]
    if len(set(texts)) < 2:
        return f"{HEADINGS[figure]}: {texts[0]} in every cell." if texts else ""
    low, high = (f"{texts[end]}, with {settings_text(known[end].settings)}" for end in (0, -1))
    return f"{HEADINGS[figure]}: from {low}, to {high}."


def _ranking(result: Sweep, means: Sequence[SweepMean]) -> str:
    is_single = len(result.specs) == 1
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


def _settings(result: Sweep, run: SweepRun) -> list[Cell]:
    return [run.settings.get(key) for key in result.varied]


def _row(run: SweepRun) -> list[Cell]:
    return [run.objective, *_measures(run), share_cell(run.gap), status_word(run.plan)]


def _runs_table(result: Sweep, title: str, runs: Sequence[SweepRun]) -> Table:
    names = short_names(result.specs)
    columns = (
        "Spec",
        *_headings(result),
        *HEADINGS.values(),
        "Objective",
        *_MEASURES,
        "Gap",
        "Status",
    )
    rows = [
        [
            names[run.spec] if len(names) > 1 else None,
            *_settings(result, run),
            *figure_cells(run),
            *_row(run),
        ]
        for run in runs
    ]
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
            *(
                run.spec,
                *_settings(result, run),
                *_row(run),
                run.plan.bound,
                run.baseline_objective,
            ),
            *(run.plan.seconds, run.plan.found_by, run.borrowed_from, *figure_cells(run)),
        )
        for run in runs
    ]
    columns = (
        "Spec",
        *result.varied,
        "Objective",
        *_MEASURES,
        "Gap",
        "Status",
        *more,
        *HEADINGS.values(),
    )
    return Table(title, columns, rows, 1 + len(result.varied))


def _means_table(result: Sweep) -> Table:
    hardness = ("Proven", "Time to prove (s)", "Gap of the rest")
    columns = [*_headings(result), "Objective", *_MEASURES, *hardness, *HEADINGS.values()]
    rows = [
        [
            *(*mean.settings.values(), rounded_cell(mean.objective), *_measures(mean)),
            *(mean.proven, rounded_cell(mean.proof_seconds), share_cell(mean.open_gap)),
            *figure_cells(mean),
        ]
        for mean in result.summary
    ]
    if any(mean.plans < len(result.specs) for mean in result.summary):
        columns.append("Plans")
        rows = [[*row, mean.plans] for row, mean in zip(rows, result.summary, strict=True)]
    return Table(f"Means over {len(result.specs)} specs", columns, rows, len(result.varied))
