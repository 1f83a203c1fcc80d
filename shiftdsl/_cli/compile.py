"""`shiftdsl compile`."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from shiftdsl._basics.diagnostics import warning
from shiftdsl._basics.errors import UsageError
from shiftdsl._cli import common
from shiftdsl._output.files import check_writable, explaining_failure, write_atomically
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.rotas import without_rotas


class Format(StrEnum):
    MINIZINC = "minizinc"
    MPS = "mps"
    LP = "lp"


def compile(
    path: common.SpecArgument,
    out: Annotated[
        Path,
        typer.Option(
            metavar="PATH", help="The folder for MiniZinc's two files, or the MPS or LP file."
        ),
    ],
    model: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="paper, the default, or places, which suits Gecode and Chuffed."
        ),
    ] = None,
    settings: common.SetOption = None,
    include: common.IncludeOption = None,
    file_format: Annotated[
        Format,
        typer.Option("--format", help="mps and lp are the whole integer programme, in one file."),
    ] = Format.MINIZINC,
) -> None:
    """Write the model and the spec's data, for the MiniZinc IDE or a solver of your own."""
    if file_format != Format.MINIZINC and (model or include):
        option = "--include" if include else "--model"
        raise UsageError(f"{option} is for MiniZinc's files, and not for --format {file_format}")
    if include and model == "places":
        raise UsageError("the constraints of --include are for the paper's model, not for places")
    suffix = out.suffix[1:].lower()
    if {suffix, file_format} == {Format.MPS, Format.LP}:
        raise UsageError(f"a solver would not read --format {file_format} from a .{suffix} file")
    spec = common.load_spec(path, settings)
    problem, inputs = without_rotas(build_problem(spec)), [*common.files_of(spec), *(include or ())]
    if spec.rotas:
        hint = "`run` adds the rota once the shifts are chosen, and may get a higher objective"
        message = "the model has no rota, but for the limits on totals that follow from it"
        common.report([warning(message, spec.spans[spec.rotas[0].key], hint)])
    if file_format != Format.MINIZINC:
        from shiftdsl._solvers.highs.export import programme_file

        check_writable(out, inputs)
        _write({out: programme_file(problem, file_format)}, inputs)
        return
    from shiftdsl._solvers.minizinc.export import model_and_data

    written = model_and_data(problem, model or "paper", common.load_includes(include))
    if suffix in (Format.MPS, Format.LP):
        common.report([warning("--out names a folder here", hint=f"add --format {suffix}")])
    with explaining_failure(out):
        out.mkdir(parents=True, exist_ok=True)
    texts = {out / written.model_file: written.model, out / f"{path.stem}.dzn": written.data}
    _write({file: text.encode() for file, text in texts.items()}, inputs)
    if written.caveat:
        common.stderr().print(written.caveat)


def _write(contents: dict[Path, bytes], inputs: Sequence[Path]) -> None:
    for file in contents:
        check_writable(file, inputs)
    for file, data in contents.items():
        write_atomically(file, data)
        common.report_written(file)
