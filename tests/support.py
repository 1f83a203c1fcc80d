"""What the tests share: the command, the examples, and the problem of a spec."""

import os
import subprocess
import sys
from pathlib import Path

import shiftdsl
from shiftdsl._problem.build import build_problem

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
PLAIN_WARD = ROOT / "tests" / "solvers" / "ward.shift"
COMMAND = [sys.executable, "-m", "shiftdsl"]


def environment(**changes):
    return {**os.environ, "COLUMNS": "80", "SHIFTDSL_DEBUG": "1", **changes}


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


def problem_of(text, **options):
    return build_problem(shiftdsl.parse(text, **options))
