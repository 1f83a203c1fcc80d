"""What each rule costs, in words, a table and a chart."""

from collections.abc import Iterator

from shiftdsl._basics.text import counted, listed, number_text
from shiftdsl._output.content.charts import HeatCell, HeatMap
from shiftdsl._output.content.plan_facts import covered_share, totals
from shiftdsl._output.content.plan_words import share_text
from shiftdsl._output.content.report import Part, Report
from shiftdsl._output.content.studies.figures import HEADINGS, changes_in_words, figure_cells
from shiftdsl._output.content.studies.words import OBJECTIVE, status_word
from shiftdsl._output.content.tables import Cell, Formatted, Table
from shiftdsl._output.content.workforce_words import NOT_MONEY, mixes_money
from shiftdsl._plan.plan import Plan
from shiftdsl._studies.explain import Explanation, RuleCost

_NOISE = "noise?"
_ON_A_TERMINAL = ("Without", "Gain", "Doubt", "Wages", "Cover", "Service level")


def explanation_report(result: Explanation) -> Report:
    sheet, chart = _sheet(result), _chart(result)
    names = [*_ON_A_TERMINAL, "Status"] if result.objective is None else list(_ON_A_TERMINAL)
    columns = [sheet.columns.index(name) for name in names]
    rows = [[row[column] for column in columns] for row in sheet.rows]
    table = Table("What each rule costs", names, rows).without_empty_columns()
    note = "Each row drops one rule, so the gains do not add up."
    if any(rule.may_be_noise for rule in result.rules):
        note += f' "{_NOISE}" marks a gain of up to {number_text(result.noise or 0)}, '
        note += "which a luckier search with every rule might match."
    limit = f" for up to {number_text(result.time_limit)} s" if result.time_limit else ""
    return Report(
        title=result.title,
        lead=_lead(result),
        caveats=list(_caveats(result)),
        parts=[Part(table, note)],
        method=f"Each row was solved with {result.solver}{limit}, and then offered the other "
        f"rows' plans. {OBJECTIVE}",
        main_charts=[chart],
        sheets=[sheet],
    )


def _lead(result: Explanation) -> str:
    if result.objective is None:
        verdict = "exists" if result.plan.status == "infeasible" else "was found"
        ways = [f"`{rule.line}`" for rule in result.rules if rule.objective is not None]
        way_out = f" There is one without {listed(ways, 'or')}." if ways else ""
        return f"No plan {verdict} with every rule.{way_out}"
    if not result.rules:
        return "This spec has no limit, and no rule on its people, to do without."
    costly = [rule for rule in result.rules if (rule.gain or 0) > 0 and not rule.may_be_noise]
    if not costly:
        noise = " by more than the search's noise" * any(r.may_be_noise for r in result.rules)
        return f"No rule on its own was found to raise the objective{noise}."
    top, share = costly[0], share_text((costly[0].gain or 0) / result.objective)
    effects = ", ".join(changes_in_words(result, top, result.plan.currency))
    return (
        f"`{top.line}` costs most: without it, the objective falls by "
        f"{number_text(top.gain or 0)} ({share}), with {effects}.\n"
        f"{len(costly):,} of {counted(len(result.rules), 'rule')} clearly cost something."
    )


def _caveats(result: Explanation) -> Iterator[str]:
    plans = [result.plan, *(rule.plan for rule in result.rules if rule.plan)]
    if result.interrupted:
        yield "The study was interrupted, so not every rule had its full time."
    failures = ("\n".join(plan.messages) for plan in plans if plan.stopped_by == "error")
    yield from (f"A solve failed: {message}" for message in dict.fromkeys(failures))
    yield from (f"`{r.line}` has no figure: {r.reason}." for r in result.rules if r.reason)
    if mixes_money(result.plan):
        yield f"{NOT_MONEY} Nor is a gain in it a saving."
    if unproven := sum(plan.status == "feasible" for plan in plans):
        in_all = counted(len(plans), "row")
        yield f"In {unproven:,} of {in_all}, the plan is not proven optimal, so a gain may be off."


def _cover(plan: Plan | None) -> Cell:
    if plan is None or plan.objective is None:
        return None
    total = totals(plan)
    share = covered_share(total.demand, total.under)
    return Formatted(share, share_text(share), "0.0%")


def _rows(result: Explanation) -> Iterator[list[Cell]]:
    def row(rule: RuleCost) -> list[Cell]:
        status = status_word(rule.plan) if rule.plan else "no figure"
        return [
            *(rule.line, rule.rule, rule.gain, _NOISE * rule.may_be_noise, rule.objective),
            *(_cover(rule.plan), *figure_cells(rule), status),
        ]

    figures = _cover(result.plan), *figure_cells(result), status_word(result.plan)
    yield ["(every rule kept)", "", None, "", result.objective, *figures]
    yield from map(row, result.rules)


def _sheet(result: Explanation) -> Table:
    columns = (
        "Without",
        "Rule",
        "Gain",
        "Doubt",
        "Objective",
        "Cover",
        *HEADINGS.values(),
        "Status",
    )
    return Table("Rules", columns, list(_rows(result)))


def _chart(result: Explanation) -> HeatMap:
    def cell(rule: RuleCost) -> HeatCell:
        text = "–" if rule.gain is None else number_text(rule.gain)
        return HeatCell(rule.gain, text, _NOISE * rule.may_be_noise)

    lines = [rule.line for rule in result.rules] or ["no rule"]
    cells = [[cell(rule)] for rule in result.rules] or [[HeatCell(None, "–")]]
    return HeatMap("The fall in the objective without each rule", "", "", ["Gain"], lines, cells)
