"""`shiftdsl init`."""

import os
import re
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shiftdsl._basics.diagnostics import Source, warning
from shiftdsl._basics.errors import OutputError
from shiftdsl._basics.text import printable
from shiftdsl._cli import common
from shiftdsl._cli.demand import summary
from shiftdsl._loading.analysis import analyse
from shiftdsl._output.content.tables import Table
from shiftdsl._output.files import check_writable, write_atomically
from shiftdsl._output.terminal.console import show_prose
from shiftdsl._output.terminal.tables import show_table

if TYPE_CHECKING:
    from shiftdsl._language.spec import Spec


def init(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Demand, as CSV, text or a workbook.")
    ] = None,
    out: Annotated[
        str | None,
        typer.Option(
            "--out",
            metavar="SPEC",
            help="Where to write, or - for standard output. By default FILE's name with .shift.",
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a spec that exists.")] = False,
) -> None:
    """Write a first spec, with templates that fit a demand file's hours."""
    from shiftdsl._advice.starter import blank_spec, spec_for_file

    target = None if out == "-" else Path(out or f"{file.stem if file else 'plan'}.shift")
    if target:
        check_writable(target, [file] if file else [])
        if not force and os.path.lexists(target) and (target.is_file() or not target.exists()):
            advice = "choose another name with --out, or replace it with --force"
            raise OutputError(f"{printable(str(target))} exists already\n{advice}")
    folder = target.parent if target else Path()
    text, assumptions, columns = spec_for_file(file, folder) if file else blank_spec()
    spec = analyse(Source(str(target or "the spec"), text), folder).checked_spec()
    hint = "if not, change the spec under its CHECK comment"
    common.report([*(warning(f"assumed that {a}", hint=hint) for a in assumptions), *spec.warnings])
    if columns:
        _show_reading(columns, spec)
    if target is None:
        sys.stdout.buffer.write(text.encode())
        return
    write_atomically(target, text.encode())
    command = printable(f"shiftdsl run {_as_argument(str(target))}")
    common.report_written(target, f" Next: {command}")


def _as_argument(path: str) -> str:
    """Quotes a path for the system's shell. cmd.exe knows no single quotes."""
    path = f".{os.sep}{path}" if path.startswith("-") else path
    if sys.platform != "win32":
        return shlex.quote(path)
    return path if re.fullmatch(r"[\w.:/\\-]+", path) else f'"{path}"'


def _show_reading(columns: Mapping[str, str], spec: "Spec") -> None:
    console = common.stderr()
    show_table(console, Table("", ("In the file", "Taken for"), list(columns.items())))
    for skill in spec.skills:
        show_prose(console, f"{skill}: {summary(spec.demand[skill], spec.calendar)}")
