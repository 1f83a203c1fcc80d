"""Our workbook's sheets Rota and Roster, which say who works when, and have no breaks.

Their people take their breaks from the plan's other sheets. If only such a sheet was edited, its
head counts are the plan's.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.text import quoted
from shiftdsl._plan.plan import RotaShift
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import TableError

ROSTER_OF_EVERYONE = "the roster has everyone"  # among the fingerprints

_Place = tuple[int, int, str, int, int]  # a start, a length, a template, a role and a day
Line = tuple[str, str, Sequence[RotaShift | None]]  # a name or a week, a role, and its days


def people_fingerprint(lines: Iterable[Line]) -> str:
    return _fingerprint(
        (who, role, day, shift.template, shift.start, shift.minutes)
        for who, role, days in lines
        for day, shift in enumerate(days)
        if shift
    )


def _fingerprint(cells: Iterable[tuple[str, str, int, str, str, int]]) -> str:
    return f"days {hashlib.sha256(ascii(sorted(cells)).encode()).hexdigest()[:16]}"


def with_people(
    work: Sequence[Work],
    is_edited: bool,
    sheet: str,
    people: Sequence[Work],
    fingerprints: Collection[str],
    problem: Problem,
    notes: list[str],
) -> list[Work]:
    """Returns the plan's work, with the sheet's people in place of those that it stands for."""
    is_rota = any(each.person and each.person.week is not None for each in people)
    is_as_written = _as_read(people, problem) in fingerprints
    has_everyone = not is_rota and ROSTER_OF_EVERYONE in fingerprints
    if is_as_written and not (is_rota or has_everyone):
        return list(work)  # our tours, which the head counts give again
    held = {(each.template, each.role) for each in people} | _ruled(problem, is_rota)
    own = [each for each in work if has_everyone or (each.template, each.role) in held]
    if _head_counts(own) != _head_counts(people):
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
    others = [each for each in work if not has_everyone and (each.template, each.role) not in held]
    return [*others, *_with_breaks(people, own)]


def _as_read(people: Iterable[Work], problem: Problem) -> str:
    return _fingerprint(
        (
            each.person.name or str(each.person.week),
            problem.role_names[each.role],
            each.day,
            each.template or "",
            clock(each.shift.start),
            each.shift.minutes,
        )
        for each in people
        if each.person and each.people
    )


def _ruled(problem: Problem, is_rota: bool) -> set[tuple[str | None, int]]:
    """Returns the templates and roles that the spec gives a rota, or else tours."""
    if is_rota:
        index = problem.role_names.index
        return {(name, index(rules.role)) for rules in problem.rotas for name in rules.templates}
    names = {problem.templates[each.templates[0]].name for each in problem.contracts if each.tour}
    return {(name, role) for name in names for role in range(len(problem.roles))}


def _place(work: Work) -> _Place:
    return work.shift.start, work.shift.minutes, work.template or "", work.role, work.day


def _head_counts(work: Iterable[Work]) -> Counter[_Place]:
    counts = Counter[_Place]()
    for each in work:
        counts[_place(each)] += each.people
    return +counts


def _with_breaks(people: Iterable[Work], planned: Sequence[Work]) -> Iterable[Work]:
    duties: dict[_Place, list[Shift]] = defaultdict(list)
    for each in planned:
        duties[_place(each)] += [each.shift] * each.people
    alike = {_place(each)[:3]: each.shift for each in planned}
    for each in people:
        left = duties[_place(each)]
        duty = left.pop() if left else alike.get(_place(each)[:3], each.shift)
        yield each if each.shift.breaks else each._replace(shift=duty, is_guess=True)
