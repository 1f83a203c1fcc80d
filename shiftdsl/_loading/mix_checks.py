"""Finds shares and mean lengths that no mix of shifts can meet.

The empty plan meets them all, so a solver would call it optimal and not say why.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.diagnostics import Diagnostic, Label, Span, error
from shiftdsl._basics.text import listed, percent_text
from shiftdsl._language.spec import Bounds, Spec, TemplateSpec
from shiftdsl._loading.backlog_checks import useful_slots
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.shifts import Frame, frames


class _Supply(NamedTuple):
    """The shifts and days that a template offers."""

    template: TemplateSpec
    frames: list[Frame]
    days: set[int]  # on which someone may work it


class _Part(NamedTuple):
    """The share of a total that a template may have."""

    supply: _Supply
    least: Fraction
    most: Fraction
    line: Span | None


def check_mix(spec: Spec) -> Iterator[Diagnostic]:
    has_shares = any(template.staff_share or template.hours_share for template in spec.templates)
    if not has_shares and not spec.limits.mean_length:
        return
    supplies = [_supply(template, spec) for template in spec.templates]
    mistakes = list(_check_shares(supplies, spec))
    yield from mistakes or _check_mean_lengths(supplies, spec)


def _supply(template: TemplateSpec, spec: Spec) -> _Supply:
    totals = (template.staff_share, template.hours, template.hours_share)
    is_off = template.most_staff == 0 or any(bounds and bounds.most == 0 for bounds in totals)
    found = [] if is_off else list(frames(template, spec))
    return _Supply(template, found, set().union(*{frame.days for frame in found}))


def _part(
    supply: _Supply, keyword: str, bounds: Bounds | None, has_shifts: bool, spec: Spec
) -> _Part:
    least, most = bounds or Bounds(Fraction(), None)
    most = Fraction(1) if most is None else most
    line = spec.spans.get(f"template.{supply.template.name}.{keyword}.share")
    return _Part(supply, least, most if has_shifts else Fraction(), line)


def _staff_parts(supplies: Sequence[_Supply], day: int, spec: Spec) -> list[_Part]:
    return [
        _part(each, "staff", each.template.staff_share, day in each.days, spec)
        for each in supplies
        if day in each.template.days
    ]


def _check_shares(supplies: Sequence[_Supply], spec: Spec) -> Iterator[Diagnostic]:
    days_of: dict[tuple[str, str, tuple[Span, ...]], list[int]] = {}
    for day in spec.calendar.working_days:
        conflict = _conflict(_staff_parts(supplies, day, spec))
        if conflict and _meets_demand(supplies, day, spec):
            days_of.setdefault(conflict, []).append(day)
    for conflict, days in days_of.items():
        is_always = len(days) == len(spec.calendar.working_days)
        when = "" if is_always else f" on {listed(spec.days[day] for day in days)}"
        yield _share_error(f'the shares of "staff" cannot all hold{when}', *conflict)
    parts = [_part(s, "hours", s.template.hours_share, bool(s.days), spec) for s in supplies]
    if conflict := _conflict(parts):
        yield _share_error('the shares of "hours" cannot all hold', *conflict)


def _conflict(parts: Sequence[_Part]) -> tuple[str, str, tuple[Span, ...]] | None:
    """Returns a reason, a hint and the lines at fault if the shares cannot add up to 100%."""
    if not any(part.most for part in parts):
        return None
    for part in parts:
        if part.line and part.least > part.most:
            reason = f'template "{part.supply.template.name}" has no shift for anyone to work'
            return reason, 'check its "on", its other limits and the open hours', (part.line,)
    if (least := sum(part.least for part in parts)) > 1:
        lines = tuple(part.line for part in parts if part.line and part.least)
        reason = f"together they ask for at least {percent_text(least)}"
        return reason, f"lower them by {percent_text(least - 1)} in all", lines
    if (most := sum(part.most for part in parts)) < 1:
        lines = tuple(part.line for part in parts if part.line and part.most)
        reason = f"they allow at most {percent_text(most)}, and no template takes the rest"
        return reason, f"raise them by {percent_text(1 - most)} in all, or add a template", lines
    return None


def _share_error(message: str, reason: str, hint: str, lines: Sequence[Span]) -> Diagnostic:
    others = [Label(line, "another share") for line in lines[:-1]]
    return error(f"{message}: {reason}", lines[-1], hint, others)


def _meets_demand(supplies: Sequence[_Supply], day: int, spec: Spec) -> bool:
    """Whether any shift on a day spans some demand. If not, staffing nobody that day is right."""
    times = {(f.start, f.minutes) for each in supplies for f in each.frames if day in f.days}
    slots = set().union(*(spec.calendar.slots(day, *each) for each in dict(sorted(times)).items()))
    return any(not slots.isdisjoint(useful) for useful in useful_slots(spec).values())


def _check_mean_lengths(supplies: Sequence[_Supply], spec: Spec) -> Iterator[Diagnostic]:
    if not spec.limits.mean_length:
        return
    worked = {each.template.name: _worked_minutes(each.frames) for each in supplies if each.days}
    for role, (least, most) in spec.limits.mean_length.items():
        own = [s.template for s in supplies if s.days and (not role or role in s.template.skills)]
        means = [Fraction(minutes) for template in own for minutes in worked[template.name]]
        lines = {f"template.{template.name}.length": "the lengths" for template in own}
        if not role:
            days = (_staff_parts(supplies, day, spec) for day in spec.calendar.working_days)
            means = [mean for parts in days for mean in _extreme_means(parts, worked)]
            lines |= {f"template.{t.name}.staff.share": "a share" for t in own if t.staff_share}
        if not means:
            continue
        if least > max(means):
            reach = f"at most {duration_text(floor(max(means)))}"
            hint = "lower it, or allow more work on longer shifts"
        elif most is not None and most < min(means):
            reach = f"at least {duration_text(ceil(min(means)))}"
            hint = "raise it, or allow more work on shorter shifts"
        else:
            continue
        whose = f' for "{role}"' if role else ""
        yield error(
            f"no mix of shifts has this mean length{whose}: without breaks, the mean is {reach}",
            spec.spans[f"limits.mean_length.{role}".rstrip(".")],
            hint,
            [Label(spec.spans[key], meaning) for key, meaning in lines.items()],
        )


def _worked_minutes(found: Sequence[Frame]) -> tuple[int, int]:
    """Returns the fewest and the most minutes worked in any duty of these frames."""
    minutes = set()
    for length, breaks, is_staggered in {(f.minutes, f.breaks, f.is_staggered) for f in found}:
        if is_staggered:
            minutes.add(length - sum(window.minutes for window in breaks.stagger().windows))
        else:
            minutes.update(Shift(0, length, each).worked_minutes for each in breaks.patterns())
    return min(minutes), max(minutes)


def _extreme_means(parts: Sequence[_Part], worked: dict[str, tuple[int, int]]) -> list[Fraction]:
    """Returns the lowest and the highest mean length that one day's shares allow.

    Each template gets its least share, and the rest goes to the shortest or the longest shifts
    that may take it.
    """
    usable = [(worked[part.supply.template.name], part) for part in parts if part.most]
    if not usable or _conflict(parts):
        return []
    means = []
    for end in (0, 1):
        mean, rest = Fraction(), 1 - sum((part.least for part in parts), Fraction())
        choices = sorted((ends[end], part.least, part.most) for ends, part in usable)
        for minutes, least, most in reversed(choices) if end else choices:
            more = min(rest, most - least)
            mean += minutes * (least + more)
            rest -= more
        means.append(mean)
    return means
