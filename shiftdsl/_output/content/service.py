"""The service that a plan gives callers, in words and tables. Each figure is weighted by calls."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, clock
from shiftdsl._basics.text import counted, listed, number_text
from shiftdsl._output.content.charts import PlanChart
from shiftdsl._output.content.report import Part
from shiftdsl._output.content.tables import Cell, Formatted, Table, rounded_cell, share_cell
from shiftdsl._plan.plan import Plan, RealService, calendar_of
from shiftdsl._plan.service import weighted_level

_WORST_SLOTS = 5
_MOST_SENTENCES = 4  # with more skills, the lead has one sentence for them all
_GIVEN_UP = 0.05
_NOISE = 1e-9
_LEVEL = "In time"


class SlotService(NamedTuple):
    skill: str
    slot: int
    calls: float
    level: float
    target: float
    seconds: float
    abandoned: float | None

    @property
    def is_below_target(self) -> bool:
        return self.level < self.target - _NOISE


Slots = Sequence[SlotService]


def slots_with_calls(plan: Plan) -> dict[str, list[SlotService]]:
    """Returns the slots that have calls, by skill. Skills without calls are left out."""
    found = defaultdict(list)
    for skill, line in plan.skills.items():
        curves = line.calls, line.service_level, line.service_target, line.answer_seconds
        for slot, values in enumerate(zip(*(curve or () for curve in curves), strict=False)):
            if values[0] and None not in values:
                calls, level, target, seconds = (value or 0 for value in values)
                lost = line.abandoned[slot] if line.abandoned else None
                found[skill].append(SlotService(skill, slot, calls, level, target, seconds, lost))
    return dict(found)


def level_of(slots: Slots) -> float:
    return weighted_level((each.calls, each.level) for each in slots) or 0.0


def level_text(level: float, decimals: int = 1) -> str:
    """Formats a service level, rounded down so that a near miss never reads as the target."""
    scale = 10**decimals
    return f"{math.floor(100 * scale * (level + _NOISE)) / scale:.{decimals}f}%"


def level_cell(level: float | None, decimals: int = 1) -> Formatted | None:
    return None if level is None else Formatted(level, level_text(level, decimals), "0.0%")


def service_sentences(plan: Plan) -> str:
    """A line for each skill with calls."""
    by_skill = slots_with_calls(plan)
    before = slots_with_calls(plan.baseline) if plan.baseline else {}
    if len(by_skill) > _MOST_SENTENCES:
        missed = [skill for skill, slots in by_skill.items() if _misses_target(slots)]
        outcome = f"the target is missed for {listed(missed, most=_MOST_SENTENCES)}"
        return (
            f"Service level{_on_typical(plan, by_skill)}: "
            f"{level_text(level_of(_together(by_skill)))} of all calls are answered in time; "
            f"{outcome if missed else 'each skill meets its target'}.{_on_real(plan, by_skill)}"
            f"{_losses(plan, _together(by_skill))}"
        )
    lines = []
    for skill, slots in by_skill.items():
        waits = {each.seconds for each in slots}
        time = f"within {number_text(slots[0].seconds)} s" if len(waits) == 1 else "in time"
        was = (
            f" The baseline answers {level_text(level_of(before[skill]))} in time."
            if skill in before
            else ""
        )
        outcome = _against_limits(plan, skill) or (
            f"{'misses' if _misses_target(slots) else 'meets'} the target of {target_text(slots)}"
        )
        lines.append(
            f"Service level{f' of {skill}' if len(plan.skills) > 1 else ''}: "
            f"{level_text(level_of(slots))} of calls are answered {time}, which {outcome}"
            f"{_on_typical(plan, [skill])}.{_on_real(plan, [skill], _target_of(slots))}"
            f"{_losses(plan, slots)}{was}"
        )
    return "\n".join(lines)


def _against_limits(plan: Plan, skill: str) -> str:
    keys = (f"limits.service{kind}{own}" for kind in ("", "_each_day") for own in ("", f".{skill}"))
    uses = [use for key in keys for use in plan.totals if use.rule == key]
    if not uses or any((use.used or 0) < (use.least or 0) for use in uses):
        return ""
    use = max(uses, key=lambda use: use.least or 0)
    least = number_text(round(100 * (use.least or 0), 4))
    return f"keeps the limit of {least}%{' each day' * bool(use.day)}"


def abandoned_share(slots: Slots) -> float | None:
    return weighted_level((each.calls, each.abandoned) for each in slots)


def _losses(plan: Plan, slots: Slots) -> str:
    """Says who hangs up, and where a limit on service is met by giving up on some slots."""
    lost = abandoned_share(slots)
    said = "" if lost is None else f" {lost:.1%} of callers hang up."
    given_up = [each for each in slots if each.level < _GIVEN_UP]
    if given_up and any(use.rule.startswith("limits.service") for use in plan.totals):
        share = sum(each.calls for each in given_up) / sum(each.calls for each in slots)
        said += (
            f" In {counted(len(given_up), 'slot')} with {share:.1%} of the calls, next to none are "
            "answered in time: a limit such as `understaffing at most 20%` keeps a floor."
        )
    return said


def _cycle_noun(plan: Plan) -> str:
    return "day" if len(plan.days) == 1 else "week" if calendar_of(plan).is_week else "cycle"


def _on_typical(plan: Plan, skills: Iterable[str]) -> str:
    """Returns ` on the mean week` or the like, where the calls are those of no real week."""
    ways = {plan.skills[skill].typical for skill in skills} - {None}
    how = "mean" if ways == {"mean"} else "typical"
    return f" on the {how} {_cycle_noun(plan)}" if ways else ""


def _real_service(plan: Plan, skills: Iterable[str]) -> list[RealService]:
    return [each for skill in skills for each in plan.skills[skill].real_service]


def _real_level(real: Iterable[RealService]) -> float:
    return weighted_level((each.calls, each.service_level) for each in real) or 0.0


def _on_real(plan: Plan, skills: Iterable[str], target: float = 0.0) -> str:
    by_name = defaultdict(list)
    for each in (real := _real_service(plan, skills)):
        by_name[each.name].append(each)
    if not real:
        return ""
    levels = {name: _real_level(own) for name, own in by_name.items()}
    worst = min(levels, key=levels.__getitem__)
    missing = ", which misses the target" * (_real_level(real) < target - _NOISE)
    return (
        f" On {counted(len(levels), f'real {_cycle_noun(plan)}')} this plan has "
        f"{level_text(_real_level(real))}{missing}, and at worst {level_text(levels[worst])} "
        f"({worst})."
    )


def service_figures(plan: Plan) -> Iterator[tuple[str, str]]:
    if by_skill := slots_with_calls(plan):
        level = level_text(level_of(_together(by_skill)))
        yield f"Service level{_on_typical(plan, by_skill)}", level
    if real := _real_service(plan, by_skill):
        yield f"On the real {_cycle_noun(plan)}s", level_text(_real_level(real))
    if (lost := abandoned_share(_together(by_skill))) is not None:
        yield "Callers who hang up", f"{lost:.1%}"


def service_percentages(plan: Plan) -> dict[str, float]:
    """Returns the levels that a comparison with a baseline lists."""
    by_skill = slots_with_calls(plan)
    levels = {
        "Service level, %": level_of(_together(by_skill)) if by_skill else 0,
        f"On the real {_cycle_noun(plan)}s, %": _real_level(_real_service(plan, by_skill)),
    }
    lost = round(100 * (abandoned_share(_together(by_skill)) or 0), 1)
    shown = {name: math.floor(1000 * level + _NOISE) / 10 for name, level in levels.items()}
    return shown | (
        {"Callers who hang up, %": lost}
        if any(line.abandoned for line in plan.skills.values())
        else {}
    )


def real_service_table(plan: Plan) -> Table:
    rows: list[list[Cell]] = [
        [skill, each.name, rounded_cell(each.calls, 0), level_cell(each.service_level)]
        for skill, line in plan.skills.items()
        for each in line.real_service
    ]
    return Table(
        "Real service", ["Skill", _cycle_noun(plan).capitalize(), "Calls", _LEVEL], rows, 2
    )


def service_parts(plan: Plan) -> Iterator[Part]:
    by_skill = slots_with_calls(plan)
    if not by_skill:
        return
    yield Part(service_table(plan), assumptions(plan))
    if (real := real_service_table(plan)).rows:
        yield Part(replace(real, title=f"Service level on the real {_cycle_noun(plan)}s"))
    yield Part(PlanChart("Service level by slot", "service", plan), page_only=True)
    note = "--out plan.xlsx and --out plan.html have each slot."
    yield Part(_by_hour(plan, by_skill), terminal_note=note)
    if below := [each for each in _together(by_skill) if each.is_below_target]:
        yield Part(_worst_slots(plan, below))


def assumptions(plan: Plan) -> str:
    lines = [
        "The service level is weighted by calls, with each slot a steady queue after shrinkage."
    ]
    skills = slots_with_calls(plan).keys()
    if any(skills & own.keys() for own in plan.roles.values()):
        lines.append("People with several skills count only where the plan puts them, spare too.")
    if any(plan.skills[skill].smoothed != plan.skills[skill].demand for skill in skills):
        lines.append("Calls count in the slot in which they come, also where the plan moves work.")
    if typical := _on_typical(plan, skills):
        lines.append(f"The figures by day, hour and slot are those{typical}.")
    if plan.scenarios:
        lines.append("Each scenario has its own queues. Calls and people are their means.")
    return "\n".join(lines)


def service_table(plan: Plan) -> Table:
    """Returns a table with a row for each skill and day, and a total over each skill's days."""
    rows: list[list[Cell]] = []
    for skill, slots in slots_with_calls(plan).items():
        groups = _by_day(plan, slots)
        for name, own in [*groups, ("all", slots)] if len(groups) > 1 else groups:
            below = sum(each.is_below_target for each in own)
            rows.append(
                [
                    *_keys(plan, skill, name),
                    rounded_cell(sum(each.calls for each in own), 0),
                    level_cell(level_of(own)),
                    Formatted(_target_of(own), target_text(own), "0.0%"),
                    Formatted(below, f"{below:,} of {len(own):,}"),
                    share_cell(abandoned_share(own), 1),
                ]
            )
    keys = _keys(plan, "Skill", "Day")
    columns = [*keys, "Calls", _LEVEL, "Target", "Slots below target", "Hang up"]
    return Table("Service level", columns, rows, len(keys)).without_empty_columns()


def target_text(slots: Slots) -> str:
    mean = " on average" if len({each.target for each in slots}) > 1 else ""
    return f"{number_text(round(100 * _target_of(slots), 2))}%{mean}"


def _by_hour(plan: Plan, by_skill: dict[str, list[SlotService]]) -> Table:
    def hour(each: SlotService) -> int:
        return each.slot * plan.slot_minutes % DAY_MINUTES // 60

    hours = sorted(set(map(hour, _together(by_skill))))
    rows: list[list[Cell]] = []
    for skill, slots in by_skill.items():
        for day, own in _by_day(plan, slots):
            groups = ([each for each in own if hour(each) == number] for number in hours)
            cells = (level_cell(level_of(group), 0) if group else None for group in groups)
            rows.append([*_keys(plan, skill, day), *cells])
    keys = _keys(plan, "Skill", "Day")
    columns = [*keys, *(clock(60 * number) for number in hours)]
    return Table("Service level by hour", columns, rows, len(keys))


def _worst_slots(plan: Plan, below: Slots) -> Table:
    worst = sorted(below, key=lambda each: (each.level - each.target, -each.calls))[:_WORST_SLOTS]
    rows: list[list[Cell]] = [
        [
            each.skill,
            calendar_of(plan).slot_text(each.slot),
            rounded_cell(each.calls, 0 if each.calls >= 1 else 1),
            level_cell(each.level),
            round(plan.skills[each.skill].staffed[each.slot], 1),
            round(plan.skills[each.skill].demand[each.slot], 1),
        ]
        for each in worst
    ]
    columns = ["Skill", "Slot", "Calls", _LEVEL, "Staffed", "Demand"]
    return Table("Worst slots for callers", columns, rows, 2)


def _keys(plan: Plan, skill: str, day: str) -> list[str]:
    return [skill, day] if len(plan.days) > 1 else [skill]


def _by_day(plan: Plan, slots: Slots) -> list[tuple[str, Slots]]:
    days = defaultdict(list)
    for each in slots:
        days[plan.days[each.slot * plan.slot_minutes // DAY_MINUTES]].append(each)
    return list(days.items())


def _together(by_skill: dict[str, list[SlotService]]) -> list[SlotService]:
    return [each for slots in by_skill.values() for each in slots]


def _target_of(slots: Slots) -> float:
    return weighted_level((each.calls, each.target) for each in slots) or 0.0


def _misses_target(slots: Slots) -> bool:
    return level_of(slots) < _target_of(slots) - _NOISE
