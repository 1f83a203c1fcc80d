"""Small specs, and helpers for running the studies as real processes."""

from functools import partial

import shiftdsl

# One shift and one peak, so that every answer can be worked out by hand. Ten people are best
# until the peak can be spread out. Each unit moved from 12:00 then saves two.
DESK = """
title "Desk"
slot 1h
template day { start 08:00; length 8h }
demand clerk { 08:00  10 10 8 9 18 9 10 10 }
peak clerk 12:00
smoothing { reach 1; share 50% }
economics { currency "EUR"; monthly_salary 3000; move_cost 1000 }
"""

# A proof starts a process. Where none is needed, a few steps solve specs as small as these.
QUICK = {"solver": "anneal", "steps": 20_000, "threads": 1}
quick_sweep = partial(shiftdsl.sweep, **QUICK)


def written(folder, text=DESK, name="desk.shift"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def objectives(runs):
    return [run.plan.objective for run in runs]


def saved_cells(store):
    return sorted(store.glob("cell-*.json"))
