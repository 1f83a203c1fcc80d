"""The `shiftdsl` command: its subcommands, and the exit code for each kind of failure."""

import gc
import os
import sys
from collections import Counter
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from shiftdsl import __version__
from shiftdsl._basics.errors import EngineError, ShiftError, SpecError, UsageError
from shiftdsl._cli.check import check
from shiftdsl._cli.common import Exit, repeat_warning, report, report_failure
from shiftdsl._cli.compare import compare
from shiftdsl._cli.compile import compile
from shiftdsl._cli.demand import demand
from shiftdsl._cli.doctor import doctor
from shiftdsl._cli.explain import explain
from shiftdsl._cli.fmt import fmt
from shiftdsl._cli.init import init
from shiftdsl._cli.lsp import lsp
from shiftdsl._cli.payback import payback
from shiftdsl._cli.peaks import peaks
from shiftdsl._cli.rota import rota
from shiftdsl._cli.run import run
from shiftdsl._cli.score import score
from shiftdsl._cli.shifts import shifts
from shiftdsl._cli.streams import harden_streams
from shiftdsl._cli.sweep import sweep


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Warns of a repeated option, whose earlier values the parser drops without a word."""
        values, _, given = self.make_parser(ctx).parse_args(args=list(args))
        for option, count in Counter(given).items():
            if count > 1 and not (option.multiple or ctx.resilient_parsing):
                names, last = (*option.opts, *option.secondary_opts), values[option.name or ""]
                if isinstance(last, str):
                    report([repeat_warning(names[0], last)])
                elif option.secondary_opts:
                    report([repeat_warning(" or ".join(names), names[not last])])
        return super().parse_args(ctx, args)


app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Example: shiftdsl init demand.csv, then shiftdsl run demand.shift",
)

# Each command with the example that ends its help.
_COMMANDS = (
    (run, "examples/airport.shift --solver cbc --time-limit 30s --out plan.html"),
    (check, "examples/ward.shift examples/shop.shift"),
    (shifts, "examples/table2.shift --list"),
    (demand, "examples/shop.shift"),
    (init, "examples/shop-demand.csv --out mine.shift"),
    (peaks, "examples/airport.shift"),
    (score, "examples/airport.shift examples/airport-today.csv"),
    (rota, "examples/works.shift examples/works-counts.csv --out rota.html"),
    (compare, "examples/table2.shift --solver cbc --solver gecode --time-limit 10s"),
    (sweep, "examples/table2.shift --vary smoothing.reach=0..3 --vary smoothing.share=25%,50%"),
    (explain, "examples/supermarket.shift --time-limit 5s"),
    (payback, "examples/table2.shift --out payback.html"),
    (compile, "examples/table2.shift --out minizinc"),
    (doctor, "--install"),
    (fmt, "examples/ward.shift --check"),
    (lsp, "--stdio"),
)
for command, example in _COMMANDS:
    app.command(cls=_Command, epilog=f"Example: shiftdsl {command.__name__} {example}")(command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"shiftdsl {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Design shifts that follow demand, from a readable .shift file."""


def main() -> None:
    harden_streams()
    # Most objects are made once and live to the end, so collecting often only slows the start.
    gc.set_threshold(50_000)
    # NumPy reads this on import. Its idle threads would spin on cores beyond `--threads`.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        sys.exit(_run())
    finally:
        gc.freeze()


def _run() -> int:
    try:
        app(prog_name="shiftdsl")
    except SpecError as failure:
        report(failure.diagnostics)
        return Exit.WRONG_INPUT
    except ShiftError as failure:
        report_failure(failure)
        if isinstance(failure, EngineError):
            return Exit.NO_PLAN_FOUND
        return Exit.WRONG_COMMAND if isinstance(failure, UsageError) else Exit.WRONG_INPUT
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except MemoryError:
        report_failure("there is not enough memory\nnarrow the templates, or use a longer slot")
        return Exit.NO_PLAN_FOUND
    except Exception as failure:
        if os.environ.get("SHIFTDSL_DEBUG"):
            raise
        report_failure(
            f"shiftdsl failed unexpectedly: {failure!r}\n"
            "this is a bug; set SHIFTDSL_DEBUG=1 to get the details for a report"
        )
        return Exit.NO_PLAN_FOUND
    return Exit.DONE
