"""What each keyword means, in Markdown. The symbols are those of the paper's model."""

from shiftdsl._language.grammar import example

_NOT_IN = "Keeps the break away from the start of the shift, from its end, or from both."
_IN_A_ROW = "Each person's days follow one another, round the end of the cycle too."
_WORKS = (
    "This template's people are hired for the whole cycle. Each works the same shift on exactly "
    "this many of its days."
)
_HOURLY = "The cost is for each paid hour. A break is paid only with `paid`."
_EACH_SKILL = "The limit holds for each of these skills on its own."
_EACH_ROLE = "The limit holds for the people of each of these skills or roles on their own."
_CODE = "What a cell's text stands for: a template, a skill, times, or `off`. May repeat."
_EACH_DAY = "The limit holds for each day that has calls."
_IF_LONGER = "Only shifts longer than this have the break."
_NEVER = (
    "Two or three days that may not follow one another. Each is a template, or `off` for one day "
    "off. May repeat."
)
_SHORTFALL = (
    "A slot is short by at most this many people, or by this share of its demand, rounded down."
)

# Keyed by keyword. One with several senses is prefixed by its context or its line's first word.
MEANINGS = {
    "title": "The name that plans and reports show. By default the file's name.",
    "slot": "The step of the time grid, **Γ** in the paper: whole minutes that divide 24h. "
    "By default 30m.",
    "slots": "Counts a duration in slots of the time grid.",
    "days": "The days of the cycle. All days share the shifts, and each has its own staffing. "
    "By default there is one day, which repeats.",
    "skills": "The kinds of people, **K** in the paper. Without a `role`, each covers only "
    "its own demand. By default the skills that have a `demand` or a job.",
    "role": "A kind of people who, in each slot, cover any one of several skills. With a skill's "
    "name, it lets that skill's own people cover others as well.",
    "covers": "The skills whose demand these people may cover. Cover does not chain.",
    "premium": "Raises hourly wages by this share, for the paid minutes that fall in its hours and "
    "days. Premiums add up.",
    "premium between": "The premium is paid in this stretch of the clock.",
    "premium on": "The premium is paid on these days, from midnight to midnight.",
    "open": "Open hours. With any such line, a shift must lie inside them, and a day without one "
    "is closed. May repeat.",
    "baseline": "Today's plan, in any file that `score` reads. A plan is compared with it, and "
    "among equals has the fewest changes. The path starts at this spec.",
    "scale": "Multiplies calls, items or people before they become whole people. Jobs stay.",
    "scale for": "Only for these skills, in place of the `scale` for all.",
    "template": "A family of shifts: each mix of its starts, lengths and break times is one. "
    "Together the templates give **S** in the paper.",
    "start": "The earliest and the latest start, both included. The range may cross midnight.",
    "length": "The shortest and the longest shift, breaks included.",
    "every": "Steps through the range by this much, not by the slot, which makes fewer shifts.",
    "end": "The latest end: the first time that the clock shows this after the earliest start.",
    "by": "No shift of this template ends later than this.",
    "break": "A pause that covers no demand. Several `break` lines are taken in their order. "
    "A range of lengths makes a split shift.",
    "not": _NOT_IN,
    "in": _NOT_IN,
    "or": _NOT_IN,
    "first": "The break starts at least this long after the shift does.",
    "last": "The break ends at least this long before the shift does.",
    "between": "The whole break lies in this stretch of the clock.",
    "after": "The break starts this long after the shift does: exactly, or within a range.",
    "break at": "The break starts at this time.",
    "if": _IF_LONGER,
    "longer": _IF_LONGER,
    "than": _IF_LONGER,
    "paid": "The break counts as paid time. It still covers no demand.",
    "breaks": "Whether a shift's people take their breaks `together`, which is the default, or "
    "`staggered`.",
    "staggered": "Each person has break times of their own, on each day. The limits count a shift "
    "by its start and length alone.",
    "together": "A crew takes its breaks as one, and another break time is another shift.",
    "longest_stretch": "The most work without a break, the first and the last stretch included.",
    "break_gap": "The least work between two breaks. By default one slot.",
    "handover": "Paid time at a shift's start that gives no cover, and is no break.",
    "for": "Only for these skills or roles. By default for all.",
    "weights for": "Only for these skills. By default for all.",
    "cost for": "The wage of these skills or roles, in place of the `cost` without `for`.",
    "on": "Only on these days. By default on every day.",
    "staff": "Bounds the people on this template's shifts on each of its days, all skills "
    "together: their number, or with `%` their share of all who start that day.",
    "hours": "Bounds this template's paid hours over all days: their number, or with `%` their "
    "share of all paid hours.",
    "at": "Bounds a total on one side: `at most` or `at least`. A range bounds it on both.",
    "most": "The total is no more than this.",
    "least": "The total is no less than this.",
    "exactly": "The total is just this.",
    "works": _WORKS,
    "template_line people": "Bounds the people who are hired on this template. It needs `works`.",
    "works days": _WORKS,
    "day": _WORKS,
    "works in": _IN_A_ROW,
    "a": _IN_A_ROW,
    "row": _IN_A_ROW,
    "cost": "Added to the objective for each person on each day. A spec with a cost also needs "
    "`under`, or a limit on `understaffing` or `service`.",
    "per": _HOURLY,
    "hour": _HOURLY,
    "demand": "The people of a skill that each slot needs, **r** in the paper. A row is a time and "
    "the values from there on, or a stretch and one value. Other slots need nobody.",
    "from": "Reads the demand from a CSV, TSV, text or XLSX file. The path starts at this spec.",
    "sheet": "The workbook's sheet. By default the only one with a table of times.",
    "column": "The column of values, by heading or by number from 1. By default the one named "
    "like the skill, or else the only column of numbers.",
    "where": "Keeps only the rows that have this value in this column. May repeat.",
    "is": "The value that a row must have in that column to be kept.",
    "dates": "Keeps only the rows of these dates, both ends included.",
    "date_order": "How to read a date such as 03/04/2026, where the file does not show it.",
    "dmy": "The day comes first: 03/04/2026 is 3 April.",
    "mdy": "The month comes first: 03/04/2026 is 4 March.",
    "decimal": "The file's decimal mark, which tells how to read a number such as 1,351.",
    "cells": "The range that holds the table, where a sheet has several.",
    "rows": "What rows of the same time mean: events to `count`, or values to `add`.",
    "count": "Each row is one event, such as a call or an order.",
    "add": "Rows of the same time are added up, as for pooled queues.",
    "time": "The column of times, where there are several.",
    "until": "With `rows count`: each event keeps one person busy up to this column's time.",
    "except": "Leaves out dates, or ranges of them, such as holidays.",
    "serves": "The values are items of work, and one person does this many in an hour.",
    "typical": "Merges the dates that fall on one day of the spec: by `mean`, by `max`, or by a "
    "percentile such as `90%`. With `each`, they stay apart as scenarios.",
    "each": "Each date is a scenario; for a spec with weekdays, each week. One plan serves them "
    "all, and the objective is their mean.",
    "mean": "Each slot takes the mean of the dates.",
    "max": "Each slot takes the largest value of the dates.",
    "calls": "The values are calls, which become people by Erlang C, or with `patience` Erlang A.",
    "handle": "How long a call takes on average, as a duration or as columns that add up.",
    "handle column": "The column that has each row's handle time, or several that add up.",
    "answer": "The service level: this share of the calls is answered within this time.",
    "answer in": "The longest wait that counts as answered in time.",
    "occupancy": "The largest share of their time that people spend on calls. By default 100%.",
    "shrinkage": "The share of paid time that is lost to absence, training and the like. "
    "By default 0%.",
    "patience": "Callers hang up after waiting this long on average, which is Erlang A.",
    "abandon": "The largest share of callers who hang up. It needs `patience`.",
    "concurrency": "How many chats one agent has at once. By default 1.",
    "job": "Work that needs its people together for this stretch, on top of the skill's `demand`. "
    "It moves whole, alike on all its days, or not at all.",
    "jobs": "A job for each row of a file, which is read as a log is.",
    "jobs from": "A CSV, TSV, text or XLSX file. The path starts at this spec.",
    "name": "The column of the jobs' names. By default their rows name them.",
    "job_line people": "How many people the job needs at once.",
    "jobs_line people": "How many people each job needs at once: a column, or one number.",
    "jobs_line until": "The column of the times at which the jobs end.",
    "jobs_line length": "How long each job takes: a column, or one duration. In place of `until`.",
    "earlier": "How much earlier the job may start. By default it stays.",
    "later": "How much later the job may start. By default it stays.",
    **dict.fromkeys(
        (f"{line} column" for line in ("people", "length", "earlier", "later")),
        "The column that has each job's own value, by heading or by number from 1.",
    ),
    "code": _CODE,
    "code is": _CODE,
    "ignore": "Leaves out a column, by heading or by number from 1. May repeat.",
    **{
        f"plan_line {keyword}": f"The column that has {what}, by heading or by number from 1."
        for keyword, what in {
            "name": "each person's name",
            "day": "each row's day or date",
            "start": "each shift's start",
            "end": "each shift's end",
            "shift": "each shift's times, template or code",
            "skill": "each row's skill or role",
            "people": "each row's number of people",
        }.items()
    },
    "peak": "A stretch whose demand may partly move to other slots, **p** in the paper. "
    "It needs a `share`, and a `reach` or `into`, of its own or from `smoothing`. Work that needs "
    "its people together is a `job`.",
    "smoothing": "The `reach` (**τ** in the paper) and `share` (**β**) of peaks without their own.",
    "reach": "How far before a peak's start and after its end demand may land, **τ** in the paper. "
    "It counts from the peak's edges, so work from any slot of a wide peak may move much further. "
    "A bare number counts slots.",
    "share": "The part of a peak's demand that may move, **β** in the paper. "
    "Rounded down, that is the peak's budget **b**.",
    "into": "The stretches that may receive this peak's demand, **T↑** in the paper. "
    "Takes the place of `reach`.",
    "backlog": "This skill's demand is work as it arrives, which may wait up to a deadline. Work "
    "that is not done in time is shortfall in the slot of its arrival.",
    "within": "Work may be done in its own slot, or up to this much later.",
    "backlog_line by": "Work must be done by the next time that the clock shows this. With "
    "`within`, the earlier deadline holds.",
    "rota": "Rules on each person's days. The plan must have a cycle of weeks that keeps them, "
    "with as many people as weeks. Each skill or role gets one of its own.",
    "rota for": "Whose rules these are. By default every skill's and role's.",
    "templates": "Whose shifts the rota holds. By default those of every template without `works`.",
    "people": "Bounds the people on the rota, who are also its weeks. By default the fewest.",
    "rest": "The least time from the end of a shift to the start of that person's next, also "
    "across a day off.",
    "days_on": "Bounds each run of working days.",
    "days_off": "Bounds each run of days off.",
    "in_a_row": "Bounds each run of days on this template. May repeat.",
    "never": _NEVER,
    "then": _NEVER,
    "start_change": "Bounds the time between the starts on two working days in a row.",
    "mean_week": "Bounds the mean paid time of a week, over the whole cycle.",
    "longest_week": "The most paid time in any one week, from Monday to Sunday.",
    "weekends_off": "Bounds the share of weeks in which no shift starts on Saturday or Sunday.",
    "absence": "The share of time lost to leave and sickness. It changes no plan, only the number "
    "of people to employ. By default 0%.",
    "limits": "Rules that every plan must keep.",
    "shifts": "The most distinct shifts that a plan may use, **η** in the paper. "
    "By default there is no limit.",
    "short_share": "The largest share of a plan's shifts that may be short, **φ** in the paper. "
    "It counts distinct shifts, not people: one short shift may hold most of the staff. "
    "To cap them, give their template a `staff` line. By default 100%.",
    "short_length": "A shift of this length or less is short. By default 4h.",
    "understaffing": "Whether a slot may have too few people, which is **u** in the paper. "
    "By default `allowed`.",
    "none": "Every slot's demand must be covered.",
    "allowed": "A slot may have too few people, at the price of `under`.",
    "limits_line staff": "The most people who start work on one day, in all or of some skills "
    "or roles.",
    "limits_line hours": "Bounds the paid hours over all days, in all or of some skills or roles.",
    "mean_length": "Bounds the mean time that a person works in a duty, without breaks, over all "
    "days.",
    "jobs_moved": "The most jobs that move. By default any number.",
    "changes": "The most days of work in the `baseline` that a plan no longer has. Breaks, "
    "templates and added people do not count.",
    "new_shifts": "The most shifts whose start and length the `baseline` does not have.",
    "service": "The least share of a skill's `calls` that is answered in time, over all days.",
    "service each": _EACH_DAY,
    "service day": _EACH_DAY,
    "service for": _EACH_SKILL,
    "at_work": "The most people at work in one slot, such as the seats. "
    "People on a break or in a handover do not count.",
    "understaffing at": _SHORTFALL,
    "understaffing most": _SHORTFALL,
    "staff for": _EACH_ROLE,
    "at_work for": _EACH_ROLE,
    "hours for": _EACH_ROLE,
    "mean_length for": _EACH_ROLE,
    "understaffing for": _EACH_SKILL,
    "weights": "The prices in the objective, which a plan makes as small as it can.",
    "over": "The price of one person too many for one slot, **E_o** in the paper. By default 1.",
    "under": "The price of one person too few for one slot, **E_u** in the paper. By default 1.",
    "shift": "The price of each distinct shift that a plan uses. By default 0.",
    "move": "The price of moving one person's work of one slot, or of letting it wait. "
    "By default 0.",
    "weights_line job": "The price of each job that moves, however far. By default 0.",
    "economics": "The figures for `shiftdsl payback`. They do not change a plan.",
    "currency": "The name to show with amounts of money.",
    "monthly_salary": "What one full-timer costs in a month.",
    "move_cost": "What it costs, once, to move a job, or one person's work of one slot, for good.",
    "full_time": "A full-timer's paid hours over the spec's days, such as 8h for a day or 38h for "
    "a week. Without it, payback counts heads.",
}


def explanation(keyword: str, context: str, first_word: str | None = None) -> str:
    """Returns a keyword's meaning, with an example if the keyword starts its line.

    `first_word` is the line's first word, given only if the keyword comes later in the line.
    """
    if first_word and keyword == "slot":
        keyword = "slots"
    meaning = MEANINGS.get(f"{first_word or context} {keyword}") or MEANINGS[keyword]
    sample = None if first_word else example(keyword, context)
    return f"{meaning}\n\n```shift\n{sample}\n```" if sample else meaning
