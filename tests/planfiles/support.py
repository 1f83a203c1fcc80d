from shiftdsl._language.spec import PlanLines
from shiftdsl._planfiles.reading import read_work
from shiftdsl._planfiles.table_plan import TableReader
from shiftdsl._planfiles.work import planned_rows
from shiftdsl._tables.grid import naming_errors
from tests.support import problem_of

TEMPLATES = """
template early { start 06:00..09:00; length 8h; break 30m not in first 2h or last 2h }
template night { start 22:00; length 8h }
"""
DAY = problem_of(TEMPLATES + "demand agent { 06:00..17:00 2 }")
SKILLS = problem_of(TEMPLATES + "demand nurse { 08:00 1 }\ndemand ward_aide { 08:00 1 }")
WEEK = problem_of(TEMPLATES + "days mon..sat\ndemand agent { 08:00 1 }")
WARD = problem_of(TEMPLATES + "days mon..sun\ndemand nurse { 08:00 1 }\ndemand aide { 08:00 1 }")


def summary(rows):
    """Each row as `06:00-14:00 09:00+30 agent=3`."""
    return [
        " ".join(
            [
                f"{row.start}-{row.end}",
                *(f"{pause.start}+{pause.minutes}" for pause in row.breaks),
                *(f"{s}={','.join(map(str, n))}" for s, n in row.staff.items() if any(n)),
            ]
        )
        for row in rows
    ]


def rows_in(path, problem, notes=None):
    with naming_errors(path):
        tables = TableReader(str(path), problem, PlanLines(), needs_breaks=True)
        work, *_ = read_work(path, tables, [] if notes is None else notes)
    return planned_rows(work, problem)


def read(tmp_path, text, problem=DAY, notes=None, name="plan.csv"):
    path = tmp_path / name
    path.write_text(text, encoding="utf-8")
    return summary(rows_in(path, problem, notes))
