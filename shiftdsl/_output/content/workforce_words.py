"""The people behind a plan, and their pay, in plain sentences."""

from collections.abc import Sequence
from operator import sub

from shiftdsl._basics.text import counted, listed, number_text
from shiftdsl._output.content.tours import people_on_tours, templates_beyond_tours
from shiftdsl._plan.plan import Plan
from shiftdsl._studies.measures import hired


def money_text(amount: float, currency: str | None) -> str:
    digits = f"{amount:,.2f}".removesuffix(".00")
    return f"{digits} {currency or ''}".strip()


def daily_people(people: Sequence[int]) -> str:
    """Formats head counts as `11 to 19 people a day`, ignoring days on which nobody works."""
    counts = [count for count in people if count] or [0]
    most = counted(max(counts), "person", "people")
    if len(people) == 1:
        return most
    return f"{most} a day" if min(counts) == max(counts) else f"{min(counts):,} to {most} a day"


def hiring(plan: Plan) -> str:
    """Returns text like `23 people to hire`, naming the templates if some people have no tour."""
    text = f"{counted(hired(plan), 'person', 'people')} to hire"
    if templates_beyond_tours(plan):
        return f"{text} for the tours of {listed(dict.fromkeys(t.template for t in plan.tours))}"
    return text


def hiring_sentences(plan: Plan) -> str:
    if not plan.tours:
        return ""
    if not (others := templates_beyond_tours(plan)):
        return f"{hiring(plan)}."
    people = daily_people(list(map(sub, plan.people, people_on_tours(plan))))
    return f"{hiring(plan)}. That leaves out {people} on {listed(others)}, with no tour."


def pay_sentence(plan: Plan) -> str:
    """Describes paid time and wages. Empty if the plan has no wages, limit on hours or tours."""
    paid, wages = (
        f"Paid time is {number_text(round(plan.paid_hours, 2))} h",
        plan.costs.get("wages"),
    )
    if not wages:
        return f"{paid}." if plan.tours or any(use.unit == "hours" for use in plan.totals) else ""
    bill = f"{paid}, and wages come to {money_text(wages, plan.currency)}"
    if plan.premiums:
        return f"{bill}, of which {money_text(plan.premiums, plan.currency)} is premiums."
    return f"{bill}."
