"""Reads the `limits` block, and the open hours."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from shiftdsl._basics.diagnostics import Diagnostic, Label, Span, warning
from shiftdsl._basics.limits import MAX_PEOPLE, MAX_SHIFTS
from shiftdsl._basics.text import percent_text
from shiftdsl._language import values
from shiftdsl._language.bounds import hour_bounds, read_bounds
from shiftdsl._language.grammar import Node
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, block_lines, nodes
from shiftdsl._language.spec import Limits, Opening, Shortfall, Spec, Stretch
from shiftdsl._language.values import wrong

# The lines that may end in `for a, b`.
BY_ROLE = ("staff", "at_work", "understaffing", "hours", "mean_length", "service")
SERVICE_EACH_DAY = "service_each_day"  # the key of `service … each day`
_MOST_SHIFTS = 1000 * MAX_SHIFTS  # generous, as some users write a huge number for "no limit"


def read_limits(statements: Sequence[Statement], scope: Scope) -> Limits:
    body = block_lines(statements, "limits")
    lines = scope.entries(body, "limits.", repeats=BY_ROLE)
    roles = scope.listed_roles
    mean_length = partial(read_bounds, amount=scope.minutes)
    daily = [line for line in body if is_each_day(line)]
    others = [line for line in body if not is_each_day(line)]
    count = partial(values.integer, most=_MOST_SHIFTS)
    return Limits(
        shifts=scope.read(lines.get("shifts"), count, None),
        short_share=scope.read(lines.get("short_share"), values.share, Limits.short_share),
        short_length=scope.read(lines.get("short_length"), scope.minutes, Limits.short_length),
        understaffing=scope.by_name(body, "limits.understaffing", _shortfall, scope.listed_skills),
        staff=scope.by_name(body, "limits.staff", values.integer, roles),
        at_work=scope.by_name(body, "limits.at_work", values.integer, roles),
        hours=scope.by_name(body, "limits.hours", hour_bounds, roles),
        mean_length=scope.by_name(body, "limits.mean_length", mean_length, roles),
        jobs_moved=scope.read(lines.get("jobs_moved"), values.integer, None),
        changes=scope.read(lines.get("changes"), count, None),
        new_shifts=scope.read(lines.get("new_shifts"), count, None),
        service=scope.by_name(others, "limits.service", _service, scope.listed_skills),
        service_each_day=scope.by_name(
            daily, f"limits.{SERVICE_EACH_DAY}", _service, scope.listed_skills, "service"
        ),
    )


def is_each_day(line: Statement) -> bool:
    return bool(line.node and line.node.find("each_day"))


def _service(node: Node) -> Fraction | None:
    if (share := values.share(node["share_value"])) == 1:
        raise wrong("no queue answers all its calls in time", node, "ask for less, such as 99%")
    return share or None


def _shortfall(node: Node) -> Shortfall | None:
    form = node["shortfall"]
    word = form.parts[-1]
    if word.text == "allowed":
        return None
    if word.text == "none":
        return Shortfall(Fraction())
    if word.find("PERCENT"):
        share = values.share(word)
        return Shortfall(share, is_share=share > 0)
    people = values.number(word, MAX_PEOPLE)
    if 0 < people < 1:
        meant = percent_text(people)
        message = f"{word.span.text} is not a number of people"
        raise wrong(message, word, f"did you mean {meant}?", meant)
    return Shortfall(Fraction(values.integer(word)))


def idle_limits(spec: Spec) -> Iterator[Diagnostic]:
    """Warns of a limit for one skill or role that tries to loosen the limit for all."""
    limits = spec.limits

    def idle(keyword: str, skill: str, general: Span) -> Diagnostic:
        return warning(
            f'"{keyword}" for "{skill}" has no effect: the limit for all is at least as tight',
            spec.spans[f"limits.{keyword}.{skill}"],
            'every line holds; to loosen one skill, give the tighter line a "for" too',
            [Label(general, "the limit for all")],
        )

    for keyword, most in (("staff", limits.staff), ("at_work", limits.at_work)):
        for skill in spec.role_names:
            if "" in most and skill in most and most[skill] > most[""]:
                yield idle(keyword, skill, spec.spans[f"limits.{keyword}"])
    if general := limits.understaffing.get(""):
        for skill in spec.skills:
            own = limits.understaffing.get(skill)
            is_written = f"limits.understaffing.{skill}" in spec.spans
            if is_written and (own is None or _is_as_tight(general, own)):
                yield idle("understaffing", skill, spec.spans["limits.understaffing"])


def _is_as_tight(one: Shortfall, other: Shortfall) -> bool:
    return not one.most or (one.is_share == other.is_share and one.most <= other.most)


def read_openings(statements: Sequence[Statement], scope: Scope) -> tuple[Opening, ...]:
    """Reads the `open` lines.

    Returns none if any has a mistake, since the others alone would close too many hours.
    """
    mistakes = len(scope.diagnostics)
    openings = []
    for _, node in nodes(statements, "open"):
        days = scope.days(node.find("on_days"))
        if stretch := scope.read(node, partial(_open_hours, scope), None):
            openings.append(Opening(days, stretch, node.span))
    is_sound = len(scope.diagnostics) == mistakes and "open" not in scope.faulty
    return tuple(openings) if is_sound else ()


def _open_hours(scope: Scope, node: Node) -> Stretch:
    times = node["time_range"]
    if len(times.parts) == 1:
        raise wrong("open hours need an end", times, "write a range, such as 09:00..18:00")
    return scope.stretch(node)
