"""Runs solvers in turn on a folder of specs, and writes a table and a plot.

    python benchmarks/solvers.py benchmarks/daily --out results

A contender is NAME:SECONDS. NAME is plain-highs, plain-cpsat, compact-highs, or a solver of
`shiftdsl run`, perhaps with -cold or -warm, -rounds or -whole, and -paper or -places, as in
cbc-cold-rounds:60. auto@FOLDER:10 runs another checkout, and plain-highs:30x1 has one thread.
Where the folder's reference.csv has a column `reference`, each plan is compared with that.
"""

import argparse
import csv
import math
from bisect import insort
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, product
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter
from measure import PEERS, Result, measure

import shiftdsl
from shiftdsl._basics.text import number_text
from shiftdsl._output.content.charts import label
from shiftdsl._output.plots.pictures import COLOURS, picture
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._problem.build import build_problem
from shiftdsl._solvers.auto.solver import compile_searches
from shiftdsl._solving.request import core_count

Results = dict[Path, dict[str, list[Result]]]  # for each seed, the best first

DEFAULT = ["auto:10", "plain-highs:30", "plain-cpsat:30"]
_PLOTS_IN_A_ROW = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("contenders", nargs="*", default=DEFAULT, metavar="NAME:SECONDS")
    parser.add_argument("--out", type=Path, default=Path("results"))
    parser.add_argument("--threads", type=int, default=core_count(), help="for each run")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each solver of ours")
    parser.add_argument("--until-reference", action="store_true", help="stop on meeting it")
    options = parser.parse_args()
    specs = sorted(options.folder.glob("*.shift"))
    if not specs:
        parser.error(f"there is no .shift file in {options.folder}")
    options.out.mkdir(parents=True, exist_ok=True)
    compile_searches(lambda work, share: None, [build_problem(shiftdsl.load(s)) for s in specs])

    results: Results = {spec: {} for spec in specs}
    references = read_references(options.folder)
    goals = references if options.until_reference else {}
    for contender in options.contenders:
        for spec, result in run_all(specs, contender, options.threads, options.seeds, goals):
            runs = results[spec].setdefault(contender, [])
            insort(
                runs, result, key=lambda run: math.inf if run.objective is None else run.objective
            )
    table = markdown_table(results, options.contenders, references)
    (options.out / "table.md").write_text(table, encoding="utf-8")
    write_runs(results, options.out / "runs.csv")
    (options.out / "plot.png").write_bytes(picture(lambda figure: draw(figure, results), "png"))
    print(f"\n{table}\n* proven optimal. In a total, no plan counts as staffing nobody.")
    print("A cell is the median run. In brackets: how far it and the worst are from the reference.")
    check_bounds(results)


def read_references(folder: Path) -> dict[str, float]:
    path = folder / "reference.csv"
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines() if path.exists() else [])
    return {row["name"]: float(row["reference"]) for row in rows if row.get("reference")}


def run_all(
    specs: list[Path], contender: str, usual_threads: int, seeds: int, goals: dict[str, float]
) -> list[tuple[Path, Result]]:
    """As many at a time as the cores allow."""
    name, _, limits = contender.rpartition(":")
    seconds, _, own_threads = limits.partition("x")
    threads = int(own_threads or usual_threads)

    def run(spec: Path, seed: int) -> tuple[Path, Result]:
        result = measure(name, spec, float(seconds), threads, seed, goals.get(spec.stem, -1))
        facts = f"{result.objective}, bound {result.bound}, in {result.seconds:.1f} s"
        print(f"{spec.stem} {contender}: {facts}", flush=True)
        return spec, result

    with ThreadPoolExecutor(max(1, core_count() // threads)) as pool:
        jobs = product(specs, range(1 if name in PEERS else seeds))
        return list(pool.map(lambda job: run(*job), jobs))


def check_bounds(results: Results) -> None:
    """Fails where one contender's bound lies above another's plan."""
    for spec, row in results.items():
        runs = [(contender, result) for contender, own in row.items() for result in own]
        best = min((r.objective for _, r in runs if r.objective is not None), default=math.inf)
        for contender, result in runs:
            if (result.bound or 0) > best:
                raise SystemExit(f"{spec.stem}: {contender} gave the false bound {result.bound}")


def markdown_table(results: Results, contenders: list[str], references: dict[str, float]) -> str:
    lines = [["Spec", *contenders], ["---", *["---:"] * len(contenders)]]
    totals = dict.fromkeys(contenders, 0.0)
    for spec, row in results.items():
        nobody = float(score_staffing(build_problem(shiftdsl.load(spec)), {}).objective)
        lines.append(
            [spec.stem, *(_cell(runs, references.get(spec.stem)) for runs in row.values())]
        )
        for contender, result in zip(row, map(_median, row.values()), strict=True):
            totals[contender] += nobody if result.objective is None else result.objective
    lines.append(["Total", *map(number_text, totals.values())])
    bounds = (sum(_median(row[each]).bound or 0 for row in results.values()) for each in contenders)
    lines.append(["Total of bounds", *(number_text(round(total, 1)) for total in bounds)])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _median(runs: list[Result]) -> Result:
    return runs[len(runs) // 2]


def _cell(runs: list[Result], reference: float | None) -> str:
    result = _median(runs)
    if result.objective is None:
        return "none"
    text = number_text(result.objective) + "*" * (result.objective == result.bound)
    if not reference:
        return text
    shown = [result, runs[-1]][: len(runs)]
    gaps = ("none" if r.objective is None else f"{r.objective / reference - 1:+.2%}" for r in shown)
    return f"{text} ({', '.join(gaps)})"


def write_runs(results: Results, path: Path) -> None:
    facts = ["objective", "bound", "first_bound", "seconds", "first_plan_seconds", "megabytes"]
    facts.append("people")
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["spec", "contender", *facts, "first_plan_on_the_clock", "its_objective"])
        for spec, row in results.items():
            for contender, runs in row.items():
                for result in runs:
                    values = [
                        *(getattr(result, fact) for fact in facts),
                        *chain(*result.history[:1]),
                    ]
                    writer.writerow([spec.stem, contender, *(v and round(v, 2) for v in values)])


def draw(figure: Figure, results: Results) -> None:
    rows = math.ceil(len(results) / _PLOTS_IN_A_ROW)
    figure.set_figheight(0.8 + 1.9 * rows)
    handles = {}
    for number, (spec, all_runs) in enumerate(results.items(), 1):
        row = {contender: _median(runs) for contender, runs in all_runs.items()}
        axes = figure.add_subplot(rows, _PLOTS_IN_A_ROW, number, title=label(spec.stem))
        for index, (contender, result) in enumerate(row.items()):
            if points := [(max(seconds, 0.01), objective) for seconds, objective in result.history]:
                points.append((max(points[-1][0], result.seconds), points[-1][1]))
                colour = COLOURS[index % len(COLOURS)]
                (handles[contender],) = axes.step(
                    *zip(*points, strict=True), where="post", color=colour
                )
        objectives = [objective for result in row.values() for _, objective in result.history]
        axes.set_xscale("log")
        axes.set_yscale("symlog", linthresh=1)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
        axes.set_ylim(0.7 * min(objectives, default=0), 1.5 * max(objectives, default=1) + 1)
    figure.supxlabel("seconds")
    figure.supylabel("objective")
    figure.legend(handles.values(), handles, loc="outside upper center", ncols=len(handles) or 1)


if __name__ == "__main__":
    main()
