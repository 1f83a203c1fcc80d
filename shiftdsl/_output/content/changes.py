"""What differs between a plan and the one before it, in a line or two."""

from collections import Counter, defaultdict

from shiftdsl._basics.text import listed, number_text
from shiftdsl._output.content.jobs import move_text
from shiftdsl._output.content.plan_facts import stretch_text
from shiftdsl._output.content.plan_tables import measures
from shiftdsl._plan.plan import Plan, shift_of

_MEASURES = (
    "Wages",
    "People on rotas",
    "People on tours",
    "Shifts",
    "Paid hours",
    "Shortfall, hours",
    "Surplus, hours",
    "Jobs moved",
    "Objective",
)
_MOST_SHIFTS = 4

_Times = tuple[int, int]


def what_changed(before: Plan, after: Plan) -> str:
    old, new = measures(before), measures(after)
    pairs = ((name, old.get(name, 0), new.get(name, 0)) for name in _MEASURES)
    figures = [_change(name, was, now) for name, was, now in pairs if was != now]
    was, now = _people_by_times(before), _people_by_times(after)
    groups = {
        "New": now.keys() - was.keys(),
        "Gone": was.keys() - now.keys(),
        "Restaffed": {times for times in now.keys() & was.keys() if now[times] != was[times]},
    }
    shifts = [
        f"{verb}: {listed((stretch_text(*times) for times in sorted(own)), most=_MOST_SHIFTS)}."
        for verb, own in groups.items()
        if own
    ]
    moved = {job.name: job.moved_minutes for job in before.jobs}.get
    if jobs := [move_text(job) for job in after.jobs if job.moved_minutes != moved(job.name, 0)]:
        shifts.append(f"Jobs now: {listed(jobs, most=_MOST_SHIFTS)}.")
    same = "the same figures" if shifts else "the same shifts, people and figures"
    return "\n".join([f"Since the last plan: {', '.join(figures) or same}.", " ".join(shifts)])


def _change(measure: str, old: float, new: float) -> str:
    name, in_hours, _ = measure.lower().partition(", hours")
    return f"{name} {number_text(old)} → {number_text(new)}{' h' if in_hours else ''}"


def _people_by_times(plan: Plan) -> dict[_Times, Counter[tuple[str, str]]]:
    people: dict[_Times, Counter[tuple[str, str]]] = defaultdict(Counter)
    for entry in plan.shifts:
        for role, counts in entry.staff.items():
            by_day = {(role, day): n for day, n in zip(plan.days, counts, strict=True) if n}
            people[shift_of(entry)[:2]].update(by_day)
    return people
