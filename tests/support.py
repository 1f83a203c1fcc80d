"""What the tests share: the command, the examples, and the problem of a spec."""

import io
import os
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest
from hypothesis import settings

import shiftdsl
from shiftdsl._cli import app
from shiftdsl._problem.build import build_problem
from shiftdsl._solving import request

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
PLAIN_WARD = ROOT / "tests" / "solvers" / "ward.shift"
COMMAND = [sys.executable, "-m", "shiftdsl"]
# Seconds for a solve that ends with a proof. No machine should need them.
PATIENCE = 120

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses signals, limits or /proc")
posix_only = pytest.mark.skipif(os.name != "posix", reason="uses links, pipes, modes or limits")
windows_only = pytest.mark.skipif(os.name != "nt", reason="is about Windows")

# `make test-deep` sets this, for other cases each time and more of them.
FRESH_SEED = int(os.environ.get("FRESH_SEED", "0"))
_DEPTH = 6 if FRESH_SEED else 1
each_seed = pytest.mark.parametrize(
    "seed", [pytest.param(FRESH_SEED + n, marks=pytest.mark.drawn) for n in range(_DEPTH // 2 or 1)]
)


def draws(count):
    """Has Hypothesis draw so many cases, or more under `make test-deep`."""
    return lambda test: pytest.mark.drawn(settings(max_examples=count * _DEPTH)(test))


def command_after(code):
    """Returns the command, for a process that first runs some Python."""
    return [sys.executable, "-c", f"{code}\nfrom shiftdsl._cli.app import main; main()"]


def environment(**changes):
    usual = {"COLUMNS": "80", "SHIFTDSL_DEBUG": "1", "PYTHONIOENCODING": "utf-8"}
    return {**os.environ, **usual, **changes}


def cli(*arguments, cwd=None, env=None, **options):
    """Runs the real command."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env=environment(**(env or {})),
        capture_output=True,
        encoding="utf-8",
        timeout=240,
        **options,
    )


def cli_here(*arguments, cwd=None):
    """Runs the command in this process, which spares the seconds that its imports take."""
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(out), redirect_stderr(err):
        patch.setattr(sys, "argv", ["shiftdsl", *map(str, arguments)])
        for name in ("COLUMNS", "SHIFTDSL_DEBUG"):
            patch.setenv(name, environment()[name])
        patch.setattr(request, "_OWN_SECONDS", PATIENCE)
        patch.chdir(cwd or Path.cwd())
        try:
            code = app._run()
        except SystemExit as ending:
            code = ending.code
    texts = (each.buffer.getvalue().decode().replace(os.linesep, "\n") for each in (out, err))
    return subprocess.CompletedProcess(arguments, code, *texts)


def wait_until(holds):
    deadline = time.monotonic() + 2 * PATIENCE
    while not (result := holds()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def problem_of(text, **options):
    return build_problem(shiftdsl.parse(text, **options))
