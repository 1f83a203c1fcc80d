"""The look of every plot, and plots as SVG or PNG. matplotlib is loaded only to draw."""

import io
import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal

from shiftdsl._basics.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Draws on an empty figure, and sets its height. `label` makes users' text fit to draw.
Drawing = Callable[["Figure"], None]

WIDTH = 10.0  # inches
INK, MUTED, RULE = "#1c2733", "#5b6875", "#dde3e9"
# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, PINK = "#0072b2", "#e69f00", "#009e73", "#cc79a7"
SKY, VERMILION, YELLOW = "#56b4e9", "#d55e00", "#f0e442"
COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, INK, YELLOW)
HEAT_MAP = "cividis"

_MOST_PIXELS = 20_000  # of a PNG's longer side
# DejaVu Sans comes with matplotlib. The others add the scripts that it lacks, where installed.
_FALLBACK_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Nirmala UI",
    "Hiragino Sans",
    "Arial Unicode MS",
    "Noto Sans Devanagari",
    "Noto Sans Thai",
    "WenQuanYi Zen Hei",
    "Droid Sans Fallback",
)
_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # "$" is a dollar
    "svg.fonttype": "none",
    "svg.hashsalt": "shiftdsl",  # equal plots are equal files
    "font.size": 9,
    "text.color": INK,
    "figure.titlesize": 13,
    "figure.titleweight": "bold",
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.08,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.labelcolor": MUTED,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "grid.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "hatch.linewidth": 0.6,
}


def label(content: str, longest: int = 60) -> str:
    shown = printable(content).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
    return shown if len(shown) <= longest else shown[: longest - 1] + "…"


def picture(draw: Drawing, kind: Literal["svg", "png"]) -> bytes:
    """The drawing as a file. It needs no screen, and leaves a caller's own plots alone."""
    with _house_style():
        from matplotlib.figure import Figure

        figure = Figure(figsize=(WIDTH, 4.5), layout="constrained")
        draw(figure)
        buffer = io.BytesIO()
        dpi = min(150, _MOST_PIXELS / max(figure.get_size_inches()))
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type")) if kind == "svg" else None
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=unsigned)
    return buffer.getvalue()


@contextmanager
def _house_style() -> Iterator[None]:
    # matplotlib reports on its font cache and on missing glyphs; a planner can use neither.
    logger = logging.getLogger("matplotlib")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        from cycler import cycler
        from matplotlib import font_manager, style

        installed = {font.name for font in font_manager.fontManager.ttflist}
        fonts = ["DejaVu Sans", *(f for f in _FALLBACK_FONTS if f in installed), "sans-serif"]
        own = {**_STYLE, "font.family": fonts, "axes.prop_cycle": cycler(color=COLOURS)}
        with style.context(["default", own]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            yield
    finally:
        logger.setLevel(level)
