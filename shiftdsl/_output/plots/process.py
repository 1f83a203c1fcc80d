"""Draws in a child process.

matplotlib keeps its settings for the whole process, and some can be given in no other way.
Changing them in the caller's process, even for a moment, would restyle its other threads' plots.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import TypeVar, cast

from shiftdsl._basics.errors import OutputError

Drawn = TypeVar("Drawn")

# The child gets our import path, so that it runs this very copy of the package.
_CHILD = """
import sys; sys.path[:] = sys.argv[1:]
import pickle; pickle.dump(pickle.load(sys.stdin.buffer)(), sys.stdout.buffer)
"""


def in_own_process(work: Callable[[], Drawn]) -> Drawn:
    child = subprocess.run(
        [sys.executable, "-c", _CHILD, *sys.path],
        input=pickle.dumps(work),
        # matplotlib reports on its font cache and on missing glyphs; a planner can use neither.
        capture_output=True,
        env={**os.environ, "MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1"},
        # The parent handles Ctrl-C, so the child must not receive it.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    if child.returncode:
        details = child.stderr.decode(errors="replace").strip() or "its process ended unexpectedly"
        raise OutputError(f"cannot draw the plots: {details.splitlines()[-1]}")
    return cast(Drawn, pickle.loads(child.stdout))
