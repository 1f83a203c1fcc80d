"""Finds a table of shifts on a sheet: its headings, and the rows of its body."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from shiftdsl._basics.limits import MAX_PLAN_ROWS
from shiftdsl._basics.text import listed, quoted
from shiftdsl._tables.cells.headings import in_punch_order, is_status, role_of
from shiftdsl._tables.cells.names import Names, SpecNames
from shiftdsl._tables.cells.shift_cells import Row, is_mark, is_off, names_shift, split_stretch
from shiftdsl._tables.cells.times import read_stamp, read_time
from shiftdsl._tables.cells.words import SUM, folded, tokens, words_of
from shiftdsl._tables.grid import Sheet, cell_text, is_number, too_large
from shiftdsl._tables.structure.day_headings import month_of, spell_out_days
from shiftdsl._tables.structure.roster_headings import (
    OF_A_DAY,
    Headed,
    find_roster,
    heads_day,
    is_day,
    without_part,
)
from shiftdsl._tables.structure.table import SheetTable

_MOST_TITLE_ROWS = 50
# How many rows under a heading are searched for stretches.
_STRETCH_ROWS = 3
_MOST_ROWS_TO_TURN = 800
_OPENING = re.compile(r"(open(ing)?|store|trading) (hours|times)|offnungszeit|ouverture$")
_ASSUMED = {3: ("start", "end", "people"), 4: ("start", "end", "breaks", "people")}


class ShiftTable(SheetTable):
    """A table whose records are the rows with a start, a template's name or a roster's shift."""

    knows_headings = True  # if False, an unknown column of numbers may be anything

    def __init__(self, sheet: Sheet, names: Names, found: Headed, across: bool = False) -> None:
        self.texts, self.headings, self.heading_rows, self.days = found
        texts, headings, rows, days = found
        if len(texts) > MAX_PLAN_ROWS:
            raise too_large(f"it has more than the limit for a plan of {MAX_PLAN_ROWS:,} rows")
        super().__init__(sheet, across)
        self.notes: list[str] = []  # what finding it assumed
        starts, repeats = _start_columns(headings), texts[rows.start : rows.stop]
        # If other rows have times, a template's name beside a number is probably a subtotal.
        is_by_name = not any(_is_shift(row, starts) for row in texts[rows.stop :])
        is_list = not days and [role_of(headings[column]) for column in starts] == ["template"]

        def is_record(row: Row) -> bool:
            if days and days[0] and _is_about_the_day(row, names):
                return False
            if any(not is_off(row[c]) and not is_number(row[c]) for c in days):
                return not says_sum(row) or any(split_stretch(row[c]) for c in days)
            if is_by_name and is_list and not says_sum(row) and sum(map(bool, row)) > 1:
                return any(not is_off(row[column]) for column in starts)
            may_name = is_by_name or not any(map(is_number, row))
            return _is_shift(row, starts) or (may_name and _names_template(row, starts, names))

        below = enumerate(texts[rows.stop :], rows.stop)
        body = [index for index, row in below if row not in repeats and is_record(row)]
        kept = set(body) - self._key(body, names)
        self.mark_body([index in kept for index in range(len(texts))])
        self.next_roster = None if across else self._next_roster(names)
        # A code stands for a shift or a skill, so the same letters in a name stay as they are.
        coded = ("start", "end", "times", "template", "skill")
        meanings = {meaning for _, meaning in names.lines.codes}
        for column, heading in enumerate(headings if meanings else ()):
            is_coded = role_of(heading) in coded or is_status(heading) or is_day(heading, names)
            if not is_coded and column not in days:
                for row, cells in zip(texts, self.rows, strict=True):
                    if row[column] in meanings:
                        row[column] = cell_text(cells[column])

    def _key(self, body: Sequence[int], names: Names) -> set[int]:
        """Returns the rows that explain a roster's codes. They stand apart, below it."""
        steps = pairwise(body if self.days else ())
        numbers = self.row_numbers
        apart = next((row for above, row in steps if numbers[row] > numbers[above] + 1), None)
        if apart is None:
            return set()
        codes = {row[column] for row in self.texts[:apart] for column in self.days}
        short = (n for n in body if n >= apart and sum(map(bool, self.texts[n])) == 2)
        first = self.days[0]
        pairs = ((n, "".join(self.texts[n][:first])) for n in short if self.texts[n][first])
        key = {n for n, code in pairs if code and (code in codes or names_shift(code, names))}
        return key if len(key) > 1 else set()

    def _next_roster(self, names: Names) -> int | None:
        """Returns the row at which other headings of days begin."""
        own, top = self.rows[self.heading_rows.start : self.heading_rows.stop], None
        for index in range(self.heading_rows.stop + 1, len(self.texts)) if self.days else ():
            # Joining a day's cells may have changed the headings of the next roster.
            row = self.rows[index] if OF_A_DAY in self.headings else self.texts[index]
            pairs = [(cell_text(row[column]), self.headings[column]) for column in self.days[:2]]
            is_heading = pairs[0][0] != pairs[-1][0] and all(heads_day(*p, names) for p in pairs)
            top = (top or index) if is_heading else None
            if top and self.rows[index] not in own:
                return top
        return None


def find_shift_tables(sheet: Sheet, spec_names: SpecNames) -> list[ShiftTable]:
    """Returns a sheet's table, or each of the rosters that stand below one another on it."""
    tables: list[ShiftTable] = []
    while table := _Search(sheet, spec_names).table():
        if (top := table.next_roster) is None:
            return [*tables, table]
        above, sheet = sheet.with_rows(range(top)), sheet.with_rows(range(top, len(sheet.rows)))
        tables += filter(None, [_Search(above, spec_names).table()])
    return tables


class _Search:
    """Tries each kind of table on a sheet, the surest first."""

    def __init__(self, sheet: Sheet, spec_names: SpecNames) -> None:
        self.sheet, self.notes, self.month = sheet, list[str](), month_of(sheet, spec_names.lines)
        self.texts = [[*map(cell_text, row)] for row in sheet.rows[: MAX_PLAN_ROWS + 1]]
        self.tops = list(enumerate(self.texts[:_MOST_TITLE_ROWS]))
        spell_out_days(self.texts[:_MOST_TITLE_ROWS], self.month, self.notes)
        self.turned, self.turned_notes = list[list[str]](), list[str]()
        if len(self.texts) < _MOST_ROWS_TO_TURN:
            self.turned = [*map(list, zip(*self.texts, strict=True))]
            spell_out_days(self.turned[:3], self.month, self.turned_notes)
        codes = {folded(code): meaning for code, meaning in spec_names.lines.codes}
        for row in (*self.texts, *self.turned) if codes else ():
            row[:] = (codes.get(folded(cell), cell) for cell in row)
        rows = (*self.texts[: 2 * _MOST_TITLE_ROWS], *self.turned[:3])
        self.names = Names(spec_names, {cell for row in rows for cell in row})

    def table(self) -> ShiftTable | None:
        found = chain(self._by_headings(), self._by_templates(), self._by_times(), self._turned(3))
        return next(chain(found, self._by_codes()), None)

    def _table(self, found: Headed, across: bool = False) -> ShiftTable:
        table = ShiftTable(self.sheet, self.names, found, across)
        table.notes += self.turned_notes if across else self.notes
        return table

    def _below(self, index: int) -> list[list[str]]:
        return self.texts[index + 1 : index + 1 + _STRETCH_ROWS]

    def _by_headings(self) -> Iterator[ShiftTable]:
        for index, row in self.tops:
            if roster := find_roster(self.texts, index, self.names, knows_codes=True):
                yield self._table(roster)
            if _is_header(row, self._below(index)):
                roles = Counter(map(role_of, row))
                if index and (roles["start"] == roles["end"] > 1 or roles["template"] > 2):
                    yield from self._turned(1)  # each person has such columns
                found = _with_second_row(self.texts, index, self.names)
                yield self._table(self._with_punches(found))
            if _is_plain_shift(row):
                yield self._table(Headed(self.texts, _ASSUMED[len(row)], range(index, index)))

    def _by_templates(self) -> Iterator[ShiftTable]:
        """Names without times come later: a summary by template may stand above the real table."""
        for index, row in self.tops:
            below, starts = self._below(index), _start_columns(row)
            is_named = any(_names_template(other, starts, self.names) for other in below)
            is_named |= bool(below) and {"template", "day"} <= {*map(role_of, row)}
            if is_named and _has_days_or_people(row, self.names):
                yield self._table(Headed(self.texts, row, range(index, index + 1)))

    def _by_times(self) -> Iterator[ShiftTable]:
        """Takes a list's only two columns of times for its starts and ends, whatever heads them."""
        for index, row in self.tops:
            below = self.texts[index + 1 : index + _MOST_TITLE_ROWS]
            cells = [cell for own in below for cell in enumerate(own)]
            if any(map(read_stamp, row)) or any(role_of(text) == "start" for _, text in cells):
                continue
            timed = {column for column, text in cells if read_time(text) is not None}
            pair = [c for c in sorted(timed) if role_of(row[c]) not in ("length", "break")]
            said = [c for c in pair if without_part(row[c])[1]]  # as in "Planned start"
            pair = said if len(said) == 2 else pair
            # Two people's columns may have each day's start above its end.
            ends = [own for own in below[1::2] if not own[0] and any(own[c] for c in pair)]
            titles = {row[c] for c in pair if row[c] and not is_day(row[c], self.names)}
            if len(pair) == len(titles) == 2 and not (ends[1:] and ends == below[1::2]):
                pair = pair[::-1] if role_of(without_part(row[pair[0]])[1]) == "end" else pair
                both = listed(quoted(row[column]) for column in pair)
                self.notes.append(f"Columns {both} were read as the start and the end.")
                headings = [*row]
                headings[pair[0]], headings[pair[1]] = "start", "end"
                table = self._table(Headed(self.texts, headings, range(index, index + 1)))
                table.knows_headings = False
                yield table

    def _turned(self, columns: int) -> Iterator[ShiftTable]:
        """Finds a roster whose days run down one of the first columns."""
        for index, days in enumerate(self.turned[:columns]):
            if roster := find_roster(self.turned, index, self.names, knows_codes=True):
                # A list has a day on several rows of times too, but no label such as "start".
                repeats = any(day == again != "" for day, again in pairwise(days[1:]))
                is_time = (read_time(text) is not None for row in self.turned for text in row)
                if not (repeats and len(roster.heading_rows) < 2 and any(is_time)):
                    headings = ["name", *roster.headings[1:]]
                    yield self._table(roster._replace(headings=headings), across=True)

    def _by_codes(self) -> Iterator[ShiftTable]:
        found = (find_roster(self.texts, n, self.names, knows_codes=False) for n, _ in self.tops)
        return map(self._table, filter(None, found))

    def _with_punches(self, found: Headed) -> Headed:
        """Reads a time clock's In, Out, In, Out as one shift with a break."""
        headings = in_punch_order(found.headings)
        timed = [c for c, text in enumerate(headings) if role_of(text) in ("start", "end")]
        keys = [words_of(headings[column]) for column in timed]
        if len(timed) == 4 and keys[:2] == keys[2:] and keys[0] != keys[1]:
            first, out, back, last = timed
            if all(role_of(text) == "length" for text in headings[out + 1 : back]):
                self.notes.append("The time between a row's two stretches was read as a break.")
                headings[out], headings[back] = "break start", "break end"
                for row in self.texts[found.heading_rows.stop :]:
                    if is_off(row[back]) and is_off(row[last]):
                        row[out], row[back], row[last] = "", "", row[out]
                    elif is_off(row[first]) and is_off(row[out]):
                        row[first], row[back] = row[back], ""
        return found._replace(headings=headings)


def _is_about_the_day(row: Row, names: Names) -> bool:
    """Returns whether a roster's row is no person, but has hours, costs or notes."""
    if len(row[0]) > 3 and role_of(row[0]) in ("length", "ignored"):
        return not any(names_shift(text, names) or is_mark(text) for text in row)
    return bool(_OPENING.search(folded(row[0])))


def _has_days_or_people(row: Row, names: Names) -> bool:
    return bool({*map(role_of, row)} & {"day", "name", "people"}) or any(map(names.days, row))


def _names_template(row: Row, starts: Sequence[int], names: Names) -> bool:
    is_named = any(names.template_index(row[column]) is not None for column in starts)
    return is_named and sum(map(bool, row)) > 1 and not says_sum(row)


def _is_plain_shift(row: Row) -> bool:
    has_both_times = all(read_time(cell) is not None for cell in row[:2])
    return len(row) in _ASSUMED and has_both_times and is_number(row[-1])


def has_times(row: Row) -> bool:
    """Returns whether the row could be a shift, whatever the headings."""
    filled = list(filter(None, row))
    times = sum(read_time(cell) is not None for cell in filled)
    return times > 1 or (any(map(split_stretch, filled)) and any(map(is_number, filled)))


def _is_header(row: Row, below: Sequence[Row]) -> bool:
    roles = {column: role for column, cell in enumerate(row) if (role := role_of(cell))}
    has_stretch = any(":" in text and split_stretch(text) for text in row[:4])
    if sum(map(bool, row)) < 2 or has_times(row) or has_stretch:
        return False
    if "start" in roles.values() and len(roles) > 1:
        return True
    maybe_times = [c for c, role in roles.items() if role in ("times", "template", "length")]
    has_stretches = any(split_stretch(other[c]) for other in below for c in maybe_times)
    return has_stretches or {"times", "length"} <= set(roles.values())


def _with_second_row(rows: Sequence[list[str]], index: int, names: Names) -> Headed:
    """Takes a row for the headings. Joins two rows of days over skills, or the reverse."""

    def is_name(text: str) -> bool:
        return names.role(text) is not None or (":" not in text and names.days(text) is not None)

    for top in (index, index - 1):
        if not 0 <= top < len(rows) - 1:
            continue
        upper, lower = rows[top], rows[top + 1]
        other = lower if top == index else upper
        added = [new for new, own in zip(other, rows[index], strict=True) if new not in ("", own)]
        if len(added) > 1 and all(map(is_name, added)):
            headings, above = [], ""
            for first, second in zip(upper, lower, strict=True):
                # A heading that spans columns stands only over the first of them.
                above = first or above
                is_pair = is_name(second) and is_name(above) and above != second
                headings.append(f"{above} {second}" if is_pair else second or first)
            return Headed(rows, headings, range(top, top + 2))
    return Headed(rows, rows[index], range(index, index + 1))


def _start_columns(headings: Row) -> list[int]:
    """Returns the column headed as the start, or else those that may hold a stretch."""
    roles = list(map(role_of, headings))
    if "start" in roles:
        return [roles.index("start")]
    return [column for column, role in enumerate(roles) if role in ("times", "template", "length")]


def _is_shift(row: Row, starts: Sequence[int]) -> bool:
    if len(starts) > 1 and says_sum(row):
        return has_times(row)
    is_time = re.compile(r"(?i)^\W*(?:\d|noon|mid)|\d:\d\d").search
    is_alone = sum(map(bool, row)) == 1
    return any(is_time(row[c]) and (row[c][0].isdigit() or not is_alone) for c in starts)


def says_sum(row: Row) -> bool:
    return any(not SUM.isdisjoint(tokens(cell)) for cell in row)
