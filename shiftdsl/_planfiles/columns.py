"""Finds a table's layout, from its headings and its cells."""

from collections.abc import Collection, Sequence

from shiftdsl._basics.text import listed, quoted
from shiftdsl._planfiles.day_cells import is_mark
from shiftdsl._planfiles.head_counts import people_column, settle_people
from shiftdsl._planfiles.layout import PeopleColumn, PlanLayout
from shiftdsl._planfiles.names import Names, is_a_day
from shiftdsl._planfiles.staff_columns import counts_people, look_like_names, names_people
from shiftdsl._planfiles.table import ShiftTable
from shiftdsl._planfiles.turns import WHICH_BREAK, WHO_GOES_WHEN
from shiftdsl._planfiles.values import is_nothing, split_stretch
from shiftdsl._tables.grid import TableError
from shiftdsl._tables.headings import Heading, Role, read_heading
from shiftdsl._tables.numbers import is_number
from shiftdsl._tables.words import tokens, words_of

NEEDED_HEADINGS = "head the columns start, end, breaks and people"


def find_layout(table: ShiftTable, names: Names, notes: list[str]) -> PlanLayout:
    headings, rows = table.headings, [table.texts[row] for row in table.body]
    layout = PlanLayout(headings)
    layout.roster = [PeopleColumn(c, None, names.days(headings[c])) for c in table.days]
    cells = [[row[c] for row in rows if not is_nothing(row[c])] for c in range(len(headings))]
    columns = [c for c in range(len(headings)) if c not in table.days]
    columns = [c for c in columns if not _assign_turns(layout, c)]
    if "People" in headings:  # our own grid of tours also numbers them
        columns = [c for c in columns if headings[c] != "Persons"]
    layout.persons = [c for c in columns if names_people(headings[c], cells[c], names)]
    if len({words_of(headings[c]) for c in layout.persons}) < len(layout.persons):
        both = listed(quoted(headings[c]) for c in layout.persons)
        raise TableError(f"columns {both} name several people in a row", "give each a row")
    others = _assign_by_headings(
        layout, sorted({*columns} - {*layout.persons}), cells, names, notes
    )
    _check_times(layout, cells, names)
    for column in others:
        # The mark "on" is also a Swedish Wednesday.
        has_marks = names.days(headings[column]) and any(map(is_mark, cells[column]))
        if cells[column] and not any(map(is_number, cells[column])) and not has_marks:
            _assign_by_cells(layout, column, set(cells[column]), names)
    left = sorted({*others} - {*layout.columns.values(), *layout.day_columns})
    if not layout.persons and (who := _find_names(layout, left, cells, names)) is not None:
        layout.persons.append(who)
        left.remove(who)
        if headings[who]:
            notes.append(f"People's names were taken from {layout.column_text(who)}.")
    settle_people(layout, left, rows, names, notes)
    return layout


def _assign_by_headings(
    layout: PlanLayout,
    columns: Sequence[int],
    cells: Sequence[Sequence[str]],
    names: Names,
    notes: list[str],
) -> list[int]:
    """Gives the columns whose headings do not tell."""
    roles = {heading.role for heading in map(read_heading, layout.headings) if heading}
    others = []
    for column in columns:
        text, own = layout.headings[column], set(cells[column])
        heading = _role(text, own, "start" in roles)
        is_numeric = bool(own) and all(map(is_number, own))
        # A skill or a day may be called "break" or "total", and then it holds numbers.
        is_named = is_numeric and people_column(column, text, names, False)
        is_needed = heading and heading.role in {"start", "end"} - layout.columns.keys()
        says_people = heading and heading.role == "people" and own
        if says_people and not counts_people(text, cells[column], bool(layout.persons)):
            notes.append(layout.unused(column))
        elif heading is None or (is_named and not is_needed):
            others.append(column)
        else:
            _assign(layout, column, heading, bool(own))
            if heading.part == "noted" and own:
                notes.append(layout.unused(column))
    return others


def _find_names(
    layout: PlanLayout, columns: Sequence[int], cells: Sequence[Sequence[str]], names: Names
) -> int | None:
    """Under a heading that does not tell, in a table where nothing counts the people."""
    if "people" in layout.columns:
        return None
    if layout.roster:
        return 0 if 0 in columns and not layout.headings[0] else None
    if any(people_column(c, layout.headings[c], names, False) for c in columns):
        return None
    return next((c for c in columns if look_like_names(set(cells[c]), names)), None)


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
        raise TableError(f"{layout.column_text(column)} has no column {quoted(name)}")
    layout.turns[counts[-1]] = column
    return True


def _role(text: str, cells: Collection[str], has_start: bool) -> Heading | None:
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


def _assign_by_cells(layout: PlanLayout, column: int, cells: Collection[str], names: Names) -> None:
    """A column under any heading may show by its cells that it names skills or days."""
    if all(names.role(text) is not None for text in cells):
        layout.columns.setdefault("skill", column)
    elif all(names.days(text) or is_a_day(text) for text in cells):
        layout.day_columns.append(column)


def _check_times(layout: PlanLayout, cells: Sequence[Sequence[str]], names: Names) -> None:
    found = layout.columns.keys()
    if "start" in found and found & {"end", "length"}:
        layout.columns.pop("times", None)
    elif "times" not in found:
        labels = cells[layout.columns["template"]] if "template" in found else ()
        has_templates = any(names.template_index(text) is not None for text in set(labels))
        if "start" in found or not (has_templates or layout.roster):
            missing = "end or length" if "start" in found else "start"
            raise TableError(f"no column gives the shifts' {missing}", NEEDED_HEADINGS)
        layout.has_shifts = has_templates
