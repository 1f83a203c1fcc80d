"""Hands a workplace to the product, as a spec with its demand file."""

from pathlib import Path
from tempfile import TemporaryDirectory

import shiftdsl
from shiftdsl._basics.diagnostics import Source
from shiftdsl._loading.analysis import analyse
from shiftdsl._problem.build import build_problem
from tests.oracle.text import DEMAND_FILE, demand_file_text, spec_text


def spec_for(workplace):
    with TemporaryDirectory() as folder:
        if workplace.scenarios:
            Path(folder, DEMAND_FILE).write_text(demand_file_text(workplace), "utf-8")
        return shiftdsl.parse(spec_text(workplace), folder=folder)


def problem_for(workplace):
    return build_problem(spec_for(workplace))


def rota_rules_for(workplace):
    """Without the checks, which refuse rules that no week can keep."""
    (rules,) = analyse(Source("spec", spec_text(workplace)), Path()).spec.rotas
    return rules
