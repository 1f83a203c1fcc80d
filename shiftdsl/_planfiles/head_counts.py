"""How a table says how many work: in columns of people, by marks under days, or a row each."""

from collections.abc import Sequence

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.text import closest, listed, quoted
from shiftdsl._planfiles.day_cells import crosses_are_worked, is_mark, is_off
from shiftdsl._planfiles.layout import PeopleColumn, PlanLayout
from shiftdsl._planfiles.names import Names, unknown
from shiftdsl._planfiles.staff_columns import counts_people, may_be_ids, may_count_people
from shiftdsl._planfiles.values import PlanValues, Row, is_nothing, split_stretch
from shiftdsl._tables.grid import TableError
from shiftdsl._tables.headings import Heading, read_heading
from shiftdsl._tables.numbers import is_number, read_number
from shiftdsl._tables.roles import column_role
from shiftdsl._tables.words import SUM, says, tokens

ONE_PERSON_NOTE = "With no column of people, each row was counted as one person."
_MOST_WORDS_IN_A_NAME = 8
_MOST_BREAK_MINUTES = 90


def people_column(
    column: int, text: str, names: Names, has_skill_column: bool
) -> PeopleColumn | None:
    role, days = names.role(text), names.days(text)
    if days and (role is None or has_skill_column or names.has_one_skill):
        return PeopleColumn(column, None, days)
    if role is not None:
        return PeopleColumn(column, role)
    for parts in (text.split(), tokens(text)):
        for cut in range(1, min(len(parts), _MOST_WORDS_IN_A_NAME + 1)):
            halves = " ".join(parts[:cut]), " ".join(parts[cut:])
            for first, second in (halves, halves[::-1]):
                role, days = names.role(first), names.days(second.strip("()[]:,"))
                if (role is not None or _says_people(first)) and days:
                    return PeopleColumn(column, role, days)
                if role is not None and _says_people(second):
                    return PeopleColumn(column, role)
    return None


def _says_people(text: str) -> bool:
    return read_heading(text) == Heading("people")


def settle_people(
    layout: PlanLayout, columns: Sequence[int], rows: Sequence[Row], names: Names, notes: list[str]
) -> None:
    """`columns` are those that have no part yet."""
    numbers: dict[int, list[str]] = {}  # under headings that are not the spec's
    for column in columns:
        cells = [row[column] for row in rows if not is_nothing(row[column])]
        count = people_column(column, layout.headings[column], names, "skill" in layout.columns)
        if count and not layout.roster:
            layout.counts.append(count)
        elif any(map(is_number, cells)):
            numbers[column] = cells
        elif cells:
            notes.append(layout.unused(column))
    if layout.counts and _are_marks(layout, rows, notes):
        layout.roster, layout.counts = layout.counts, []
        layout.has_only_marks = True
    _check_counts(layout, names)
    if layout.roster:
        marks = {row[count.column] for row in rows for count in layout.roster}
        is_by_marks = all(is_mark(text) or is_off(text) for text in marks)
        has_times = bool(layout.columns.keys() & {"start", "times"})
        layout.works_crosses = (is_by_marks or has_times) and crosses_are_worked(marks)
    elif layout.counts or "people" in layout.columns:
        _check_others(layout, numbers, names)
        if layout.counts:
            layout.total = layout.columns.get("people")
        else:
            layout.counts.append(PeopleColumn(layout.columns["people"]))
    else:
        _without_people(layout, numbers, names, notes)
    if (people := layout.columns.get("people")) is not None and layout.total is None:
        has_names = layout.persons and any(row[people] != "1" for row in rows)
        if has_names or may_be_ids(layout.headings[people]):
            notes.append(_taken_from(layout, people))
    unused = (c for c in numbers if not says(layout.headings[c], SUM) or layout.total is None)
    notes += [layout.unused(c) for c in unused if PeopleColumn(c) not in layout.counts]


def _are_marks(layout: PlanLayout, rows: Sequence[Row], notes: list[str]) -> bool:
    """Whether the cells under the days say only that the row's people work then."""
    if not all(count.days for count in layout.counts):
        return False
    worked = [[row[c.column] for c in layout.counts if not is_off(row[c.column])] for row in rows]
    cells = {text for own in worked for text in own}
    if all(map(is_mark, cells)) and cells - {"1"}:
        return True
    if not all(map(is_number, cells)):
        return False
    if (people := layout.columns.get("people")) is not None:
        pairs = [(row[people], own) for row, own in zip(rows, worked, strict=True) if row[people]]
        if all(_value(total) == sum(map(_value, own)) for total, own in pairs):
            return False
        is_total = says(layout.headings[people], SUM)
        is_repeated = all(set(own) <= {total} for total, own in pairs)
        if not is_total and (is_repeated or cells <= {"1"}):
            notes.append(
                f"On each day worked, a row has the people of {layout.column_text(people)}."
            )
            return True
        return False
    if not layout.persons or cells <= {"1"}:
        return bool(layout.persons)
    if all(_are_hours(own, row, layout) for own, row in zip(worked, rows, strict=True)):
        notes.append("The numbers under the days were read as one person's hours, not as people.")
        return True
    notes.append("The numbers under the days were read as people, though each row has one name.")
    return False


def _are_hours(cells: Sequence[str], row: Row, layout: PlanLayout) -> bool:
    """Whether each is the length of the row's shift, with or without its breaks."""
    own = {role: row[column] for role, column in layout.columns.items()}
    times = split_stretch(own.get("times", "")) or (own.get("start", ""), own.get("end", ""))
    try:
        start, end = map(PlanValues(1, []).time, times)
    except TableError:
        return False
    minutes = (end - start) % DAY_MINUTES
    return all(0 <= minutes - 60 * _value(text) <= _MOST_BREAK_MINUTES for text in cells)


def _value(text: str) -> float:
    return read_number(text) or read_number(text, ",") or 0


def _check_others(layout: PlanLayout, numbers: dict[int, list[str]], names: Names) -> None:
    """Beside columns of people, further numbers may be people under a wrong heading."""
    for column, cells in numbers.items():
        heading = layout.headings[column]
        if not heading:
            hint = "give it a heading; in a CSV file, put a cell that has a comma in quotes"
            raise TableError("a column of numbers has no heading", hint)
        is_other = column_role(heading, cells).kind in ("money", "codes", "lengths", "shares")
        if layout.counts and not says(heading, SUM) and not is_other:
            days = names.calendar.days
            if len(days) > 1:
                raise unknown("skill or day", heading, [*names.roles, *days])
            raise unknown("skill", heading, names.roles)


def _without_people(
    layout: PlanLayout, numbers: dict[int, list[str]], names: Names, notes: list[str]
) -> None:
    """No heading is ours for people: each row is one person, or some other numbers are people."""
    headings = layout.headings
    kinds = {c: column_role(headings[c], cells).kind for c, cells in numbers.items()}
    likely = [
        column
        for column, kind in kinds.items()
        if kind == "people"
        and counts_people(headings[column], numbers[column], bool(layout.persons))
    ]
    if not likely and not layout.persons:
        likely = [c for c, cells in numbers.items() if may_count_people(headings[c], cells)]
    if len(likely) == 1 and (names.has_one_skill or "skill" in layout.columns):
        layout.counts.append(PeopleColumn(likely[0]))
        notes.append(_taken_from(layout, likely[0]))
    elif not likely and (layout.persons or "name" in layout.columns):
        notes.append(ONE_PERSON_NOTE)
    else:
        guess = next(filter(None, (closest(headings[c], names.roles) for c in numbers)), None)
        hint = f"head it {'people' if names.has_one_skill else listed(names.roles, 'or')}"
        found = listed(quoted(headings[column]) for column in numbers)
        raise TableError(
            f"no column gives the people{f', and the spec does not know {found}' if found else ''}",
            f"did you mean {quoted(guess)}?" if guess else f"add one, and {hint}",
        )


def _taken_from(layout: PlanLayout, column: int) -> str:
    return f"The people were taken from {layout.column_text(column)}."


def _check_counts(layout: PlanLayout, names: Names) -> None:
    seen: dict[tuple[int | None, int | None], int] = {}
    for count in layout.counts or layout.roster:
        role = 0 if len(names.roles) == 1 else count.role
        for day in count.days or ([] if layout.roster else [None]):
            if (other := seen.setdefault((role, day), count.column)) != count.column:
                both = listed(quoted(layout.headings[c]) for c in (other, count.column))
                raise TableError(f"columns {both} count the same people", "remove one")
    if len({count.days is None for count in layout.counts}) > 1:
        hint = 'give each a skill and a day, as in "nurse mon", or add a column headed skill'
        raise TableError("some columns of people name a day and some do not", hint)
