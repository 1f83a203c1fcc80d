import shiftdsl
from tests.support import EXAMPLES, PATIENCE

WORKS, COUNTS = EXAMPLES / "works.shift", EXAMPLES / "works-counts.csv"
DESK = """
slot 1h; days mon..sun
template early { start 06:00; length 8h }
template night { start 22:00; length 8h }
demand clerk { 06:00..14:00 1; 22:00..06:00 1 }
"""
RULES = "rest 11h; days_on 2..5; days_off 2..5"


def desk(rules=RULES, more="", settings=None):
    return shiftdsl.parse(DESK + more + f"rota {{ {rules} }}" * bool(rules), settings=settings)


def solved(spec, **options):
    return shiftdsl.solve(spec, time_limit=PATIENCE, threads=1, **options)


def table(tmp_path, *rows):
    (path := tmp_path / "plan.csv").write_text("\n".join(rows), encoding="utf-8")
    return path
