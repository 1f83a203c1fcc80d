"""What the commands share: options, consoles, loading a spec, and exit codes."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from pathlib import Path
from typing import Annotated, NoReturn

import typer
from rich.console import Console

from shiftdsl._basics.diagnostics import Diagnostic, Source, error, warning
from shiftdsl._basics.errors import OutputError, UsageError
from shiftdsl._basics.result import Result
from shiftdsl._basics.text import printable, quoted
from shiftdsl._language.files import encoding_warnings, read_source
from shiftdsl._language.setting_keys import ALL_DATES
from shiftdsl._language.spec import Spec
from shiftdsl._language.words import quote
from shiftdsl._loading.analysis import Analysis, analyse_file
from shiftdsl._output.terminal.diagnostics import show_diagnostics
from shiftdsl._plan.plan import Plan, is_one_plan
from shiftdsl._solvers.common.interface import MINIZINC_SOLVERS, OWN_SOLVERS, STRATEGIES
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.request import MODELS


class Exit(IntEnum):
    DONE = 0
    WRONG_INPUT = 1
    WRONG_COMMAND = 2
    NO_PLAN_EXISTS = 3
    NO_PLAN_FOUND = 4
    INTERRUPTED = 130


_AMOUNT = r"(\d+(?:\.\d+)?|\.\d+)"
_DURATION = re.compile(rf"(?:{_AMOUNT}h)?(?:{_AMOUNT}m)?(?:{_AMOUNT}s?)?", re.ASCII)


def parse_seconds(text: str) -> float:
    match = _DURATION.fullmatch(re.sub(r"^(\d+h\d+)$", r"\1m", text))
    amounts = [float(amount or 0) for amount in match.groups()] if match else [0, 0, 0]
    seconds = amounts[0] * 3600 + amounts[1] * 60 + amounts[2]
    if not 0 < seconds < 10**7:
        raise typer.BadParameter(f"{quoted(text)} is not a time limit; write 30s, 2m or 1h")
    return seconds


def solver_names() -> list[str]:
    return [*OWN_SOLVERS, *MINIZINC_SOLVERS]


SpecArgument = Annotated[Path, typer.Argument(metavar="SPEC", help="A .shift file.")]
SpecsArgument = Annotated[list[Path], typer.Argument(metavar="SPEC...", help=".shift files.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Change an entry, as in limits.shifts=10. May repeat."
    ),
]
DatesOption = Annotated[
    str | None,
    typer.Option(
        metavar="FIRST..LAST",
        help="Read only these dates of the demand files, as in 2026-03-02..2026-03-29.",
    ),
]
ReadOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="LINE", help="""Say how to read PLAN, as in 'code "N" is night'. May repeat."""
    ),
]
BaselineOption = Annotated[
    Path | None,
    typer.Option(metavar="PLAN", help="Today's shifts, in place of the spec's `baseline`."),
]
PlanArgument = Annotated[
    Path,
    typer.Argument(
        metavar="PLAN",
        help="A plan's .json, .csv or .xlsx, or your own table of start, end, breaks, people.",
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
FullOption = Annotated[
    bool, typer.Option("--full", help="Show all of the plan, as a pipe or a file gets it.")
]
OutOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--out",
        metavar="FILE",
        help="Also write .json, .csv, .xlsx, .html, .svg or .png. May repeat.",
    ),
]
SolverOption = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        autocompletion=solver_names,
        help="auto, anneal, cbc, gecode, chuffed, highs, or a solver of your own MiniZinc.",
    ),
]
TimeLimitOption = Annotated[
    float | None,
    typer.Option(
        parser=parse_seconds,
        metavar="DURATION",
        help="For one solve, as in 30s or 2m. By default 10s, or 30s for a MiniZinc solver.",
    ),
]
WarmOption = Annotated[
    bool,
    typer.Option("--warm/--cold", help="Start a MiniZinc solver from our plan, or from nothing."),
]
IncludeOption = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE", help="Add your own MiniZinc constraints to the paper's model. May repeat."
    ),
]
ModelOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        autocompletion=lambda: list(MODELS),
        help="The MiniZinc model: paper or places. By default the one that suits the solver.",
    ),
]
StrategyOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        autocompletion=lambda: list(STRATEGIES),
        help="For a MiniZinc solver: rounds (a part of the plan at a time) or whole (one "
        "search of it all). By default rounds.",
    ),
]
ThreadsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Threads for one solve. By default all cores.")
]
StudyThreadsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Threads for one solve. By default 1.")
]
JobsOption = Annotated[
    int | None,
    typer.Option(metavar="N", help="Most solves at once. By default as many as the cores allow."),
]
StoreOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Where finished solves are saved. By default the cache."),
]
FreshOption = Annotated[bool, typer.Option("--fresh", help="Do saved solves again.")]
SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Solve on a Dask cluster, as in tcp://HOST:8786."),
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="Seed of the random choices.")]
StepsOption = Annotated[
    int | None,
    typer.Option(metavar="N", help="Search for this many steps, so that a run repeats exactly."),
]


def stdout() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


def stderr() -> Console:
    return Console(stderr=True, markup=False, highlight=False, emoji=False)


def report(diagnostics: Iterable[Diagnostic]) -> None:
    show_diagnostics(stderr(), diagnostics)


def report_failure(failure: Exception | str) -> None:
    report([as_error(failure)])


def as_error(failure: Exception | str) -> Diagnostic:
    """Returns a failure as an error. Its first line is the message, and the rest is the hint."""
    message, *advice = str(failure).splitlines() or [""]
    hint = " ".join(line.strip().removeprefix("hint: ") for line in advice)
    return error(message, hint=hint or None)


def report_written(path: Path, more: str = "", console: Console | None = None) -> None:
    (console or stderr()).print(f"Wrote {quoted(str(path), 1000)}.{more}", soft_wrap=True)


def repeat_warning(option: str, last: object) -> Diagnostic:
    return warning(
        f"{option} is given more than once, and only the last counts: {quoted(str(last))}"
    )


def parse_settings(
    assignments: Sequence[str] | None,
    option: str = "--set",
    dates: str | None = None,
    baseline: Path | None = None,
) -> dict[str, str]:
    settings: dict[str, str] = {}
    for assignment in [*(assignments or ()), *([] if dates is None else [f"{ALL_DATES}={dates}"])]:
        key, equals, value = assignment.partition("=")
        if not equals or not key.strip():
            found = quoted(assignment)
            raise UsageError(f"{option} takes KEY=VALUE, as in limits.shifts=10, not {found}")
        if settings.get(key := key.strip(), value.strip()) != value.strip():
            report([repeat_warning(f"{option} {printable(key)}", value.strip())])
        settings[key] = value.strip()
    chosen = {"baseline": quote(str(baseline.absolute()))} if baseline else {}
    return chosen | settings | chosen  # before the settings of its block


def load_analysis(
    path: Path,
    assignments: Sequence[str] | None,
    dates: str | None = None,
    baseline: Path | None = None,
) -> Analysis:
    """Analyses a spec file and shows its warnings. Raises SpecError if it has errors."""
    analysis = analyse_file(path, parse_settings(assignments, dates=dates, baseline=baseline))
    report(analysis.checked_spec().warnings)
    return analysis


def load_spec(
    path: Path,
    assignments: Sequence[str] | None,
    dates: str | None = None,
    baseline: Path | None = None,
) -> Spec:
    return load_analysis(path, assignments, dates, baseline).spec


def load_includes(paths: Sequence[Path] | None) -> tuple[Source, ...]:
    sources = tuple(map(read_source, dict.fromkeys(paths or ())))
    report(found for source in sources for found in encoding_warnings(source))
    return sources


def files_of(spec: Spec) -> list[Path]:
    files = (*spec.demand_files, *(file.rows for file in spec.job_files), spec.baseline)
    return list(filter(None, [spec.path, *(file.path for file in files if file)]))


def check_outputs(paths: Sequence[Path] | None, specs: Iterable[Spec], *inputs: Path) -> None:
    """Fails before any solving if an output path cannot be written, or is one of the inputs."""
    if not paths:
        return
    from shiftdsl._output.saving import check_destination

    protected = [*inputs, *(file for spec in specs for file in files_of(spec))]
    for path in paths:
        check_destination(path, protected)


def to_write(plan: Plan, paths: Sequence[Path], console: Console) -> list[Path]:
    """Without a plan, leaves out the files that exist. But a program may read a JSON's status."""
    earlier = (path for path in paths if path.is_file() and path.suffix.lower() != ".json")
    kept = list(earlier) if plan.objective is None else []
    for path in kept:
        said = f"There is no plan, so {quoted(str(path), 1000)} is left as it was."
        console.print(said, soft_wrap=True)
    return [path for path in paths if path not in kept]


def show_result(console: Console, result: Result, in_full: bool) -> None:
    from shiftdsl._output.content.reports import report_of
    from shiftdsl._output.terminal.report import show_report
    from shiftdsl._output.terminal.screen import show_screen

    # Not `console.is_terminal`, which FORCE_COLOR makes true for a pipe too.
    if is_one_plan(result) and console.file.isatty() and not in_full:
        show_screen(console, result)
    else:
        show_report(console, report_of(result))


def finish(
    result: Result,
    paths: Sequence[Path] | None,
    as_json: bool,
    code: Exit,
    reasons: Iterable[Diagnostic] = (),
    shown: Result | None = None,
    in_full: bool = False,
) -> NoReturn:
    """Writes every file that it can, prints the result, and exits.

    If given, `shown` replaces the result in the text report, but not in JSON or files.
    """
    from shiftdsl._output.saving import json_text

    # A second Ctrl-C must not lose the result that was kept after the first.
    with deferred_interrupts():
        for path in paths or ():
            try:
                result.save(path)
                report_written(path)
            except OutputError as failure:
                report_failure(failure)
                code = code or Exit.WRONG_INPUT
        if as_json:
            print(json_text(result))
        else:
            show_result(stdout(), shown or result, in_full)
    report(reasons)
    raise typer.Exit(code)


def exit_code(plan: Plan) -> Exit:
    if plan.stopped_by == "interrupt":
        return Exit.INTERRUPTED
    if plan.status == "infeasible":
        return Exit.NO_PLAN_EXISTS
    if plan.status == "unknown" or plan.stopped_by == "error":
        return Exit.NO_PLAN_FOUND
    return Exit.DONE
