"""The result of a sweep."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import Any

from shiftdsl._basics.diagnostics import Diagnostic
from shiftdsl._basics.result import Result
from shiftdsl._basics.text import counted
from shiftdsl._plan.plan import Plan
from shiftdsl._studies.figures import FIGURES, ManagerFigures
from shiftdsl._studies.measures import hardness, mean, reduction

SWEEP_FORMAT = 1


@dataclass(frozen=True)
class SweepRun(ManagerFigures):
    """One spec with one value of each varied key. A figure that does not apply is None."""

    spec: str
    settings: Mapping[str, str]
    plan: Plan
    people: float | None  # those on tours, plus the mean number of others per working day
    budget_use: float | None
    short_use: float | None
    baseline_objective: float | None  # without smoothing; None where nothing may move
    borrowed_from: str | None  # the cell whose solve found the plan, where that is another

    @property
    def objective(self) -> float | None:
        return self.plan.objective

    @property
    def reduction(self) -> float | None:
        return reduction(self.objective, self.baseline_objective)

    @property
    def gap(self) -> float | None:
        return self.plan.gap

    def to_dict(self) -> dict[str, Any]:
        keys = [field.name for field in fields(self)] + ["objective", "reduction", "gap"]
        data = {key: getattr(self, key) for key in keys if key != "plan"}
        return {**data, "settings": dict(self.settings), "plan": self.plan.to_dict()}


@dataclass(frozen=True)
class SweepMean(ManagerFigures):
    """The means over all specs for one value of each varied key."""

    settings: Mapping[str, str]
    plans: int  # specs with a plan; unless all have one, the means are None
    objective: float | None
    reduction: float | None
    budget_use: float | None
    short_use: float | None
    people: float | None
    reduction_of_total: float | None
    proven: int
    proof_seconds: float | None
    open_gap: float | None


@dataclass(frozen=True, repr=False)
class Sweep(Result):
    """The result of `sweep`. `runs` go spec by spec, and the last varied key changes fastest."""

    title: str
    varied: Mapping[str, tuple[str, ...]]
    runs: tuple[SweepRun, ...]
    baselines: tuple[SweepRun, ...]
    solver: str
    time_limit: float | None
    solved: int  # distinct problems that this run finished
    reused: int  # distinct problems that an earlier run had saved
    interrupted: bool = False
    messages: tuple[str, ...] = ()  # about saved cells
    warnings: tuple[Diagnostic, ...] = ()
    show: str = "objective"  # the figure that is plotted
    same_weights: bool = True  # if not, the cells' objectives cannot be compared

    @property
    def specs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(run.spec for run in self.runs))

    @cached_property
    def summary(self) -> tuple[SweepMean, ...]:
        points = len(self.runs) // len(self.specs)
        return tuple(_mean_of(self.runs[first::points]) for first in range(points))

    def to_dict(self) -> dict[str, Any]:
        """Returns the sweep as `--json` prints it."""
        keys = ("title", "solver", "time_limit", "solved", "reused", "interrupted", "same_weights")
        return {
            "format": SWEEP_FORMAT,
            **{key: getattr(self, key) for key in keys},
            "messages": list(self.messages),
            "varied": {key: list(values) for key, values in self.varied.items()},
            "summary": list(map(asdict, self.summary)),
            "runs": [run.to_dict() for run in self.runs],
            "baselines": [run.to_dict() for run in self.baselines],
        }

    def __repr__(self) -> str:
        return f"<Sweep {self.title!r}: {counted(len(self.runs), 'cell')}>"


def _mean_of(runs: Sequence[SweepRun]) -> SweepMean:
    plans = sum(run.objective is not None for run in runs)
    # Means over different specs would not be comparable.
    whole = runs if plans == len(runs) else ()
    smoothed = [run for run in whole if run.reduction is not None]
    totals = mean(run.objective for run in smoothed), mean(r.baseline_objective for r in smoothed)
    figures: dict[str, Any] = {k: mean(getattr(run, k) for run in whole) for k in FIGURES}
    return SweepMean(
        dict(runs[0].settings),
        plans,
        mean(run.objective for run in whole),
        mean(run.reduction for run in whole),
        mean(run.budget_use for run in whole),
        mean(run.short_use for run in whole),
        mean(run.people for run in whole),
        reduction(*totals),
        *hardness(run.plan for run in runs),
        **figures,
    )
