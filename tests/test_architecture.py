import ast
from collections import Counter
from graphlib import TopologicalSorter

from tests.support import ROOT

# A room imports only from itself and from the rooms before it.
ROOMS = """
    _basics _language _tables _demand _problem _plan _solvers _planfiles _loading _solving
    _advice _studies _output _api __init__ _editor _cli __main__
""".split()  # noqa: SIM905
TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in (ROOT / "shiftdsl").rglob("*.py")
}


def imported(tree):
    """Also what is imported late, or only for types."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "shiftdsl":
            for name in node.names:
                choices = (f"{node.module}.{name.name}", node.module, f"{node.module}.__init__")
                yield next(module for module in choices if module in TREES)


IMPORTS = {module: set(imported(tree)) for module, tree in TREES.items()}
# Every result has `save`, which loads the output when it is called.
IMPORTS["shiftdsl._basics.result"].remove("shiftdsl._output.saving")


def test_no_import_runs_upwards():
    def rank(module):
        return ROOMS.index(module.split(".")[1])

    upwards = [(a, b) for a, others in IMPORTS.items() for b in others if rank(b) > rank(a)]
    assert upwards == []


def test_each_stage_of_the_table_pipeline_imports_only_earlier_ones():
    stages = ["__init__", "grid", "cells", "files", "structure", "columns"]
    ranks = {m: stages.index(m.split(".")[2]) for m in TREES if m.split(".")[1] == "_tables"}
    upwards = [(a, b) for a in ranks for b in IMPORTS[a] if ranks.get(b, 0) > ranks[a]]
    assert upwards == []


def test_no_import_runs_in_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(TREES)


def test_no_two_classes_share_a_name():
    nodes = (node for tree in TREES.values() for node in ast.walk(tree))
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
