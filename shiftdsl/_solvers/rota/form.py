"""The linear form of a plan on some options, together with its rotas."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from shiftdsl._basics.calendar import clock, clock_minutes
from shiftdsl._language.spec import RotaRules
from shiftdsl._plan.plan import RotaShift
from shiftdsl._plan.rotas import option_shift
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Arrays, Ints, ints
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import Columns
from shiftdsl._solvers.highs.form.shift_rules import add_shift_rules
from shiftdsl._solvers.highs.programme import ProgrammeBuilder
from shiftdsl._solvers.rota.branching import RotaProgramme
from shiftdsl._solvers.rota.circulation import Circulation, HeadCountColumns, add_circulation
from shiftdsl._solvers.rota.network import build_network

FEW_SHIFTS = 16  # in a rota, with which its exact network stays small


class RotaForm:
    def __init__(
        self,
        problem: Problem,
        arrays: Arrays,
        columns: Columns,
        violation_cost: float | None = None,
        is_lenient: bool = False,
        is_exact: bool = False,
    ) -> None:
        self.form = form = LinearForm(arrays, violation_cost, is_exact=is_exact)
        self.people = people = form.add_people(form.builder, columns)
        self.used = np.zeros(0, np.int64)  # the variables y
        if arrays.shifts_matter:
            self.used, _ = add_shift_rules(form, columns, people.counts, with_cuts=False)
        self.circulations = [
            add_rota(
                form.builder, problem, rules, columns, people.counts, violation_cost, is_lenient
            )
            for rules in problem.rotas
        ]
        self.sizes = np.concatenate([each.people for each in self.circulations])
        hires = np.concatenate([people.sums, *(own.variables for own in people.hires)])
        self._stages = [self.used, self.sizes, hires, form.jobs.variables, people.counts]
        self._stages.append(form.service.integers)
        self._piece = form.builder.piece()

    @property
    def of_head_counts(self) -> RotaProgramme:
        """The programme in which rotas and breaks may be fractional, which is far quicker."""
        return RotaProgramme(self._piece, self._stages)

    @property
    def of_everything(self) -> RotaProgramme:
        stages = [*self._stages, *(each.arcs for each in self.circulations), self.people.leaving]
        return RotaProgramme(self._piece, stages, self.circulations)


def shifts_in(problem: Problem, rules: RotaRules, columns: Columns) -> dict[int, RotaShift]:
    """Returns, for the position of each column that a rota holds, its shift."""
    own = columns.day_roles % len(problem.roles) == problem.role_names.index(rules.role)
    options = columns.options.tolist()
    shifts = {
        option: option_shift(problem, option) for option in set(columns.options[own].tolist())
    }
    pairs = ((column, shifts[options[column]]) for column in np.flatnonzero(own).tolist())
    return {column: shift for column, shift in pairs if shift.template in rules.templates}


def add_rota(
    builder: ProgrammeBuilder,
    problem: Problem,
    rules: RotaRules,
    columns: Columns,
    counts: Ints,
    violation_cost: float | None = None,
    is_lenient: bool = False,
) -> Circulation:
    """Adds a rota for the variables `counts` of these columns.

    A lenient one may also allow what the rules do not, and so stays small with many shifts.
    """
    own = shifts_in(problem, rules, columns)
    read_as: Mapping[RotaShift, RotaShift] = {shift: shift for shift in own.values()}
    if is_lenient and len(read_as) > FEW_SHIFTS:
        read_as = _mildest_of_each_template(read_as)
        rules = replace(rules, lines=tuple(x for x in rules.lines if x.keyword != "start_change"))
    symbols = {shift: n for n, shift in enumerate(sorted(set(read_as.values())), 1)}
    held = HeadCountColumns(
        variables=counts[ints(own)],
        days=columns.day_roles[ints(own)] // len(problem.roles),
        symbols=ints(symbols[read_as[shift]] for shift in own.values()),
        paid_minutes=ints(shift.paid_minutes for shift in own.values()),
    )
    is_open = np.zeros((7, len(symbols)), np.bool_)
    is_open[held.days, held.symbols - 1] = True
    network = build_network(rules, list(symbols), is_open, is_kind=False)
    return add_circulation(builder, rules, network, held, violation_cost)


def _mildest_of_each_template(shifts: Iterable[RotaShift]) -> dict[RotaShift, RotaShift]:
    """Stands in for each shift with its template's latest start, earliest end and least pay."""
    by_template = defaultdict(list)
    for shift in shifts:
        by_template[shift.template].append(shift)
    found: dict[RotaShift, RotaShift] = {}
    for template, own in by_template.items():
        start = max(clock_minutes(shift.start) for shift in own)
        minutes = min(clock_minutes(shift.start) + shift.minutes for shift in own) - start
        unpaid = minutes - min(shift.paid_minutes for shift in own)
        found |= dict.fromkeys(own, RotaShift(template, clock(start), minutes, unpaid))
    return found
