"""What a plan keeps of its baseline, what it drops and what is new."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import TypeVar

from shiftdsl._basics.text import counted
from shiftdsl._output.content.plan_facts import has_placed_breaks, stretch_text
from shiftdsl._output.content.report import Part
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._plan.plan import Plan, shift_of

Key = TypeVar("Key")
_Counts = Mapping[Key, Counter[Hashable]]  # for each row of a table, what can be kept
_COLUMNS = ("Baseline", "Kept", "Dropped", "New", "This plan")
_NO_TEMPLATE = "(none)"


def _unit(plan: Plan) -> str:
    return "people" if len(plan.days) == 1 else "days of work"


def _days_of_work(plan: Plan) -> Iterator[tuple[str, tuple[int, int], Hashable, int]]:
    for row in plan.shifts:
        for role, by_day in row.staff.items():
            for day, people in filter(lambda pair: pair[1], enumerate(by_day)):
                yield row.template or _NO_TEMPLATE, shift_of(row)[:2], (role, day), people


def _by_times(plan: Plan) -> _Counts[tuple[int, int]]:
    found: dict[tuple[int, int], Counter[Hashable]] = defaultdict(Counter)
    for _, times, posting, people in _days_of_work(plan):
        found[times][posting] += people
    return found


def _tours(plan: Plan) -> Iterator[tuple[str, str, Hashable, int]]:
    """Yields a name, a template, a week and its people. A roster's weeks need not be legal."""
    for row in plan.roster:
        worked = {day: shift for day, shift in zip(plan.days, row.days, strict=True) if shift}
        times = {(shift.start, shift.minutes) for shift in worked.values()}
        template = Counter(shift.template for shift in worked.values()).most_common(1)[0][0]
        yield row.name, template, (frozenset(times), row.skill, tuple(worked)), 1
    for tour in () if plan.roster else plan.tours:
        times = {(tour.start, tour.minutes)}
        yield "", tour.template, (frozenset(times), tour.skill, tour.days), tour.people


def _by_template(plan: Plan, on_tours: set[str]) -> _Counts[str]:
    found: dict[str, Counter[Hashable]] = defaultdict(Counter)
    for _, template, week, people in _tours(plan):
        if template in on_tours:
            found[template][week] += people
    for template, times, posting, people in _days_of_work(plan):
        if template not in on_tours:
            found[template][times, posting] += people
    return found


def _on_tours(plan: Plan, baseline: Plan) -> set[str]:
    """Returns the templates whose people are known in both plans, and have tours in one."""
    left = Counter[tuple[int, str]]()
    for number, own in enumerate((plan, baseline)):
        for template, _, _, people in () if own.roster else _days_of_work(own):
            left[number, template] += people
        for tour in () if own.roster else own.tours:
            left[number, tour.template] -= tour.people * len(tour.days)
    hired = {tour.template for own in (plan, baseline) for tour in own.tours}
    return hired - {template for (_, template), days in left.items() if days}


def people_to_tell(plan: Plan, baseline: Plan) -> Table:
    """Lists the named people whose week the plan does not have. Of equals, the first keep it."""
    on_tours, rows = _on_tours(plan, baseline), list[list[Cell]]()
    free = _by_template(plan, on_tours)
    for name, template, week, _ in _tours(baseline):
        if name and template in on_tours and not plan.roster:
            free[template][week] -= 1
            rows += [[name, template]] * (free[template][week] < 0)
    return Table("People whose week changes", ("Name", "Template"), rows, 2)


def _figures(before: _Counts[Key], after: _Counts[Key], key: Key) -> list[int]:
    old, new = before.get(key, Counter()), after.get(key, Counter())
    return [old.total(), (old & new).total(), (old - new).total(), (new - old).total(), new.total()]


def shift_changes(plan: Plan, baseline: Plan) -> Table:
    before, after = _by_times(baseline), _by_times(plan)
    figures = {times: _figures(before, after, times) for times in sorted({*before, *after})}

    def state(old: int, _: int, dropped: int, new: int, now: int) -> str:
        return (
            "new"
            if not old
            else "dropped"
            if not now
            else "restaffed"
            if dropped or new
            else "kept"
        )

    rows: list[list[Cell]] = [[stretch_text(*k), state(*own), *own] for k, own in figures.items()]
    total: list[Cell] = [
        "Total",
        "",
        *map(sum, zip([0] * len(_COLUMNS), *figures.values(), strict=True)),
    ]
    return Table("Changes by shift", ("Time", "Shift is", *_COLUMNS), rows, total=total)


def template_changes(plan: Plan, baseline: Plan) -> Table:
    on_tours = _on_tours(plan, baseline)
    before, after = _by_template(baseline, on_tours), _by_template(plan, on_tours)
    rows: list[list[Cell]] = [
        [name, "people" if name in on_tours else _unit(plan), *_figures(before, after, name)]
        for name in dict.fromkeys([*before, *after])
    ]
    return Table("Changes by template", ("Template", "Counted in", *_COLUMNS), rows)


def change_parts(plan: Plan, baseline: Plan) -> Iterator[Part]:
    note = (
        f"In {_unit(plan)}. Each that is dropped is one change; breaks and templates do not count."
    )
    yield Part(shift_changes(plan, baseline), note)
    note = "Someone on a tour is kept if they can keep their times, role and days."
    yield Part(template_changes(plan, baseline), note * bool(plan.tours))
    if (names := people_to_tell(plan, baseline)).rows:
        yield Part(names, "People with the same week today could take each other's place here.")


def changes_sentence(plan: Plan) -> str:
    if plan.changes is None or not (baseline := plan.baseline) or has_placed_breaks(plan):
        return ""
    before, after = _by_times(baseline), _by_times(plan)
    in_all = sum(own.total() for own in before.values())
    added = sum((own - before.get(times, Counter())).total() for times, own in after.items())
    gone, new = len(before.keys() - after.keys()), len(after.keys() - before.keys())
    said = (
        f"{counted(plan.changes, 'change')}: of the baseline's {in_all:,} {_unit(plan)}, "
        f"{in_all - plan.changes:,} stay, and the plan adds {added:,}. "
        f"Shift times: {len(before) - gone:,} kept, {gone:,} dropped, {new:,} new."
    )
    on_tours = _on_tours(plan, baseline)
    old, now = _by_template(baseline, on_tours), _by_template(plan, on_tours)
    people = {
        name: _figures(old, now, name) for name in dict.fromkeys([*old, *now]) if name in on_tours
    }
    if not people:
        return said
    hired, kept = (sum(own[column] for own in people.values()) for column in (0, 1))
    counts = ", ".join(f"{name} {own[0]:,} → {own[-1]:,}" for name, own in people.items())
    return f"{said}\n{kept:,} of {hired:,} people on tours keep their times and days ({counts})."
