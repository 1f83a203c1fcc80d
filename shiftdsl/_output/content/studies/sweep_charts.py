"""A sweep as heat maps and curves. The first key runs across, and the others make the rows."""

import re
from collections.abc import Callable, Iterator, Sequence

from shiftdsl._basics.text import number_text
from shiftdsl._output.content.charts import Curves, HeatCell, HeatMap, Series
from shiftdsl._output.content.studies.figures import HEADINGS, figure_text
from shiftdsl._output.content.studies.words import short_names, status_word
from shiftdsl._studies.sweep_result import Sweep, SweepMean, SweepRun

_AMOUNT = re.compile(r"(?:at most |at least |exactly )?([0-9]+(?:\.[0-9]+)?) *(%|h|m|slots?|)")


def objective_text(result: Sweep, objective: float | None) -> str:
    if objective is None:
        return "–"
    return number_text(objective) if len(result.specs) == 1 else f"{objective:,.1f}"


def shown_map(result: Sweep) -> HeatMap:
    def cell(mean: SweepMean) -> HeatCell:
        value = getattr(mean, result.show)
        if result.show != "objective":
            return HeatCell(value, figure_text(result.show, value))
        return HeatCell(value, objective_text(result, value), _change(mean))

    title = _shown(result)
    if result.show == "objective" and any(mean.reduction is not None for mean in result.summary):
        change = "its change" if len(result.specs) == 1 else "the specs' mean change"
        title += f", and {change} from no smoothing"
    return _heat_map(result, title, cell)


def use_maps(result: Sweep) -> Iterator[HeatMap]:
    for title, field in (("Budget use", "budget_use"), ("Short-shift use", "short_use")):

        def cell(mean: SweepMean, field: str = field) -> HeatCell:
            share = getattr(mean, field)
            return HeatCell(share, "–" if share is None else f"{share:.0%}")

        if any(getattr(mean, field) for mean in result.summary):
            yield _heat_map(result, title, cell)


def by_spec_map(result: Sweep) -> HeatMap:
    """Returns a heat map by spec. Specs differ in size, so each is scaled to its own maximum."""
    cells = []
    for spec in result.specs:
        runs = [run for run in result.runs if run.spec == spec]
        highest = max(run.objective or 0 for run in runs) or 1
        cells.append(
            [
                HeatCell(None, status_word(run.plan))
                if run.objective is None
                else HeatCell(run.objective / highest, number_text(run.objective), _change(run))
                for run in runs
            ]
        )
    settings = [", ".join(mean.settings.values()) for mean in result.summary]
    names = list(short_names(result.specs).values())
    by_setting = list(zip(*cells, strict=True))
    return HeatMap("Objective by spec", "", ", ".join(result.varied), names, settings, by_setting)


def shown_curves(result: Sweep) -> Curves:
    key, *others = result.varied
    places, series = _places(result.varied[key]), []
    scale, unit = (100, ", %") if result.show == "service_level" else (1, "")
    for name, means in _rows(result):
        pairs = zip(places, (getattr(mean, result.show) for mean in means), strict=True)
        series.append(Series(name, sorted((x, y * scale) for x, y in pairs if y is not None)))
    ticks, shown = sorted(zip(places, result.varied[key], strict=True)), _shown(result)
    title = f"{shown} against {key}"
    return Curves(title, key, shown + unit, series, ticks, legend_title=", ".join(others))


def _shown(result: Sweep) -> str:
    name = HEADINGS.get(result.show, "Objective")
    return name if len(result.specs) == 1 else f"Mean {name.lower()}"


def _change(row: SweepRun | SweepMean) -> str:
    if row.reduction is None:
        return ""
    percent = round(100 * row.reduction)
    return f"({-percent:+}%)".replace("-", "−") if percent else "(0%)"


def _rows(result: Sweep) -> list[tuple[str, Sequence[SweepMean]]]:
    """For each combination of the other keys, its cells along the first key."""
    count = len(result.summary) // len(next(iter(result.varied.values())))
    rows = (result.summary[first::count] for first in range(count))
    return [(", ".join(list(row[0].settings.values())[1:]), row) for row in rows]


def _heat_map(result: Sweep, title: str, cell: Callable[[SweepMean], HeatCell]) -> HeatMap:
    key, *others = result.varied
    names, rows = zip(*_rows(result), strict=True)
    cells = [list(map(cell, row)) for row in rows]
    return HeatMap(title, key, ", ".join(others), result.varied[key], names, cells)


def amounts_of(values: Sequence[str]) -> list[float] | None:
    """Returns the values as numbers, if they are different ones in one unit."""
    matches = [match for value in values if (match := _AMOUNT.fullmatch(value))]
    numbers = [float(match[1]) for match in matches]
    is_one_unit = len({match[2].rstrip("s") for match in matches}) == 1
    return numbers if len(set(numbers)) == len(values) and is_one_unit else None


def _places(values: Sequence[str]) -> list[float]:
    return amounts_of(values) or list(map(float, range(len(values))))
