"""A real Dask scheduler and real workers, each a process of its own on loopback."""

import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest
from distributed import Client

import shiftdsl
from tests.studies.specs import DESK, objectives, saved_cells, written
from tests.support import wait_until

pytestmark = pytest.mark.fails_under_wine

NODE = """
import asyncio, sys, distributed

async def main():
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    if sys.argv[1:]:
        node = distributed.Worker(sys.argv[1], nthreads=1, local_directory=".", **local)
    else:
        sys.modules["shiftdsl"] = None  # a scheduler must do without it
        node = distributed.Scheduler(port=0, local_directory=".", **local)
    async with node:
        print(node.address, flush=True)
        await node.finished()

asyncio.run(main())
"""


@pytest.fixture
def start(tmp_path):
    """Starts a scheduler, or a worker for the one named, in a folder that has no spec."""
    (tmp_path / "elsewhere").mkdir()
    with ExitStack() as stack:

        def start_node(*scheduler):
            process = subprocess.Popen(
                [sys.executable, "-c", NODE, *scheduler],
                cwd=tmp_path / "elsewhere",
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process.stdout.readline().strip(), process

        yield start_node


def test_a_sweep_outlives_a_worker_and_keeps_its_cells_when_the_scheduler_goes(
    start, tmp_path, monkeypatch
):
    address, scheduler = start()
    workers = dict(start(address) for _ in range(2))
    path, store, killed = written(tmp_path), tmp_path / "store", []
    spec = shiftdsl.load(path)
    path.unlink()
    options = {"solver": "anneal", "scheduler": address, "store": store}
    with Client(address, set_as_default=False) as observer:

        def busy():
            return [worker for worker, tasks in observer.processing().items() if tasks]

        def kill_a_busy_worker(now):
            if now.done and not killed and busy():
                killed.append(workers[busy()[0]])
                killed[0].kill()

        vary = {"weights.under": "1..3"}
        result = shiftdsl.sweep(
            spec, vary, steps=500_000, on_progress=kill_a_busy_worker, **options
        )
        assert killed
        assert objectives(result.runs) == [8, 12, 12]
        assert {run.plan.stopped_by for run in (*result.runs, *result.baselines)} == {"steps"}
        assert len(saved_cells(store)) == result.solved == 6

        def executing():
            return any(observer.run(lambda dask_worker: dask_worker.state.executing_count).values())

        def give_up(now):
            if executing():
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            shiftdsl.sweep(spec, vary, time_limit=10_000, on_progress=give_up, **options)
        wait_until(lambda: not executing())

    monkeypatch.setattr("shiftdsl._studies.cluster.CONNECT_SECONDS", 2)
    vary = {"weights.under": [1, 50]}
    result = shiftdsl.sweep(
        spec, vary, steps=500_000, on_progress=lambda now: scheduler.kill(), **options
    )
    assert [run.plan.stopped_by for run in result.runs] == ["steps", "error"]
    assert "scheduler was lost" in result.runs[1].plan.messages[0]


def sweep_on(address, store):
    shiftdsl.sweep(shiftdsl.parse(DESK), {"smoothing.reach": [1]}, scheduler=address, store=store)


def test_a_scheduler_that_cannot_be_reached(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr("shiftdsl._studies.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(shiftdsl.EngineError, match="cannot reach a Dask scheduler"):
            sweep_on(f"tcp://127.0.0.1:{deaf.getsockname()[1]}", tmp_path)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("address", ["", "tcp://127.0.0.1:port", "127.0.0.1"])
def test_a_malformed_address(address, tmp_path):
    with pytest.raises(shiftdsl.UsageError, match="not the address of a scheduler"):
        sweep_on(address, tmp_path)


def test_a_missing_dask_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(shiftdsl.EngineError, match=r"shiftdsl\[cluster\]"):
        sweep_on("unused", tmp_path)
