"""Writes made-up weeks of 15-minute slots and three skills, with more and more shifts.

FOLDER/staggered gets a week of 5-minute slots and 500 people a day, with up to four breaks each.
FOLDER/jobs gets a week of 2,000 jobs.

python benchmarks/large_spec.py FOLDER
"""

import math
import random
import sys
from pathlib import Path

from shiftdsl._basics.calendar import clock

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_SKILLS = {"service": 40, "sales": 20, "claims": 10}
_ONE_BREAK = "break 30m not in first 2h or last 2h"
_TWO_BREAKS = "break 15m not in first 1h30m; break 30m not in last 1h30m; break_gap 1h"
_STAGGERED = """template any {
  start 00:00..23:45 every 15m
  length 4h..10h
  break 15m paid not in first 1h or last 1h
  break 30m not in first 2h or last 2h if longer than 5h
  break 15m paid not in last 1h if longer than 7h
  break 10m paid not in last 45m if longer than 9h
  break_gap 1h
  longest_stretch 3h
  breaks staggered
}"""
_DOCK = """template crew {
  start 00:00..23:30 every 30m
  length 4h..9h every 30m
  break 30m not in first 2h or last 2h if longer than 6h
  breaks staggered
  cost 24 per hour
}
weights { over 0 }"""
# Each has about twice the shifts of the one before.
TEMPLATES = {
    1: f"length 6h..9h; {_ONE_BREAK}",
    2: f"length 6h..11h; {_ONE_BREAK}",
    4: f"length 7h..8h30m; {_TWO_BREAKS}",
    8: f"length 7h..9h30m; {_TWO_BREAKS}",
}


def large_spec(size: int, seed: int = 0) -> str:
    noise = random.Random(seed)
    lines = [
        "slot 15m",
        "days mon..sun",
        f"template full {{ start 00:00..23:45; {TEMPLATES[size]} }}",
        "template part { start 06:00..18:00; length 3h..4h }",
        "smoothing { reach 1h30m; share 50% }",
        "limits { shifts 30; short_share 30% }",
    ]
    for skill, level in _SKILLS.items():
        lines.append(f"peak {skill} 11:00..11:30")
        for day in _DAYS:
            busy = level * noise.uniform(0.8, 1.2) * (0.6 if day in ("sat", "sun") else 1)
            row = (round(busy * _shape(slot / 4) * noise.uniform(0.9, 1.1)) for slot in range(96))
            lines.append(f"demand {skill} on {day} {{ 00:00 {' '.join(map(str, row))} }}")
    return "\n".join(lines) + "\n"


def staggered_spec(limits: str, seed: int = 0) -> str:
    noise = random.Random(seed)
    lines = ["slot 5m", "days mon..sun", _STAGGERED, f"limits {{ {limits} }}"]
    for day in _DAYS:
        row = (round(310 * _shape(slot / 12, 1) * noise.uniform(0.95, 1.05)) for slot in range(288))
        lines.append(f"demand agents on {day} {{ 00:00 {' '.join(map(str, row))} }}")
    return "\n".join(lines) + "\n"


def jobs_spec(limits: str, seed: int = 0) -> str:
    noise, quarters = random.Random(seed), range(96)
    lines = ["slot 15m", "days mon..sun", _DOCK, f"limits {{ understaffing none; {limits} }}"]
    starts = noise.choices(quarters, [_shape(quarter / 4) for quarter in quarters], k=2000)
    for number, start in enumerate(starts):
        times = f"{clock(15 * start)}..{clock(15 * (start + noise.randint(2, 8)))}"
        body = f"people {noise.randint(1, 5)}; earlier 30m; later {noise.randint(1, 3)}h"
        lines.append(f'job "T{number}" dock on {noise.choice(_DAYS)} {times} {{ {body} }}')
    return "\n".join(lines) + "\n"


def _shape(hour: float, spike: float = 2) -> float:
    """A quiet night, a morning and an afternoon hump, and a spike at eleven."""
    humps = math.exp(-(((hour - 10.5) / 2.5) ** 2)) + 0.8 * math.exp(-(((hour - 16) / 3) ** 2))
    return (0.1 + humps) * (spike if 11 <= hour < 11.5 else 1)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    specs = {f"week-{size}": large_spec(size) for size in TEMPLATES}
    specs["staggered/any-shifts"] = staggered_spec("")
    specs["staggered/30-shifts"] = staggered_spec("shifts 30")
    specs["jobs/any-moves"] = jobs_spec("shifts 20")
    specs["jobs/100-moves"] = jobs_spec("shifts 20; jobs_moved 100")
    for name, text in specs.items():
        path = folder / f"{name}.shift"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
