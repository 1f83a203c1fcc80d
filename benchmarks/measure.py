"""Runs one contender on one spec as a process of its own, and measures it from outside."""

import json
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

PEERS = {"plain-highs": "highs", "plain-cpsat": "cpsat", "compact-highs": "compact"}
_SUFFIXES = {
    "-cold": "--cold",
    "-warm": "--warm",
    "-rounds": "--strategy=rounds",
    "-whole": "--strategy=whole",
    "-paper": "--model=paper",
    "-places": "--model=places",
}
_OVERRUN_SECONDS = 3.0


@dataclass
class Result:
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0  # from the start of the process to its end
    first_plan_seconds: float | None = None  # from the start of the process
    people: int = 0  # on rotas
    megabytes: float = 0.0  # the most that the process and its children held together
    first_bound: float | None = None  # within a second, on the solver's clock
    history: list[tuple[float, float]] = field(default_factory=list)  # on the solver's clock


def measure(
    contender: str, spec: Path, seconds: float, threads: int, seed: int, goal: float = -1
) -> Result:
    """`contender` is a peer, or a solver of ours, as in `cbc-cold-rounds@CHECKOUT`.

    Ours is stopped as by Ctrl-C once its plan costs no more than `goal`.
    """
    contender, _, checkout = contender.partition("@")
    spec = spec.absolute()
    if contender in PEERS:
        script = Path(__file__).with_name("peers.py")
        arguments = [script, PEERS[contender], spec, seconds, threads]
    else:
        arguments = ["-m", "shiftdsl", "run", spec, *_solver_options(contender)]
        arguments += ["--time-limit", seconds, "--threads", threads, "--seed", seed, "--json"]
    result, started = Result(), time.monotonic()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(
        command, cwd=checkout or None, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        threading.Thread(target=_watch_memory, args=(process, result), daemon=True).start()
        if contender in PEERS:
            _follow_peer(process, result, started, seconds)
        else:
            _follow_ours(process, result, started, goal)
    result.seconds = time.monotonic() - started
    return result


def _solver_options(contender: str) -> list[str]:
    for suffix, option in _SUFFIXES.items():
        if contender.endswith(suffix):
            return [*_solver_options(contender.removesuffix(suffix)), option]
    return ["--solver", contender]


def _watch_memory(process: subprocess.Popen[str], result: Result) -> None:
    while process.returncode is None:
        with suppress(psutil.Error):
            parent = psutil.Process(process.pid)
            held = sum(p.memory_info().rss for p in (parent, *parent.children(recursive=True)))
            result.megabytes = max(result.megabytes, held / 1e6)
        time.sleep(0.2)


def _follow_ours(
    process: subprocess.Popen[str], result: Result, started: float, goal: float
) -> None:
    lines = []
    for line in process.stdout or ():
        if best := re.search(r"  best ([\d,.]+)", line):
            result.first_plan_seconds = result.first_plan_seconds or time.monotonic() - started
            if float(best[1].replace(",", "")) <= goal:
                process.send_signal(signal.SIGINT)
                goal = -1
        lines.append(line)
    if "{\n" not in lines:
        raise SystemExit("".join(lines))
    plan, _ = json.JSONDecoder().raw_decode("".join(lines[lines.index("{\n") :]))
    result.objective, result.bound = plan["objective"], plan["bound"]
    result.people = sum(rota["people"] for rota in plan.get("rotas", ()))
    points = plan["history"]
    result.first_bound = max((p["bound"] or 0 for p in points if p["seconds"] <= 1), default=None)
    result.history = [(p["seconds"], p["objective"]) for p in points if p["objective"] is not None]


def _follow_peer(
    process: subprocess.Popen[str], result: Result, started: float, seconds: float
) -> None:
    """Its clock starts with its first line, once the model is built."""
    overdue = threading.Timer(seconds + _OVERRUN_SECONDS, process.kill)
    for number, line in enumerate(process.stdout or ()):
        if not line.startswith("{"):
            raise SystemExit(line + process.communicate()[0])
        facts = json.loads(line)
        if number == 0:
            overdue.start()
        result.bound = facts.get("bound", result.bound)
        if "objective" in facts and (
            not result.history or facts["objective"] < result.history[-1][1]
        ):
            result.first_plan_seconds = result.first_plan_seconds or time.monotonic() - started
            result.objective = facts["objective"]
            result.history.append((facts["seconds"], facts["objective"]))
    overdue.cancel()
