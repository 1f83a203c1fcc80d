import ast

from tests.support import ROOT

# A module may import only from its own line and those above it.
LAYERS = [
    "_limits _resources _cache _text _calendar _diagnostics _errors _showable",
    "_language",
    "_tables",
    "_demand",
    "_problem",
    "_loading _planfiles",
    "_solvers",
    "_solving _api",
    "_advice _studies",
    "_output",
    "_editor __init__",
    "_cli __main__",
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names.split()}


def imports():
    for path in (ROOT / "shiftdsl").rglob("*.py"):
        layer = path.relative_to(ROOT / "shiftdsl").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "shiftdsl":
                yield layer, [*node.module.split("."), "__init__"][1]


def test_imports_run_one_way_except_for_results_that_show_themselves():
    backwards = {(layer, other) for layer, other in imports() if RANK[other] > RANK[layer]}
    assert backwards == {("_showable", "_output")}
