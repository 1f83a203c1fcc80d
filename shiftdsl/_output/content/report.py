"""The report of a result. Each output format shows its parts in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shiftdsl._output.content.charts import Curves, HeatMap, PlanChart
from shiftdsl._output.content.tables import Table


class Notice(NamedTuple):
    title: str
    lines: Sequence[str]


class Part(NamedTuple):
    content: Table | Curves | HeatMap | PlanChart | Notice
    explanation: str = ""
    page_only: bool = False
    terminal_note: str = ""  # tells a terminal's reader what only the page has
    appendix: str = ""  # the heading under which a page folds it away, and prints it on request


@dataclass(frozen=True)
class Report:
    title: str
    lead: str  # the answer, for someone who has not seen the spec
    caveats: Sequence[str]
    parts: Sequence[Part]
    method: str  # how the figures were made
    closing: str = ""  # how far the answer can be trusted, where the lead does not say
    faults: Notice | None = None  # what the reader must not miss
    figures: Sequence[tuple[str, str]] = ()  # each one's name and value, for the top of a page
    main_charts: Sequence[Curves | HeatMap] = ()  # what a study's SVG or PNG shows
    sheets: Sequence[Table] = ()  # a study's workbook; the first is also the CSV


def one_line(message: str) -> str:
    """Joins an error's first line and the advice after it into one line."""
    return "; ".join(line.strip().removeprefix("hint: ") for line in message.splitlines())
