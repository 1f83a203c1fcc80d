"""Designs a plan on a bank's first six Mondays in three ways, and tests each on the other six.

Run as: python benchmarks/unseen_days.py
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import shiftdsl

SPEC = Path(__file__).parent / "workplaces" / "scenarios.shift"
# The file gives its twelve Mondays consecutive dates.
SEEN, UNSEEN = "2026-03-02..2026-03-07", "2026-03-08..2026-03-13"
WAYS = ("mean", "75%", "each")


def spec_for(dates: str, typical: str) -> shiftdsl.Spec:
    return shiftdsl.load(SPEC, settings={"demand.*.dates": dates, "demand.*.typical": typical})


def figures(typical: str, steps: int, seed: int) -> Iterator[tuple[str, str]]:
    plan = shiftdsl.solve(spec_for(SEEN, typical), steps=steps, seed=seed, threads=1)
    seen, unseen = (shiftdsl.score(spec_for(dates, "each"), plan) for dates in (SEEN, UNSEEN))
    hours = plan.slot_minutes / 60
    demand = sum(sum(line.demand) for line in unseen.skills.values())
    yield "Paid hours", f"{plan.paid_hours:,.0f}"
    yield "Objective that the run reports", f"{plan.objective:,.0f}"
    yield "Mean objective on the six seen days", f"{seen.objective:,.0f}"
    yield "Mean objective on the six unseen days", f"{unseen.objective:,.0f}"
    yield "Unseen: demand covered", f"{1 - (unseen.under or 0) / demand:.1%}"
    yield "Unseen: mean shortfall, hours", f"{(unseen.under or 0) * hours:,.1f}"
    yield "Unseen: mean surplus, hours", f"{(unseen.over or 0) * hours:,.1f}"
    worst = max(day.under for day in unseen.scenarios)
    yield "Unseen: worst day's shortfall, hours", f"{worst * hours:,.1f}"
    plan = shiftdsl.solve(spec_for(UNSEEN, typical), steps=steps, seed=seed, threads=1)
    swapped = shiftdsl.score(spec_for(SEEN, "each"), plan)
    yield "Halves swapped: mean objective on the unseen days", f"{swapped.objective:,.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    columns = [dict(figures(way, options.steps, options.seed)) for way in WAYS]
    print("| |", " | ".join(f"`typical {way}`" for way in WAYS), "|")
    print("| --- |" + " ---: |" * len(WAYS))
    for name in columns[0]:
        print(f"| {name} |", " | ".join(column[name] for column in columns), "|")


if __name__ == "__main__":
    main()
