"""`shiftdsl lsp`."""

import gc
import logging
import os
import signal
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
        print("This command is for an editor to start. Ctrl-C ends it.", file=sys.stderr)
    # A thread waits on standard input, and would keep an interrupted process alive.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The editor is told of every failure. pygls would also log each refusal with a traceback.
    if not os.environ.get("SHIFTDSL_DEBUG"):
        logging.getLogger("pygls").setLevel(logging.CRITICAL)
    # Garbage collection would scan the protocol's many classes, and delay some answers.
    gc.freeze()
    answers = sys.stdout.buffer
    # One stray line from a library would break the protocol.
    with redirect_stdout(sys.stderr):
        raise typer.Exit(serve(sys.stdin.buffer, answers))
