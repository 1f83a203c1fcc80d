"""A manager's figures of a study's plans, as cells and words."""

from collections.abc import Iterator

from shiftdsl._basics.text import number_text
from shiftdsl._output.content.service import level_cell
from shiftdsl._output.content.tables import Cell, Formatted, cell_text
from shiftdsl._studies.figures import FIGURES, ManagerFigures

HEADINGS = {
    "wages": "Wages",
    "paid_hours": "Paid hours",
    "shortfall": "Shortfall (h)",
    "service_level": "Service level",
    "to_hire": "To hire",
    "changes": "Changes",
}
_IN_A_SENTENCE = {"wages": "wages", "shortfall": "shortfall", "service_level": "service level"}


def figure_cell(figure: str, value: float | None) -> Cell:
    if figure == "service_level" or value is None:
        return level_cell(value)
    return Formatted(value, number_text(round(value, 2 if figure == "wages" else 1)))


def figure_cells(row: ManagerFigures) -> list[Cell]:
    return [figure_cell(figure, getattr(row, figure)) for figure in FIGURES]


def figure_text(figure: str, value: float | None) -> str:
    return cell_text(figure_cell(figure, value)) or "–"


def change_cell(figure: str, before: float | None, after: float | None, steps: float = 1) -> Cell:
    """Returns the difference for each step. That of a service level is in points."""
    if before is None or after is None:
        return None
    change = (after - before) / steps * (100 if figure == "service_level" else 1)
    shown = round(change, 2)
    sign = "+" if shown > 0 else "−" if shown < 0 else ""
    return Formatted(change, sign + number_text(abs(shown)))


def changes_in_words(
    before: ManagerFigures, after: ManagerFigures, currency: str | None, steps: float = 1
) -> Iterator[str]:
    """Yields `wages +612 EUR` and the like."""
    units = {"wages": currency or "", "shortfall": "h", "service_level": "points"}
    for figure, name in _IN_A_SENTENCE.items():
        change = change_cell(figure, getattr(before, figure), getattr(after, figure), steps)
        if change is not None:
            yield f"{name} {cell_text(change)} {units[figure]}".strip()
