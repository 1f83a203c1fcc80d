"""Decides Musliu's instances of rotating workforce scheduling with `shiftdsl.rota`.

    python benchmarks/rotas.py INSTANCES.jsonl [SOLVER ...] [--seconds 5]

The instances have no licence, so they are not included. Each line is one, with `name`, `workers`,
`shifts`, `work_block`, `off_block`, `forbidden2`, `forbidden3`, `demand` and perhaps `feasible`.
A time includes reading the spec and the plan, and scoring the rota or finding why there is none.
Exits 1 for a wrong answer.
"""

import argparse
import json
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import shiftdsl
from shiftdsl._basics.calendar import WEEKDAYS

Instance = dict[str, Any]


def spec_lines(instance: Instance) -> Iterator[str]:
    yield "slot 1h\ndays mon..sun\ndemand staff { 00:00 1 }"
    for shift in instance["shifts"]:
        # The shifts' times play no part in these rules.
        yield f"template {shift['name']} {{ start 06:00; length 8h }}"
    yield f"rota {{\npeople {instance['workers']}"
    yield "days_on {min}..{max}".format_map(instance["work_block"])
    yield "days_off {min}..{max}".format_map(instance["off_block"])
    yield from map("in_a_row {name} {min_block}..{max_block}".format_map, instance["shifts"])
    for days in instance["forbidden2"] + instance["forbidden3"]:
        yield "never " + " then ".join("off" if day == "-" else day for day in days)
    yield "}"


def plan_lines(instance: Instance) -> Iterator[str]:
    yield f"template,start,end,{','.join(WEEKDAYS)}"
    for name, people in instance["demand"].items():
        yield f"{name},06:00,14:00,{','.join(map(str, people))}"


def decide(instance: Instance, solver: str, seconds: float) -> tuple[bool | None, float]:
    """Returns whether a rota exists, or None where that is not known in time, and the time."""
    with TemporaryDirectory() as folder:
        spec, counts = Path(folder, "spec.shift"), Path(folder, "counts.csv")
        spec.write_text("\n".join(spec_lines(instance)))
        counts.write_text("\n".join(plan_lines(instance)))
        started = time.perf_counter()
        plan = shiftdsl.rota(spec, counts, solver, seconds)
        spent = time.perf_counter() - started
    return None if plan.status == "unknown" else bool(plan.rotas), spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path)
    parser.add_argument("solvers", nargs="*", default=["auto"])
    parser.add_argument("--seconds", type=float, default=5)
    options, wrong = parser.parse_args(), []
    instances = list(map(json.loads, options.instances.read_text().splitlines()))
    print("| Solver | Rota found | None exists | Undecided | Median | Mean | Slowest |")
    for solver in options.solvers:
        results = [decide(each, solver, options.seconds) for each in instances]
        answers, times = zip(*results, strict=True)
        counts = [answers.count(answer) for answer in (True, False, None)]
        seconds = [f"{of(times):.2f} s" for of in (statistics.median, statistics.mean, max)]
        print(f"| `{solver}`", *counts, *seconds, sep=" | ", end=" |\n", flush=True)
        for instance, answer in zip(instances, answers, strict=True):
            if answer not in (None, instance.get("feasible", answer)):
                wrong.append(f"{solver} is wrong on {instance['name']}")
    sys.exit("\n".join(wrong) or 0)


if __name__ == "__main__":
    main()
