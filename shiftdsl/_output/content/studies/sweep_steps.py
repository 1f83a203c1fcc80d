"""What each step along a sweep's one key changes: each hire, each change, each job moved."""

from itertools import pairwise

from shiftdsl._basics.text import number_text
from shiftdsl._output.content.report import Part
from shiftdsl._output.content.studies.figures import HEADINGS, change_cell, changes_in_words
from shiftdsl._output.content.studies.sweep_charts import amounts_of
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._studies.sweep_result import Sweep, SweepMean

# By a key's last word.
_STEPS = {"people": "hire", "changes": "change", "jobs_moved": "move", "new_shifts": "new shift"}
_FIGURES = {"objective": "Objective"} | {
    k: HEADINGS[k] for k in ("wages", "shortfall", "service_level")
}


def _steps(result: Sweep) -> tuple[str, list[tuple[float, SweepMean]]]:
    """Returns what a step is, and the cells that have a plan in the order of their values."""
    key, *others = result.varied
    noun, amounts = _STEPS.get(key.rpartition(".")[2], ""), amounts_of(result.varied[key])
    if others or not (noun and amounts) or key.startswith("job"):
        return "", []
    cells = sorted(zip(amounts, result.summary, strict=True), key=lambda cell: cell[0])
    return noun, [cell for cell in cells if cell[1].objective is not None]


def step_sentence(result: Sweep) -> str:
    noun, cells = _steps(result)
    if len(cells) < 2:
        return ""
    (low, first), (high, last) = cells[0], cells[-1]
    effects = ", ".join(changes_in_words(first, last, result.runs[0].plan.currency, high - low))
    span = f"{number_text(low)} to {number_text(high)}"
    return f"From {span}, each further {noun} on average: {effects}."


def step_parts(result: Sweep) -> list[Part]:
    noun, cells = _steps(result)
    rows: list[list[Cell]] = [
        [
            f"{number_text(low)} → {number_text(high)}",
            *(change_cell(k, getattr(a, k), getattr(b, k), high - low) for k in _FIGURES),
        ]
        for (low, a), (high, b) in pairwise(cells)
    ]
    table = Table(f"What each further {noun} does", ["Step", *_FIGURES.values()], rows)
    note = (
        "A service level changes in points." * (cells[0][1].service_level is not None)
        if rows
        else ""
    )
    return [Part(table.without_empty_columns(), note)] if rows else []
