"""Jobs: work that needs its people together, and moves whole or not at all."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from shiftdsl._basics.calendar import Calendar

# By job: the slots by which it starts later, or below 0 earlier. Empty where none moves.
JobMoves = Sequence[int]


class Job(NamedTuple):
    name: str
    skill: int
    days: tuple[int, ...]
    start: int  # in minutes, as first planned
    minutes: int
    people: int
    moves: range  # that it may make, in slots. 0 is among them.
    made: int = 0  # a move that the problem's demand already has

    def fixed(self) -> "Job":
        return self._replace(moves=range(1))

    def first_slots(self, calendar: Calendar) -> list[int]:
        first = self.start // calendar.slot_minutes + self.made
        return [(day * calendar.slots_per_day + first) % calendar.slot_count for day in self.days]

    def length(self, calendar: Calendar) -> int:
        """Returns the number of slots that it touches on one day."""
        slot = calendar.slot_minutes
        return -(-(self.start % slot + self.minutes) // slot)

    def slots(self, calendar: Calendar, move: int = 0) -> list[int]:
        count, offsets = calendar.slot_count, range(move, move + self.length(calendar))
        return [(first + n) % count for first in self.first_slots(calendar) for n in offsets]

    def reach(self, calendar: Calendar) -> set[int]:
        """Returns the slots that it takes under some move."""
        offsets = range(self.moves[0], self.moves[-1] + self.length(calendar))
        firsts = self.first_slots(calendar)
        return {(first + n) % calendar.slot_count for first in firsts for n in offsets}

    def core(self, calendar: Calendar) -> set[int]:
        """Returns slots that it takes under every move."""
        offsets = range(self.moves[-1], self.moves[0] + self.length(calendar))
        firsts = self.first_slots(calendar)
        return {(first + n) % calendar.slot_count for first in firsts for n in offsets}


def job_work(jobs: Iterable[Job], skill_count: int, calendar: Calendar) -> list[list[int]]:
    """Returns the people whom the jobs need, by skill and slot."""
    work = [[0] * calendar.slot_count for _ in range(skill_count)]
    for job in jobs:
        for slot in job.slots(calendar):
            work[job.skill][slot] += job.people
    return work
