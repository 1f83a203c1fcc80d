"""The report's chart and table of a plan's scenarios."""

from collections.abc import Iterator
from dataclasses import replace

from shiftdsl._basics.text import counted
from shiftdsl._output.content.charts import PlanChart
from shiftdsl._output.content.plan_facts import covered_share, hours, scenario_noun
from shiftdsl._output.content.report import Part
from shiftdsl._output.content.skill_curves import worst_first
from shiftdsl._output.content.tables import Cell, Table, share_cell
from shiftdsl._plan.plan import Plan, ScenarioResult

_MOST_ROWS = 20  # more scenarios are cut to the worst few, the middle one and the best
_WORST_FEW = 8
_FIGURES = ("Demand, h", "Covered", "Shortfall, h", "Surplus, h", "Objective")


def scenario_parts(plan: Plan) -> Iterator[Part]:
    if not plan.scenarios:
        return
    noun, ranked = scenario_noun(plan), [plan.scenarios[n] for n in worst_first(plan)]
    if len(ranked) > 1 and ranked[0].under:
        title = f"The worst {noun}: {ranked[0].name}"
        chart = PlanChart(title, "coverage", _alone(plan, ranked[0]))
        yield Part(chart, f"This is the {noun} with the most shortfall.")
    if len(ranked) <= _MOST_ROWS:
        yield Part(scenarios_table(plan))
        return
    shown = [*ranked[:_WORST_FEW], ranked[len(ranked) // 2], ranked[-1]]
    note = (
        f"Of {counted(len(ranked), noun)}, these are the {_WORST_FEW} with the most shortfall, "
        "the middle one and the best. The mean is of all, and --out plan.xlsx lists them."
    )
    yield Part(replace(scenarios_table(plan), rows=[_row(plan, each) for each in shown]), note)


def scenarios_table(plan: Plan) -> Table:
    rows = [_row(plan, each) for each in plan.scenarios]
    columns = (scenario_noun(plan).capitalize(), *_FIGURES)
    return Table("Scenarios", columns, rows, total=_row(plan, plan))


def _row(plan: Plan, result: ScenarioResult | Plan) -> list[Cell]:
    demand = sum(sum(line.demand) for line in result.skills.values())
    under, over = result.under or 0, result.over or 0
    return [
        result.name if isinstance(result, ScenarioResult) else "Mean",
        hours(plan, demand),
        share_cell(covered_share(demand, under), 1),
        hours(plan, under),
        hours(plan, over),
        result.objective,
    ]


def _alone(plan: Plan, scenario: ScenarioResult) -> Plan:
    """Returns the plan reduced to one scenario, complete enough only for a coverage chart."""
    peaks = tuple(replace(peak, moves=()) for peak in plan.peaks)
    return replace(plan, skills=scenario.skills, peaks=peaks, scenarios=(), baseline=None)
