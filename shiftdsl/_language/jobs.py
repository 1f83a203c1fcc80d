"""Reads `job` and `jobs … from` as written. The file itself is read in `_demand`."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from shiftdsl._basics.diagnostics import Label
from shiftdsl._basics.text import quoted
from shiftdsl._language import values
from shiftdsl._language.demand_files import read_demand_file
from shiftdsl._language.grammar import Node, example
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.spec import InColumn, JobFile, JobSpec, Stretch
from shiftdsl._language.values import wrong


def read_jobs(statements: Sequence[Statement], scope: Scope) -> tuple[JobSpec, ...]:
    jobs = []
    for statement, node in nodes(statements, "job"):
        mistakes, name = len(scope.diagnostics), values.text(node).strip()
        lines, described = scope.entries(statement.body), f"job {quoted(name)}"
        if not name:
            scope.report(
                "this job has no name", node["TEXT"].span, f"for example: {example('job')}"
            )
        scope.require(statement, "people", described)
        job = JobSpec(
            name=name,
            skill=_skill(node, scope),
            days=scope.days(node.find("on_days")),
            stretch=scope.read(node, scope.stretch, Stretch(0, 0)),
            people=scope.read(lines.get("people"), partial(_people, described), 0),
            earlier=scope.read(lines.get("earlier"), partial(_slack, scope), 0) // scope.slot,
            later=scope.read(lines.get("later"), partial(_slack, scope), 0) // scope.slot,
            span=node.span,
        )
        if len(scope.diagnostics) == mistakes and statement.is_well_formed:
            jobs.append(job)
    return tuple(jobs)


def read_job_files(
    statements: Sequence[Statement], folder: Path, scope: Scope
) -> tuple[JobFile, ...]:
    files = []
    for statement, node in nodes(statements, "jobs_file"):
        mistakes = len(scope.diagnostics)
        _skill(node, scope)
        days = scope.days(node.find("on_days"))
        rows = read_demand_file(statement, node, days, folder, scope, is_log=True)
        lines = {line.keyword: line.node for line in statement.body if line.node}
        scope.require(statement, "people", "this list of jobs")
        if statement.is_well_formed and ("until" in lines) == ("length" in lines):
            hint = f"give one line: `{example('until')}`, or `{example('length', 'jobs_line')}`"
            scope.report("this list must say when its jobs end", node.span, hint)
        people = partial(_people, "a job")
        length = partial(_in_column_or, partial(_length, scope))
        slack = partial(_in_column_or, partial(_slack, scope))
        file = JobFile(
            rows=rows,
            name=scope.read(lines.get("name"), lambda n: InColumn(values.column(n.parts[1])), None),
            people=scope.read(lines.get("people"), partial(_in_column_or, people), 0),
            length=scope.read(lines.get("length"), length, None),
            earlier=scope.read(lines.get("earlier"), slack, 0),
            later=scope.read(lines.get("later"), slack, 0),
        )
        if len(scope.diagnostics) == mistakes and statement.is_well_formed:
            files.append(file)
    return tuple(files)


def _skill(node: Node, scope: Scope) -> str:
    skill = scope.read(node["NAME"], scope.skill, "")
    if backlog := scope.spans.get(f"backlog.{skill}"):
        scope.report(
            f'"{skill}" has both jobs and a backlog',
            node.span,
            "give the jobs a skill of their own, which a role can cover too",
            Label(backlog, "the backlog"),
        )
    return skill


def _people(described: str, line: Node) -> int:
    if people := values.integer(line):
        return people
    raise wrong(f"{described} has no people", line, "give it at least 1, or remove it")


def _length(scope: Scope, line: Node) -> int:
    return values.positive_minutes(line["duration"], scope.slot)


def _slack(scope: Scope, line: Node) -> int:
    return values.on_grid(scope.minutes(line), line["duration"], scope.grid)


def _in_column_or(read: Callable[[Node], int], line: Node) -> InColumn | int:
    word = line.parts[1]
    if word.kind in ("TEXT", "column"):
        return InColumn(values.column(word.parts[1] if word.parts else word))
    return read(line)
