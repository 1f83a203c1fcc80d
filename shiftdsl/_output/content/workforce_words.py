"""The people behind a plan, and their pay, in plain sentences."""

from collections import Counter
from collections.abc import Mapping, Sequence

from shiftdsl._basics.calendar import LONGEST_WEEK_HOURS
from shiftdsl._basics.text import counted, listed, number_text
from shiftdsl._output.content.rotas import rota_sentences
from shiftdsl._output.content.tours import people_beyond_tours
from shiftdsl._plan.plan import Plan
from shiftdsl._studies.measures import hired

NOT_MONEY = "The objective adds weighted slots of work to wages, so it is no sum of money."
_MOST_TEMPLATES = 8


def money_text(amount: float, currency: str | None) -> str:
    digits = f"{amount:,.2f}".removesuffix(".00")
    return f"{digits} {currency or ''}".strip()


def mixes_money(plan: Plan) -> bool:
    """Whether the objective adds weighted slots, or other weights, to wages."""
    others = (cost for part, cost in plan.costs.items() if part != "wages")
    return bool(plan.costs.get("wages")) and any(others)


def pay_sentence(plan: Plan) -> str:
    """Describes wages and paid time. Empty if the plan has no wages, limit on hours or tours."""
    paid, wages = f"{number_text(round(plan.paid_hours, 2))} h", plan.costs.get("wages")
    if not wages:
        counts_hours = plan.tours or any(use.unit == "hours" for use in plan.totals)
        return f"Paid time is {paid}." if counts_hours else ""
    bill = f"Wages come to {money_text(wages, plan.currency)} for {paid} of paid time"
    if plan.premiums:
        return f"{bill}, of which {money_text(plan.premiums, plan.currency)} is premiums."
    return f"{bill}."


def daily_people(people: Sequence[int]) -> str:
    """Formats head counts as `11 to 19 people a day`, ignoring days on which nobody works."""
    noun = "person" if max(people) == 1 else "people"
    return f"{_span(people)} {noun}{' a day' if len(people) > 1 else ''}"


def _span(people: Sequence[int]) -> str:
    counts = [count for count in people if count] or [0]
    return " to ".join(dict.fromkeys(f"{pick(counts):,}" for pick in (min, max)))


def hired_by_template(plan: Plan) -> Counter[str]:
    people = Counter[str]()
    for tour in plan.tours:
        people[tour.template] += tour.people
    return people


def hiring(plan: Plan) -> str:
    """Returns text like `23 people to hire`. With a baseline or a score, most are there already."""
    people = counted(hired(plan), "person", "people")
    return f"{people} to hire" if plan.solver and not plan.baseline else f"{people} on tours"


def people_sentences(plan: Plan) -> str:
    """Splits the people: first those on rotas and tours, and then those of each day."""
    daily = people_beyond_tours(plan)
    each_day = _split({name: _span(people) for name, people in daily.items()})
    when = " a day" if len(plan.days) > 1 else ""
    if plan.roster:
        return (
            f"{counted(len({row.name for row in plan.roster}), 'person', 'people')} on the roster."
        )
    if not (plan.tours or plan.rotas):
        return f"People{when} by template: {each_day}." if len(daily) > 1 else ""
    said = "\n".join(filter(None, (rota_sentences(plan), _on_tours(plan, bool(daily)))))
    return f"{said} Besides them there are{when and ', on a day,'} {each_day}." if daily else said


def _on_tours(plan: Plan, has_others: bool) -> str:
    people = hired_by_template(plan)
    shares = {name: f"{n:,}" if len(people) > 1 else "all" for name, n in people.items()}
    split = f": {_split(shares)}" if len(people) > 1 or has_others or plan.rotas else ""
    return f"{hiring(plan)}{split}.{_long_weeks(plan)}" if people else ""


def _long_weeks(plan: Plan) -> str:
    """Points out tours that pay for more than a week's usual limit, on average."""
    paid = {(row.template, row.start, row.minutes): row.paid_minutes for row in plan.shifts}
    weeks = {
        paid.get((tour.template, tour.start, tour.minutes), 0) * len(tour.days): tour.template
        for tour in plan.tours
    }
    hours = max(weeks) / 60 * 7 / max(7, len(plan.days))
    if hours <= LONGEST_WEEK_HOURS:
        return ""
    return (
        f" Some on {weeks[max(weeks)]} work {number_text(round(hours, 1))} h a week, which is more "
        f"than {LONGEST_WEEK_HOURS}."
    )


def _split(people: Mapping[str, str]) -> str:
    return listed((f"{count} on {name}" for name, count in people.items()), most=_MOST_TEMPLATES)
