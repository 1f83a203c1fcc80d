"""Reads the rows that a model prints as a staffing."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from shiftdsl._basics.errors import EngineError
from shiftdsl._plan.cover import Flows
from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.minizinc.engine.launch import BREAK_WIDTH, FLOW_WIDTH, PLAN_WIDTH, Solution

# For each of a crew's breaks, by its number from 1: how many begin it at each offset, in slots.
_Leaving = dict[int, Counter[int]]


def read_staffing(problem: Problem, solution: Solution, solver: str) -> Staffing:
    leaving: dict[tuple[int, ...], _Leaving] = defaultdict(lambda: defaultdict(Counter))
    for option, day, role, number, offset, people in _rows(solution.breaks, BREAK_WIDTH):
        leaving[option - 1, day, role - 1][number][offset] += people
    staffing: Counter[tuple[int, ...]] = Counter()
    for option, day, role, people in _rows(solution.plan, PLAN_WIDTH):
        crew = option - 1, day, role - 1
        if not (
            0 < option <= len(problem.options)
            and crew[1:] in problem.contract_of(option - 1).allowed
        ):
            raise EngineError(f"{solver} staffed a shift that does not exist")
        stagger = problem.contract_of(option - 1).stagger
        if stagger is None:
            staffing[crew] += people
            continue
        counts = [leaving[crew][number + 1] for number in range(len(stagger.windows))]
        if any(each.total() != people for each in counts):
            raise EngineError(f"{solver} did not give each person their breaks")
        # Whoever is nth to begin one break is nth to begin the next.
        for offsets in zip(*(sorted(each.elements()) for each in counts), strict=True):
            minutes = tuple(slots * problem.calendar.slot_minutes for slots in offsets)
            staffing[crew + minutes] += 1
    return dict(+staffing)


def read_job_moves(arrays: Arrays, solution: Solution, solver: str) -> JobMoves:
    listed, made = arrays.jobs.listed_moves(), [0] * len(arrays.jobs.skills)
    for number in solution.moves_made:
        if not 0 < number <= len(listed):
            raise EngineError(f"{solver} made a move that no job has")
        job, move = listed[number - 1]
        made[job] = move
    return tuple(made)


def read_flows(problem: Problem, solution: Solution) -> list[Flows]:
    """Returns the solver's cover of each scenario, or nothing where the model prints none."""
    if solution.flows is None:
        return []
    found = [Flows(*(Counter() for _ in Flows._fields)) for _ in problem.each_scenario]
    for kind, scenario, number, skill, slot, amount in _rows(solution.flows, FLOW_WIDTH):
        own = found[scenario - 1]
        match kind:
            case 1 | 2:
                (own.given, own.received)[kind - 1][number - 1, slot] = amount
            case 3:
                own.lent[number - 1, skill - 1, slot] = amount
            case _:
                (own.deferred, own.resumed, own.pile)[kind - 4][skill - 1, slot] = amount
    return found


def _rows(numbers: Sequence[int], width: int) -> Iterator[Sequence[int]]:
    return (numbers[at : at + width] for at in range(0, len(numbers), width))
