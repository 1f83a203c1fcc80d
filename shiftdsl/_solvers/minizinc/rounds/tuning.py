"""The parameters of the rounds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RoundTuning:
    """Measured on benchmarks/daily, with each of the four solvers."""

    # Time, in seconds.
    cp_round_seconds: float = 0.2
    mip_round_seconds: float = 0.5
    first_whole_seconds: float = 2.0  # for the whole problem; it doubles each time
    most_idle_rounds: int = 100  # without a gain, before the solver gets the whole problem
    mip_round_worth: float = 2.5  # one of a MIP solver's rounds counts as so many
    flattenings_kept: int = 4  # to estimate the next; the first few are slow
    # The whole problem comes first where it is small.
    few_choices: int = 40  # of option, day and role, for any solver
    few_shifts: int = 60  # for a MIP solver, which then has a share of the time
    first_mip_share: float = 0.6
    least_first_mip_seconds: float = 5.0
    most_first_mip_seconds: float = 20.0
    # A kind of neighbourhood has a scale, which follows how its last round went.
    first_scale: float = 0.4  # small, so that the first plan comes soon
    least_scale: float = 0.2
    most_scale: float = 8.0
    ease: float = 0.25  # a search that ends in this share of the round's time was easy
    leap: float = 1.4  # the factor after an easy search
    growth: float = 1.1  # after any other that ended
    shrinkage: float = 0.75  # after one that ran out of time without a gain
    # It also has a record: the share of the objective that it has lately saved in a second.
    memory: float = 0.7  # the part of a record that outlasts a round
    good_record: float = 0.1
    fair_record: float = 0.02
    # What a round frees.
    most_days: int = 7
    counts_offered: int = 6  # head counts, for each post of a new shift
    takers: int = 2  # shifts that may take the people of a removed one
    taker_shifts: int = 6  # shifts on offer to the first of those
    donors_tried: int = 4  # for each shift that is split
    leavers_tried: int = 8  # for the one shift that a refit replaces
    loose_posts: int = 40  # further head counts that a MIP solver may change, at scale 1
    sideways_share: float = 0.4  # of the rounds that retime a shift: it must then change
    stuck_rounds: int = 6  # without a gain, for each day, before the plan is perturbed
    removed_shifts: tuple[int, int] = (2, 4)  # by a perturbation, at least and at most
    # Noise, so that a plan that stays the same gets other offers.
    blur: float = 0.3  # on estimated gains, in slots of one person
    new_blur: float = 0.6  # the same for a new shift
    blur_range: tuple[float, float] = (0.7, 2.0)  # of a random factor on both
    loss_blur: float = 0.6  # on the loss from removing a shift, as the spread of its logarithm
    damping_blur: float = 0.7  # likewise, on the damping of a refit
    residual_blur: float = 1.5  # on a refit's residual, in slots of one person
    # Refits.
    most_tried: int = 4000  # shifts, drawn at random where there are more
    shortlist: int = 40  # of those, whose head counts are worked out
    shifts_offered: int = 2  # at scale 1
    margin: float = 0.3  # in people, either side of a fitted head count, at scale 1
    widest_margin: float = 0.45
    free_jobs: tuple[int, int] = (6, 20)  # in a round of a CP solver, and of a MIP solver


ROUNDS = RoundTuning()
