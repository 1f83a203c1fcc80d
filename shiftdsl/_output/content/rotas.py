"""A rota as it hangs on the wall and in words, and a row for each person."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, cycle

from shiftdsl._basics.calendar import WEEKDAYS, clock, clock_minutes, duration_text
from shiftdsl._basics.text import initials, listed, number_text
from shiftdsl._output.content.plan_facts import role_names, stretch_text
from shiftdsl._output.content.report import Part
from shiftdsl._output.content.tables import Cell, Coloured, Table
from shiftdsl._output.content.tours import tour_rows
from shiftdsl._plan.plan import Plan, RosterRow, Rota, RotaShift, counted_shift
from shiftdsl._plan.rota_rules import Days, free_weekends, mean_week, paid_minutes_of, rests

# Pale enough for black text, and in an order that keeps neighbours apart.
_COLOURS = (
    "#ffe08a", "#9fd3f2", "#a9e0b5", "#f7b6a0", "#cdb8ec", "#f5b8d8",
    "#d6e68a", "#9fe3dc", "#e3c7a0", "#b7c4f5", "#ffc978", "#d0d5db",
)  # fmt: skip
_OFF = "·"
_READING = "Each person begins on another week, and moves down one each week."

_Times = tuple[str, str, int]  # a template, a start and a length


def _times(shift: RotaShift) -> _Times:
    return shift.template, shift.start, shift.minutes


def shift_codes(rows: Iterable[Days]) -> dict[_Times, Coloured]:
    """Returns each shift's code: its template's initials, and a number if several have those."""
    shifts = sorted({_times(s) for days in rows for s in days if s}, key=lambda s: (*s[1:], s[0]))
    by_initial = defaultdict(list)
    for shift in shifts:
        by_initial[initials(shift[0])].append(shift)
    codes = {
        shift: f"{initial}{number if len(own) > 1 else ''}"
        for initial, own in by_initial.items()
        for number, shift in enumerate(own, 1)
    }
    return {s: Coloured.of(codes[s], colour) for s, colour in zip(shifts, cycle(_COLOURS))}


def _all_weeks(plan: Plan) -> Iterator[Days]:
    return (week for rota in plan.rotas for week in rota.weeks)


def _long_name(shift: _Times) -> str:
    return f"{shift[0]} {stretch_text(clock_minutes(shift[1]), shift[2])}"


def _hours(days: Days) -> float:
    hours = round(paid_minutes_of(days) / 60, 2)
    return int(hours) if hours.is_integer() else hours


def rota_name(plan: Plan, rota: Rota) -> str:
    """Returns what tells a rota from the plan's others: its role, and its templates if need be."""
    templates = dict.fromkeys(shift.template for shift in chain(*rota.weeks) if shift)
    has_twin = sum(other.skill == rota.skill for other in plan.rotas) > 1
    names = [rota.skill] * (len(role_names(plan)) > 1) + [listed(sorted(templates))] * has_twin
    return " on ".join(names)


def rota_walls(plan: Plan) -> Iterator[Part]:
    codes = shift_codes(_all_weeks(plan))
    for rota in plan.rotas:
        rows: list[list[Cell]] = [
            [number, *(codes[_times(day)] if day else _OFF for day in week), _hours(week)]
            for number, week in enumerate(rota.weeks, 1)
        ]
        used = {_times(day) for day in chain(*rota.weeks) if day}
        legend = ", ".join(f"{code} {_long_name(s)}" for s, code in codes.items() if s in used)
        title = ": ".join(filter(None, ("Rota", rota_name(plan, rota))))
        wall = Table(title, ["Week", *WEEKDAYS, "Hours"], rows)
        yield Part(wall, f"{legend}. {_READING}".removeprefix(". "))


def rota_sentences(plan: Plan) -> str:
    lines = []
    for rota in plan.rotas:
        name, days = rota_name(plan, rota), list(chain(*rota.weeks))
        employed = f", {rota.to_employ:,} to employ" if rota.to_employ > rota.people else ""
        rest = min((rest for _, rest in rests(days, is_cycle=True)), default=None)
        facts = [
            f"a mean week of {number_text(round(mean_week(rota.weeks) / 60, 1))} h",
            *[f"at least {duration_text(rest or 0)} of rest"] * bool(rest and rest > 0),
            *["no rest between some shifts"] * (rest is not None and rest <= 0),
        ]
        lines.append(
            f"{rota.people:,} on the rota{f' ({name})' if name else ''}{employed}, with "
            f"{', '.join(facts)} and {int(100 * free_weekends(rota.weeks))}% of weekends off."
        )
    return "\n".join(lines)


def rota_sheet(plan: Plan) -> Table:
    rows = [(r.skill, n, week) for r in plan.rotas for n, week in enumerate(r.weeks, 1)]
    return _people_sheet("Rota", ["skill", "week", *WEEKDAYS], rows)


def roster_sheet(plan: Plan) -> Table:
    people = roster_rows(plan)
    order = next((row.order for row in people if row.order), range(len(plan.days)))
    rows = [(row.name, row.skill, [row.days[day] for day in order]) for row in people]
    # Under "name", numbers would not be read back as people.
    who = "person id" if all(name.isdecimal() for name, *_ in rows) else "name"
    return _people_sheet("Roster", [who, "skill", *(plan.days[day] for day in order)], rows)


def _people_sheet(title: str, columns: list[str], rows: Sequence[tuple[Cell, Cell, Days]]) -> Table:
    """Spells each shift out, so that the sheet can be read back alone."""
    codes = shift_codes(days for *_, days in rows)
    cells = {s: Coloured.of(_long_name(s).replace("–", "-"), c.colour) for s, c in codes.items()}
    lines: list[list[Cell]] = [
        [*keys, *(cells[_times(day)] if day else "off" for day in days), _hours(days)]
        for *keys, days in rows
    ]
    return Table(title, [*columns, "hours"], lines, key_columns=2)


def roster_rows(plan: Plan) -> Sequence[RosterRow]:
    """Returns a given roster's people, or else those on tours, by their numbers."""
    if plan.roster:
        return plan.roster
    paid = {(row.template, counted_shift(row)): row.paid_minutes for row in plan.shifts}
    rows = []
    for (shift, template, role), is_on, persons in tour_rows(plan):
        unpaid = shift.minutes - paid.get((template, shift), shift.minutes)
        own = RotaShift(template or "", clock(shift.start), shift.minutes, unpaid)
        days = tuple(own if on else None for on in is_on)
        rows += [RosterRow(str(person), role, days) for person in persons]
    return rows
