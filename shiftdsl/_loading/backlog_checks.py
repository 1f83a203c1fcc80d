"""Finds the slots in which a backlog may be worked, and warns if no shift meets its deadline."""

from bisect import bisect_left
from collections.abc import Iterator, Set

from shiftdsl._basics.diagnostics import Diagnostic, Label, warning
from shiftdsl._language.spec import BacklogSpec, Spec
from shiftdsl._problem.build import lowered_backlog


def useful_slots(spec: Spec) -> dict[str, set[int]]:
    """Returns, for each skill, the slots in which some of its `demand` may be done."""
    useful = {
        skill: {slot for slot, people in enumerate(spec.divisible_demand(skill)) if people}
        for skill in spec.demand
    }
    for backlog in spec.backlogs:
        waits, reached = lowered_backlog(backlog, spec).waits, 0
        for slot in sorted(useful[backlog.skill]):
            stop = slot + waits[slot] + 1
            later = range(max(slot, reached), stop)
            useful[backlog.skill].update(each % len(waits) for each in later)
            reached = max(reached, stop)
    return useful


def check_deadlines(backlog: BacklogSpec, covered: Set[int], spec: Spec) -> Iterator[Diagnostic]:
    """Warns of work that no shift can do in time. `covered` is the skill's coverable slots."""
    calendar, skill = spec.calendar, backlog.skill
    waits = lowered_backlog(backlog, spec).waits
    ahead = sorted(covered)
    ahead += [slot + calendar.slot_count for slot in ahead[:1]]
    arrivals = [slot for slot, people in enumerate(spec.demand[skill]) if people]
    gaps = {slot: ahead[bisect_left(ahead, slot)] - slot for slot in arrivals if ahead}
    late = [slot for slot in arrivals if not ahead or gaps[slot] > waits[slot]]
    if not late:
        return
    hint = "add a template whose people cover it"
    if ahead:
        worst = max(late, key=gaps.__getitem__)
        hint = (
            f"the work of {calendar.slot_text(worst)} meets its first shift at "
            f"{calendar.slot_text((worst + gaps[worst]) % calendar.slot_count)}: allow a longer "
            f"wait, or widen {'the open hours or ' if spec.openings else ''}a template"
        )
    source = spec.spans.get(f"demand.{skill}")
    yield warning(
        f'no shift can meet the deadline of the "{skill}" that arrives at '
        f"{calendar.stretches_text(late)}",
        backlog.span,
        hint,
        [Label(source, "the work that arrives")] if source else [],
    )
