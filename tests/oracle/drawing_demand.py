"""Draws work that can wait, jobs, and demand that varies."""

from dataclasses import replace
from fractions import Fraction

from tests.oracle.picking import rarely, sometimes
from tests.oracle.workplace import DAY, WEEK, Backlog, Job, Stretch


def with_backlogs_jobs_and_scenarios(pick, place):
    if sometimes(pick, 3):
        place = _with_backlogs(pick, place)
    if sometimes(pick, 3):
        place = with_jobs(pick, place)
    has_dates = len(place.days) == 1 or place.days[0] in WEEK
    return _with_scenarios(pick, place) if has_dates and sometimes(pick, 2) else place


def _some_skills(pick, place):
    return pick([*((skill,) for skill in place.skills), place.skills])


def _with_backlogs(pick, place):
    """They take the place of their skills' peaks."""

    def backlog():
        within, by = pick([1, 2, 3, 5]) * place.slot, pick(range(0, DAY, place.slot))
        return pick([Backlog(within), Backlog(by=by), Backlog(within), Backlog(within, by)])

    backlogs = {skill: backlog() for skill in _some_skills(pick, place)}
    peaks = tuple(peak for peak in place.peaks if peak.skill not in backlogs)
    return replace(place, backlogs=backlogs, peaks=peaks)


def with_jobs(pick, place):
    """They lie about the shifts, so that some start of theirs can be covered."""
    skills, slot = [skill for skill in place.skills if skill not in place.backlogs], place.slot

    def job():
        start = (pick(place.templates).starts[0] + pick([0, 1, -1, 2]) * slot) % DAY
        slack = (pick([1, 0, 2]) * slot for _ in range(2))
        days = pick([(), *((day,) for day in place.days)])
        return Job(
            pick(skills), Stretch(start, pick([1, 1, 2]) * slot), pick([2, 1, 3]), *slack, days
        )

    if not skills or not place.templates:
        return place
    return replace(
        place,
        jobs=tuple(job() for _ in range(pick([2, 3, 1, 4]))),
        limits=replace(place.limits, jobs_moved=rarely(pick, 3, [1, 0, 2], None)),
        weights=replace(place.weights, job=rarely(pick, 2, [1, Fraction(1, 2), 3], 0)),
    )


def _with_scenarios(pick, place):
    """Where shortfall is limited, demand stays in the slots that had some, so plans exist."""
    is_limited = place.limits.shortfall or not place.limits.allows_understaffing
    skills = _some_skills(pick, place)

    def varied(people):
        if not people:
            return 0 if is_limited else pick([0, 0, 0, 0, 0, 1])
        return max(0, people + pick([0, 1, -1, 2, -2]))

    def scenario():
        return {key: tuple(map(varied, row)) for key, row in place.rows.items() if key[0] in skills}

    count = rarely(pick, 3, [3, 1, 3], 2)
    steady = {key: row for key, row in place.rows.items() if key[0] not in skills}
    return replace(place, rows=steady, scenarios=tuple(scenario() for _ in range(count)))
