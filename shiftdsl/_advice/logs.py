"""Recognises a log of events or a list of jobs, and proposes the statement that reads it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from shiftdsl._advice.series import (
    USUAL_SERVES,
    ProposedDemand,
    describe_columns,
    handle_columns,
    reference,
    usual_calls,
)
from shiftdsl._basics.text import listed
from shiftdsl._demand.jobs import columns_by_weekday
from shiftdsl._language.spec import DemandFile, InColumn, JobFile
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.times import bare_number, is_inclusive_end, read_stamp
from shiftdsl._tables.columns.timed_layout import Column, TimedLayout
from shiftdsl._tables.grid import Sheet, TableError
from shiftdsl._tables.structure.regions import crop_rows
from shiftdsl._tables.structure.time_columns import event_time_columns, has_stretches
from shiftdsl._tables.structure.timed_table import LogTable, find_log_table

_SAMPLE_ROWS = 2000
_LEAST_EVENTS = 3
_LEAST_DIFFERENT_SECONDS = 5  # an interval's times may be a second or two out
_EVEN_SHARE = 0.8
_MARK_SECONDS = 5 * 60  # intervals start on such marks, or end a minute before one
ENDED = words.END | words.word_set(
    "finish finished stop stopped completed closed dropoff discharge discharged out to"
)
_OF_CALLS = words.CALLS | words.word_set("talk handle aht caller anruf appel llamada") - {"volume"}


_CREW = words.word_set("crew gang mannschaft kolonne équipe ploeg men hands manutentionnaires")
_SKILL = words.GROUP | words.word_set("skills role roles position grade qualification")
_NAMING_KINDS = ("codes", "names", "text", "items", "numbers")
_JOB = words.word_set(
    "job task truck lorry trailer carrier flight delivery order trip vessel ship sailing train "
    "operation procedure lkw flug schiff tour camion vol navire"
)
_SLACK = words.word_set("slip later delay postpone wait move")


class LogGuess(NamedTuple):
    layout: TimedLayout  # of the first rows
    times: list[Column]  # the starts come first
    is_sure: bool = False  # if False, the table is first tried as intervals


def as_events(sheet: Sheet, least: int) -> LogGuess | None:
    """Returns a sheet's first rows as events, if it has the times of so many."""
    if len(sheet.rows) > _SAMPLE_ROWS:
        sheet = crop_rows(sheet, 0, _SAMPLE_ROWS + 1)
    times = [t for t in event_time_columns(sheet) if len(t.starts) >= least]
    times.sort(key=lambda t: (words.says(t.title, ENDED), not words.says(t.title, words.START)))
    try:
        table = times and find_log_table(sheet, sheet.column_numbers[times[0].column], None)
        layout = table and TimedLayout(table, ())
    except TableError:
        return None
    if len(times) == 1 and has_stretches(sheet, times[0]):
        times *= 2  # the starts, and the ends
    return LogGuess(layout, [layout.columns[t.column] for t in times]) if layout else None


def guess_log(sheet: Sheet) -> LogGuess | None:
    """Guesses whether a sheet is a log of events. Returns None if it is not.

    Intervals are evenly spaced and have values. Events come at any time, and have names or IDs.
    """
    if not (events := as_events(sheet, _LEAST_EVENTS)):
        return None
    layout, roles, moments = events.layout, events.layout.roles, _moments(events.layout)
    if len({second % 60 for _, second in moments}) >= _LEAST_DIFFERENT_SECONDS:
        return events._replace(is_sure=True)
    kinds = {role.kind for role in roles.values()}
    has_identity = any(r.is_unique and r.kind in ("codes", "names", "text") for r in roles.values())
    if kinds & {"people", "calls"} or any(c.day for c in layout.columns):
        return None
    if _are_bookings(events, has_identity):
        return events._replace(is_sure=True)
    if _are_even(moments):
        return None
    off_marks = sum(60 <= second % _MARK_SECONDS < _MARK_SECONDS - 60 for _, second in moments)
    is_sure = (
        3 * off_marks > len(moments)
        or (has_identity and max(moments.values()) > 1)
        or not kinds & {"items", "numbers"}
    )
    return events._replace(is_sure=is_sure) if is_sure or has_identity else None


def _are_bookings(events: LogGuess, has_identity: bool) -> bool:
    """Looks for two signs in rows with ends: own names, rooms, numbers as of rooms, overlaps."""
    layout, times, _ = events
    if len(times) < 2 or layout.of_kind("items"):
        return False
    numbers = layout.of_kind("numbers")
    has_rooms = all(words.says(column.title, words.ROOM) for column in numbers)
    overlaps = min(gaps_after(times[1], layout), default=0) < 0
    cells = (cell for column in numbers for cell in layout.table.distinct(column.index, 20))
    are_large = bool(numbers) and has_rooms and all((bare_number(c) or 0) > 100 for c in cells)
    is_period = words.says(layout.columns[0].title, words.TIME - words.START)
    return (has_identity and not is_period) + has_rooms + overlaps + are_large > 1


def gaps_after(end: Column, layout: TimedLayout) -> list[int]:
    """Returns the minutes from each row's end to the next start. Intervals mostly have 0."""
    table, ends = layout.table, {}
    assert isinstance(table, LogTable)
    for row, start in zip(table.body, table.starts(table.body), strict=True):
        if (last := read_stamp(table.rows[row][end.index])) and last.start is not None:
            time = last.end or last.start
            ends[str(layout.row_days[row]), start // 60] = time + is_inclusive_end(time)
    pairs = pairwise(sorted(ends))
    return [later - ends[day, start] for (day, start), (same, later) in pairs if day == same]


def _moments(layout: TimedLayout) -> Counter[tuple[str, int]]:
    table = layout.table
    assert isinstance(table, LogTable)
    return Counter(
        (str(day and day[:2]), (stamp.start or 0) * 60 + table.seconds[row])
        for row, (stamp, day) in enumerate(zip(table.stamps, layout.row_days, strict=True))
        if stamp
    )


def _are_even(moments: Mapping[tuple[str, int], int]) -> bool:
    """Returns whether most times are equally far apart, and most have the same number of rows."""
    gaps = (b - a for (day, a), (same, b) in pairwise(sorted(moments)) if day == same)
    return _mostly_equal(gaps) and _mostly_equal(moments.values())


def _mostly_equal(values: Iterable[int]) -> bool:
    counts = Counter(values)
    return max(counts.values(), default=0) >= _EVEN_SHARE * counts.total()


def propose_log(guess: LogGuess, base: DemandFile) -> ProposedDemand:
    layout = guess.layout
    start, *others = guess.times
    end = next((c for c in others if c is start or words.says(c.title, ENDED)), None)
    file = replace(base, skill="staff", rows="count")
    if others:
        file = replace(file, time=reference(start, layout))
    uses = {start.index: "the time of each event"}
    if any(words.says(column.title, _OF_CALLS) for column in layout.columns):
        handles = handle_columns(layout)
        calls, terms = usual_calls(handles, layout)
        file = replace(file, skill="agents", calls=calls)
        assumed = f"the rows are calls at the times in column {start.label}, which {terms}"
        uses |= {column.index: "handle times" for column in handles}
    elif end:
        file = replace(file, until=reference(end, layout))
        assumed = f"each row keeps one person busy from {start.label} to {end.label}"
        uses[end.index] = "the end of each event"
    else:
        file, amount = replace(file, serves=USUAL_SERVES), "is one item"
        if items := layout.of_kind("items"):
            file = replace(file, rows="add", column=reference(items[0], layout))
            amount, uses[items[0].index] = f"has {items[0].label} items", "items"
        assumed = (
            f"each row {amount} of work at the time in column {start.label}, and one person "
            f"does {USUAL_SERVES} in an hour"
        )
    return ProposedDemand([file], [assumed], describe_columns(layout, uses))


def propose_jobs(log: LogGuess, base: DemandFile) -> ProposedDemand | None:
    """Returns None for a table that may as well be demand by intervals."""
    layout = log.layout
    start, *others = log.times
    slack = [column for column in layout.columns if _is_slack(column)]
    others = [column for column in others if column not in slack]
    ends = [column for column in others if words.says(column.title, ENDED)] or others
    lengths = [c for c in layout.of_kind("lengths") if words.says(c.title, words.LENGTH)]
    crews = [c for c in layout.of_kind("people", "numbers") if words.says(c.title, _CREW)]
    crews = crews or layout.of_kind("people")
    has_people = crews or (lengths and not ends and _books_rooms(layout))
    if not (has_people and (ends or lengths)) or (crews[1:] and ends):
        return None
    name = next((c for c in _naming_columns(layout) if _differs_each_day(c, layout)), None)
    if ends and not (name and words.says(name.title, _JOB)):
        gaps = gaps_after(ends[0], layout)
        is_grouped = any(words.says(column.title, _SKILL) for column in layout.columns)
        overlap = min(gaps, default=0) < 0 and (name or not is_grouped)
        if 2 * gaps.count(0) >= len(gaps) or not overlap:
            return None
    end = (ends or lengths)[0]
    rows = replace(base, skill="staff", rows="count", time=reference(start, layout))
    rows = replace(rows, until=reference(end, layout) if ends else None)
    jobs = JobFile(
        rows,
        name=InColumn(reference(name, layout)) if name else None,
        people=InColumn(reference(crews[0], layout)) if crews else 1,
        length=None if ends else InColumn(reference(end, layout)),
        later=InColumn(reference(slack[0], layout)) if slack else 0,
    )
    uses = {start.index: "each job's start"} | {c.index: "each job's people" for c in crews[:1]}
    uses |= {end.index: f"each job's {'end' if ends else 'length'}"}
    uses |= {name.index: "each job's name"} if name else {}
    uses |= {slack[0].index: "how much later each job may start"} if slack else {}
    uses |= dict.fromkeys(columns_by_weekday(layout).values(), "the jobs of that day")
    until = f"{'to' if ends else 'for'} {end.label}"
    people = f"its {crews[0].label}" if crews else "one person"
    assumed = f"each row is a job that needs {people} from {start.label} {until}"
    assumed += f", and may start later by its {slack[0].label}" if slack else ""
    assumed += f"; {listed(c.label for c in crews[1:])} is left out" if crews[1:] else ""
    return ProposedDemand([rows], [assumed], describe_columns(layout, uses), jobs=jobs)


def _books_rooms(layout: TimedLayout) -> bool:
    """Returns whether rows with a length are bookings of rooms, which need one person each."""
    titles = [column.title for column in layout.columns]
    return (
        any(words.says(title, words.ROOM) for title in titles)
        and not any(words.says(title, _OF_CALLS) for title in titles)
        and not layout.of_kind("items")
        and not any(second % 60 for _, second in _moments(layout))
    )


def _is_slack(column: Column) -> bool:
    """A bare "Delay" or "Wait" may be what happened, so it needs a "can" or a "may"."""
    is_allowed = words.says(column.title, words.word_set("can may max possible"))
    said = set(words.words_of(column.title))
    return "slack" in said or (is_allowed and bool(said & _SLACK))


def _naming_columns(layout: TimedLayout) -> list[Column]:
    """Returns the columns that may name a job, likeliest first. A number needs a heading for it."""
    columns = [
        column
        for column in layout.of_kind(*_NAMING_KINDS)
        if not words.says(column.title, _SKILL)
        and (not column.holds_numbers or words.says(column.title, _JOB | words.CODE))
    ]
    return sorted(columns, key=lambda column: not words.says(column.title, _JOB))


def _differs_each_day(column: Column, layout: TimedLayout) -> bool:
    rows = layout.table.body
    names = {(layout.row_days[row], layout.table.rows[row][column.index]) for row in rows}
    # A job's name heads it even where it is there twice, which reading the jobs then reports.
    is_headed = words.says(column.title, _JOB) and 2 * len(names) > len(rows)
    return len(names) == len(rows) or is_headed
