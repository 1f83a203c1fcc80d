"""The rows of figures below a chart of characters."""

from collections.abc import Sequence
from math import ceil

from rich.console import Console
from rich.text import Text

from shiftdsl._output.terminal.console import show

EIGHTHS = " ▁▂▃▄▅▆▇█"
MARGIN = len("100,000")
ALWAYS = "*"


def show_changes(
    console: Console, name: str, values: Sequence[float], width: int, minus: str, plus: str
) -> None:
    """Shows exact amounts, as the chart is too coarse. If one does not fit, shows its sign."""
    figures = (f"{value:+}" if value else "" for value in values)
    shown = (figure if len(figure) <= width else figure[0] for figure in figures)
    styles = (plus if value > 0 else minus for value in values)
    _show_row(console, name, list(zip(shown, styles, strict=True)), width)


def show_amounts(
    console: Console, name: str, values: Sequence[float], width: int, style: str
) -> None:
    """Shows amounts rounded up, or as bars if the numbers would run together."""
    values = [round(value, 6) for value in values]  # without the noise of a mean
    figures = [str(ceil(value) or "") for value in values]
    if any(figures) and max(map(len, figures)) >= width:
        most = max(values)
        figures = [EIGHTHS[ceil(8 * value / most)].strip() * width for value in values]
    _show_row(console, name, [(figure, style) for figure in figures], width)


def show_shares(
    console: Console, name: str, shares: Sequence[float], width: int, style: str
) -> None:
    """Shows shares as 1 to 9 tenths. Only exactly 0 is blank, and only exactly 1 is `ALWAYS`."""

    def figure(share: float) -> str:
        if share in (0, 1):
            return ALWAYS if share else ""
        return str(max(1, min(9, round(10 * share))))

    _show_row(console, name, [(figure(share), style) for share in shares], width)


def _show_row(console: Console, name: str, cells: Sequence[tuple[str, str]], width: int) -> None:
    if any(figure for figure, _ in cells):
        figures = ((figure.center(width), style) for figure, style in cells)
        show(console, Text.assemble((f"{name:>{MARGIN - 1}}  ", "dim"), *figures))
