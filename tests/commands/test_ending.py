"""How a command keeps its time limit, and ends when its output fails."""

import errno
import io
import os
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from shiftdsl import OutputError
from shiftdsl._cli import run, run_order
from shiftdsl._cli.app import app
from shiftdsl._cli.streams import _ForgivingFile
from shiftdsl._plan.scorer import no_plan
from tests.support import EXAMPLES


class Refusing(io.FileIO):
    def write(self, data):
        raise OSError(errno.EINVAL, "Invalid argument")


class OnWindows(_ForgivingFile, Refusing):
    pass


def test_a_closed_pipe_on_windows_is_no_error(capfd):
    reader, writer = os.pipe()
    os.close(reader)
    with OnWindows(writer, "w") as pipe:
        assert [pipe.write(b"plan"), pipe.write(b"more")] == [4, 4]
    assert capfd.readouterr().err.count("its pipe was closed") == 1


def test_the_same_failure_of_a_file_is_an_error(tmp_path, capfd):
    with OnWindows(tmp_path / "out", "w") as file, pytest.raises(OutputError, match="Invalid"):
        file.write(b"plan")


@pytest.mark.parametrize(("loading", "left"), [(0.9, 10), (4, 7), (60, 5)])
def test_slow_loading_comes_out_of_the_time_limit(monkeypatch, loading, left):
    limits = []

    def solve(spec, problem, request, *_):
        limits.append(request.seconds)
        return no_plan(problem, "unknown"), []

    monkeypatch.setattr(run, "time", SimpleNamespace(monotonic=iter([0, loading]).__next__))
    monkeypatch.setattr(run_order, "solve_spec", solve)
    result = CliRunner().invoke(app, ["run", str(EXAMPLES / "night.shift")])
    assert (result.exit_code, limits) == (4, [left])
    assert (f"leaves {left} s to solve" in result.output) == (left < 10)
