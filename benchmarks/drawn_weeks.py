"""Draws realistic weeks with any mix of the rules, each built around a planted legal plan.

    python benchmarks/drawn_weeks.py FOLDER [COUNT [FIRST_SEED]]
    python benchmarks/solvers.py FOLDER auto:10 --until-reference

A week's people are planted first, on a few shifts that follow a daily curve. Demand is their cover,
blurred and with noise, so that the plan is good but not perfect. Each limit is then set at what
the plan uses, or a little beyond. `reference.csv` gets the planted plans' objectives.
"""

import csv
import math
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import combinations
from pathlib import Path

import numpy as np

import shiftdsl
from shiftdsl._basics.calendar import clock
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.scorer import score_shifts, score_staffing
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.duties import Stagger
from shiftdsl._problem.problem import Problem

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_MONDAY = datetime(2026, 3, 2)
_BREAKS = (
    "break 30m not in first 2h or last 2h",
    "break 15m paid after 1h30m..3h; break 30m after 4h..5h30m",
    "break 15m paid not in first 1h30m; break 30m after 3h30m..5h; break 15m paid not in last 1h;"
    " break_gap 1h; longest_stretch 3h",
)


@dataclass
class Week:
    """The spec as it grows."""

    random: np.random.Generator
    slot: int
    skills: list[str]
    opens: int  # hours; 0 and 24 round the clock
    closes: int
    has_wages: bool
    lines: list[str] = field(default_factory=list)
    templates: dict[str, list[str]] = field(default_factory=dict)
    limits: list[str] = field(default_factory=list)

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def one_of(self, *choices):
        return choices[self.random.integers(len(choices))]

    def text(self) -> str:
        blocks = {f"template {name}": lines for name, lines in self.templates.items()}
        blocks |= {"limits": self.limits} if self.limits else {}
        head = [f"slot {self.slot}m", "days mon..sun", f"skills {', '.join(self.skills)}"]
        body = ["\n  ".join([f"{name} {{", *lines]) + "\n}" for name, lines in blocks.items()]
        return "\n".join([*head, *body, *self.lines]) + "\n"


def draw_week(seed: int, folder: Path, most_people: int = 500) -> tuple[Path, Plan]:
    """Writes a spec, and returns it with its planted plan."""
    random, path = np.random.default_rng(seed), folder / f"week-{seed:03}.shift"
    hours = ((0, 24), (6, 22), (7, 21), (8, 20))[random.integers(4)]
    skills = ["calls", "sales", "mail"][: random.choice([1, 1, 2, 2, 3])]
    week = Week(random, int(random.choice([15, 30])), skills, *hours, random.random() < 0.75)
    roles = _add_roles(week)
    _add_templates(week, roles)
    any_demand = "".join(f"demand {name} {{ 12:00 1 }}\n" for name in skills)
    problem = build_problem(shiftdsl.parse(f"{week.text()}{any_demand}weights {{ under 99 }}"))
    people = round(math.exp(random.uniform(math.log(10), math.log(most_people))))
    planted = score_staffing(problem, _plant(week, problem, people)).plan
    cover = _cover(week, problem, planted)
    _add_demand(week, cover, path)
    _add_limits(week, planted)
    path.write_text(f"# Made up, for {people} people.\n{week.text()}", encoding="utf-8")
    planted = score_shifts(build_problem(shiftdsl.load(path)), planted.shifts)
    assert not planted.broken, (seed, planted.broken)
    return path, planted


def _add_roles(week: Week) -> list[str]:
    """Returns those that cover more than one skill."""
    first, *others = week.skills
    if not others or week.chance(0.3):
        return []
    if week.chance(0.4):
        week.lines.append(f"role allround covers {', '.join(week.skills)}")
        return ["allround"]
    week.lines += [f"role {name} covers {first}" for name in others]
    return others


def _add_templates(week: Week, roles: list[str]) -> None:
    every = week.one_of("", " every 30m", " every 30m", " every 1h")
    wage, is_staggered = int(week.random.integers(13, 31)), week.chance(0.8)

    def add(name: str, first: int, last: int, lengths: str, breaks: str, *works: str) -> None:
        lines = [
            f"start {clock(first * 60)}..{clock(last * 60)}{every}",
            f"length {lengths}{every}",
        ]
        lines += [f"end by {week.closes}:00"] * (week.closes < 24)
        lines += [breaks, *["breaks staggered"] * is_staggered] * bool(breaks)
        lines += filter(None, [week.one_of(*works)])
        if week.has_wages:
            lines.append(f"cost {wage} per hour")
            lines += [f"cost {wage + 1.5} per hour for {role}" for role in roles]
        week.templates[name] = lines

    breaks = week.one_of(*_BREAKS) if is_staggered else _BREAKS[0]
    tours = "", "works 5 days", "works 5 days", "works 5 days in a row"
    first, last = (5, 15) if week.closes == 24 else (week.opens, week.closes - 8)
    add("full", first, last, week.one_of("8h", "8h..9h"), breaks, *tours)
    if week.closes == 24:
        add("night", 20, 23, "8h..10h", _BREAKS[0], "", "works 4 days in a row", "works 4 days")
    if week.chance(0.7):
        pause = "break 15m paid after 1h30m..3h" if is_staggered and week.chance(0.4) else ""
        add("part", first, last + 4, "4h..6h", pause, "", "", "works 3 days", "works 4 days")
    if week.has_wages and week.chance(0.6):
        week.lines += ["premium 30% between 22:00..06:00", "premium 50% on sun"]


def _plant(week: Week, problem: Problem, people: int) -> Counter[tuple[int, ...]]:
    """Returns people on a few shifts: the first and the last of the day, and some between."""
    random = week.random
    options = [o for o in range(len(problem.options)) if problem.template_of(o).name != "night"]
    nights = sorted(set(range(len(problem.options))) - set(options))

    def end(option: int) -> int:
        return problem.shift_of(option).start + problem.shift_of(option).minutes

    chosen = {
        options[0],
        max(options, key=end),
        *([max(nights, key=end), nights[0]] if nights else []),
    }
    count = min(int(random.integers(4, 15)), 2 + people // 5)
    chosen.update(random.choice(options, max(0, count - len(chosen))).tolist())
    chosen = sorted(chosen)
    sizes = random.uniform(0.4, 1.6, len(chosen)) * np.where(np.isin(chosen, nights), 0.4, 1)
    busy = random.uniform(0.85, 1.15, 7) * [1, 1, 1, 1, 1, *[week.one_of(0.4, 0.7, 1)] * 2]
    role_shares = random.dirichlet(np.full(len(problem.roles), 3.0))
    staffing = Counter[tuple[int, ...]]()
    for option, hired in zip(
        chosen, 1 + random.multinomial(people - len(chosen), sizes / sizes.sum()), strict=True
    ):
        contract, worked = problem.contract_of(option), np.zeros(7)
        rule = contract.tour
        tours = rule.runs(range(7), 7) if rule and rule.in_a_row else None
        tours = np.array(tours or list(combinations(range(7), rule.days if rule else 5)))
        for number in range(hired):
            days = tours[((worked + random.random(7)) / busy)[tours].sum(axis=1).argmin()]
            worked[days] += 1
            role = int(np.searchsorted(role_shares.cumsum(), (number + random.random()) / hired))
            for day in days.tolist():
                offsets = _some_breaks(contract.stagger, random) if contract.stagger else ()
                staffing[option, day, role, *offsets] += 1
    return staffing


def _some_breaks(stagger: Stagger, random: np.random.Generator) -> list[int]:
    while True:
        offsets = [int(random.choice(window.offsets)) for window in stagger.windows]
        if stagger.admits(tuple(zip(offsets, (w.minutes for w in stagger.windows), strict=True))):
            return offsets


def _cover(week: Week, problem: Problem, planted: Plan) -> np.ndarray:
    """Returns people by skill and slot. Those with a role change their skill now and then."""
    cover = np.array([planted.skills[name].staffed for name in week.skills], np.int64)
    for allocation in planted.roles.values():
        skills, curves = [week.skills.index(name) for name in allocation], list(allocation.values())
        shares = week.random.dirichlet(np.full(len(skills), 4.0))
        cover[skills] += week.random.multinomial(np.sum(curves, axis=0), shares).T - np.array(
            curves
        )
    return cover


def _add_demand(week: Week, cover: np.ndarray, path: Path) -> None:
    random, per_day = week.random, 1440 // week.slot
    floor = week.one_of(None, None, 0, 0.2, 0.34)  # the share of demand that may be short
    most = np.inf if floor is None else np.floor(cover / (1 - floor) + 1e-9)
    hours = np.arange(7 * per_day) % per_day * week.slot / 60
    is_open = (week.opens <= hours) & (hours < week.closes)
    reach = 60 // week.slot
    blurred = np.mean([np.roll(cover, n, axis=1) for n in range(-reach, reach + 1)], axis=0)
    weeks, noise = week.one_of(1, 1, 1, 1, 4, 8), random.uniform(0.02, 0.1)
    wanted = blurred * random.normal(0.97, noise, (weeks, *cover.shape))
    demands = (np.clip(np.rint(wanted), 0, most) * is_open).astype(np.int64)
    noon = 12 * 60 // week.slot
    demands[:, :, noon] = np.maximum(demands[:, :, noon], floor is None)
    for number, name in enumerate(week.skills):
        if weeks > 1:
            file = path.with_name(f"{path.stem}-{name}.csv")
            times = (_MONDAY + timedelta(minutes=n * week.slot) for n in range(demands[:, 0].size))
            rows = (
                f"{t:%Y-%m-%d %H:%M},{n}\n"
                for t, n in zip(times, demands[:, number].ravel(), strict=True)
            )
            file.write_text("".join([f"time,{name}\n", *rows]), encoding="utf-8")
            week.lines.append(f'demand {name} from "{file.name}" {{ typical each }}')
        for day, row in (
            zip(DAYS, demands[0, number].reshape(7, -1), strict=True) if weeks == 1 else ()
        ):
            week.lines.append(f"demand {name} on {day} {{ 00:00 {' '.join(map(str, row))} }}")
    has_backlog = week.chance(0.4 if len(week.skills) > 1 else 0.1)
    if has_backlog:
        deadline = week.one_of("within 2h", "within 4h", f"by {week.closes}:00")
        week.lines.append(f"backlog {week.skills[-1]} {{ {deadline} }}")
    if week.chance(0.3) and not (has_backlog and len(week.skills) == 1):
        week.lines.append(f"peak {week.skills[0]} 11:00..12:00 {{ reach 1h; share 30% }}")
    if floor is not None:
        week.limits.append(f"understaffing {f'at most {floor:.0%}' if floor else 'none'}")
    under = round(week.slot * random.uniform(0.6, 1.2)) if week.has_wages else week.one_of(1, 2, 3)
    weights = [f"over {week.one_of(0, 0, 1) if week.has_wages else 1}"]
    weights += [f"under {under}"] * (floor != 0)
    weights += [f"shift {10 * under}"] * week.chance(0.15)
    week.lines.append(f"weights {{ {'; '.join(weights)} }}")


def _add_limits(week: Week, planted: Plan) -> None:
    if week.chance(0.85):
        week.limits.append(f"shifts {planted.shift_count}")
    for lines, line in _limits_that_hold(week, planted):
        if week.chance(0.2):
            lines.append(line)


def _limits_that_hold(week: Week, planted: Plan) -> Iterator[tuple[list[str], str]]:
    """Yields lines that the plan keeps, each with the block in which it belongs."""

    def above(used: float) -> int:
        return math.ceil(used * week.one_of(1, 1, 1.05))

    duties = [(row, np.sum(list(row.staff.values()), axis=0)) for row in planted.shifts]
    at_work = np.sum([curves.staffed for curves in planted.skills.values()], axis=0)
    worked = sum((r.minutes - sum(b.minutes for b in r.breaks)) * n.sum() for r, n in duties)
    shifts = {(row.start, row.minutes, () if row.staggered else row.breaks) for row, _ in duties}
    short = sum(minutes <= 300 for _, minutes, _ in shifts) / len(shifts)
    yield week.limits, f"staff {above(max(planted.people))}"
    yield week.limits, f"at_work {above(at_work.max())}"
    yield week.limits, f"hours {int(planted.paid_hours * 0.95)}..{above(planted.paid_hours)}"
    yield week.limits, f"mean_length at least {int(worked / sum(planted.people)) // 5 * 5}m"
    yield week.limits, f"short_length 5h; short_share {math.ceil(100 * short)}%"
    for name, lines in week.templates.items():
        own = [(row, people) for row, people in duties if row.template == name]
        by_day = sum((people for _, people in own), np.zeros(7, np.int64))
        hours = sum(row.paid_minutes * people.sum() for row, people in own) / 60
        yield lines, f"staff {by_day.min()}..{above(by_day.max())}"
        if name == "part":
            yield lines, f"hours at most {min(100, above(100 * hours / planted.paid_hours))}%"
            yield lines, f"staff at most {math.ceil(100 * (by_day / planted.people).max())}%"


def main(folder: str, count: str = "100", first_seed: str = "0") -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    with Path(folder, "reference.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["name", "reference"])
        for seed in range(int(first_seed), int(first_seed) + int(count)):
            path, planted = draw_week(seed, Path(folder))
            writer.writerow([path.stem, planted.objective])


if __name__ == "__main__":
    main(*sys.argv[1:])
