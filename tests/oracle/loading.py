"""Hands a workplace to the product, as a spec with its files."""

from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import shiftdsl
from shiftdsl._basics.diagnostics import Source
from shiftdsl._loading.analysis import analyse
from shiftdsl._problem.build import build_problem
from tests.oracle.text import BASELINE_FILE, DEMAND_FILE, baseline_text, demand_file_text, spec_text

_FILES = TemporaryDirectory()  # a solve reads the baseline again


def spec_for(workplace):
    folder = Path(mkdtemp(dir=_FILES.name))
    if workplace.scenarios:
        (folder / DEMAND_FILE).write_text(demand_file_text(workplace), "utf-8")
    if workplace.baseline:
        (folder / BASELINE_FILE).write_text(baseline_text(workplace), "utf-8")
    return shiftdsl.parse(spec_text(workplace), folder=folder)


def problem_for(workplace):
    return build_problem(spec_for(workplace))


def rota_rules_for(workplace):
    """Without the checks, which refuse rules that no week can keep."""
    (rules,) = analyse(Source("spec", spec_text(workplace)), Path()).spec.rotas
    return rules
