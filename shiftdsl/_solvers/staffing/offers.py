"""The work that a person can be given, in flat arrays: options, their days and their breaks.

A set of days is a word with a bit for each day.
"""

from typing import NamedTuple

import numpy as np

from shiftdsl._problem.tours import LONGEST_KIND_RUN
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, ints
from shiftdsl._solvers.common.compilation import with_kernel_types
from shiftdsl._solvers.common.likeness import slid_shifts
from shiftdsl._solvers.common.staggering import in_slots


class Offers(NamedTuple):
    day_count: int
    role_count: int
    slots_per_day: int
    slot_minutes: int
    shift_count: int
    most_shifts: int
    shift_weight: float
    longest_kind_run: int  # days of work in a row
    # By shift.
    starts: Ints  # as slots of the day
    run_count: int
    runs: Ints  # [shift, run, (first slot, end)]
    short_room: Ints  # what it adds to the room for short shifts
    is_new: Ints  # 1 where the baseline lacks it
    first_options: Ints
    direction_count: int
    neighbours: Ints  # [shift, direction]
    # By option.
    shifts: Ints
    contracts: Ints
    premium_units: Floats  # [option, day]; empty without premiums
    has_premiums: bool
    premiums_before: Floats  # the units before each minute
    # By contract.
    templates: Ints
    work_days: Ints  # of one person
    is_in_a_row: Ints
    allowed_days: Ints  # [contract, role]
    wages: Floats  # [contract, role]
    rates: Floats
    limit_count: int
    limit_rows: Ints  # [contract, day-role, n]
    limit_weights: Ints
    is_baseline: Ints  # by row of the limits
    break_counts: Ints  # of staggered breaks
    # By contract and staggered break.
    most_breaks: int
    break_lengths: Ints
    unpaid_minutes: Ints
    least_lags: Ints  # from the start of the break before
    most_lags: Ints
    first_offsets: Ints  # where those at which it may start begin in `offsets`
    offsets: Ints
    # By job, as in a JobTable.
    job_count: int
    job_weight: float
    most_jobs_moved: int
    movable_count: int
    movable_jobs: Ints
    job_skills: Ints
    job_people: Ints
    job_lengths: Ints
    earliest_moves: Ints
    latest_moves: Ints
    first_job_days: Ints
    job_starts: Ints


def make_offers(arrays: Arrays) -> Offers:
    shape = len(arrays.staggers), arrays.most_breaks
    least_lags, most_lags, sizes = np.zeros((3, *shape), np.int64)
    offsets = [ints([])]
    for contract, stagger in enumerate(arrays.staggers):
        if stagger:
            rhythm, own = in_slots(stagger, arrays.slot_minutes)
            least_lags[contract, 1 : len(own)] = [lags.start for lags in rhythm.lags]
            most_lags[contract, 1 : len(own)] = [lags.stop - 1 for lags in rhythm.lags]
            sizes[contract, : len(own)] = list(map(len, own))
            offsets += own
    days, has_premiums = np.arange(arrays.day_count), bool(arrays.premiums_before[-1])
    options = np.arange(len(arrays.option_shifts) * has_premiums)
    minutes = np.arange((len(arrays.premiums_before) - 1) * arrays.slot_minutes + 1)
    marks = minutes[:: arrays.slot_minutes]
    allows = arrays.allows.reshape(-1, arrays.day_count, arrays.role_count)
    neighbours, share, jobs = slid_shifts(arrays), arrays.short_share, arrays.jobs
    offers = Offers(
        day_count=arrays.day_count,
        role_count=arrays.role_count,
        slots_per_day=arrays.slots_per_day,
        slot_minutes=arrays.slot_minutes,
        shift_count=len(arrays.starts),
        most_shifts=len(arrays.starts) if arrays.max_shifts is None else arrays.max_shifts,
        shift_weight=arrays.shift_weight,
        longest_kind_run=LONGEST_KIND_RUN,
        starts=arrays.starts // arrays.slot_minutes,
        run_count=arrays.runs.shape[1],
        runs=arrays.runs.ravel(),
        short_room=share.numerator - arrays.is_short.astype(np.int64) * share.denominator,
        is_new=arrays.is_new.astype(np.int64),
        first_options=arrays.first_options,
        direction_count=neighbours.shape[1],
        neighbours=neighbours.ravel(),
        shifts=arrays.option_shifts,
        contracts=arrays.option_contracts,
        premium_units=arrays.premium_units_of(options[:, None], days).ravel(),
        has_premiums=has_premiums,
        premiums_before=np.interp(minutes, marks, arrays.premiums_before),
        templates=arrays.templates,
        work_days=np.maximum(1, arrays.tour_days),
        is_in_a_row=ints(bool(tour and tour.in_a_row) for tour in arrays.tours),
        allowed_days=(allows.astype(np.int64) << days[:, None]).sum(axis=1).ravel(),
        wages=arrays.wages.ravel(),
        rates=arrays.rates.ravel(),
        limit_count=arrays.limits.rows.shape[2],
        limit_rows=arrays.limits.rows.ravel(),
        limit_weights=arrays.limits.weights.ravel(),
        is_baseline=arrays.limits.is_baseline.astype(np.int64),
        break_counts=(sizes > 0).sum(axis=1, dtype=np.int64),
        most_breaks=arrays.most_breaks,
        break_lengths=arrays.break_lengths.ravel(),
        unpaid_minutes=(arrays.break_minutes * arrays.unpaid[:, : arrays.most_breaks]).ravel(),
        least_lags=least_lags.ravel(),
        most_lags=most_lags.ravel(),
        first_offsets=np.concatenate([[0], np.cumsum(sizes)]),
        offsets=np.concatenate(offsets),
        job_count=len(jobs.skills),
        job_weight=jobs.weight,
        most_jobs_moved=jobs.most_moved,
        movable_count=len(jobs.movable),
        movable_jobs=jobs.movable,
        job_skills=jobs.skills,
        job_people=jobs.people,
        job_lengths=jobs.lengths,
        earliest_moves=jobs.earliest,
        latest_moves=jobs.latest,
        first_job_days=jobs.first_days,
        job_starts=jobs.starts,
    )
    return with_kernel_types(offers)
