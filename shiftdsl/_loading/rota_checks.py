"""Finds rota rules that no week can keep, whatever the head counts."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from shiftdsl._basics.diagnostics import Diagnostic, Label, error, warning
from shiftdsl._basics.text import listed
from shiftdsl._basics.threads import in_new_thread
from shiftdsl._language.spec import RotaLine, RotaRules, Spec
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import ints
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.highs.form.people import Columns
from shiftdsl._solvers.highs.programme import ProgrammeBuilder
from shiftdsl._solvers.rota.automaton import RotaTooLargeError
from shiftdsl._solvers.rota.branching import RotaProgramme
from shiftdsl._solvers.rota.form import add_rota

_SOMEONE = 1e-3
_HINT = "loosen a line, or give the templates other lengths, times or days"


def rota_faults(spec: Spec) -> Iterator[Diagnostic]:
    problem = build_problem(spec)
    for rules in problem.rotas:
        try:
            yield from in_new_thread(partial(_faults, spec, problem, rules))
        except RotaTooLargeError as refusal:
            message, _, hint = str(refusal).partition("\n")
            yield error(message, spec.spans[rules.key], hint)


def _faults(spec: Spec, problem: Problem, rules: RotaRules) -> list[Diagnostic]:
    columns, whose = _columns(problem, rules), f' of "{rules.role}"' * (len(problem.roles) > 1)
    names = np.array([problem.template_of(option).name for option in columns.options])

    def allows(lines: tuple[RotaLine, ...], *groups: tuple[str, ...]) -> bool:
        """Whether someone can work a template of each group."""
        builder = ProgrammeBuilder()
        counts = builder.columns(0 * columns.options)
        own = replace(rules, lines=lines)
        add_rota(builder, problem, own, columns, counts, is_lenient=True)
        for templates in groups:
            builder.put(builder.rows(_SOMEONE, np.inf), counts[np.isin(names, templates)], 1)
        best, is_complete = RotaProgramme(builder.piece(), []).relax(Attempt(math.inf))
        return best is not None or not is_complete

    def conflict(templates: tuple[str, ...]) -> tuple[str, list[Label]]:
        needed = rules.lines
        for line in rules.lines:
            if not allows(others := tuple(x for x in needed if x is not line), templates):
                needed = others
        spans = [spec.spans[line.rule] for line in needed]
        labels = [Label(span, "part of the conflict") for span in spans]
        return listed(f"`{' '.join(span.text.split())}`" for span in spans), labels

    staffed, block = tuple(dict.fromkeys(names.tolist())), spec.spans[rules.key]
    if not staffed or allows(rules.lines, *((name,) for name in staffed)):
        return []
    if not allows(rules.lines, staffed):
        lines, labels = conflict(staffed)
        return [error(f"no week of work{whose} can keep {lines}", block, _HINT, labels)]
    idle = [(name, *conflict((name,))) for name in staffed if not allows(rules.lines, (name,))]
    return [
        warning(f'nobody{whose} can work template "{name}" and keep {lines}', block, _HINT, labels)
        for name, lines, labels in idle
    ]


def _columns(problem: Problem, rules: RotaRules) -> Columns:
    """Returns a column for each day of each start and contract, as breaks make no difference."""
    role, kinds = problem.role_names.index(rules.role), {}
    for number, (shift, contract) in enumerate(problem.options):
        kinds[problem.shifts[shift][:2], contract] = number
    pairs = [
        (option, day * len(problem.roles) + role)
        for option in kinds.values()
        if problem.template_of(option).name in rules.templates
        for day in range(7)
        if (day, role) in problem.contract_of(option).allowed
    ]
    options, day_roles = (ints(pair[n] for pair in pairs) for n in (0, 1))
    return Columns(options, day_roles, 0 * options)
