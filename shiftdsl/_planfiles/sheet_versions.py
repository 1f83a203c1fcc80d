"""Chooses which sheet to read, when our workbook has the same plan on several.

A hidden sheet keeps fingerprints of the plan as it was written, so an edited sheet can be told
from one that was left alone.
"""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from shiftdsl._basics.text import listed, quoted
from shiftdsl._plan.plan import Plan, shift_of
from shiftdsl._plan.rules import shift_text
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import TableError

FINGERPRINT_SHEET = "Fingerprints"


class _Who(NamedTuple):
    """A key for head counts. It uses names, so fingerprints do not depend on the skills' order."""

    day: str
    shift: Shift
    template: str
    skill: str


_People = Counter[_Who]


class SheetVersion(NamedTuple):
    """The plan as one sheet has it."""

    sheet: str
    work: list[Work]
    notes: list[str]
    is_by_person: bool  # it says which breaks go together, not only how many take each


def plan_fingerprints(plan: Plan) -> tuple[str, str]:
    """Returns two fingerprints: one of the duties, and one of the head counts at each break."""
    people: _People = Counter()
    for row in plan.shifts:
        for skill, by_day in row.staff.items():
            for day, count in zip(plan.days, by_day, strict=True):
                people[_Who(day, shift_of(row), row.template or "", skill)] += count
    return _fingerprint("people", people), _fingerprint("turns", _turns(people))


def choose_version(
    versions: Sequence[SheetVersion],
    fingerprints: Collection[str],
    problem: Problem,
    notes: list[str],
) -> tuple[list[Work], bool]:
    """Returns the edited sheet's work, or else the most detailed one's, and whether any was edited.

    Raises TableError if sheets disagree and more than one of them may have been edited.
    """
    people = {each.sheet: _people(each.work, problem) for each in versions}
    turns = {sheet: _turns(own) for sheet, own in people.items()}

    def completes(one: SheetVersion, other: SheetVersion) -> bool:
        """Returns whether `one` has the same people as `other`, and all of its certain breaks."""
        sure = _people((work for work in other.work if not work.is_guess), problem)
        has_people = _heads(people[one.sheet]) == _heads(people[other.sheet])
        return has_people and _turns(sure) <= turns[one.sheet]

    def is_edited(version: SheetVersion) -> bool:
        own = people[version.sheet]
        if version.is_by_person:
            return _fingerprint("people", own) not in fingerprints
        return _is_vague(version) or _fingerprint("turns", turns[version.sheet]) not in fingerprints

    # The most detailed sheet comes first.
    versions = sorted(versions, key=lambda each: (_is_vague(each), not each.is_by_person))
    edited = list(filter(is_edited, versions))
    best, *rivals = edited or versions
    # A sheet that leaves some breaks open takes them from one with the same people.
    chosen = next(each for each in versions if completes(each, best)) if _is_vague(best) else best
    for rival in rivals:
        if not completes(chosen, rival):
            both = listed(quoted(each.sheet) for each in (chosen, rival))
            place = _difference(turns[chosen.sheet], turns[rival.sheet], problem)
            why = "both were edited" if fingerprints else "nothing shows which was edited"
            hint = "make them agree, or delete the sheets that are out of date"
            raise TableError(f"sheets {both} disagree on {place}, and {why}", hint)
    if stale := [
        quoted(each.sheet) for each in versions if turns[each.sheet] != turns[chosen.sheet]
    ]:
        source = f"sheet {quoted(chosen.sheet)}{', which was edited' if chosen in edited else ''}"
        differ = "differs, and was" if len(stale) == 1 else "differ, and were"
        notes.append(f"The plan was read from {source}. {listed(stale)} {differ} left out.")
    notes += chosen.notes
    return chosen.work, bool(edited)


def _is_vague(version: SheetVersion) -> bool:
    return any(work.is_guess for work in version.work)


def _people(work: Iterable[Work], problem: Problem) -> _People:
    people: _People = Counter()
    for each in work:
        day, skill = problem.calendar.days[each.day], problem.role_names[each.role]
        people[_Who(day, each.shift, each.template or "", skill)] += each.people
    return people


def _heads(people: _People) -> _People:
    heads: _People = Counter()
    for who, count in people.items():
        heads[who._replace(shift=who.shift._replace(breaks=()))] += count
    return heads


def _turns(people: _People) -> _People:
    """Counts the people on each shift, and at each single break of it."""
    turns = _heads(people)
    for who, count in people.items():
        for taken in who.shift.breaks:
            turns[who._replace(shift=who.shift._replace(breaks=(taken,)))] += count
    return turns


def _fingerprint(kind: str, people: _People) -> str:
    lines = sorted((day, *shift[:3], *names, n) for (day, shift, *names), n in people.items() if n)
    return f"{kind} {hashlib.sha256(ascii(lines).encode()).hexdigest()[:16]}"


def _difference(one: _People, other: _People, problem: Problem) -> str:
    who = min((one - other) + (other - one))
    when = f" on {who.day}" if len(problem.calendar.days) > 1 else ""
    return f"{shift_text(who.shift)}{when} ({one[who]:,} and {other[who]:,} people)"
