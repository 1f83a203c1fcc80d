"""How `auto` spends its time. The benchmarks measure a change to these numbers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sharing:
    """How the tasks of the combined search share a run."""

    slice_seconds: float = 0.15
    most_tasks: int = 8  # of one kind; each shift-set search has a process of its own
    # The linear tasks' share of the slices: on trial, and then by whether they lead.
    trial_share: float = 0.5
    leading_share: float = 0.9
    trailing_share: float = 0.15
    # Unless they lead, they get less where a shift has fewer people in a day than this, and the
    # incumbent is also nearer to the relaxation than this.
    large_crew: float = 8
    wide_gap: float = 0.3
    # As shares of the time limit: the end of that trial, of the shift-set search, and of the last
    # cooling, which leaves time for scoring and tidying.
    trial_end: float = 0.4
    shift_sets_end: float = 0.88
    annealing_end: float = 0.96
    finishing_rest: float = 3  # times as long as the last finishing took
    # A shift-set search is given up once a solve takes this share of the time limit.
    longest_solve: float = 0.05
    # It is not begun with more variables than these, times the root of the seconds.
    variables: float = 4_000
    # In `--steps`: a move of the staffing search, and a try of the shift-set search.
    steps_a_move: int = 5
    steps_a_try: int = 2_000


SHARING = Sharing()


@dataclass(frozen=True)
class BoundTuning:
    """Each bound's share of the time limit, and the least and the most seconds for it."""

    relax_shares: tuple[float, float] = (0.3, 0.6)  # with one thread, and with more
    relax_seconds: tuple[float, float] = (1.0, 60.0)
    median_share: float = 0.3  # of the relaxation's time, for the median scenario first
    edges_share: float = 0.03
    edges_seconds: tuple[float, float] = (0.3, 5.0)
    cuts_share: float = 0.18
    parts_share: float = 0.45
    parts_trial_share: float = 0.1  # the parts get more only while they close the gap
    # Cuts and parts are tried up to so many columns for each second of the time limit, and in all.
    cut_columns: int = 500
    part_columns: int = 300
    most_columns: int = 30_000
    least_seconds: float = 4.0  # a shorter run tries neither


BOUNDING = BoundTuning()


@dataclass(frozen=True)
class MipTuning:
    """When the MIP worker tries a proof, and how it polishes."""

    # A proof is tried up to so many columns for each second of the time limit.
    provable_limited: int = 30  # where the limit on shifts binds
    provable_priced: int = 300  # where shifts have a cost
    provable_free: int = 5_000  # where the choice of shifts is free
    always_provable: int = 100  # columns in all: tried before anything else
    never_given_up: int = 300  # columns in all, where the search has a thread besides
    break_weight: float = 0.2  # a variable of a staggered break counts as so many columns
    trial_share: float = 0.1  # a proof is reviewed after each such share of the time limit
    gap_left: float = 0.6  # it ends if more than this share of the last review's gap is left
    # The slower bounds wait so long, since the search may meet a quick one.
    head_start_share: float = 0.15
    head_start_seconds: float = 4.0
    longest_planned_seconds: float = 3600.0  # a longer time limit counts as this
    # One polish solves exactly over a plan's options and some more.
    polish_share: float = 0.05
    polish_seconds: tuple[float, float] = (0.3, 10.0)
    most_polished_breaks: int = 1_500  # HiGHS finds nothing among more variables of breaks
    first_width: int = 8  # the options that it adds
    most_width: int = 2_000
    widening: float = 4 / 3  # after each polish that HiGHS finishes
    other_plans: int = 3  # of each kind, whose options are added first
    patience: int = 3  # fruitless polishes before another plan gets a turn
    waste_share: float = 0.08  # of the time limit, for fruitless polishes
    long_rest: int = 5  # in the time of a polish, where it shares a thread with the combined search
    rough_coolings: int = 2  # the search's first coolings are too short to be worth polishing


MIP_WORK = MipTuning()
