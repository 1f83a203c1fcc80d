"""What we assume of MiniZinc's bindings, and what we make of an engine's last words."""

import ast
import inspect
import json
import re
from pathlib import Path

import pytest

from shiftdsl import EngineError
from shiftdsl._solvers.minizinc.engine import bindings, locating
from shiftdsl._solvers.minizinc.engine.host import Host
from shiftdsl._solvers.minizinc.engine.launch import Exhausted, Launch
from tests.support import ROOT


def test_the_installed_bindings_have_each_private_attribute_that_we_set():
    bindings.import_bindings()
    import minizinc

    used = [
        (node.value.id.title(), node.attr)
        for node in ast.walk(ast.parse(inspect.getsource(bindings)))
        if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr)
    ]
    assert {owner for owner, _ in used} == {"Driver", "Solver", "Instance"}
    for owner, name in used:
        assert re.search(rf"(self\.|def ){name}\b", inspect.getsource(getattr(minizinc, owner)))


def test_no_other_module_imports_the_bindings():
    importing = re.compile(r"^\s*(import|from) minizinc\b", re.MULTILINE)
    sources = (ROOT / "shiftdsl").rglob("*.py")
    found = [path.name for path in sources if importing.search(path.read_text(encoding="utf-8"))]
    assert found == ["bindings.py"]


class MockHost(Host):
    def __init__(self, lines):
        super().__init__("chuffed", locating.webassembly_engine("chuffed"), Path())
        self.lines = lines

    def run(self, arguments, output, log, stop):
        for line in self.lines:
            output(line.encode() + b"\n")
        return 0


def messages(lines):
    bindings.import_bindings()
    return list(Launch(MockHost(lines), [ROOT / "models/problem.mzn"], {}, lambda: False))


def plan(objective):
    output = {"json": {"plan": [1, 0, 1, 1], "_objective": objective}}
    return json.dumps({"type": "solution", "output": output, "time": 1})


def figures(**values):
    return json.dumps({"type": "statistics", "statistics": values})


OPTIMAL = json.dumps({"type": "status", "status": "OPTIMAL_SOLUTION", "time": 1})
NO_PLAN = OPTIMAL.replace("OPTIMAL_SOLUTION", "UNSATISFIABLE")
CUT_SHORT = plan(5)[:40]


@pytest.mark.parametrize(
    "lines",
    [
        [plan(9), plan(5), OPTIMAL],
        [figures(objective=9, objectiveBound=3), plan(9), OPTIMAL, figures(objectiveBound=9)],
        [plan(5), OPTIMAL, figures(objective=4.9999999, objectiveBound=4.2, nSolutions=1)],
        [plan(1_234_564), OPTIMAL, figures(objective=1.23456e6, objectiveBound=1.23456e6)],
        ["A licence's banner", plan(5), OPTIMAL, figures(nSolutions=1)],
    ],
)
def test_a_proof_that_agrees_with_the_final_figures_counts(lines):
    assert messages(lines)[-1] == Exhausted(is_empty=False)


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ([plan(9), OPTIMAL, figures(objective=8)], "final objective"),
        ([plan(5), plan(9), figures(objective=9), OPTIMAL], "final objective"),
        ([plan(9), OPTIMAL, figures(objective=9, objectiveBound=8)], "final bound"),
        ([plan(1_234_564), OPTIMAL, figures(objectiveBound=1.23455e6)], "final bound"),
        ([plan(9), OPTIMAL, figures(nSolutions=2)], "found 2 plans and 1 arrived"),
        ([plan(9), CUT_SHORT, OPTIMAL, figures(nSolutions=2)], "found 2 plans and 1 arrived"),
        ([plan(9), CUT_SHORT, OPTIMAL], "in place of a result"),
        ([NO_PLAN, figures(nSolutions=1)], "found 1 plan and 0 arrived"),
    ],
)
def test_a_proof_of_a_plan_that_did_not_arrive_is_refused(lines, reason):
    with pytest.raises(EngineError, match=reason):
        messages(lines)
