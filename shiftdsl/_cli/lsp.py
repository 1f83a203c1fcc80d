"""`shiftdsl lsp`."""

import sys
from contextlib import redirect_stdout
from typing import Annotated

import typer


def lsp(
    stdio: Annotated[
        bool, typer.Option("--stdio", help="Changes nothing; many editors add it.")
    ] = False,
) -> None:
    """Serve an editor over standard input and output, by the Language Server Protocol."""
    from shiftdsl._editor.server import serve

    if sys.stdin.isatty():
        print("This command is for an editor to start. Ctrl-D ends it.", file=sys.stderr)
    answers = sys.stdout.buffer
    # One stray line from a library would break the protocol.
    with redirect_stdout(sys.stderr):
        raise typer.Exit(serve(sys.stdin.buffer, answers))
