"""Each test kills or breaks the real thing under a running command."""

import json
import os
import shutil
import signal
import subprocess
from contextlib import contextmanager

import psutil
import pytest

import shiftdsl
from shiftdsl._solvers.anneal.kernel import anneal
from shiftdsl._solvers.common.compilation import kernel_folder
from tests.support import (
    COMMAND,
    EXAMPLES,
    ROOT,
    cli,
    command_after,
    environment,
    linux_only,
    wait_until,
)

pytestmark = linux_only

HARD = ROOT / "benchmarks/daily/airport-large-2peak.shift"

# On SIGUSR1, the command's clock jumps to the last second of its ten minutes.
JUMPING_CLOCK = """
import signal, time
real, end, lead = time.monotonic, time.monotonic() + 599, []
time.monotonic = lambda: real() + sum(lead)
signal.signal(signal.SIGUSR1, lambda *_: lead.append(end - real()))
"""


@contextmanager
def running(*arguments):
    """The command, once HiGHS has given a bound, and the process that runs HiGHS."""
    with subprocess.Popen(
        [*command_after(JUMPING_CLOCK), "run", HARD, "--time-limit", "10m", "--json", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=environment(),
        start_new_session=True,
    ) as process:
        try:
            assert any("best" in line and "bound" in line for line in process.stderr)
            (worker,) = psutil.Process(process.pid).children()
            yield process, worker
        finally:
            process.kill()


def is_gone(process):
    def has_ended():
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return wait_until(has_ended)


def test_ctrl_c_shows_and_writes_the_best_plan_so_far(tmp_path):
    with running("--out", tmp_path / "plan.json") as (process, worker):
        os.killpg(process.pid, signal.SIGINT)
        plan = json.loads(process.stdout.read())
        assert process.wait() == 130
    assert (plan["status"], plan["stopped_by"]) == ("feasible", "interrupt")
    assert plan == json.loads((tmp_path / "plan.json").read_text())
    assert is_gone(worker)


def test_highs_does_not_outlive_a_killed_command():
    with running() as (process, worker):
        process.kill()
        assert is_gone(worker)


def write_rubbish(worker):
    with open(f"/proc/{worker.pid}/fd/3", "wb") as answers:  # noqa: PTH123
        answers.write(b"\xffrubbish" * 100)


@pytest.mark.parametrize(
    ("fault", "words"), [(psutil.Process.kill, "ended unexpectedly"), (write_rubbish, "unreadable")]
)
def test_a_failing_highs_is_reported_and_the_plan_is_kept(fault, words):
    with running() as (process, worker):
        fault(worker)
        wait_until(lambda: not worker.is_running())  # the command has reaped it
        process.send_signal(signal.SIGUSR1)
        output, messages = process.stdout.read(), process.stderr.read()
        assert process.wait() == 4
    plan = json.loads(output)
    assert (plan["status"], plan["stopped_by"]) == ("feasible", "error")
    assert words in messages


def test_a_hanging_highs_does_not_hold_up_the_end():
    with running() as (process, worker):
        worker.suspend()
        process.send_signal(signal.SIGUSR1)
        plan = json.loads(process.stdout.read())
        assert process.wait() == 0
    assert (plan["status"], plan["stopped_by"]) == ("feasible", "time")
    assert is_gone(worker)


def test_a_closed_pipe_keeps_the_file(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["run", EXAMPLES / "night.shift", "--steps", "9999", "--out", tmp_path / "plan.csv"]
    result = subprocess.run(
        [*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE, text=True
    )
    os.close(writer)
    assert result.returncode == 0
    assert result.stderr.endswith("its pipe was closed\n")
    assert "night" in (tmp_path / "plan.csv").read_text()


def test_a_full_disk_under_standard_output():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        arguments = [*COMMAND, "shifts", EXAMPLES / "night.shift"]
        result = subprocess.run(arguments, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1
    assert result.stderr.strip() == "error: cannot write the output: No space left on device"


def test_a_damaged_cache_on_a_full_disk_still_gives_a_plan(tmp_path):
    import resource

    shiftdsl.solve(EXAMPLES / "night.shift", "anneal", steps=1)
    copy = shutil.copytree(kernel_folder(anneal), tmp_path / kernel_folder(anneal).name)
    for file in copy.rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    result = cli(
        *("run", EXAMPLES / "night.shift", "--solver", "anneal", "--steps", "9999", "--json"),
        env={"SHIFTDSL_CACHE": str(tmp_path)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert (result.returncode, json.loads(result.stdout)["status"]) == (0, "feasible")
    assert "Compiling the search" in result.stderr
    assert "Cannot keep the compiled search" in result.stderr
