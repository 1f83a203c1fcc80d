"""The look of every plot, and plots as SVG or PNG. matplotlib is loaded only to draw."""

import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Draws on an empty figure, and sets its height.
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


def picture(draw: Drawing, kind: Literal["svg", "png"]) -> bytes:
    """Renders a drawing. This restyles matplotlib process-wide, so use `in_own_process`."""
    from cycler import cycler
    from matplotlib import font_manager, style
    from matplotlib.figure import Figure

    installed = {font.name for font in font_manager.fontManager.ttflist}
    fonts = ["DejaVu Sans", *(f for f in _FALLBACK_FONTS if f in installed), "sans-serif"]
    own = {**_STYLE, "font.family": fonts, "axes.prop_cycle": cycler(color=COLOURS)}
    style.use(["default", own])
    figure = Figure(figsize=(WIDTH, 4.5), layout="constrained")
    draw(figure)
    buffer = io.BytesIO()
    dpi = min(150, _MOST_PIXELS / max(figure.get_size_inches()))
    unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type")) if kind == "svg" else None
    figure.savefig(buffer, format=kind, dpi=dpi, metadata=unsigned)
    return buffer.getvalue()
