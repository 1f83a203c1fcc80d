"""Builds a Spec from statements, and collects every mistake on the way."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar, duration_text
from shiftdsl._basics.diagnostics import Diagnostic, Span, error, has_errors
from shiftdsl._basics.limits import MAX_SKILL_SLOTS, MAX_SKILLS
from shiftdsl._basics.text import closest, listed
from shiftdsl._language import values
from shiftdsl._language.costs import read_economics, read_premiums, read_weights
from shiftdsl._language.days import read_calendar
from shiftdsl._language.demand_files import read_demand_file
from shiftdsl._language.demand_rows import DemandRows
from shiftdsl._language.flexibility import read_backlogs, read_peaks, read_roles
from shiftdsl._language.grammar import TOP, Node, example, first_words
from shiftdsl._language.idle_settings import idle_settings
from shiftdsl._language.jobs import read_job_files, read_jobs
from shiftdsl._language.limits import idle_limits, read_limits, read_openings
from shiftdsl._language.parser import Document, Statement
from shiftdsl._language.rotas import read_rotas
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.setting_keys import ALL_DATES, NAMED_BLOCKS, PLAIN_BLOCKS
from shiftdsl._language.settings import apply_settings
from shiftdsl._language.spec import DemandFile, Spec
from shiftdsl._language.templates import read_templates
from shiftdsl._language.today import read_baseline, read_scales, scaled
from shiftdsl._language.values import wrong

_REPEATING = (*PLAIN_BLOCKS, *NAMED_BLOCKS, "role", "open", "premium", "rota", "job", "scale")


def build_spec(
    document: Document,
    settings: Mapping[str, str],
    folder: Path,
    default_title: str,
    default_skills: Sequence[str] = (),
) -> tuple[Spec, list[Diagnostic]]:
    """Returns the Spec and its diagnostics. After errors, the Spec holds what could be read."""
    scope = Scope(diagnostics=list(document.diagnostics))
    statements = apply_settings(document.statements, settings, scope.diagnostics)
    scope.faulty = {_intended_keyword(line) for line in statements if not line.node}
    if document.is_cut_short:
        scope.faulty |= first_words(TOP)
    lines = scope.entries(statements, "", repeats=_REPEATING)
    _read_calendar(lines, scope)
    _read_skills(statements, lines.get("skills"), default_skills, scope)
    roles = read_roles(statements, scope)
    row_minutes = _written_slot(document, scope) if "slot" in settings else scope.slot
    demand, files = _read_demand(statements, row_minutes, folder, scope)
    scales = read_scales(statements, scope)
    demand = {skill: scaled(people, scales[skill]) for skill, people in demand.items()}
    files = tuple(replace(file, scale=scales.get(file.skill, file.scale)) for file in files)
    job_files = read_job_files(statements, folder, scope)
    if ALL_DATES in settings:
        files = tuple(replace(file, dates_are_optional=True) for file in files)
        job_files = tuple(
            replace(file, rows=replace(file.rows, dates_are_optional=True)) for file in job_files
        )
    mistakes = len(scope.diagnostics)
    limits = read_limits(statements, scope)
    limits_are_sound = len(scope.diagnostics) == mistakes
    templates = read_templates(statements, scope)
    spec = Spec(
        title=scope.read(lines.get("title"), values.text, default_title),
        calendar=scope.calendar,
        skills=scope.skills,
        templates=templates,
        demand=demand,
        demand_files=files,
        peaks=read_peaks(statements, scope),
        backlogs=read_backlogs(statements, scope),
        limits=limits,
        weights=read_weights(statements, scope),
        economics=read_economics(statements, scope),
        spans=scope.spans,
        source=document.source,
        folder=folder,
        settings=dict(settings),
        openings=read_openings(statements, scope),
        premiums=read_premiums(statements, scope),
        roles=roles,
        rotas=read_rotas(statements, templates, scope),
        jobs=read_jobs(statements, scope),
        job_files=job_files,
        baseline=read_baseline(statements, folder, settings.get(ALL_DATES), scope),
        scales=scales,
    )
    scope.diagnostics += _missing_parts(spec, statements, scope)
    tuning = [line for line in statements if _intended_keyword(line) in ("limits", "weights")]
    if limits_are_sound and all(line.is_well_formed for line in tuning):
        scope.diagnostics += _costs_without_under(spec)
    if not has_errors(scope.diagnostics):
        scope.diagnostics += idle_settings(spec, statements)
        scope.diagnostics += idle_limits(spec)
    if scope.faulty & {"slot", "days", "skills"}:
        # Drop the parts that depend on these lines, since they cannot be checked further.
        spec = replace(spec, templates=(), demand_files=(), peaks=(), backlogs=())
        spec = replace(spec, jobs=(), job_files=())
    return spec, list(dict.fromkeys(scope.diagnostics))


def _intended_keyword(statement: Statement) -> str:
    if statement.node:
        return statement.keyword
    return closest(statement.keyword, first_words(TOP)) or ""


def _slot(node: Node) -> int:
    word = node["DURATION"]
    minutes = values.positive_minutes(word, 1)
    if DAY_MINUTES % minutes:
        fitting = [size for size in range(1, DAY_MINUTES + 1) if DAY_MINUTES % size == 0]
        below = max(size for size in fitting if size < minutes)
        above = min(size for size in fitting if size > minutes)
        hint = f"use {duration_text(below)} or {duration_text(above)}"
        raise wrong(f"slots of {word.text} do not divide 24h", word, hint)
    return minutes


def _read_calendar(lines: Mapping[str, Node], scope: Scope) -> None:
    slot = scope.read(lines.get("slot"), _slot, None)
    scope.calendar = Calendar(slot or scope.slot)
    calendar = scope.read(lines.get("days"), lambda n: read_calendar(n, scope.slot), None)
    scope.calendar = calendar or scope.calendar
    for keyword, value in (("slot", slot), ("days", calendar)):
        if keyword in lines and value is None:
            scope.faulty.add(keyword)


def _written_slot(document: Document, scope: Scope) -> int:
    written = next((node for _, node in nodes(document.statements, "slot")), None)
    return scope.read(written, _slot, Calendar().slot_minutes)


def _read_skills(
    statements: Sequence[Statement], line: Node | None, default: Sequence[str], scope: Scope
) -> None:
    demands = [node for _, node in nodes(statements, "demand", "demand_file", "job", "jobs_file")]
    if line:
        skills = scope.read(line, lambda n: [name for name, _ in values.names(n)], list[str]())
    else:
        skills = list(dict.fromkeys([*(values.name(node["NAME"]) for node in demands), *default]))
    if (not skills and line) or (scope.faulty & {"demand", "job", "jobs"} and not line):
        scope.faulty.add("skills")
    span = line.span if line else demands[-1].span if demands else None
    skill_slots = len(skills) * scope.calendar.slot_count
    if len(skills) > MAX_SKILLS:
        message, hint = f"{len(skills)} skills are too many", f"the limit is {MAX_SKILLS}"
    elif skill_slots > MAX_SKILL_SLOTS:
        message = f"the days, slots and skills make {skill_slots:,} values of demand"
        hint = f"the limit is {MAX_SKILL_SLOTS:,}: use a longer slot, or fewer days or skills"
    else:
        scope.skills = tuple(skills)
        return
    scope.report(message, span, hint)
    scope.faulty.add("skills")


def _read_demand(
    statements: Sequence[Statement], row_minutes: int, folder: Path, scope: Scope
) -> tuple[dict[str, tuple[int, ...]], tuple[DemandFile, ...]]:
    rows = {skill: DemandRows(skill, scope, row_minutes) for skill in scope.skills}
    # Checks the rows of an unknown skill, and keeps none of them.
    unknown = DemandRows("", scope, row_minutes)
    files = []
    for statement, node in nodes(statements, "demand", "demand_file"):
        mistakes = len(scope.diagnostics)
        skill = scope.read(node["NAME"], scope.skill, "")
        scope.spans.setdefault(f"demand.{skill}", node.span)
        days = scope.days(node.find("on_days"))
        if skill not in rows:
            days = ()
        for _, row in nodes(statement.body, "row"):
            with scope.collecting():
                rows.get(skill, unknown).add_row(row, days)
        if node.kind == "demand_file":
            file = read_demand_file(statement, node, days, folder, scope)
            with scope.collecting():
                rows.get(skill, unknown).leave_to_file(days, node.span)
            if len(scope.diagnostics) == mistakes and statement.is_well_formed:
                files.append(file)
    return {skill: rows[skill].people() for skill in scope.skills}, tuple(files)


def _missing_parts(
    spec: Spec, statements: Sequence[Statement], scope: Scope
) -> Iterator[Diagnostic]:
    top = Span(spec.source, 0, 0)
    if not scope.faulty and not any(nodes(statements, "template")):
        yield error("this spec has no template", top, f"add one such as: {example('template')}")
    if not scope.faulty and not spec.skills:
        yield error("this spec has no demand", top, f"add some such as: {example('demand')}")


def _cost_lines(spec: Spec) -> Iterator[Span]:
    """Yields the spans of the `cost` lines with an amount above 0."""
    for template in spec.templates:
        key = f"template.{template.name}.cost"
        if template.cost:
            yield spec.spans[key]
        for role, pay in template.cost_for.items():
            if pay.amount:
                yield spec.spans[f"{key}.{role}"]


def _costs_without_under(spec: Spec) -> Iterator[Diagnostic]:
    paid = next(_cost_lines(spec), None)
    # A limit on understaffing also forces some staffing, unless it is 100% of the demand.
    limited = {
        skill
        for skill, limit in spec.limits.understaffing.items()
        if not limit.is_share or limit.most < 1
    }
    served = {*spec.limits.service, *spec.limits.service_each_day}
    limited |= served - {""}
    limited |= {file.skill for file in spec.demand_files if file.calls and "" in served}
    if not paid or "" in limited or "weights.under" in spec.spans:
        return
    unpriced = [skill for skill in spec.skills if f"weights.{skill}.under" not in spec.spans]
    if missing := [skill for skill in unpriced if skill not in limited]:
        whose = f" of {listed(missing)}" if len(missing) < len(spec.skills) else ""
        yield error(
            f"with a cost, understaffing{whose} needs a price too, or staffing nobody would win",
            paid,
            'add "limits { understaffing none }", or "weights { under 50 }" with the cost of one '
            "person missing for one slot",
        )
