"""Scored plans to show and save."""

import io
import pickle
from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

import matplotlib
from rich.console import Console

from shiftdsl._output.content.reports import report_of
from shiftdsl._output.terminal.report import show_report
from shiftdsl._plan.plan import Break, PlannedShift
from shiftdsl._plan.scorer import no_plan, score_shifts
from tests.support import problem_of

HOSTILE = "=1+1 <script>alert(1)</script> [red]x[/] :smile: $\\frac{$ & \x1b[2J"

DESK_SPEC = """
title "Help desk"
slot 1h
template early { start 08:00; length 5h; break 1h not in first 2h or last 2h }
template late { start 10:00..12:00; length 4h }
demand phone { 08:00 3 3 2 8 4 2 1 }
demand chat { 10:00..14:00 1 }
peak phone 11:00 { reach 2h; share 25% }
weights { under 2 }
"""
DESK = problem_of(DESK_SPEC)
WEEK = problem_of("""
title "Ward"
days mon..sun
template day { start 06:00; length 8h; break 30m between 10:00..10:30 }
template night { start 22:00; length 8h; cost 10 }
demand nurse { 06:00..14:00 2; 22:00..06:00 1 }
demand aide on mon { 06:00..14:00 1; 00:00 2 }
peak aide on mon 00:00 { reach 1; share 50% }
weights { under 5 }
""")


def row(start, minutes, *breaks, **staff):
    people = {skill: n if isinstance(n, tuple) else (n,) for skill, n in staff.items()}
    return PlannedShift(None, start, minutes, tuple(Break(*b) for b in breaks), people)


def desk_plan(**changes):
    """Phone has 3 3 3 6 6 3 0 people for 3 3 2 8 4 2 1, and moves 2 out of 11:00."""
    rows = [row("08:00", 300, ("10:00", 60), phone=3), row("10:00", 240, phone=3, chat=1)]
    return replace(score_shifts(DESK, rows), **changes)


def solved_plan(**changes):
    solved = {"solver": "cbc", "found_by": "cbc", "stopped_by": "time", "seconds": 30.1, "bound": 3}
    return desk_plan(**{**solved, **changes})


def todays_plan():
    return score_shifts(DESK, [row("07:00", 480, phone=4, chat=1)])


def week_plan():
    day = row("06:00", 480, ("10:00", 30), nurse=(2,) * 7, aide=(1, 0, 0, 0, 0, 0, 0))
    night = row("22:00", 480, nurse=(1,) * 7, aide=(0, 0, 0, 0, 0, 0, 1))
    return score_shifts(WEEK, [day, night])


def hostile_plan():
    plan = desk_plan(title=HOSTILE, messages=(HOSTILE,), broken=(HOSTILE,))
    return replace(plan, shifts=tuple(replace(shift, template=HOSTILE) for shift in plan.shifts))


def missing_plan(status="infeasible", **changes):
    return replace(no_plan(DESK, status), solver="cbc", **changes)


def shown(plan, width=80, encoding="utf-8", **options):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="")
    show_report(Console(file=stream, width=width, _environ={}, **options), report_of(plan))
    stream.flush()
    return stream.buffer.getvalue().decode(encoding)


@contextmanager
def drawing_here():
    """Spares each picture a process of its own, and lets a test see matplotlib's warnings."""
    here = patch(
        "shiftdsl._output.saving.in_own_process", lambda work: pickle.loads(pickle.dumps(work))()
    )
    with here, matplotlib.rc_context():
        yield


def many_skills_plan():
    """18 skills on 7 different days, each 1 short on mon; s7 has nobody on thu."""
    demand = "\n".join(f"demand s{n} {{ 08:00 9 }}" for n in range(18))
    problem = problem_of(
        f"slot 1h\ndays mon..sun\ntemplate t {{ start 8:00; length 1h }}\n{demand}"
    )
    staff = {f"s{n}": (8, 9, 10, 11, 12, 13, 14) for n in range(18)}
    return score_shifts(problem, [row("08:00", 60, **{**staff, "s7": (8, 9, 10, 0, 12, 13, 14)})])
