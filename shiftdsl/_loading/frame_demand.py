"""Reads demand from a pandas Series or DataFrame by its labels, as a file's table is read.

A program sees no warning unless it asks, so whatever would earn a file a warning is refused.
"""

from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar, clock
from shiftdsl._basics.diagnostics import Diagnostic, Source, Span, error, unknown_name
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import quoted
from shiftdsl._demand.book import Book
from shiftdsl._demand.files import findings_of
from shiftdsl._language.spec import DemandFile, Spec
from shiftdsl._tables.cells.names import is_a_day
from shiftdsl._tables.cells.times import read_stamp
from shiftdsl._tables.cells.words import DAY, TIME, name_key, says
from shiftdsl._tables.files.frames import Frame, are_positions, frame_sheet
from shiftdsl._tables.grid import is_number, naming_errors

_SHAPE = (
    "give each time once, with 0 where nobody is needed; name weekdays, as `.day_name()` does; "
    "merge dates that fall on one day; and name the values after their skill. Or give "
    "`.to_numpy()`, with one value a slot from 00:00"
)


def frames_by_skill(frame: Frame, spec: Spec) -> dict[str, Frame]:
    """Returns the part of a frame for each skill that it names. It may name none."""
    skills = {name_key(skill): skill for skill in spec.skills}

    def skill_of(label: object) -> str | None:
        return skills.get(name_key(label)) if isinstance(label, str) else None

    def named(labels: Iterable[object]) -> dict[str, list[bool]]:
        owners = list(map(skill_of, labels))
        if not any(owners):
            return {}
        if None in owners:
            stranger = str(list(labels)[owners.index(None)])
            raise SpecError(unknown_name("skill", stranger, spec.skills, None))
        return {skill: [own == skill for own in owners] for skill in filter(None, set(owners))}

    if frame.ndim == 1 and (skill := skill_of(frame.name)):
        return {skill: frame}
    by_row = [frame.index.get_level_values(n) for n in range(frame.index.nlevels)]
    by_row += [frame.iloc[:, n] for n in range(frame.shape[1])] if frame.ndim == 2 else []
    for rows in filter(None, map(named, by_row)):
        return {skill: frame[is_own] for skill, is_own in rows.items()}
    for level in range(frame.columns.nlevels if frame.ndim == 2 else 0):
        labels = list(frame.columns.get_level_values(level))
        if not any(map(skill_of, labels)):
            continue
        is_key = [not skill_of(x) and _says_when(frame.iloc[:, n], x) for n, x in enumerate(labels)]
        named([label for label, key in zip(labels, is_key, strict=True) if not key])
        return {
            skill: frame.loc[
                :, [k or skill_of(x) == skill for x, k in zip(labels, is_key, strict=True)]
            ]
            for skill in filter(None, map(skill_of, labels))
        }
    return {}


def _says_when(column: Frame, label: object) -> bool:
    """Whether a column may label the rows. Any other that names no skill may be a misspelt one."""
    return not all(is_number(str(value)) for value in column) or says(str(label), TIME | DAY)


def values_by_slot(frame: Frame, skill: str, spec: Spec, notes: list[Diagnostic]) -> Any:
    calendar, subject = spec.calendar, f'the demand given for "{skill}"'
    if _has_no_labels(frame, calendar):
        return frame.to_numpy().tolist()
    _check_labels_and_gaps(frame, subject)
    file = DemandFile(skill, calendar.working_days, Path(), subject, Span(Source("", ""), 0, 0))
    with naming_errors(subject):
        book = Book([frame_sheet(_with_times(frame, calendar))])
    findings = findings_of(book, file, calendar)
    for remark in findings.remarks:
        if remark.severity != "note":
            doubt = " would need this guess" * (remark.severity == "warning")
            raise SpecError(error(f"{subject}{doubt}: {remark.message}", hint=_SHAPE))
        notes.append(Diagnostic("note", f"{subject}: {remark.message}"))
    return findings.people


def _check_labels_and_gaps(frame: Frame, subject: str) -> None:
    has_gap = frame.isna() if frame.ndim == 1 else frame.isna().any(axis=1)
    if has_gap.any():
        message = f"{subject} has a missing value in the row {quoted(str(has_gap.idxmax()))}"
        raise SpecError(error(message, hint="if nobody is needed there, use `.fillna(0)`"))
    if frame.ndim == 1 and are_positions(frame.index):
        raise SpecError(
            error(
                f"{subject} has {len(frame):,} values, whose labels are bare numbers and no times",
                hint='if they are hours, use `.rename_axis("hour")`; otherwise label each value '
                "with its time, or give `.to_numpy()`, with one value a slot from 00:00",
            )
        )


def _has_no_labels(frame: Frame, calendar: Calendar) -> bool:
    """Whether a frame is no more than an array: a value for each slot, or a row for each day."""
    if frame.ndim == 1 or frame.shape[1] == 1:
        has_time_heading = frame.ndim == 2 and bool(read_stamp(str(frame.columns[0])))
        return not has_time_heading and _count_slots(frame.index, calendar)
    in_order = are_positions(frame.index) and frame.index.is_monotonic_increasing
    return in_order and list(frame.columns) == list(range(calendar.slots_per_day))


def _count_slots(labels: Any, calendar: Calendar) -> bool:
    """Whether these labels only count the slots, and cannot be times that start after 00:00."""
    count, size = calendar.slot_count, calendar.slot_minutes
    if labels.nlevels > 1 or labels.dtype.kind not in "iu" or len(labels) != count:
        return False
    if list(labels) == list(range(count)):
        return True
    # The rows that a filter leaves keep their numbers. But so look slots, hours, minutes and 0630.
    steps = {later - earlier for earlier, later in pairwise(labels)}
    first_days = (calendar.slots_per_day, {1}), (24, {size / 60}), (DAY_MINUTES, {size})
    may_be_times = any(
        0 < labels[0] < end and steps <= own
        for end, own in (*first_days, (2400, {size, size + 40, size * 100 / 60}))
    )
    return labels.name is None and min(steps, default=1) > 0 and not may_be_times


def _with_times(frame: Frame, calendar: Calendar) -> Frame:
    """Names the slots of a table by day whose other side only counts them."""
    times = [clock(minute) for minute in range(0, DAY_MINUTES, calendar.slot_minutes)]
    for axis, labels in enumerate(frame.axes if frame.ndim == 2 else ()):
        days = (str(label) for label in frame.axes[1 - axis])
        is_by_day = all(is_a_day(day) and not day.isdecimal() for day in days)
        if is_by_day and list(labels) == list(range(len(times))):
            return frame.set_axis(times, axis=axis)
    return frame
