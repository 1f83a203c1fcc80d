"""A plan's shifts as a planner counts them: all entries of a staggered shift make one row."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, clock_minutes, duration_text
from shiftdsl._basics.text import listed
from shiftdsl._output.content.plan_facts import stretch_text
from shiftdsl._plan.plan import Break, Plan, PlannedShift, counted_shift, shift_of


class BreakKind(NamedTuple):
    minutes: int
    paid: bool

    @property
    def text(self) -> str:
        return f"{duration_text(self.minutes)}{' paid' if self.paid else ''}"


class Turn(NamedTuple):
    """People who start a break together. `start` is in minutes, and does not wrap at midnight."""

    start: int
    people: int


class BreakShare(NamedTuple):
    start: int
    minutes: int
    share: float  # of the shift's people, over all days


@dataclass(frozen=True)
class ShiftRow:
    """Entries with the same template, counted shift and kinds of break."""

    entries: tuple[PlannedShift, ...]

    @property
    def template(self) -> str | None:
        return self.entries[0].template

    @property
    def start(self) -> int:
        return clock_minutes(self.entries[0].start)

    @property
    def minutes(self) -> int:
        return self.entries[0].minutes

    @property
    def is_staggered(self) -> bool:
        return self.entries[0].staggered

    @property
    def kinds(self) -> tuple[BreakKind, ...]:
        return _kinds(self.entries[0])

    @property
    def times_text(self) -> str:
        return stretch_text(self.start, self.minutes)

    @property
    def break_texts(self) -> list[str]:
        """The breaks' times, or their lengths if the times differ by person."""
        if self.is_staggered:
            return [kind.text for kind in self.kinds]
        return break_times(self.entries[0])

    def people(self, day: int, role: str | None = None) -> int:
        return sum(people_of(entry, day, role) for entry in self.entries)

    def turns(self, day: int, role: str | None = None) -> list[list[Turn]]:
        """Returns, for each break, its start times and the people who start at each."""
        counts: list[Counter[int]] = [Counter() for _ in self.kinds]
        for entry in self.entries:
            if people := people_of(entry, day, role):
                for count, (offset, _) in zip(counts, shift_of(entry).breaks, strict=True):
                    count[self.start + offset] += people
        return [[Turn(*pair) for pair in sorted(count.items())] for count in counts]

    def break_shares(self) -> Iterator[BreakShare]:
        """The stretches in which anyone is on a break."""
        changes: Counter[int] = Counter()
        everyone = 0
        for entry in self.entries:
            people = sum(map(sum, entry.staff.values())) or 1
            everyone += people
            for offset, minutes in shift_of(entry).breaks:
                changes[offset] += people
                changes[offset + minutes] -= people
        away = since = 0
        for offset, change in sorted(changes.items()):
            if away:
                yield BreakShare(self.start + since, offset - since, away / everyone)
            away, since = away + change, offset


def shift_rows(plan: Plan) -> list[ShiftRow]:
    groups: dict[object, list[PlannedShift]] = defaultdict(list)
    for number, entry in enumerate(plan.shifts):
        key = (entry.template, counted_shift(entry), _kinds(entry)) if entry.staggered else number
        groups[key].append(entry)
    return [ShiftRow(tuple(entries)) for entries in groups.values()]


def has_staggered_breaks(plan: Plan) -> bool:
    return any(entry.staggered for entry in plan.shifts)


def people_of(entry: PlannedShift, day: int, role: str | None) -> int:
    return sum(by_day[day] for name, by_day in entry.staff.items() if role in (None, name))


def break_times(entry: PlannedShift) -> list[str]:
    """Formats each of an entry's breaks as `10:00–10:15 paid`."""
    return [
        f"{stretch_text(clock_minutes(each.start), each.minutes)}{' paid' if each.paid else ''}"
        for each in _in_order(entry)
    ]


def _kinds(entry: PlannedShift) -> tuple[BreakKind, ...]:
    return tuple(BreakKind(each.minutes, each.paid) for each in _in_order(entry))


def _in_order(entry: PlannedShift) -> list[Break]:
    start = clock_minutes(entry.start)
    return sorted(entry.breaks, key=lambda each: (clock_minutes(each.start) - start) % DAY_MINUTES)


def handover_note(plan: Plan) -> str:
    own = {
        entry.template or "other shifts": entry.handover for entry in plan.shifts if entry.handover
    }
    lengths = listed(f"{duration_text(minutes)} on {name}" for name, minutes in own.items())
    return f"Handover, which is paid and gives no cover: the first {lengths}." if own else ""
