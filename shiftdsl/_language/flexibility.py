"""Reads what lets work or people move: `peak` and `smoothing`, `backlog` and `role`."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.diagnostics import Label, Span
from shiftdsl._basics.limits import MAX_DAYS, MAX_PEAKS, MAX_SKILL_SLOTS, MAX_SKILLS
from shiftdsl._language import values
from shiftdsl._language.grammar import Node, example
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, block_lines, nodes
from shiftdsl._language.spec import BacklogSpec, PeakSpec, Stretch


def read_peaks(statements: Sequence[Statement], scope: Scope) -> tuple[PeakSpec, ...]:
    smoothing = block_lines(statements, "smoothing")
    defaults = scope.entries(smoothing, "smoothing.")
    default_reach = scope.read(defaults.get("reach"), partial(_reach, scope), 0)
    default_share = scope.read(defaults.get("share"), values.share, Fraction())
    defaults_are_well_formed = "smoothing" not in scope.faulty and all(
        line.node for line in smoothing
    )
    peaks: list[PeakSpec] = []
    taken: dict[tuple[str, int], Span] = {}
    count = 0
    for statement, node in nodes(statements, "peak"):
        mistakes = len(scope.diagnostics)
        lines = scope.entries(statement.body)
        if defaults_are_well_formed and statement.is_well_formed:
            _check_lines(node, lines, defaults, scope)
        peak = PeakSpec(
            skill=scope.read(node["NAME"], scope.skill, ""),
            days=scope.days(node.find("on_days")),
            stretch=scope.read(node, scope.stretch, Stretch(0, 0)),
            reach=scope.read(lines.get("reach"), partial(_reach, scope), default_reach),
            into=scope.read(lines.get("into"), partial(_into, scope), ()),
            share=scope.read(lines.get("share"), values.share, default_share),
            span=node.span,
        )
        count += len(peak.days) or 1
        if count > MAX_PEAKS:
            hint = f"the limit is {MAX_PEAKS:,}, counting each day of a peak"
            scope.report("there are too many peaks", node.span, hint)
            break
        if peak.skill and "slot" not in scope.faulty:
            _claim_slots(peak, taken, scope)
        if len(scope.diagnostics) == mistakes and statement.is_well_formed:
            peaks.append(peak)
    return tuple(peaks)


def _check_lines(
    node: Node, lines: dict[str, Node], defaults: dict[str, Node], scope: Scope
) -> None:
    if "into" in lines and "reach" in lines:
        message = 'a peak takes "reach" or "into", not both'
        into = Label(lines["into"].span, "this also says where its demand may go")
        scope.report(message, lines["reach"].span, "remove one", into)
    needed = ["share"] if "into" in lines else ["reach", "share"]
    if missing := [keyword for keyword in needed if keyword not in lines | defaults]:
        sample = "; ".join(example(keyword) for keyword in missing)
        hint = f'add {{ {sample} }} after it, or for all peaks "smoothing {{ {sample} }}"'
        message = f"this peak has no {' and no '.join(missing)}"
        scope.report(message, node.span, hint)


def _into(scope: Scope, node: Node) -> tuple[Stretch, ...]:
    return tuple(map(scope.stretch, node.all("time_range")))


def _reach(scope: Scope, node: Node) -> int:
    amount = node.parts[1]
    minutes = values.minutes(amount, scope.slot, MAX_DAYS * DAY_MINUTES)
    return values.on_grid(minutes, amount, scope.grid) // scope.slot


def _claim_slots(peak: PeakSpec, taken: dict[tuple[str, int], Span], scope: Scope) -> None:
    for day in peak.days:
        for slot in scope.calendar.slots(day, *peak.stretch):
            other = taken.setdefault((peak.skill, slot), peak.span)
            if other is not peak.span:
                message = f'two peaks of "{peak.skill}" share {scope.calendar.slot_text(slot)}'
                hint = "shorten one, or join the two"
                scope.report(message, peak.span, hint, Label(other, "the other peak"))
                return


def read_backlogs(statements: Sequence[Statement], scope: Scope) -> tuple[BacklogSpec, ...]:
    peaks = {values.name(node["NAME"]): node for _, node in nodes(reversed(statements), "peak")}
    given: dict[str, Node] = {}
    backlogs = []
    for statement, node in nodes(statements, "backlog"):
        mistakes = len(scope.diagnostics)
        skill = scope.read(node["NAME"], scope.skill, "")
        lines = scope.entries(statement.body, f"backlog.{skill}.")
        scope.spans[f"backlog.{skill}"] = node.span
        within = scope.read(lines.get("within"), partial(_within, scope), None)
        by = scope.read(lines.get("by"), lambda line: values.time(line["TIME"], scope.grid), None)
        if not lines and statement.is_well_formed:
            hint = f"add {{ {example('within')} }}, {{ {example('by')} }} or both"
            scope.report("this backlog has no deadline", node.span, hint)
        if skill and scope.once(given, skill, node, f'the backlog of "{skill}"') and skill in peaks:
            scope.report(
                f'"{skill}" has both a backlog and a peak',
                node.span,
                "keep one: a backlog lets all of its work wait, and a peak moves a share of some",
                Label(peaks[skill].span, "the peak"),
            )
        if len(scope.diagnostics) == mistakes and statement.is_well_formed:
            backlogs.append(BacklogSpec(skill, within, by, node.span))
    return tuple(backlogs)


def _within(scope: Scope, node: Node) -> int:
    amount = node["duration"]
    minutes = values.minutes(amount, scope.slot, MAX_DAYS * DAY_MINUTES)
    return values.on_grid(minutes, amount, scope.grid)


def read_roles(statements: Sequence[Statement], scope: Scope) -> dict[str, tuple[str, ...]]:
    """Returns the skills that each `role` line covers, and adds the new roles to the scope."""
    lines: dict[str, Node] = {}
    for _, node in nodes(statements, "role"):
        name = values.name(node["NAME"])
        if not scope.once(lines, name, node, f'role "{name}"'):
            continue
        if name not in scope.skills and not _check_room(node, scope):
            scope.faulty.add("role")
            del lines[name]
            break
        scope.spans[f"role.{name}"] = node.span
        if name not in scope.skills:
            scope.roles += (name,)
    return {
        name: scope.read(node["name_list"], lambda names: _covered(names, scope), ())
        for name, node in lines.items()
    }


def _check_room(node: Node, scope: Scope) -> bool:
    """Whether one more role fits the size limits on skills. Reports an error if not."""
    count = len(scope.role_names) + 1
    if count > MAX_SKILLS:
        hint = f"the limit is {MAX_SKILLS}, with the skills"
    elif count * scope.calendar.slot_count > MAX_SKILL_SLOTS:
        size = "days × slots × (skills + roles)"
        hint = f"the limit is {MAX_SKILL_SLOTS:,} for {size}: use a longer slot"
    else:
        return True
    scope.report("there are too many roles", node.span, hint)
    return False


def _covered(names: Node, scope: Scope) -> tuple[str, ...]:
    skills = []
    for name, word in values.names(names):
        if name in scope.roles and "skills" not in scope.faulty:
            scope.report(
                f'"{name}" is a role, and only a skill can be covered',
                word.span,
                "cover does not chain: list the skills themselves",
                Label(scope.spans[f"role.{name}"], "the role"),
            )
        elif skill := scope.read(word, scope.skill, ""):
            skills.append(skill)
    return tuple(skills)
