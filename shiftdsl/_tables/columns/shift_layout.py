"""The layout of a table of shifts: which columns hold times, breaks, days and people."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.text import closest, counted, listed, quoted
from shiftdsl._tables.cells.headings import (
    WHICH_BREAK,
    WHO_GOES_WHEN,
    Heading,
    Role,
    is_status,
    read_heading,
    role_of,
)
from shiftdsl._tables.cells.names import Days, Names, is_a_day, unknown
from shiftdsl._tables.cells.shift_cells import (
    Row,
    crosses_are_worked,
    is_mark,
    is_nothing,
    is_off,
    names_shift,
    plain_time,
    split_stretch,
)
from shiftdsl._tables.cells.times import read_time
from shiftdsl._tables.cells.words import GROUP, PEOPLE, SUM, WEEK, folded, says, tokens, words_of
from shiftdsl._tables.columns.kinds import (
    column_role,
    counts_people,
    look_like_names,
    may_be_ids,
    may_count_people,
    names_people,
)
from shiftdsl._tables.grid import TableError, is_number, read_number
from shiftdsl._tables.structure.regions import spec_text
from shiftdsl._tables.structure.roster_headings import OF_A_DAY
from shiftdsl._tables.structure.shift_table import ShiftTable

NEEDED_HEADINGS = "say which columns have the times: add `start 2; end 3`"
NEEDED_HEADINGS += '; or what a code means: add `code "E" is 06:00..14:00`'
NEEDED_HEADINGS += "; or the month of numbered days: add `dates 2026-04-01..2026-04-30`"

ONE_PERSON_NOTE = "With no column of people, each row was counted as one person."
_WEEK = rf"(?:{'|'.join(sorted(WEEK))})"
_DATED_WEEK = rf"w/[cbe]|{_WEEK} (?:commencing|beginning|starting|ending|of|du|del|vom)"
_WEEK_HEADING = re.compile(rf"{_WEEK}(?:[ _](?:no\.?|nr\.?|number|#))?|{_DATED_WEEK}")
_WHICH_WEEK = rf"{_WEEK}\W*(?:\d+|\W[a-h])\b|(?:{_DATED_WEEK}).*\d|(?:this|next|last) week$"
_WEEK_TITLE = re.compile(rf"(?:.*[-–:,] ?)?(?:{_WHICH_WEEK})")
_MOST_WORDS_IN_A_NAME = 8
_MOST_BREAK_MINUTES = 90


class PeopleColumn(NamedTuple):
    """A column of people, with the role and the days that its heading names."""

    column: int
    role: int | None = None
    days: Days | None = None
    week: str = ""  # where the days come more than once


@dataclass
class ShiftLayout:
    table: ShiftTable
    names: Names
    notes: list[str]
    columns: dict[Role, int] = field(default_factory=dict)
    length: Heading = field(default=Heading("length"))
    breaks: list[dict[str, tuple[int, Heading]]] = field(default_factory=list)  # keyed by `part`
    counts: list[PeopleColumn] = field(default_factory=list)  # empty if a row is one person
    day_columns: list[int] = field(default_factory=list)  # a weekday may stand beside a date
    total: int | None = None  # a column that should be the sum of `counts`
    turns: dict[int, int] = field(default_factory=dict)  # people's column: its "who goes when"
    which_break: int | None = None  # the "which break" column, if each row is one turn at a break
    persons: list[int] = field(default_factory=list)  # the columns that identify a row's person
    # In place of `counts`: days whose cells are shifts, or marks for the row's own shift.
    roster: list[PeopleColumn] = field(default_factory=list)
    week: int | None = None  # the column that numbers the weeks
    is_rota: bool = False  # if so, a row is one week of a cycle, and no person
    has_shifts: bool = True  # rows give a shift outside the columns of days
    has_only_marks: bool = False  # if so, a number under a day is a mark too
    works_crosses: bool = False  # whether an X is a day worked, and not a day off

    def __post_init__(self) -> None:
        self.headings = self.table.headings
        self.rows = [self.table.texts[index] for index in self.table.body]
        columns = range(len(self.headings))
        self.filled = [[row[c] for row in self.rows if not is_nothing(row[c])] for c in columns]

    def column_text(self, column: int) -> str:
        heading = self.headings[column]
        return f"column {quoted(heading)}" if heading else "a column with no heading"

    @property
    def time_columns(self) -> list[int]:
        return [self.columns[role] for role in ("start", "end", "times") if role in self.columns]

    @property
    def has_columns_of_days(self) -> bool:
        return bool(self.roster) or any(count.days for count in self.counts)

    @cached_property
    def break_columns(self) -> list[int]:
        return [column for parts in self.breaks for column, _ in parts.values()]

    @cached_property
    def status_columns(self) -> list[int]:
        return [column for column, heading in enumerate(self.headings) if is_status(heading)]

    @property
    def code_column(self) -> int | None:
        """In a list without a column of starts: the one with each row's times, template or code."""
        is_list = not self.roster and "start" not in self.columns
        return self.columns.get("times", self.columns.get("template")) if is_list else None

    def advice(self, column: int, keyword: str = "ignore") -> str:
        """Offers a line that names a column."""
        heading, number = self.headings[column], self.table.column_numbers[column]
        is_clear = heading and self.headings.count(heading) == 1
        return f"add `{keyword} {spec_text(heading) if is_clear else number}`"

    def leave_out(self, column: int) -> None:
        self.notes.append(f"No use was made of {self.column_text(column)}.")

    def listed(self, columns: Iterable[int]) -> str:
        return listed(quoted(self.headings[column]) for column in columns)


def find_shift_layout(table: ShiftTable, names: Names, notes: list[str]) -> ShiftLayout:
    layout = ShiftLayout(table, names, notes)
    notes += table.notes
    headings, cells = layout.headings, layout.filled
    layout.roster = [PeopleColumn(c, None, names.days(headings[c])) for c in table.days]
    columns = [c for c in range(len(headings)) if c not in table.days and headings[c] != OF_A_DAY]
    if OF_A_DAY in headings:
        notes.append("Of each day's columns, only its times, timed breaks and skill were read.")
    columns = [c for c in columns if not _assign_turns(layout, c)]
    if "People" in headings:  # in our own grid of tours, "Persons" only numbers the people
        columns = [c for c in columns if headings[c] != "Persons"]
    layout.persons = [c for c in columns if names_people(headings[c], cells[c], names)]
    if len({words_of(headings[c]) for c in layout.persons}) < len(layout.persons):
        message = f"columns {layout.listed(layout.persons)} name several people in a row"
        raise TableError(message, "give each a row")
    _find_weeks(layout, columns)
    others = [c for c in columns if c not in (*layout.persons, layout.week)]
    others = [column for column in others if not _assign_by_heading(layout, column)]
    _check_times(layout)
    for column in others:
        # Marks under a day must not be read as days: "on" is also Wednesday in Swedish.
        has_marks = names.days(headings[column]) and any(map(is_mark, cells[column]))
        has_numbers = any(is_number(text) and not is_a_day(text) for text in set(cells[column]))
        if cells[column] and not has_numbers and not has_marks:
            _assign_by_cells(layout, column)
    # "Day type" is no day, if another column is.
    labels = [c for c in layout.day_columns if cells[c] and not _may_be_days(cells[c], names)]
    if any(cells[column] for column in layout.day_columns if column not in labels):
        layout.day_columns = [column for column in layout.day_columns if column not in labels]
        others += labels
    left = sorted({*others} - {*layout.columns.values(), *layout.day_columns})
    if not layout.persons and (who := _find_names(layout, left)) is not None:
        layout.persons.append(who)
        left.remove(who)
        if headings[who]:
            notes.append(f"People's names were taken from {layout.column_text(who)}.")
    _settle_people(layout, left)
    return layout


def _may_be_days(cells: Sequence[str], names: Names) -> bool:
    return any(text[0].isdigit() or is_a_day(text) or names.days(text) for text in set(cells))


def names_week(text: str) -> bool:
    return bool(_WEEK_TITLE.match(folded(text[:200])))


def week_number(text: str) -> int | None:
    """Reads `3` or `Week 3`."""
    number = read_number(re.sub(r"(?i)^(?:week|wk|w)\.? ?", "", text), ".")
    return int(number) if number is not None and number >= 0 and number % 1 == 0 else None


def _find_weeks(layout: ShiftLayout, columns: Sequence[int]) -> None:
    """Finds the column that counts the weeks. One number for all is a week of the year."""
    headings, persons = layout.headings, layout.persons
    for week in (c for c in columns if _WEEK_HEADING.fullmatch(folded(headings[c]))):
        labels = {week_number(text) or text for text in layout.filled[week]}
        if len(labels) > 1 or (labels == {1} and not persons):
            named = {(*(row[c] for c in persons), row[week]) for row in layout.rows}
            is_one_each = not persons or len(named) == len({own[:-1] for own in named})
            is_numbered = None not in map(week_number, layout.filled[week])
            has_counts = any(says(headings[c], PEOPLE) for c in columns if c not in persons)
            layout.week = week
            layout.is_rota = bool(layout.roster) and is_one_each and is_numbered and not has_counts
            return


def _assign_by_heading(layout: ShiftLayout, column: int) -> bool:
    """Returns whether the heading settles what a column is."""
    text, cells = layout.headings[column], layout.filled[column]
    heading = _role(text, set(cells), has_start="start" in map(role_of, layout.headings))
    if heading is None or (layout.roster and not cells and heading.role != "people"):
        return False
    if heading.role == "people" and cells and not counts_people(text, cells, bool(layout.persons)):
        layout.leave_out(column)
        return True
    # A skill or a day may be called "break" or "total", and then it holds numbers.
    is_named = cells and all(map(is_number, set(cells))) and _people_column(layout, column)
    if is_named and heading.role not in {"start", "end"} - layout.columns.keys():
        return False
    _assign(layout, column, heading)
    if heading.part == "noted" and cells:
        layout.leave_out(column)
    return True


def _find_names(layout: ShiftLayout, columns: Sequence[int]) -> int | None:
    """Finds people's names under an unknown heading, unless a column counts the people."""
    if "people" in layout.columns:
        return None
    if layout.roster:
        return 0 if 0 in columns and not layout.headings[0] else None
    if any(_people_column(layout, c) for c in columns):
        return None
    columns = [column for column in columns if not says(layout.headings[column], GROUP)]
    return next((c for c in columns if look_like_names({*layout.filled[c]}, layout.names)), None)


def _assign_turns(layout: ShiftLayout, column: int) -> bool:
    """Records a "which break" or "who goes when" column, and returns whether this is one."""
    headings = [text.casefold().removeprefix("'") for text in layout.headings]
    if headings[column] == WHICH_BREAK:
        layout.which_break = column
        return True
    if not headings[column].startswith(WHO_GOES_WHEN):
        return False
    # The last match is used below, since a skill may share a heading such as "start".
    name = headings[column].removeprefix(WHO_GOES_WHEN).strip()
    counts = [number for number, text in enumerate(headings) if text == name]
    if not counts:
        raise TableError(f"{layout.column_text(column)} has no column {quoted(name)}")
    layout.turns[counts[-1]] = column
    return True


def _role(text: str, cells: Collection[str], has_start: bool) -> Heading | None:
    heading = read_heading(text)
    if heading and heading.role in ("template", "length", "times", "start"):
        if cells and (all if has_start else any)(map(split_stretch, cells)):
            return Heading("times")
        if heading.role == "times":
            if any(map(split_stretch, cells)):
                return heading
            if cells and all(map(is_a_day, cells)):
                return Heading("day")
            return Heading("ignored", part="noted") if has_start else Heading("start")
    return heading


def _assign(layout: ShiftLayout, column: int, heading: Heading) -> None:
    role, is_used = heading.role, layout.filled[column]
    if role == "break":
        for parts in layout.breaks:
            is_same_break = all(own.which == heading.which for _, own in parts.values())
            if is_same_break and heading.part not in parts:
                parts[heading.part] = column, heading
                return
        layout.breaks.append({heading.part: (column, heading)})
    elif role == "day":
        layout.day_columns.append(column)
    elif role not in layout.columns or _is_better(layout, column, role):
        layout.columns[role] = column
        layout.length = heading if role == "length" else layout.length
    elif is_used and role not in ("ignored", "name", "template") and heading.part != "bare":
        both = layout.listed((layout.columns[role], column))
        is_twin = layout.headings[layout.columns[role]] == layout.headings[column]
        hint = "give each shift a row of its own" if is_twin else layout.advice(column)
        raise TableError(f"columns {both} could both be the {role}", hint)


def _is_better(layout: ShiftLayout, column: int, role: Role) -> bool:
    """Returns whether a later column wins: "length" over "hours", or "template" over "shift"."""
    if role == "length":
        return layout.length.part == "bare"
    return tokens(layout.headings[column]) == ["template"]


def _assign_by_cells(layout: ShiftLayout, column: int) -> None:
    """Assigns a column whose cells are all skills or all days, whatever its heading."""
    names, cells = layout.names, set(layout.filled[column])
    if all(names.role(text) is not None for text in cells):
        layout.columns.setdefault("skill", column)
    elif all(names.days(text) or is_a_day(text) for text in cells):
        layout.day_columns.append(column)


def _check_times(layout: ShiftLayout) -> None:
    found, cells, names = layout.columns.keys(), layout.filled, layout.names
    if "start" in found and found & {"end", "length"}:
        layout.columns.pop("times", None)
    elif "times" not in found:
        labels = cells[layout.columns["template"]] if "template" in found else ()
        has_templates = any(names.template_index(text) is not None for text in set(labels))
        has_templates |= bool(labels) and not layout.roster
        if "start" in found or not (has_templates or layout.roster):
            missing = "end or length" if "start" in found else "start"
            timed = (c for c, own in enumerate(cells) if own and read_time(own[0]) is not None)
            free = [c for c in timed if c not in layout.columns.values()]
            hint = layout.advice(free[0], missing.split()[0]) if free else NEEDED_HEADINGS
            raise TableError(f"no column gives the shifts' {missing}", hint)
        layout.has_shifts = has_templates


def _people_column(layout: ShiftLayout, column: int) -> PeopleColumn | None:
    text, names = layout.headings[column], layout.names
    role, days = names.role(text), names.days(text)
    if days and (role is None or "skill" in layout.columns or names.has_one_skill):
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


def _settle_people(layout: ShiftLayout, columns: Sequence[int]) -> None:
    """Decides where the head counts come from. `columns` are those that have no role yet."""
    rows, numbers = layout.rows, dict[int, list[str]]()  # under headings that are not the spec's
    for column in columns:
        cells, count = layout.filled[column], _people_column(layout, column)
        if count and not layout.roster:
            layout.counts.append(count)
        elif any(map(is_number, cells)):
            numbers[column] = cells
        elif cells and says(layout.headings[column], PEOPLE | {"crew"}) and cells[0][0].isdigit():
            numbers[column] = ["1"]  # so that "3 pers" is refused, and not passed over
        elif cells and _may_be_a_day(layout, column):
            message = f"{layout.column_text(column)} has shifts, but its heading is no day"
            raise TableError(message, f"head it as the other days, or {layout.advice(column)}")
        elif cells:
            layout.leave_out(column)
    if layout.counts and _are_marks(layout):
        layout.roster, layout.counts = layout.counts, []
        layout.has_only_marks = True
    for own in (layout.counts, layout.roster):
        own[:] = _by_week(layout, own)
    _check_counts(layout)
    if layout.roster:
        marks = {row[count.column] for row in rows for count in layout.roster}
        is_by_marks = all(is_mark(text) or is_off(text) for text in marks)
        has_times = bool(layout.columns.keys() & {"start", "times"})
        layout.works_crosses = (is_by_marks or has_times) and crosses_are_worked(marks)
    elif layout.counts or "people" in layout.columns:
        _check_others(layout, numbers)
        if layout.counts:
            layout.total = layout.columns.get("people")
        else:
            layout.counts.append(PeopleColumn(layout.columns["people"]))
    else:
        _without_people(layout, numbers)
    if (people := layout.columns.get("people")) is not None and layout.total is None:
        has_names = layout.persons and any(row[people] != "1" for row in rows)
        if has_names or may_be_ids(layout.headings[people]):
            _say_taken_from(layout, people)
    for column in (c for c in numbers if PeopleColumn(c) not in layout.counts):
        if not says(layout.headings[column], SUM) or layout.total is None:
            layout.leave_out(column)


def _may_be_a_day(layout: ShiftLayout, column: int) -> bool:
    first = tokens(layout.headings[column])[:1]
    is_like = any(word[0].isdigit() or (word[2:] and layout.names.days(word)) for word in first)
    if not (layout.roster and is_like):
        return False
    return any(names_shift(text, layout.names) for text in set(layout.filled[column]))


def _are_marks(layout: ShiftLayout) -> bool:
    """Returns whether the cells under the days only mark days worked, and are not head counts."""
    if not all(count.days for count in layout.counts):
        return False
    rows, notes = layout.rows, layout.notes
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
        is_repeated = all(set(own) <= {total} for total, own in pairs)
        if says(layout.headings[people], SUM) or not (is_repeated or cells <= {"1"}):
            return False
        notes.append(f"On each day worked, a row has the people of {layout.column_text(people)}.")
        return True
    if not layout.persons or cells <= {"1"}:
        return bool(layout.persons)
    if all(_are_hours(own, row, layout) for own, row in zip(worked, rows, strict=True)):
        notes.append("The numbers under the days were read as one person's hours, not as people.")
        return True
    notes.append("The numbers under the days were read as people, though each row has one name.")
    return False


def _are_hours(cells: Sequence[str], row: Row, layout: ShiftLayout) -> bool:
    """Returns whether each cell is the row's shift length in hours, with or without breaks."""
    own = {role: row[column] for role, column in layout.columns.items()}
    times = split_stretch(own.get("times", "")) or (own.get("start", ""), own.get("end", ""))
    start, end = map(plain_time, times)
    if start is None or end is None:
        return False
    minutes = (end - start) % DAY_MINUTES
    return all(0 <= minutes - 60 * _value(text) <= _MOST_BREAK_MINUTES for text in cells)


def _value(text: str) -> float:
    return read_number(text) or read_number(text, ",") or 0


def _check_others(layout: ShiftLayout, numbers: dict[int, list[str]]) -> None:
    """Refuses leftover columns of numbers that may be people under a wrong or missing heading."""
    names = layout.names
    for column, cells in numbers.items():
        heading = layout.headings[column]
        if not heading:
            hint = f"{layout.advice(column)}; in a CSV file, put a cell that has a comma in quotes"
            raise TableError("a column of numbers has no heading", hint)
        is_other = column_role(heading, cells).kind in ("money", "codes", "lengths", "shares")
        if layout.counts and not says(heading, SUM) and not is_other:
            days = names.calendar.days if len(names.calendar.days) > 1 else ()
            kind = "skill or day" if days else "skill"
            raise unknown(kind, heading, [*names.roles, *days], layout.advice(column))


def _without_people(layout: ShiftLayout, numbers: dict[int, list[str]]) -> None:
    """Handles a table with no known heading for people: picks a column, or one person a row."""
    headings, names, has_names = layout.headings, layout.names, bool(layout.persons)
    likely = [c for c, cells in numbers.items() if column_role(headings[c], cells).kind == "people"]
    likely = [c for c in likely if counts_people(headings[c], numbers[c], has_names)]
    if not likely and not layout.persons:
        likely = [c for c, cells in numbers.items() if may_count_people(headings[c], cells)]
    has_skill = names.has_one_skill or "skill" in layout.columns
    if len(likely) == 1 and has_skill and layout.table.knows_headings:
        layout.counts.append(PeopleColumn(likely[0]))
        _say_taken_from(layout, likely[0])
        return
    guess = next(filter(None, (closest(headings[c], names.roles) for c in numbers)), None)
    if likely or (guess and not layout.persons and "name" not in layout.columns):
        message = f"no column gives the people, and the spec does not know {layout.listed(numbers)}"
        first = (likely or [*numbers])[0]
        hint = f"{layout.advice(first)} if it counts nobody, or {layout.advice(first, 'people')}"
        raise TableError(message, f"did you mean {quoted(guess)}?" if guess else hint)
    layout.notes.append(ONE_PERSON_NOTE)


def _say_taken_from(layout: ShiftLayout, column: int) -> None:
    layout.notes.append(f"The people were taken from {layout.column_text(column)}.")


def _by_week(layout: ShiftLayout, columns: list[PeopleColumn]) -> list[PeopleColumn]:
    """Numbers the weeks of columns whose days come round again, or that have different dates."""
    seen, weeks = Counter[tuple[int | None, Days | None]](), []
    for count in columns:
        seen[count.role, count.days] += 1
        weeks.append(seen[count.role, count.days])
    headings = [layout.headings[count.column] for count in columns]
    has_dates = all(map(layout.names.date_of, headings))
    is_cyclic = sum(number > 1 for number in weeks) > 1 and weeks == sorted(weeks)
    are_distinct = len(set(headings)) == len(headings)
    if not ((has_dates and are_distinct) or (is_cyclic and all(c.days for c in columns))):
        return columns
    if not has_dates and (cut := weeks.count(weeks[-1])) < weeks.count(1):
        layout.notes.append(f"A last week of only {counted(cut, 'day')} was left out.")
        del columns[-cut:]
    return [count._replace(week=f"week {n}") for count, n in zip(columns, weeks, strict=False)]


def _check_counts(layout: ShiftLayout) -> None:
    seen: dict[tuple[int | None, int | None, str], int] = {}
    for count in layout.counts or layout.roster:
        role = 0 if len(layout.names.roles) == 1 else count.role
        for day in count.days or ([] if layout.roster else [None]):
            if (other := seen.setdefault((role, day, count.week), count.column)) != count.column:
                message = f"columns {layout.listed((other, count.column))} count the same people"
                raise TableError(message, layout.advice(count.column))
    if len({count.days is None for count in layout.counts}) > 1:
        hint = 'give each a skill and a day, as in "nurse mon", or add a column headed skill'
        raise TableError("some columns of people name a day and some do not", hint)
