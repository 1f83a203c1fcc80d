"""`shiftdsl check`."""

import json
from pathlib import Path

import typer

from shiftdsl._basics.diagnostics import Diagnostic, has_errors
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import counted, listed, printable
from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._loading.analysis import analyse_file


def check(
    paths: common.SpecsArgument,
    settings: common.SetOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Report every error and warning, without solving."""
    changes = common.parse_settings(settings)
    everything: list[Diagnostic] = []
    for path in paths:
        try:
            found = analyse_file(path, changes).diagnostics
        except SpecError as failure:
            found = failure.diagnostics
        everything += found
        if not as_json:
            common.report(found)
            print(_summary(path, found))
    if as_json:
        print(json.dumps([diagnostic.to_dict() for diagnostic in everything], indent=2))
    raise typer.Exit(Exit.WRONG_INPUT if has_errors(everything) else Exit.DONE)


def _summary(path: Path, found: tuple[Diagnostic, ...]) -> str:
    severities = [diagnostic.severity for diagnostic in found]
    counts = [counted(severities.count(s), s) for s in ("error", "warning") if s in severities]
    return f"{printable(str(path))}: {listed(counts) or 'ok'}"
