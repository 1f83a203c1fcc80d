"""When work that can wait may be done."""

from tests.oracle.workplace import DAY


def slots_in_time(workplace, backlog, arrival):
    """The slot of arrival, and each later one that keeps both deadlines."""
    arrives = arrival * workplace.slot
    for begins in range(arrives, arrives + workplace.slot_count * workplace.slot, workplace.slot):
        if backlog.within is not None and begins - arrives > backlog.within:
            return
        yield begins // workplace.slot % workplace.slot_count
        if backlog.by is not None and (begins + workplace.slot - backlog.by) % DAY == 0:
            return
