"""Reads the demand that is typed in a spec, and finds slots that are given twice."""

from collections.abc import Iterable
from dataclasses import replace

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.diagnostics import Label, Span, error
from shiftdsl._basics.errors import SpecError
from shiftdsl._language import values
from shiftdsl._language.grammar import Node
from shiftdsl._language.scope import Scope
from shiftdsl._language.values import wrong


class DemandRows:
    """One skill's demand rows. They keep the slot length in the spec, even under `--set slot`."""

    def __init__(self, skill: str, scope: Scope, row_minutes: int) -> None:
        self._skill, self._scope = skill, scope
        self._calendar = replace(scope.calendar, slot_minutes=row_minutes)
        self._people = [0] * self._calendar.slot_count
        self._given_by: dict[int, Span] = {}
        # A file claims entire days. A row claims only its slots before midnight, so a night's row
        # may run into a file's day.
        self._taken_by: dict[int, Span] = {}

    def add_row(self, row: Node, days: Iterable[int]) -> None:
        step, when = self._calendar.slot_minutes, row["time_range"]
        people = [self._scope.read(word, values.integer, 0) for word in row.parts[1:]]
        is_stretch = len(when.parts) > 1
        if is_stretch and len(people) > 1:
            hint = f"for a value a slot, give only the first time: {when.parts[0].text}"
            raise wrong("a stretch takes one value", row.parts[2], hint)
        if "slot" in self._scope.faulty:
            values.stretch(when, 1)
            return
        start, minutes = values.stretch(when, step)
        people *= minutes // step
        for day in days:
            slots = self._calendar.slots(day, start, len(people) * step)
            self._claim(slots, row.span, self._given_by)
            before_midnight = self._calendar.slots_per_day - start % DAY_MINUTES // step
            self._claim(slots[:before_midnight], row.span, self._taken_by)
            for slot, value in zip(slots, people, strict=True):
                self._people[slot] = value

    def leave_to_file(self, days: Iterable[int], span: Span) -> None:
        per_day = self._calendar.slots_per_day
        slots = (day * per_day + slot for day in days for slot in range(per_day))
        self._claim(slots, span, self._taken_by)

    def _claim(self, slots: Iterable[int], span: Span, claims: dict[int, Span]) -> None:
        for slot in slots:
            if earlier := claims.get(slot):
                when = self._calendar.slot_text(slot)
                message = f'demand for "{self._skill}" at {when} is given twice'
                if earlier is span:
                    raise SpecError(
                        error(message, span, "this row is so long that it runs into itself")
                    )
                first = Label(earlier, "first given here")
                raise SpecError(error(message, span, "a row has one value a slot", [first]))
            claims[slot] = span

    def people(self) -> tuple[int, ...]:
        """Returns the demand in each of the spec's slots: the most that any row in it needs."""
        step, slot = self._calendar.slot_minutes, self._scope.slot
        return tuple(
            max(self._people[index * slot // step : -(-(index + 1) * slot // step)])
            for index in range(self._scope.calendar.slot_count)
        )
