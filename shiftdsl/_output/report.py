"""What a result gives to each kind of file."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from shiftdsl._output.content.tables import Table
from shiftdsl._output.pages.markup import Html
from shiftdsl._output.plots.pictures import Drawing


@dataclass(frozen=True)
class Report:
    """The parts that take time are functions, so that a file pays only for what it holds."""

    title: str
    lead: str  # the answer in a sentence or two
    tables: Callable[[], Sequence[Table]]  # a workbook's sheets; the first is also the CSV
    draw: Drawing  # the main plot, for SVG and PNG
    sections: Callable[[], Iterable[Html]]  # the page below the lead
