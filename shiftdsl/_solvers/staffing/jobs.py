"""Jobs in the staffing search: proposing other starts, and booking them in the network."""

from shiftdsl._solvers.common.jit import below, compiled, inlined
from shiftdsl._solvers.staffing.flow import add_run, add_to
from shiftdsl._solvers.staffing.network import COST, JOB_SLOTS, JOBS_MOVED, CoverNetwork
from shiftdsl._solvers.staffing.offers import Offers
from shiftdsl._solvers.staffing.staff import JOB_EDITS, Staff

_NEAR = 8  # places in the order of time, within which a second job is drawn


@compiled
def propose_starts(staff: Staff, offers: Offers, network: CoverNetwork, count: int) -> bool:
    """Proposes other starts for one job, or for two that are near in time."""
    random, moved = staff.random, network.state[network.counts + JOBS_MOVED]
    place = below(random, offers.movable_count)
    for number in range(count):
        job = offers.movable_jobs[place]
        old = network.state[network.job_moves + job]
        new = _other_move(staff, offers, job, old)
        if number and job == staff.edited_jobs[0]:
            return False
        _edit(staff, job, new)
        moved += int(new != 0) - int(old != 0)
        place = (place + 1 + below(random, _NEAR)) % offers.movable_count
    # At the limit, another job goes back to make room.
    place = below(random, offers.movable_count)
    for _ in range(offers.movable_count if moved > offers.most_jobs_moved else 0):
        job, place = offers.movable_jobs[place], (place + 1) % offers.movable_count
        is_edited = job == staff.edited_jobs[0] or job == staff.edited_jobs[count - 1]
        if network.state[network.job_moves + job] and not is_edited:
            _edit(staff, job, 0)
            moved -= 1
            if moved <= offers.most_jobs_moved:
                break
    return bool(moved <= offers.most_jobs_moved)


@inlined
def _other_move(staff: Staff, offers: Offers, job: int, old: int) -> int:
    """Draws a step of one slot, the way back, or any other move."""
    earliest, latest = offers.earliest_moves[job], offers.latest_moves[job]
    roll = below(staff.random, 6)
    new = 0 if roll == 2 else old + 2 * roll - 1
    if roll > 2 or new == old or not earliest <= new <= latest:
        new = earliest + below(staff.random, latest - earliest)
        new += new >= old
    return int(new)


@inlined
def _edit(staff: Staff, job: int, move: int) -> None:
    number = staff.counts[JOB_EDITS]
    staff.edited_jobs[number], staff.new_moves[number] = job, move
    staff.counts[JOB_EDITS] += 1


@compiled
def book_move(network: CoverNetwork, offers: Offers, job: int, new: int) -> None:
    old, line = network.state[network.job_moves + job], offers.role_count + offers.job_skills[job]
    add_to(network, network.job_moves + job, new - old)
    add_to(network, network.counts + JOBS_MOVED, int(new != 0) - int(old != 0))
    add_to(network, network.counts + JOB_SLOTS, abs(new) - abs(old))
    network.change[COST] += offers.job_weight * (int(new != 0) - int(old != 0))
    for day in range(offers.first_job_days[job], offers.first_job_days[job + 1]):
        start = offers.job_starts[day] + network.slot_count
        add_run(network, line, start + old, offers.job_lengths[job], offers.job_people[job])
        add_run(network, line, start + new, offers.job_lengths[job], -offers.job_people[job])
