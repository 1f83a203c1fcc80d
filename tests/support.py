"""What the tests share: the command, small random specs, and brute force."""

import itertools
import os
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random

from hypothesis import strategies as st

import shiftdsl
from shiftdsl._problem.build import build_problem

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-m", "shiftdsl"]


def environment(**changes):
    return {**os.environ, "COLUMNS": "80", "SHIFTDSL_DEBUG": "1", **changes}


def cli(*arguments, cwd=None, env=None, **options):
    """Runs the real command."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env=environment(**(env or {})),
        capture_output=True,
        encoding="utf-8",
        timeout=240,
        **options,
    )


def problem_of(text, **options):
    return build_problem(shiftdsl.parse(text, **options))


def _worked_slots(problem, shift, day):
    """Minute by minute, so that it shares nothing with the product."""
    size = problem.calendar.slot_minutes
    resting = {at + minute for at, minutes in shift.breaks for minute in range(minutes)}
    worked = (minute for minute in range(shift.minutes) if minute not in resting)
    minutes = Counter((day * 1440 + shift.start + minute) // size for minute in worked)
    return [slot % problem.calendar.slot_count for slot, count in minutes.items() if count == size]


def smoothed_demands(problem, skill):
    """Every demand curve that the peaks can make, with the fewest moves that make it."""
    demand = problem.demand[skill]
    curves = {demand: 0}
    for peak in (peak for peak in problem.peaks if peak.skill == skill):
        for curve, before in list(curves.items()):
            for count in range(1, peak.budget + 1):
                for given in itertools.combinations_with_replacement(peak.slots, count):
                    if any(given.count(slot) > demand[slot] for slot in given):
                        continue
                    for taken in itertools.combinations_with_replacement(peak.window, count):
                        new = tuple(
                            people - given.count(slot) + taken.count(slot)
                            for slot, people in enumerate(curve)
                        )
                        curves[new] = min(curves.get(new, before + count), before + count)
    return curves


def coverage_cost(problem, skill, staffed, curves):
    """The least (cost, moves) of one skill's staffing, or None where it cannot cover demand."""
    results = []
    for curve, moves in curves.items():
        under = sum(max(0, needed - there) for needed, there in zip(curve, staffed, strict=True))
        over = sum(staffed) - sum(curve) + under
        if problem.understaffing_allowed or not under:
            cost = over * problem.over_weights[skill] + under * problem.under_weights[skill]
            results.append((cost + moves * problem.move_weight, moves))
    return min(results, default=None)


def _choices(problem):
    """Each (option, day, skill), the slots that it works, and more people than it can need."""
    found = []
    for index, option in enumerate(problem.options):
        for day, skill in sorted(option.allowed):
            slots = _worked_slots(problem, problem.shifts[option.shift], day)
            curves = smoothed_demands(problem, skill)
            needs = [curve[slot] for curve in curves for slot in slots]
            most = max(1, *needs, *(cap.least for cap in problem.caps), 0)
            found.append(((index, day, skill), slots, most))
    return found


def _keeps_rules(problem, staffing):
    used = {problem.options[index].shift for index, _, _ in staffing}
    short = sum(problem.shifts[shift].minutes <= problem.short_minutes for shift in used)
    if short > problem.short_share * len(used):
        return False
    if problem.max_shifts is not None and len(used) > problem.max_shifts:
        return False
    for cap in problem.caps:
        people = sum(
            count
            for (index, day, skill), count in staffing.items()
            if day == cap.day
            and cap.skill in (None, skill)
            and (cap.template is None or cap.template in problem.options[index].templates)
        )
        if people < cap.least or (cap.most is not None and people > cap.most):
            return False
    return True


def brute_force(problem):
    """The least objective of any staffing, or None where no plan exists."""
    choices = _choices(problem)
    curves = [smoothed_demands(problem, skill) for skill in range(len(problem.skills))]
    cost_of = cache(lambda skill, staffed: coverage_cost(problem, skill, staffed, curves[skill]))
    best = None
    for counts in itertools.product(*(range(most + 1) for _, _, most in choices)):
        staffing = {key: n for (key, _, _), n in zip(choices, counts, strict=True) if n}
        if not _keeps_rules(problem, staffing):
            continue
        staffed = [[0] * problem.calendar.slot_count for _ in problem.skills]
        for ((_, _, skill), slots, _), count in zip(choices, counts, strict=True):
            for slot in slots:
                staffed[skill][slot] += count
        costs = [cost_of(skill, tuple(row)) for skill, row in enumerate(staffed)]
        if None in costs:
            continue
        total = sum((cost for cost, _ in costs), Fraction())
        total += sum(problem.options[index].cost * n for (index, _, _), n in staffing.items())
        total += problem.shift_weight * len({problem.options[i].shift for i, _, _ in staffing})
        best = total if best is None else min(best, total)
    return best


def _draw_spec(random):
    """Slots are 4h, so that a day has six."""

    def maybe(chance, line):
        return [line] if random.random() < chance else []

    def time(slot):
        return f"{slot % 6 * 4:02}:00"

    pick = random.choice
    days = pick([["day"]] * 3 + [["a", "b"]] * 2 + [["sun"], ["mon", "sun"]])
    skills = pick([["x"], ["x"], ["x", "y"]])
    lines = ["slot 4h", f"days {', '.join(days)}", f"skills {', '.join(skills)}"]
    has_wages, is_strict = random.random() < 0.35, random.random() < 0.3
    for number in range(random.randint(1, 3)):
        start, length = random.randrange(6), pick([1, 2, 2, 3, 3, 4, 5])
        body = [f"start {time(start)}..{time(start + pick([0, 0, 1]))}"]
        body += [f"length {length} slots..{length + pick([0, 0, 1])} slots"]
        if length == 5 and random.random() < 0.5:
            body += ["break 1h not in first 4h", "break 4h not in last 4h"]
        elif length > 2:
            body += maybe(0.4, f"break {pick(['4h', '45m'])} not in first 4h or last 1h")
        body += maybe(0.2, f"for {pick(skills)}") + maybe(0.2, f"on {pick(days)}")
        body += maybe(0.25, f"staff {pick(['at most 1', 'at least 1', 'exactly 2', '1..3'])}")
        body += maybe(
            0.8 * has_wages, f"cost {pick(['1', '2.5', '0.1 per hour', '0.35 per hour'])}"
        )
        lines.append(f"template t{number} {{ {'; '.join(body)} }}")
        if random.random() < 0.15:
            other = pick(["cost 0", "staff at most 1", f"for {pick(skills)}"])
            shape = [line for line in body if line.startswith(("start", "length", "break"))]
            lines.append(f"template twin{number} {{ {'; '.join([*shape, other])} }}")
    for skill in skills:
        for day in days:
            levels = [0, 0, 0, 1, 2] if is_strict else [0, 1, 1, 2, 3]
            row = " ".join(str(pick(levels)) for _ in range(6))
            lines.append(f"demand {skill} on {day} {{ 00:00 {row} }}")
        for slot in random.sample([0, 2, 5], pick([0, 1, 1, 2])):
            window = pick(["reach 1", "reach 1", "reach 2", f"into {time(random.randrange(6))}"])
            stretch = time(slot) + (f"..{time(slot + 2)}" if slot < 5 and pick([0, 0, 1]) else "")
            share = pick(["50%", "100%"])
            lines.append(f"peak {skill} on {pick(days)} {stretch} {{ {window}; share {share} }}")
    limits = maybe(0.5, f"shifts {random.randint(1, 3)}") + maybe(0.15, f"staff {pick([1, 2, 4])}")
    limits += maybe(0.4, f"short_share {pick(['0%', '34%', '50%'])}; short_length {pick([4, 8])}h")
    limits += maybe(0.15, f"staff {pick([0, 1, 2])} for {pick(skills)}")
    limits += ["understaffing none"] * is_strict
    weights = maybe(0.3, f"over {pick(['0', '0.5', '2'])}")
    weights += maybe(1 if has_wages else 0.3, f"under {pick(['1.25', '3', '10'])}")
    weights += maybe(0.3, f"shift {pick(['0.5', '2'])}") + maybe(0.3, f"move {pick(['0.7', '2'])}")
    lines += [f"limits {{ {'; '.join(limits)} }}", f"weights {{ {'; '.join(weights)} }}"]
    lines += maybe(0.2, f"weights for {pick(skills)} {{ under 5; over 0.1 }}")
    return "\n".join(lines)


def small_spec(random, most_staffings=3000):
    """A random spec, over the whole language, that brute force can solve quickly."""
    while True:
        text = _draw_spec(random)
        try:
            problem = problem_of(text)
        except shiftdsl.SpecError:
            continue
        size = 1
        for _, _, most in _choices(problem):
            size *= most + 1
        if 8 <= size <= most_staffings:
            return text


def small_specs():
    """A Hypothesis strategy for the texts of `small_spec`."""
    return st.integers(0, 2**32).map(lambda seed: small_spec(Random(seed)))
