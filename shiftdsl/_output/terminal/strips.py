"""A whole cycle's cover in a few lines: a strip of marks for each skill and day."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from shiftdsl._basics.calendar import duration_text
from shiftdsl._output.content.panels import WEEK
from shiftdsl._output.content.plan_facts import busy_hours, scenario_noun, slots_per_day
from shiftdsl._output.content.skill_curves import skill_curves
from shiftdsl._output.terminal.axis import column_steps, finest_cells, hour_axis, time_axis
from shiftdsl._output.terminal.console import GAP, shortened, show, show_prose, text
from shiftdsl._plan.plan import Plan

_MET, _SURPLUS, _MANY_SHORT = "▇", "░", "x"
_STYLES = {_MET: "blue", _SURPLUS: "yellow"}
_SHORT_STYLE = "bold red"
_COARSEST_STEP = 60  # minutes; skills that would need longer columns are shown together
_MOST_ROWS = 2 * WEEK
_WIDEST_CELL, _LONGEST_NAME = 3, 16


class _Balance(NamedTuple):
    """In the order in which they make one slot worse than another."""

    under: float
    over: float
    staffed: float


_Strips = dict[str, dict[str, Sequence[_Balance]]]  # by heading, and then by the label of the row


def show_strips(console: Console, plan: Plan) -> None:
    strips = _strips(plan, console.width)
    labels = list(next(iter(strips.values())))
    shown = sorted(
        sorted(labels, key=lambda label: _rank(strips, label))[:_MOST_ROWS], key=labels.index
    )
    margin = max(map(cell_len, map(_short, shown))) + 1
    room = (console.width - margin + GAP) // len(strips) - GAP
    starts = finest_cells(busy_hours(plan), column_steps(plan.slot_minutes), room)
    width = max(1, min(_WIDEST_CELL, room // len(starts)))
    axis = (hour_axis if len(strips) > 1 else time_axis)(starts, width)
    size = starts.step // plan.slot_minutes

    def marks(slots: Sequence[_Balance]) -> list[str]:
        firsts = (minute // plan.slot_minutes for minute in starts)
        return [_mark(max(slots[first : first + size])) for first in firsts]

    def beside(label: str, pieces: Sequence[Text]) -> Text:
        for piece in pieces:
            piece.truncate(axis.width, overflow="ellipsis", pad=True)
        return Text(label + " " * (margin - cell_len(label))) + Text(" " * GAP).join(pieces)

    rows = {label: [marks(own[label]) for own in strips.values()] for label in shown}
    if any(strips):
        show(console, beside("", [text(heading) for heading in strips]))
    show(console, beside("", [Text(axis.labels(), "dim") for _ in strips]))
    for label, row in rows.items():
        show(console, beside(_short(label), [_styled(own, width) for own in row]))
    used = {mark for row in rows.values() for own in row for mark in own}
    show_prose(console, _legend(plan, used, starts.step), "dim")
    if len(shown) < len(labels):
        show_prose(console, f"These are the {len(shown)} worst rows of {len(labels):,}.", "yellow")


def _strips(plan: Plan, width: int) -> _Strips:
    """Returns the skills side by side if they fit, else together. One day has a row for each."""
    by_skill = {}
    for skill in plan.skills:
        curves = skill_curves(plan, skill)
        by_skill[skill] = list(map(_Balance, curves.under, curves.over, curves.staffed))
    if len(plan.days) == 1:
        return {"": dict(by_skill)}
    first, end = busy_hours(plan)
    needed = (end - first) // max(_COARSEST_STEP, plan.slot_minutes) + GAP
    if needed * len(by_skill) + max(map(len, plan.days)) + 1 - GAP > width and len(by_skill) > 1:
        slots = zip(*by_skill.values(), strict=True)
        by_skill = {
            "all skills together": [_Balance(*map(sum, zip(*s, strict=True))) for s in slots]
        }
    size = slots_per_day(plan)
    days = {day: slice(n * size, (n + 1) * size) for n, day in enumerate(plan.days)}
    days = {
        d: part
        for d, part in days.items()
        if any(any(map(any, s[part])) for s in by_skill.values())
    } or days
    return {
        name: {day: slots[part] for day, part in days.items()} for name, slots in by_skill.items()
    }


def _rank(strips: _Strips, label: str) -> float:
    return -sum(slot.under for own in strips.values() for slot in own[label])


def _short(label: str) -> str:
    return shortened(label, _LONGEST_NAME)


def _mark(slot: _Balance) -> str:
    if short := int(slot.under + 0.5):
        return str(short) if short < 10 else _MANY_SHORT
    return _SURPLUS if slot.over else _MET if slot.staffed else " "


def _styled(marks: Sequence[str], width: int) -> Text:
    return Text.assemble(
        *(
            (mark * width, _STYLES[mark]) if mark in _STYLES else (mark.center(width), _SHORT_STYLE)
            for mark in marks
        )
    )


def _legend(plan: Plan, used: set[str], column_minutes: int) -> str:
    keys = [
        f"{mark} {name}" for mark, name in ((_MET, "met"), (_SURPLUS, "surplus")) if mark in used
    ]
    if any(map(str.isdigit, used)):
        keys.append("1–9 people short")
    if _MANY_SHORT in used:
        keys.append(f"{_MANY_SHORT} 10 or more short")
    if plan.scenarios:
        keys.append(f"(means over the {scenario_noun(plan)}s, rounded)")
    if column_minutes > plan.slot_minutes:
        keys.append(f"(the worst slot in {duration_text(column_minutes)})")
    return "   ".join(keys)
