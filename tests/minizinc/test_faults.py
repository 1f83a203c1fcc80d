"""Solvers that die, hang or talk nonsense, and commands that are killed."""

import json
import os
import signal
import subprocess
from contextlib import contextmanager

import pytest

import shiftdsl
from shiftdsl._solving.request import Request
from shiftdsl._solving.runner import run
from tests.minizinc.support import HARD, TINY, processes_with
from tests.support import COMMAND, PATIENCE, environment, linux_only, problem_of, wait_until

pytestmark = linux_only


@contextmanager
def solving(tmp_path, solver, *options):
    """The command, and a function that lists it and all that it has started."""
    (tmp_path / "a.shift").write_text(HARD)
    (tmp_path / "tmp").mkdir()
    command = [*COMMAND, "run", "a.shift", "--cold", "--json", "--time-limit=200", *options]
    with subprocess.Popen(
        [*command, "--solver", solver],
        cwd=tmp_path,
        env=environment(TMPDIR=str(tmp_path / "tmp")),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process, lambda: processes_with(f"TMPDIR={tmp_path}/tmp")
        finally:
            process.kill()


def await_a_plan(process):
    assert any("best" in line for line in process.stderr)


def running(family, program):
    return [pid for pid, words in family().items() if words[0].endswith(program)]


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_no_native_solver_outlives_the_command(native, tmp_path, name):
    with solving(tmp_path, "gecode", "--model=paper", "--strategy=whole") as (process, family):
        await_a_plan(process)
        assert running(family, "fzn-gecode")
        process.send_signal(signal.Signals[name])
        wait_until(lambda: not family())
    assert not list((tmp_path / "tmp").glob("shiftdsl-*"))


def test_no_webassembly_solver_outlives_the_command(installed, tmp_path):
    with solving(tmp_path, "cbc") as (process, family):
        wait_until(lambda: running(family, "node") or running(family, "minizinc"))
        process.kill()
        wait_until(lambda: not family())


def test_ctrl_c_reaches_only_the_command_and_keeps_the_plan(installed, tmp_path):
    with solving(tmp_path, "chuffed") as (process, family):
        await_a_plan(process)
        assert all(os.getpgid(pid) != process.pid for pid in running(family, "node"))
        os.killpg(process.pid, signal.SIGINT)
        plan = json.loads(process.communicate()[0])
        assert not family()
    assert (process.returncode, plan["stopped_by"], plan["found_by"]) == (
        130,
        "interrupt",
        "chuffed",
    )


def test_a_killed_minizinc_leaves_a_plan_a_reason_and_no_solver(native, tmp_path):
    with solving(tmp_path, "gecode", "--model=paper", "--strategy=whole") as (process, family):
        await_a_plan(process)
        os.kill(*running(family, "minizinc"), signal.SIGKILL)
        plan = json.loads(process.communicate()[0])
        wait_until(lambda: not family())
    assert (process.returncode, plan["status"], plan["stopped_by"]) == (4, "feasible", "error")
    assert "gecode was killed by SIGKILL" in plan["messages"][0]


def test_a_webassembly_solver_that_is_killed_between_rounds(installed, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with solving(tmp_path, "gecode") as (process, family):
        await_a_plan(process)
        os.kill(*running(family, "node"), signal.SIGKILL)
        plan = json.loads(process.communicate()[0])
    assert (process.returncode, plan["status"]) == (4, "feasible")
    assert "gecode was killed by SIGKILL" in plan["messages"][0]


@pytest.fixture
def misbehaving(native, tmp_path, monkeypatch):
    """Solves with a real MiniZinc that, once it has given its first plan, runs a shell command."""

    def solve(misdeed, seconds=200):
        script = tmp_path / "minizinc"
        script.write_text(
            f"""#!/bin/sh
            case "$*" in *model.mzn*) ;; *) exec {native} "$@";; esac
            {native} "$@" | grep -m1 '"solution"'
            {misdeed}"""
        )
        script.chmod(0o755)
        monkeypatch.setenv("SHIFTDSL_MINIZINC", str(script))
        monkeypatch.setenv("SHIFTDSL_CACHE", str(tmp_path))
        request = Request("gecode", seconds, warm=False, model="paper", strategy="whole")
        return run(problem_of(TINY), request).plan

    return solve


def solution(plan, objective):
    output = {"json": {"plan": plan, "_objective": objective}}
    return f"echo '{json.dumps({'type': 'solution', 'output': output, 'time': 1})}'"


@pytest.mark.parametrize(
    ("misdeed", "message"),
    [
        (r"printf 'lorem \033[2J\377\n'", 'printed "lorem �[2J�"'),
        ("""echo '{"type": "solution"}'""", "makes no sense"),
        (solution([99, 0, 1, 1], 0), "a shift that does not exist"),
        (solution([1, 0, 1, 1], 0), "the scorer disagrees"),
        ("yes ipsum", 'printed "ipsum"'),
        ("kill -SEGV $$", "killed by SIGSEGV"),
        ("echo 'std::bad_alloc' >&2; exit 1", "ran out of memory"),
        ("exit 0", "gave up before its time"),
    ],
)
def test_rubbish_ends_in_a_reason_and_keeps_the_plan(misbehaving, misdeed, message):
    plan = misbehaving(misdeed)
    assert (plan.status, plan.stopped_by) == ("feasible", "error")
    assert message in plan.messages[0]


@pytest.mark.any_speed
def test_a_solver_that_hangs_and_ignores_signals_is_ended(misbehaving, tmp_path):
    plan = misbehaving("trap '' TERM INT; sleep 1000", seconds=3)
    assert plan.stopped_by == "time"
    assert "had not answered by the time limit" in plan.messages[0]
    wait_until(lambda: not set(processes_with(f"SHIFTDSL_CACHE={tmp_path}")) - {os.getpid()})


def test_no_room_for_temporary_files(installed, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    plan = shiftdsl.solve(shiftdsl.parse(TINY), "cbc", PATIENCE, steps=1000)
    assert (plan.objective, plan.found_by, plan.stopped_by) == (1, "anneal", "error")
    assert "cannot write MiniZinc's temporary files" in plan.messages[0]
