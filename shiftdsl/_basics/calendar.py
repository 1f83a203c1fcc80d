"""The cycle of days and slots, and how its times are written."""

from collections.abc import Iterable
from dataclasses import dataclass

from shiftdsl._basics.text import listed

DAY_MINUTES = 24 * 60
DAY_SECONDS = DAY_MINUTES * 60
WEEK_MINUTES = 7 * DAY_MINUTES
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
WEEKDAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# The most that one person plausibly works. These decide only what gets a warning.
LONGEST_DAY_HOURS, LONGEST_WEEK_HOURS = 12, 48


def clock(minutes: int) -> str:
    """Formats minutes as a time of day, such as `06:30`, ignoring full days."""
    hours, rest = divmod(minutes % DAY_MINUTES, 60)
    return f"{hours:02}:{rest:02}"


def end_clock(minutes: int) -> str:
    """Formats an end time as `clock` does, but with midnight as `24:00`."""
    return clock(minutes) if minutes % DAY_MINUTES else "24:00"


def clock_minutes(text: str) -> int:
    """Converts a time such as `06:30` to minutes."""
    hours, minutes = text.split(":")
    return int(hours) * 60 + int(minutes)


def duration_text(minutes: int) -> str:
    """Formats a duration as a spec does: `45m`, `7h` or `7h30m`."""
    hours, rest = divmod(minutes, 60)
    return (f"{hours}h" if hours else "") + (f"{rest}m" if rest or not hours else "")


@dataclass(frozen=True)
class Calendar:
    """A cycle of days. Slots count from 00:00 of the first day, and wrap after the last."""

    slot_minutes: int = 30
    days: tuple[str, ...] = ("day",)
    # The days that the spec lists. A week always has seven days, and may list fewer.
    working_days: tuple[int, ...] = (0,)

    @property
    def is_week(self) -> bool:
        return self.days == WEEKDAYS

    @property
    def slots_per_day(self) -> int:
        return DAY_MINUTES // self.slot_minutes

    @property
    def slot_count(self) -> int:
        return self.slots_per_day * len(self.days)

    def slots(self, day: int, start: int, minutes: int) -> list[int]:
        """Returns the slots of a stretch that begins `start` minutes into `day`."""
        first = day * self.slots_per_day + start // self.slot_minutes
        count = self.slot_count
        return [slot % count for slot in range(first, first + minutes // self.slot_minutes)]

    def slot_text(self, slot: int) -> str:
        """Formats a slot as `08:00`, or as `mon 08:00` if there are several days."""
        time = clock(slot * self.slot_minutes)
        return time if len(self.days) == 1 else f"{self.days[slot // self.slots_per_day]} {time}"

    def stretches_text(self, slots: Iterable[int], most: int = 4) -> str:
        """Formats slots as time ranges: `05:00..06:00 and 22:00..24:00`."""
        runs: list[list[int]] = []
        for slot in sorted(set(slots)):
            if runs and runs[-1][1] == slot and slot % self.slots_per_day:
                runs[-1][1] += 1
            else:
                runs.append([slot, slot + 1])
        texts = (f"{self.slot_text(a)}..{end_clock(b * self.slot_minutes)}" for a, b in runs)
        return listed(texts, most=most)
