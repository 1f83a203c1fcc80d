"""Reconciles the sheets of our workbook, several of which hold the same plan.

A hidden sheet keeps fingerprints of the plan as it was written, which show the sheet that was
edited. The people of the sheets Rota and Roster take their breaks from the others.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.text import listed, quoted
from shiftdsl._plan.plan import Plan, RotaShift, shift_of
from shiftdsl._plan.rotas import rota_shift
from shiftdsl._plan.rules import shift_text
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import TableError

FINGERPRINT_SHEET = "Fingerprints"

# Among the fingerprints.
PEOPLE_PREFIX, ROSTER_OF_EVERYONE = "days ", "the roster has everyone"

_Place = tuple[int, int, str, int, int]  # a start, a length, a template, a role and a day
Line = tuple[str, str, Sequence[RotaShift | None]]  # a name or a week, a role, and its days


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
    is_by_person: bool = True  # it says which breaks go together, not only how many take each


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
    if stale := [quoted(v.sheet) for v in versions if turns[v.sheet] != turns[chosen.sheet]]:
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
    lines = ((day, *shift[:3], *names, n) for (day, shift, *names), n in people.items() if n)
    return _digest(f"{kind} ", lines)


def _digest(prefix: str, lines: Iterable[tuple[object, ...]]) -> str:
    return prefix + hashlib.sha256(ascii(sorted(lines)).encode()).hexdigest()[:16]


def _difference(one: _People, other: _People, problem: Problem) -> str:
    who = min((one - other) + (other - one))
    when = f" on {who.day}" if len(problem.calendar.days) > 1 else ""
    return f"{shift_text(who.shift)}{when} ({one[who]:,} and {other[who]:,} people)"


def people_fingerprint(lines: Iterable[Line]) -> str:
    """It leaves out the templates, which the spec may since have renamed."""
    cells = [
        (who, role, day, shift.start, shift.minutes)
        for who, role, days in lines
        for day, shift in enumerate(days)
        if shift
    ]
    return _digest(PEOPLE_PREFIX, cells)


def with_people(
    work: Sequence[Work],
    is_edited: bool,
    version: SheetVersion,
    fingerprints: Collection[str],
    problem: Problem,
    notes: list[str],
) -> list[Work]:
    """Returns the plan's work, with the sheet's people in place of those that it stands for."""
    sheet, people, is_rota = version.sheet, version.work, version.sheet.casefold() == "rota"
    is_as_written = _as_read(people, problem) in fingerprints
    has_everyone = not is_rota and ROSTER_OF_EVERYONE in fingerprints
    if is_as_written and not (is_rota or has_everyone):
        return list(work)  # our tours, which the head counts give again
    place, held = _placing(problem), _ruled(problem, is_rota)

    def is_held(each: Work) -> bool:
        return has_everyone or place(each)[2:4] in held

    own = list(filter(is_held, work))
    if not (held or has_everyone):
        lacking = "rota" if is_rota else "`works`"
        notes += [f"Sheet {quoted(sheet)} was left out: the spec has no {lacking}."]
        return list(work)
    if _head_counts(own, place) != _head_counts(people, place):
        if is_as_written:
            notes.append(f"Sheet {quoted(sheet)} no longer fits the plan, and was left out.")
            return list(work)
        if is_edited:
            hint = "make them agree, or delete the sheet that is out of date"
            message = f"sheet {quoted(sheet)} and the shifts were both edited, and differ"
            raise TableError(message, hint)
        notes.append(
            f"The head counts were read from sheet {quoted(sheet)}, which was edited. People who "
            "are new on a shift have the breaks of others on it."
        )
    notes += () if is_as_written else version.notes
    return [*(each for each in work if not is_held(each)), *_with_breaks(people, work, place)]


def with_names(work: Sequence[Work], people: Sequence[Work], problem: Problem) -> list[Work] | None:
    """Returns the people with the work's breaks, or None where their head counts differ."""
    place = _placing(problem)
    is_same = _head_counts(work, place) == _head_counts(people, place)
    return list(_with_breaks(people, work, place)) if is_same else None


def _as_read(people: Iterable[Work], problem: Problem) -> str:
    cells = [
        (who, problem.role_names[each.role], each.day, clock(each.shift.start), each.shift.minutes)
        for each in people
        if each.person and each.people
        for who in [each.person.name if each.person.week is None else str(each.person.week)]
    ]
    return _digest(PEOPLE_PREFIX, cells)


def _ruled(problem: Problem, is_rota: bool) -> set[tuple[str, int]]:
    """Returns the templates and roles that the spec gives a rota, or else tours."""
    if is_rota:
        index = problem.role_names.index
        return {(name, index(rules.role)) for rules in problem.rotas for name in rules.templates}
    names = {problem.templates[each.templates[0]].name for each in problem.contracts if each.tour}
    return {(name, role) for name in names for role in range(len(problem.roles))}


def _placing(problem: Problem) -> Callable[[Work], _Place]:
    in_a_rota = cache(partial(rota_shift, problem))
    return lambda w: (w.shift.start, w.shift.minutes, in_a_rota(w.crew).template, w.role, w.day)


def _head_counts(work: Iterable[Work], place: Callable[[Work], _Place]) -> Counter[_Place]:
    counts = Counter[_Place]()
    for each in work:
        counts[place(each)] += each.people
    return +counts


def _with_breaks(
    people: Iterable[Work], planned: Sequence[Work], place: Callable[[Work], _Place]
) -> Iterable[Work]:
    duties: dict[_Place, list[Shift]] = defaultdict(list)
    for each in planned:
        duties[place(each)] += [each.shift] * each.people
    alike = {place(each)[:3]: each.shift for each in planned}
    for each in people:
        left = duties[place(each)]
        duty = left.pop() if left else alike.get(place(each)[:3], each.shift)
        yield each if each.shift.breaks else each._replace(shift=duty, is_guess=True)
