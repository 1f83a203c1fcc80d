"""Words that the studies share."""

from collections.abc import Sequence
from os.path import commonpath
from pathlib import PurePath

from shiftdsl._plan.plan import Plan
from shiftdsl._studies.pool import was_never_run

OBJECTIVE = "The objective adds up shortfall, surplus and any costs, so lower is better."
_NO_PLAN = {"interrupt": "interrupted", "error": "failed"}


def status_word(plan: Plan) -> str:
    if was_never_run(plan):
        return "not run"
    if plan.status in ("optimal", "infeasible"):
        return plan.status
    return _NO_PLAN.get(plan.stopped_by or "", "no plan" if plan.objective is None else "feasible")


def short_names(specs: Sequence[str]) -> dict[str, str]:
    """Maps each spec's path to a name without the common folder and the `.shift` suffix."""
    paths = [PurePath(spec) for spec in specs]
    if len({path.anchor for path in paths}) == 1 and all(".shift" in spec for spec in specs):
        folder = commonpath([path.parent for path in paths])
        paths = [path.relative_to(folder) for path in paths]
    names = [path.as_posix().removesuffix(".shift") for path in paths]
    return dict(zip(specs, names if len(set(names)) == len(specs) else specs, strict=True))
