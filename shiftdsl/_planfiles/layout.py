"""Which column of a table holds what, from its headings and its cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from shiftdsl._basics.text import closest, listed, quoted
from shiftdsl._planfiles.names import Days, Names, is_a_day, unknown
from shiftdsl._planfiles.turns import WHICH_BREAK, WHO_GOES_WHEN
from shiftdsl._planfiles.values import is_nothing, split_stretch
from shiftdsl._tables.grid import TableError
from shiftdsl._tables.headings import Heading, Role, read_heading
from shiftdsl._tables.numbers import is_number
from shiftdsl._tables.words import SUM, says, tokens

NEEDED_HEADINGS = "head the columns start, end, breaks and people"
ONE_PERSON_NOTE = "With no column of people, each row was counted as one person."
_MOST_WORDS_IN_A_NAME = 8


class PeopleColumn(NamedTuple):
    """A column of people, with the skill and the days that its heading names."""

    column: int
    skill: int | None = None
    days: Days | None = None


@dataclass
class PlanLayout:
    headings: Sequence[str]
    columns: dict[Role, int] = field(default_factory=dict)
    length: Heading = field(default=Heading("length"))
    breaks: list[dict[str, tuple[int, Heading]]] = field(default_factory=list)  # each by its part
    counts: list[PeopleColumn] = field(default_factory=list)  # none where a row is one person
    day_columns: list[int] = field(default_factory=list)  # a weekday may stand beside a date
    total: int | None = None  # a column that should be the sum of `counts`
    turns: dict[int, int] = field(default_factory=dict)  # who goes when, by the column of people
    which_break: int | None = None  # where each row is one turn at one break


def find_layout(
    headings: Sequence[str], rows: Sequence[Sequence[str]], names: Names, notes: list[str]
) -> PlanLayout:
    """`rows` are those that look like shifts."""
    layout = PlanLayout(headings)
    cells = [{row[c] for row in rows if not is_nothing(row[c])} for c in range(len(headings))]
    numeric = [bool(texts) and all(map(is_number, texts)) for texts in cells]
    has_start = any(heading and heading.role == "start" for heading in map(read_heading, headings))
    others = []
    for column, text in enumerate(headings):
        if _assign_turns(layout, column):
            continue
        heading = _role(text, cells[column], has_start)
        # A skill or a day may be called "break" or "total", and then it holds numbers.
        is_named = numeric[column] and _count(column, text, names, False)
        is_needed = (
            heading and heading.role in ("start", "end") and heading.role not in layout.columns
        )
        if heading is None or (is_named and not is_needed):
            others.append(column)
        else:
            _assign(layout, column, heading, bool(cells[column]))
            if heading.part == "noted" and cells[column]:
                notes.append(_unused(headings, column))
    _check_times(layout)
    for column in others:
        if cells[column] and not any(map(is_number, cells[column])):
            _assign_by_cells(layout, column, cells[column], names)
    unknown_columns = []
    for column in sorted({*others} - {*layout.columns.values(), *layout.day_columns}):
        if count := _count(column, headings[column], names, "skill" in layout.columns):
            layout.counts.append(count)
        elif any(map(is_number, cells[column])):
            unknown_columns.append(column)
        elif cells[column]:
            notes.append(_unused(headings, column))
    _settle_people(layout, unknown_columns, names, notes)
    return layout


def _assign_turns(layout: PlanLayout, column: int) -> bool:
    """Says whether this is one of the columns that give staggered breaks."""
    headings = [text.casefold().removeprefix("'") for text in layout.headings]
    if headings[column] == WHICH_BREAK:
        layout.which_break = column
        return True
    if not headings[column].startswith(WHO_GOES_WHEN):
        return False
    # The last, since a skill may be called "start".
    name = headings[column].removeprefix(WHO_GOES_WHEN).strip()
    counts = [number for number, text in enumerate(headings) if text == name]
    if not counts:
        raise TableError(f"{_column_text(layout.headings, column)} has no column {quoted(name)}")
    layout.turns[counts[-1]] = column
    return True


def _column_text(headings: Sequence[str], column: int) -> str:
    return f"column {quoted(headings[column])}" if headings[column] else "a column with no heading"


def _unused(headings: Sequence[str], column: int) -> str:
    return f"No use was made of {_column_text(headings, column)}."


def _role(text: str, cells: set[str], has_start: bool) -> Heading | None:
    heading = read_heading(text)
    if heading and heading.role in ("template", "length", "times", "start"):
        if cells and all(map(split_stretch, cells)):
            return Heading("times")
        if heading.role == "times":
            if any(map(split_stretch, cells)):
                return heading
            return Heading("ignored", part="noted") if has_start else Heading("start")
    return heading


def _assign(layout: PlanLayout, column: int, heading: Heading, is_used: bool) -> None:
    role = heading.role
    if role == "break":
        for parts in layout.breaks:
            if heading.part not in parts and all(
                h.which == heading.which for _, h in parts.values()
            ):
                parts[heading.part] = column, heading
                return
        layout.breaks.append({heading.part: (column, heading)})
    elif role == "day":
        layout.day_columns.append(column)
    elif role not in layout.columns or _is_better(layout, column, role):
        layout.columns[role] = column
        layout.length = heading if role == "length" else layout.length
    elif is_used and role not in ("ignored", "name", "template") and heading.part != "bare":
        both = listed(quoted(layout.headings[c]) for c in (layout.columns[role], column))
        raise TableError(f"columns {both} could both be the {role}", "remove or rename one")


def _is_better(layout: PlanLayout, column: int, role: Role) -> bool:
    """A column headed "length" wins over "hours", and "template" over "shift"."""
    if role == "length":
        return layout.length.part == "bare"
    return tokens(layout.headings[column]) == ["template"]


def _assign_by_cells(layout: PlanLayout, column: int, cells: set[str], names: Names) -> None:
    """A column under any heading may show by its cells that it names skills or days."""
    if all(names.skill(text) is not None for text in cells):
        layout.columns.setdefault("skill", column)
    elif all(names.days(text) or is_a_day(text) for text in cells):
        layout.day_columns.append(column)


def _check_times(layout: PlanLayout) -> None:
    found = layout.columns.keys()
    if "start" in found and found & {"end", "length"}:
        layout.columns.pop("times", None)
    elif "times" not in found:
        missing = "end or length" if "start" in found else "start"
        raise TableError(f"no column gives the shifts' {missing}", NEEDED_HEADINGS)


def _count(column: int, text: str, names: Names, has_skill_column: bool) -> PeopleColumn | None:
    skill, days = names.skill(text), names.days(text)
    if days and (skill is None or has_skill_column or len(names.skills) == 1):
        return PeopleColumn(column, None, days)
    if skill is not None:
        return PeopleColumn(column, skill)
    for parts in (text.split(), tokens(text)):
        for cut in range(1, min(len(parts), _MOST_WORDS_IN_A_NAME + 1)):
            halves = " ".join(parts[:cut]), " ".join(parts[cut:])
            for first, second in (halves, halves[::-1]):
                skill, days = names.skill(first), names.days(second.strip("()[]:,"))
                if (skill is not None or _says_people(first)) and days:
                    return PeopleColumn(column, skill, days)
                if skill is not None and _says_people(second):
                    return PeopleColumn(column, skill)
    return None


def _says_people(text: str) -> bool:
    return read_heading(text) == Heading("people")


def _settle_people(
    layout: PlanLayout, unknown_columns: list[int], names: Names, notes: list[str]
) -> None:
    """`unknown_columns` hold numbers, under headings that mean nothing to us."""
    headings, people = layout.headings, layout.columns.get("people")
    for column in unknown_columns:
        if not headings[column] and (layout.counts or people is not None):
            hint = "give it a heading; in a CSV file, put a cell that has a comma in quotes"
            raise TableError("a column of numbers has no heading", hint)
        if layout.counts and not says(headings[column], SUM):
            days = names.calendar.days
            if len(days) > 1:
                raise unknown("skill or day", headings[column], [*names.skills, *days])
            raise unknown("skill", headings[column], names.skills)
    if layout.counts:
        layout.total = people
        _check_counts(layout, names)
    elif people is not None:
        layout.counts.append(PeopleColumn(people))
        notes += [_unused(headings, c) for c in unknown_columns]
    elif len(unknown_columns) == 1 and (len(names.skills) == 1 or "skill" in layout.columns):
        layout.counts.append(PeopleColumn(unknown_columns[0]))
        notes.append(f"The people were taken from {_column_text(headings, unknown_columns[0])}.")
    elif "name" in layout.columns and not unknown_columns:
        notes.append(ONE_PERSON_NOTE)
    else:
        guesses = (closest(headings[column], names.skills) for column in unknown_columns)
        guess = next(filter(None, guesses), None)
        hint = f"head it {'people' if len(names.skills) == 1 else listed(names.skills, 'or')}"
        found = listed(quoted(headings[column]) for column in unknown_columns)
        raise TableError(
            f"no column gives the people{f', and the spec does not know {found}' if found else ''}",
            f"did you mean {quoted(guess)}?" if guess else f"add one, and {hint}",
        )


def _check_counts(layout: PlanLayout, names: Names) -> None:
    seen: dict[tuple[int | None, int | None], int] = {}
    for count in layout.counts:
        skill = 0 if len(names.skills) == 1 else count.skill
        for day in count.days or [None]:
            if (other := seen.setdefault((skill, day), count.column)) != count.column:
                both = listed(quoted(layout.headings[c]) for c in (other, count.column))
                raise TableError(f"columns {both} count the same people", "remove one")
    if len({count.days is None for count in layout.counts}) > 1:
        hint = 'give each a skill and a day, as in "nurse mon", or add a column headed skill'
        raise TableError("some columns of people name a day and some do not", hint)
