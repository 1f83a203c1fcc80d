"""Our workbook's sheets Rota and Roster, which say who works when, and have no breaks.

Their people take their breaks from the plan's other sheets. If only such a sheet was edited, its
head counts are the plan's.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache, partial

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.text import quoted
from shiftdsl._plan.crews import Crew
from shiftdsl._plan.plan import RotaShift
from shiftdsl._plan.rotas import rota_shift
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import TableError

# Among the fingerprints.
PEOPLE_PREFIX, ROSTER_OF_EVERYONE = "days ", "the roster has everyone"

_Place = tuple[int, int, str, int, int]  # a start, a length, a template, a role and a day
Line = tuple[str, str, Sequence[RotaShift | None]]  # a name or a week, a role, and its days


def people_fingerprint(lines: Iterable[Line]) -> str:
    """It leaves out the templates, which the spec may since have renamed."""
    return _fingerprint(
        (who, role, day, shift.start, shift.minutes)
        for who, role, days in lines
        for day, shift in enumerate(days)
        if shift
    )


def _fingerprint(cells: Iterable[tuple[str, str, int, str, int]]) -> str:
    return PEOPLE_PREFIX + hashlib.sha256(ascii(sorted(cells)).encode()).hexdigest()[:16]


def with_people(
    work: Sequence[Work],
    is_edited: bool,
    sheet: str,
    people: Sequence[Work],
    fingerprints: Collection[str],
    problem: Problem,
    notes: list[str],
    its_notes: Sequence[str] = (),
) -> list[Work]:
    """Returns the plan's work, with the sheet's people in place of those that it stands for."""
    is_rota = sheet.casefold() == "rota"
    is_as_written = _as_read(people, problem) in fingerprints
    has_everyone = not is_rota and ROSTER_OF_EVERYONE in fingerprints
    if is_as_written and not (is_rota or has_everyone):
        return list(work)  # our tours, which the head counts give again
    place, held = partial(_place, cache(partial(rota_shift, problem))), _ruled(problem, is_rota)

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
            raise TableError(
                f"sheet {quoted(sheet)} and the shifts were both edited, and differ", hint
            )
        notes.append(
            f"The head counts were read from sheet {quoted(sheet)}, which was edited. People who "
            "are new on a shift have the breaks of others on it."
        )
    notes += () if is_as_written else its_notes
    return [*(each for each in work if not is_held(each)), *_with_breaks(people, work, place)]


def with_names(work: Sequence[Work], people: Sequence[Work], problem: Problem) -> list[Work] | None:
    """Returns the people with the work's breaks, or None where their head counts differ."""
    place = partial(_place, cache(partial(rota_shift, problem)))
    is_same = _head_counts(work, place) == _head_counts(people, place)
    return list(_with_breaks(people, work, place)) if is_same else None


def _as_read(people: Iterable[Work], problem: Problem) -> str:
    return _fingerprint(
        (
            each.person.name if each.person.week is None else str(each.person.week),
            problem.role_names[each.role],
            each.day,
            clock(each.shift.start),
            each.shift.minutes,
        )
        for each in people
        if each.person and each.people
    )


def _ruled(problem: Problem, is_rota: bool) -> set[tuple[str, int]]:
    """Returns the templates and roles that the spec gives a rota, or else tours."""
    if is_rota:
        index = problem.role_names.index
        return {(name, index(rules.role)) for rules in problem.rotas for name in rules.templates}
    names = {problem.templates[each.templates[0]].name for each in problem.contracts if each.tour}
    return {(name, role) for name in names for role in range(len(problem.roles))}


def _place(in_a_rota: Callable[[Crew], RotaShift], work: Work) -> _Place:
    template = in_a_rota(work.crew).template
    return work.shift.start, work.shift.minutes, template, work.role, work.day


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
