"""Reads `role` lines."""

from collections.abc import Sequence

from shiftdsl._basics.diagnostics import Label
from shiftdsl._basics.limits import MAX_CELLS, MAX_SKILLS
from shiftdsl._language import values
from shiftdsl._language.grammar import Node
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, nodes


def read_roles(statements: Sequence[Statement], scope: Scope) -> dict[str, tuple[str, ...]]:
    """Also tells the scope their names."""
    lines: dict[str, Node] = {}
    for _, node in nodes(statements, "role"):
        name = values.name(node["NAME"])
        if not scope.once(lines, name, node, f'role "{name}"'):
            continue
        if name not in scope.skills and not _has_room(node, scope):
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


def _has_room(node: Node, scope: Scope) -> bool:
    """For one more role, which counts as a skill does."""
    count = len(scope.role_names) + 1
    if count > MAX_SKILLS:
        hint = f"the limit is {MAX_SKILLS}, with the skills"
    elif count * scope.calendar.slot_count > MAX_CELLS:
        hint = f"the limit is {MAX_CELLS:,} for days × slots × (skills + roles): use a longer slot"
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
