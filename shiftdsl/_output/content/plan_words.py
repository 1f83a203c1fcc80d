"""A plan in plain sentences."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, end_clock
from shiftdsl._basics.text import counted, number_text
from shiftdsl._output.content.jobs import jobs_sentence
from shiftdsl._output.content.kept import changes_sentence
from shiftdsl._output.content.plan_facts import (
    backlog_skills,
    covered_share,
    hours,
    scenario_noun,
    slots_per_day,
    totals,
    waited,
)
from shiftdsl._output.content.service import service_sentences
from shiftdsl._output.content.skill_curves import worst_first
from shiftdsl._output.content.workforce_words import (
    NOT_MONEY,
    daily_people,
    mixes_money,
    money_text,
    pay_sentence,
    people_sentences,
)
from shiftdsl._plan.plan import Coverage, Plan, calendar_of

_COST_NAMES = {
    "under": "shortfall",
    "over": "surplus",
    "wages": "wages",
    "shifts": "shifts used",
    "moves": "moves",
    "jobs": "jobs moved",
}


def hours_text(plan: Plan, slots: float) -> str:
    if slots and not hours(plan, slots):
        return "under 0.01 h"
    return f"{number_text(hours(plan, slots))} h"


def share_text(share: float) -> str:
    """Formats a share as `6%` or `0.4%`, and never rounds it to 0% or 100%."""
    if 0 < share < 0.001:
        return "under 0.1%"
    tenths = round(share * 1000)
    return f"{number_text((min(tenths, 999) if share < 1 else tenths) / 10)}%"


def lead(plan: Plan) -> str:
    """The answer, for someone who has not seen the spec. Each line is one point."""
    if plan.objective is None:
        if plan.shifts:  # those that a rota was sought for
            return "No rota exists." if plan.stopped_by == "proof" else "No rota was found."
        if plan.status == "infeasible":
            return "No plan exists: the rules cannot all be kept."
        return "No plan was found, though one may exist."
    pay, people = pay_sentence(plan), people_sentences(plan)
    cover = f"{_summary(plan)} {_against_baseline(plan)}".strip()
    first = [people, cover] if plan.tours or plan.rotas else [cover, people]
    if plan.costs.get("wages"):
        first.insert(0, f"{pay} {_saving(plan)}".strip())
    else:
        first.append(pay)
    worst = _spread(plan), worst_moment(plan), _lateness(plan), service_sentences(plan)
    return "\n".join(filter(None, (*first, changes_sentence(plan), jobs_sentence(plan), *worst)))


def _summary(plan: Plan) -> str:
    """What the plan uses, and how well it meets demand."""
    total, shifts = totals(plan), plan.shift_count
    if not shifts:
        subject = "The plan has no shifts, and covers"
    else:
        verb = "covers" if shifts == 1 else "cover"
        subject = f"{counted(shifts, 'shift')} with {daily_people(plan.people)} {verb}"
    surplus = f"{hours_text(plan, total.over)} of surplus" if total.over else "no surplus"
    if total.under:
        share = covered_share(total.demand, total.under)
        shortfall = hours_text(plan, total.under)
        result = f"{share_text(share)} of demand, with {shortfall} of shortfall and {surplus}"
    else:
        result = f"all demand, with {surplus}"
    moving = f", after moving {hours_text(plan, total.moved)} of work out of peaks"
    return f"{subject} {result}{moving if total.moved else ''}."


def _spread(plan: Plan) -> str:
    """Describes how the scenarios differ: how many have shortfall, and which is the worst."""
    if not plan.scenarios:
        return ""
    noun, count = scenario_noun(plan), len(plan.scenarios)
    worst = plan.scenarios[worst_first(plan)[0]]
    if count == 1:
        return f"That is for one {noun}, {worst.name}."
    means = f"Those are means over {counted(count, noun)}"
    if not worst.under:
        return f"{means}, of which none has any shortfall."
    short = sum(bool(each.under) for each in plan.scenarios)
    share = covered_share(sum(sum(line.demand) for line in worst.skills.values()), worst.under)
    return (
        f"{means}, with shortfall in {'all' if short == count else f'{short:,}'} of them. "
        f"The worst is {worst.name}, with {share_text(share)} covered and "
        f"{hours_text(plan, worst.under)} of shortfall."
    )


def _lateness(plan: Plan) -> str:
    skills = backlog_skills(plan)
    if not skills:
        return ""
    own = [totals(plan, skill) for skill in skills]
    work = hours_text(plan, sum(total.demand for total in own))
    subject = f"Of {work} of {skills[0] if len(skills) == 1 else 'work that can wait'}"
    if plan.scenarios:
        subject += " on average"
    waits = hours_text(plan, waited(plan)) if waited(plan) else "none"
    sentence = f"{subject}, {waits} is done after a wait"
    if not (worst := most_late(plan)):
        return f"{sentence}, and none is late."
    late = hours_text(plan, sum(total.under for total in own))
    return (
        f"{sentence}, and {late} is late, which counts as shortfall. The most that is late from "
        f"one slot is {hours_text(plan, worst.missing)} of {worst.skill} that arrives "
        f"{when_text(plan, worst)}."
    )


def _saving(plan: Plan) -> str:
    if not (plan.baseline and (before := plan.baseline.costs.get("wages"))):
        return ""
    if not (saving := round(before - plan.costs["wages"], 2)):
        return "That is the same as the baseline's."
    amount = f"{money_text(abs(saving), plan.currency)} ({share_text(abs(saving) / before)})"
    way = "less" if saving > 0 else "more"
    return f"That is {amount} {way} than the baseline's {money_text(before, plan.currency)}."


def _against_baseline(plan: Plan) -> str:
    """Compares the objectives, but with wages the cover: a gain would be taken for a saving."""
    baseline = plan.baseline
    if baseline is None or baseline.objective is None or plan.gain is None:
        return ""
    before, broken = baseline.objective, len(baseline.broken)
    breaking = f" and breaks {counted(broken, 'rule')}" if broken else ""
    if plan.costs.get("wages") or baseline.costs.get("wages"):
        total = totals(baseline)
        share = share_text(covered_share(total.demand, total.under))
        shortfall = f" ({hours_text(baseline, total.under)} of shortfall)" if total.under else ""
        return f"The baseline covers {share} of demand{shortfall}{breaking}."
    share = f" ({share_text(abs(plan.gain) / before)})" if before else ""
    change = f"a {'gain' if plan.gain > 0 else 'loss'} of {number_text(abs(plan.gain))}{share}"
    outcome = f"{number_text(plan.objective or 0)}, {change}" if plan.gain else "the same"
    return f"The baseline scores {number_text(before)}{breaking}; this plan scores {outcome}."


def objective_sum(plan: Plan) -> str:
    """`Objective 50 = 29 for shortfall + 21 for surplus`."""
    names = dict(_COST_NAMES)
    if backlog_skills(plan):
        names["moves"] = "moves and waits" if plan.peaks else "waits"
    costs = ((plan.costs.get(key), name) for key, name in names.items())
    parts = " + ".join(f"{number_text(cost)} for {name}" for cost, name in costs if cost)
    total = f"Objective {number_text(plan.objective or 0)}{' = ' if parts else ''}{parts}."
    return (
        f"{total} {NOT_MONEY} Lower is better."
        if mixes_money(plan)
        else f"{total} Lower is better."
    )


def skill_summary(plan: Plan, skill: str) -> str:
    total = totals(plan, skill)
    demand, short = ("arrivals", "late") if plan.skills[skill].waiting else ("demand", "shortfall")
    amounts = {demand: total.demand}
    if plan.objective is not None:
        amounts |= {short: total.under, "surplus": total.over}
    if total.moved:
        amounts["moved"] = total.moved
    summary = ", ".join(f"{name} {hours_text(plan, slots)}" for name, slots in amounts.items())
    return f"on average: {summary}" if plan.scenarios else summary


class Shortage(NamedTuple):
    skill: str
    slots: range  # may run past the end of the cycle
    has: float
    needs: float  # the most in any of the slots
    scenario: str

    @property
    def missing(self) -> float:
        return self.needs - self.has


def worst_moment(plan: Plan) -> str:
    """Describes when the least share of demand is covered, and any larger shortfall in people."""
    shortages = [
        shortage
        for scenario, skill, line in _lines(plan)
        if not line.waiting
        for shortage in _shortages(scenario, skill, line)
    ]
    if not shortages:
        return ""
    worst = max(shortages, key=lambda s: (s.missing / s.needs, s.missing, len(s.slots)))
    largest = max(shortages, key=lambda s: (s.missing, s.missing / s.needs, len(s.slots)))
    sentence = f"Worst moment: {_described(plan, worst)}"
    if (unstaffed := sum(s.has == 0 and s.scenario == worst.scenario for s in shortages)) > 1:
        sentence += f", one of {unstaffed:,} unstaffed stretches"
    if largest.missing > worst.missing:
        sentence += f". Largest shortfall: {_described(plan, largest)}"
    return f"{sentence}."


def most_late(plan: Plan) -> Shortage | None:
    """The slot with the most arrivals that miss their deadline."""
    late = (
        Shortage(skill, range(slot, slot + 1), has, needs, scenario)
        for scenario, skill, line in _lines(plan)
        if line.waiting
        for slot, (has, needs) in enumerate(zip(line.staffed, line.smoothed, strict=True))
        if has < needs
    )
    return max(late, key=lambda shortage: shortage.missing, default=None)


def _lines(plan: Plan) -> Iterator[tuple[str, str, Coverage]]:
    """Yields each skill's coverage in each scenario, because no real date looks like the mean."""
    for name, skills in [(s.name, s.skills) for s in plan.scenarios] or [("", plan.skills)]:
        yield from ((name, skill, line) for skill, line in skills.items())


def _shortages(scenario: str, skill: str, line: Coverage) -> Iterator[Shortage]:
    """Yields runs of short slots with equal staffing and need. Unstaffed runs may vary in need."""
    states = [
        None if has >= needs else (has, needs if has else None)
        for has, needs in zip(line.staffed, line.smoothed, strict=False)
    ]
    count = len(states)
    # Start where the state changes, so that the end of the cycle does not split a run.
    first = next((slot for slot in range(count) if states[slot] != states[slot - 1]), 0)
    for state, run in groupby(range(first, first + count), lambda slot: states[slot % count]):
        if state:
            slots = list(run)
            needs = max(line.smoothed[slot % count] for slot in slots)
            yield Shortage(skill, range(slots[0], slots[-1] + 1), state[0], needs, scenario)


def _described(plan: Plan, shortage: Shortage) -> str:
    skill, _, has, needs, _ = shortage
    when = when_text(plan, shortage)
    if has:
        return f"{skill} has {has:,} of {needs:,} people {when}"
    return f"no {skill} {when} ({needs:,} needed)"


def when_text(plan: Plan, shortage: Shortage) -> str:
    slots, calendar = shortage.slots, calendar_of(plan)
    start = calendar.slot_text(slots.start % calendar.slot_count)
    end = end_clock(slots.stop * plan.slot_minutes)
    if len(plan.days) == 1:
        return f"at {start}–{end}" + (f" on {shortage.scenario}" if shortage.scenario else "")
    if len(slots) * plan.slot_minutes >= DAY_MINUTES:
        end = f"{plan.days[slots[-1] // slots_per_day(plan) % len(plan.days)]} {end}"
    return f"on {start}–{end}" + (f", {shortage.scenario}" if shortage.scenario else "")
