"""Reads `template` blocks."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from shiftdsl._basics.calendar import DAY_MINUTES, duration_text
from shiftdsl._basics.diagnostics import Label
from shiftdsl._basics.limits import MAX_BREAKS, MAX_TEMPLATES
from shiftdsl._language import values
from shiftdsl._language.bounds import hour_bounds, is_share, read_bounds, share_bounds
from shiftdsl._language.grammar import Node
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.spec import BreakRule, Pay, TemplateSpec
from shiftdsl._language.values import wrong

# The lines that may appear twice: once as a count, and once as a share.
TOTALS = ("staff", "hours")
# The clauses of a break: each one's grammar rule, and its name in messages.
_CLAUSES = {
    "first": "first",
    "last": "last",
    "between": "between",
    "after": "after",
    "at": "at",
    "if_longer": "if longer than",
    "paid": "paid",
}


def read_templates(statements: Sequence[Statement], scope: Scope) -> tuple[TemplateSpec, ...]:
    """Reads the templates, leaving out any with a mistake."""
    templates = []
    seen: dict[str, Node] = {}
    for statement, node in nodes(statements, "template"):
        if len(seen) == MAX_TEMPLATES:
            hint = f"the limit is {MAX_TEMPLATES}"
            scope.report("there are too many templates", node.span, hint)
            break
        name = values.name(node["NAME"])
        mistakes = len(scope.diagnostics)
        scope.once(seen, name, node["NAME"], f'template "{name}"')
        template = _template(name, statement, node, scope)
        if len(scope.diagnostics) == mistakes and statement.is_well_formed:
            templates.append(template)
    return tuple(templates)


def _template(name: str, statement: Statement, node: Node, scope: Scope) -> TemplateSpec:
    prefix = f"template.{name}."
    lines = scope.entries(statement.body, prefix, repeats=["break", "cost", *TOTALS])
    lines |= _totals(statement.body, prefix, scope)
    for keyword in ("start", "length"):
        scope.require(statement, keyword, f'template "{name}"')
    starts = scope.read(lines.get("start"), partial(_starts, scope), range(1))
    head_count = partial(read_bounds, amount=values.integer)
    least, most = scope.read(lines.get("staff"), head_count, (0, None))
    cost_for = scope.by_name(statement.body, prefix + "cost", _pay, scope.listed_roles)
    usual_pay = cost_for.pop("", Pay(Fraction(), is_hourly=False))
    manner = lines.get("breaks")
    staggered = manner if manner and manner.parts[1].text == "staggered" else None
    lengths = scope.read(lines.get("length"), partial(_lengths, scope), range(0))
    if "people" in lines and "works" not in lines and statement.is_well_formed:
        hint = 'add a line such as "works 5 days", or bound each day\'s people with "staff"'
        message = f'"people" counts those who are hired, but template "{name}" has no "works"'
        scope.report(message, lines["people"].span, hint)
    return TemplateSpec(
        name=name,
        starts=starts,
        lengths=lengths,
        end_by=scope.read(lines.get("end"), partial(_end_by, scope, starts[0]), None),
        breaks=read_breaks(statement.body, staggered, scope),
        break_gap=scope.read(lines.get("break_gap"), scope.minutes, scope.slot),
        skills=scope.read(lines.get("for"), scope.listed_roles, scope.role_names),
        days=scope.days(lines.get("on")),
        least_staff=int(least),
        most_staff=None if most is None else int(most),
        cost=usual_pay.amount,
        cost_is_hourly=usual_pay.is_hourly,
        span=node["NAME"].span,
        is_staggered=staggered is not None,
        longest_stretch=scope.read(
            lines.get("longest_stretch"), partial(_longest_stretch, scope), None
        ),
        cost_for=cost_for,
        staff_share=scope.read(lines.get("staff.share"), share_bounds, None),
        hours=scope.read(lines.get("hours"), hour_bounds, None),
        hours_share=scope.read(lines.get("hours.share"), share_bounds, None),
        works=scope.read(lines.get("works"), _works, None),
        works_in_a_row="works" in lines and lines["works"].find("in_a_row") is not None,
        handover=scope.read(lines.get("handover"), partial(_handover, scope, lengths), 0),
        people=scope.read(lines.get("people"), head_count, None),
    )


def _handover(scope: Scope, lengths: range, node: Node) -> int:
    minutes = scope.minutes(node)
    if lengths and minutes > lengths[0] - scope.grid:
        message = f"this handover leaves no slot of work in a shift of {duration_text(lengths[0])}"
        raise wrong(message, node, "shorten it, or use longer shifts or shorter slots")
    return minutes


def _longest_stretch(scope: Scope, node: Node) -> int:
    return values.positive_minutes(node["duration"], scope.slot)


def _whole_slots(scope: Scope, duration: Node) -> int:
    return values.on_grid(values.positive_minutes(duration, scope.slot), duration, scope.grid)


def _step(scope: Scope, node: Node) -> int:
    every = node.find("every")
    return _whole_slots(scope, every["duration"]) if every else scope.slot


def _starts(scope: Scope, node: Node) -> range:
    ends = values.times(node, scope.grid)
    first, last = ends[0], ends[-1]
    reach = last - first if last >= first else last - first + DAY_MINUTES
    first %= DAY_MINUTES
    # 00:00..24:00 names midnight twice.
    return range(first, first + min(reach, DAY_MINUTES - 1) + 1, _step(scope, node))


def _lengths(scope: Scope, node: Node) -> range:
    lengths = node["duration_range"]
    ends = [_whole_slots(scope, duration) for duration in lengths.all("duration")]
    shortest, longest = values.ordered(ends[0], ends[-1], lengths)
    return range(shortest, longest + 1, _step(scope, node))


def _end_by(scope: Scope, earliest_start: int, node: Node) -> int:
    after = (values.time(node["TIME"], scope.grid) - earliest_start) % DAY_MINUTES
    return earliest_start + (after or DAY_MINUTES)


def _totals(body: Sequence[Statement], prefix: str, scope: Scope) -> dict[str, Node]:
    """Returns the `staff` and `hours` lines, under keys such as "staff" and "staff.share"."""
    found: dict[str, Node] = {}
    for line, node in nodes(body, *TOTALS):
        key, described = line.keyword, f'"{line.keyword}"'
        if is_share(node):
            key, described = f"{key}.share", f"{described} as a share"
        if scope.once(found, key, node, described):
            scope.spans[prefix + key] = node.span
    return found


def _pay(node: Node) -> Pay:
    return Pay(values.weight(node), is_hourly=node.find("per_hour") is not None)


def _works(node: Node) -> int:
    if days := values.integer(node):
        return days
    raise wrong("nobody is hired to work 0 days", node["NUMBER"], "use 1 or more")


def read_breaks(
    body: Sequence[Statement], staggered: Node | None, scope: Scope
) -> tuple[BreakRule, ...]:
    """Reads a template's breaks. `staggered` is its `breaks staggered` line, if it has one."""
    lines = [line for _, line in nodes(body, "break")]
    if len(lines) > MAX_BREAKS:
        hint = f"the limit is {MAX_BREAKS} in a template"
        scope.report("too many breaks", lines[MAX_BREAKS].span, hint)
    rules = []
    for line in lines:
        if rule := scope.read(line, partial(_break, scope), None):
            rules.append(rule)
        if rule and staggered and len(rule.lengths) > 1:
            scope.report(
                "a staggered break cannot have a range of lengths",
                line.parts[1].span,
                'give it one length, or use "breaks together" for a split shift',
                Label(staggered.span, "the breaks are staggered here"),
            )
    return tuple(rules)


def _break(scope: Scope, node: Node) -> BreakRule:
    clauses: dict[str, Node] = {}
    for kind, name in _CLAUSES.items():
        for clause in node.all(kind):
            if clauses.setdefault(kind, clause) is not clause:
                raise wrong(f'this break has "{name}" twice', clause, "keep one")

    def minutes(kind: str) -> int:
        return scope.minutes(clauses[kind]) if kind in clauses else 0

    at = clauses.get("at")
    return BreakRule(
        lengths=_break_lengths(scope, node.parts[1]),
        not_in_first=minutes("first"),
        not_in_last=minutes("last"),
        between=scope.stretch(clauses["between"]) if "between" in clauses else None,
        span=node.span,
        after=_after(scope, clauses["after"]["duration_range"]) if "after" in clauses else None,
        at=values.time(at["TIME"], scope.grid) % DAY_MINUTES if at else None,
        if_longer_than=minutes("if_longer"),
        is_paid="paid" in clauses,
    )


def _break_lengths(scope: Scope, node: Node) -> range:
    """Reads a break's lengths. A single length may be off the slot grid, but a range may not."""
    durations = list(node.all("duration"))
    ends = [values.positive_minutes(duration, scope.slot) for duration in durations]
    shortest, longest = values.ordered(ends[0], ends[-1], node)
    if shortest == longest:
        return range(shortest, shortest + 1)
    for minutes, duration in zip(ends, durations, strict=True):
        values.on_grid(minutes, duration, scope.grid)
    return range(shortest, longest + 1, scope.slot)


def _after(scope: Scope, node: Node) -> tuple[int, int]:
    ends = [values.minutes(duration, scope.slot) for duration in node.all("duration")]
    earliest, latest = values.ordered(ends[0], ends[-1], node)
    if latest - latest % scope.grid < earliest:  # no slot starts in the range
        values.on_grid(earliest, node["duration"], scope.grid)
    return earliest, latest
