"""The functions of the Python API for one spec. They print nothing."""

from collections.abc import Callable
from pathlib import Path

from shiftdsl._basics.diagnostics import Source
from shiftdsl._basics.errors import EngineError, UsageError
from shiftdsl._language.spec import Spec
from shiftdsl._loading.analysis import Demand, PathLike, Settings, analyse, as_spec
from shiftdsl._plan.plan import Plan, Progress
from shiftdsl._problem.build import build_problem
from shiftdsl._solving.request import Request
from shiftdsl._solving.solve import solve_spec
from shiftdsl._solving.watcher import Watcher
from shiftdsl._tables.files.frames import Frame


def load(path: PathLike, *, settings: Settings | None = None, demand: Demand | None = None) -> Spec:
    """Read and check a spec file, or raise SpecError with all its mistakes.

    `settings` are those of `--set`, as in `{"limits.shifts": 10}`. `demand` takes the place of
    the spec's: a list or an array with one value a slot, a pandas Series or DataFrame, which
    is read by its labels, or a dict of these by skill.
    """
    return as_spec(Path(path), settings, demand)


def parse(
    text: str,
    *,
    folder: PathLike = ".",
    settings: Settings | None = None,
    demand: Demand | None = None,
) -> Spec:
    """As `load`, from text. Demand files are looked for in `folder`."""
    source = Source("<spec>", text.removeprefix("\ufeff"))
    return analyse(source, Path(folder), None, settings, demand).checked_spec()


def solve(
    spec: Spec | PathLike,
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    demand: Demand | None = None,
    settings: Settings | None = None,
    warm: bool = True,
    model: str | None = None,
    strategy: str | None = None,
    threads: int | None = None,
    seed: int = 0,
    steps: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Find a plan, within `time_limit` seconds. The arguments are the options of `shiftdsl run`.

    An interrupt returns the best plan so far. A solver that fails raises EngineError, unless
    there is a plan to return; that plan's `stopped_by` is "error".
    """
    request = Request(solver, time_limit, warm, model, threads, seed, steps, strategy)
    spec = as_spec(spec, settings, demand)
    plan, _ = solve_spec(spec, build_problem(spec), request, _Reporter(on_progress))
    if plan.stopped_by == "error" and plan.objective is None:
        raise EngineError("\n".join(plan.messages))
    return plan


def score(
    spec: Spec | PathLike,
    plan: Plan | PathLike | Frame,
    *,
    place_breaks: bool = False,
    time_limit: float | None = None,
    read: str | None = None,
) -> Plan:
    """Score a plan's shifts under a spec, with the best use of smoothing.

    `plan` is a Plan, a file that `shiftdsl score` reads, or such a table in pandas. The result's
    `broken` lists the rules that it breaks. With `place_breaks`, its shifts and people get the
    best breaks that are found in `time_limit` seconds, and the plan as given is its `baseline`.
    `read` holds lines that say how to read a table, as `--read` does.
    """
    from shiftdsl._loading.baseline import lines_for
    from shiftdsl._solving.scoring import score_in_full

    if time_limit is not None and not place_breaks:
        raise UsageError("a time limit is for placing breaks: add place_breaks=True")
    spec, placing = as_spec(spec), Request(time_limit=time_limit) if place_breaks else None
    return score_in_full(spec, build_problem(spec), plan, lines_for(spec, plan, read), placing)


def rota(
    spec: Spec | PathLike,
    plan: Plan | PathLike | Frame,
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    settings: Settings | None = None,
    read: str | None = None,
) -> Plan:
    """Find the rotas for a plan's head counts, which stay exactly as they are.

    `plan` is what `score` takes, and the result is its score with `rotas`. Without any, `status` is
    "infeasible" where none exists and "unknown" where the time ran out, and `messages` say why.
    """
    from shiftdsl._loading.baseline import lines_for
    from shiftdsl._plan.weeks import last_week
    from shiftdsl._planfiles.reading import score_given
    from shiftdsl._solving.rota_finding import BRIEF_SECONDS, check_has_rota, with_found_rotas

    spec, request = as_spec(spec, settings), Request(solver, time_limit)
    check_has_rota(spec)
    problem = build_problem(spec)
    lines = lines_for(spec, plan, read)
    given = last_week(score_given(plan, problem, checks_rotas=False, lines=lines))
    return with_found_rotas(spec, problem, given, request, Watcher().announce, BRIEF_SECONDS)[0]


def load_plan(path: PathLike) -> Plan:
    """Open a plan that was saved as JSON, unchanged. Use `score` to check it against a spec."""
    from shiftdsl._planfiles.reading import open_plan

    return open_plan(Path(path))


class _Reporter(Watcher):
    def __init__(self, on_progress: Callable[[Progress], None] | None) -> None:
        self._on_progress = on_progress

    def progress(self, now: Progress) -> None:
        if self._on_progress:
            self._on_progress(now)
