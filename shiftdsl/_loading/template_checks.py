"""Finds templates that give too many shifts, or fewer than their writer meant."""

from collections.abc import Iterator

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text, end_clock
from shiftdsl._basics.diagnostics import Diagnostic, Label, error, warning
from shiftdsl._basics.limits import MAX_SHIFTS
from shiftdsl._basics.text import listed
from shiftdsl._language.spec import BreakRule, Spec, TemplateSpec
from shiftdsl._problem.shifts import count_shifts, frames, lengths_from

_BEARING_ON_BREAKS = {
    "start": "when its shifts start",
    "length": "how long its shifts are",
    "end": "when its shifts must end",
    "break_gap": "the least time between its breaks",
}


def check_templates(spec: Spec) -> Iterator[Diagnostic]:
    counts: dict[str, int] = {}
    for template in spec.templates:
        count, is_exact = count_shifts(template, spec, MAX_SHIFTS)
        counts[template.name] = count
        if sum(counts.values()) > MAX_SHIFTS:
            yield _too_many(spec, counts, is_exact)
            return
        if count:
            yield from _lost_lengths(template, spec)
            yield from _breaks_at_the_edges(template, spec.slot_minutes)
        else:
            yield _no_shifts(template, spec)


def _too_many(spec: Spec, counts: dict[str, int], is_exact: bool) -> Diagnostic:
    template = max(spec.templates, key=lambda template: counts.get(template.name, 0))
    count = counts[template.name]
    message = f'template "{template.name}" allows {"" if is_exact else "over "}{count:,} shifts'
    if count <= MAX_SHIFTS:
        message += f", and with the others over {sum(counts.values()) - 1:,}"
    ways = []
    if template.breaks:
        ways.append('give each break a window ("between 11:30..14:00", "not in first 2h")')
    if len(template.breaks) > 1:
        ways.append('raise "break_gap"')
    ways += ['add "every 1h" to "start" or "length"', "use a longer slot"]
    return error(f"{message}; the limit is {MAX_SHIFTS:,}", template.span, listed(ways, "or"))


def _no_shifts(template: TemplateSpec, spec: Spec) -> Diagnostic:
    longest = {
        start: lengths[-1]
        for start in template.starts
        if (lengths := lengths_from(template, start))
    }
    if not longest:
        first_end = end_clock(template.starts[0] + template.lengths[0])
        return warning(
            f'template "{template.name}" allows no shifts: the earliest would end at {first_end}',
            spec.spans[f"template.{template.name}.end"],
            f'make "end by" {first_end} or later, or start earlier, or allow a shorter length',
        )
    slot = spec.slot_minutes
    number = next(
        number
        for number in range(1, len(template.breaks) + 1)
        if all(least_length(template, s, slot, number) > most for s, most in longest.items())
    )
    reason, hint, keywords = _why_break_cannot_fit(template, number, longest, slot)
    related = [
        Label(span, _BEARING_ON_BREAKS[keyword])
        for keyword in keywords
        if (span := spec.spans.get(f"template.{template.name}.{keyword}"))
    ]
    which = f"break {number}" if len(template.breaks) > 1 else "the break"
    message = f'{which} of template "{template.name}" cannot fit: {reason}'
    return error(message, template.breaks[number - 1].span, hint, related)


def _why_break_cannot_fit(
    template: TemplateSpec, number: int, longest: dict[int, int], slot: int
) -> tuple[str, str, list[str]]:
    """The reason, a hint, and the first words of the lines that the break conflicts with."""
    rule = template.breaks[number - 1]
    needed = min(least_length(template, start, slot, number) for start in longest)
    most = max(longest.values())
    if between := rule.between:
        window = f"{clock(between.start)}..{end_clock(sum(between))}"
        if rule.lengths[0] > between.minutes:
            return f"it is longer than {window}", 'widen "between", or shorten the break', []
        if needed > DAY_MINUTES or needed <= most:
            after = f" after break {number - 1} and the gap" if number > 1 else ""
            hint = 'move or widen "between", loosen "not in", or change the starts'
            return f"no shift has room for it in {window}{after}", hint, ["start", "length", "end"]
    reason = (
        f"it needs a shift of {duration_text(needed)}, and the longest is {duration_text(most)}"
    )
    ways = ["allow longer shifts", "shorten the break"]
    keywords = ["length"]
    if most < template.lengths[-1]:
        keywords.append("end")
    if rule.not_in_first or rule.not_in_last:
        ways.append('loosen "not in"')
    if rule.between:
        ways.append('widen "between"')
    if number > 1:
        reason = f"with the break{'s' if number > 2 else ''} and gaps before it, {reason}"
        ways.append('lower "break_gap"')
        keywords.append("break_gap")
    return reason, listed(ways, "or"), keywords


def _lost_lengths(template: TemplateSpec, spec: Spec) -> Iterator[Diagnostic]:
    shortest = min(frame.minutes for frame in frames(template, spec))
    if shortest > template.lengths[0]:
        yield warning(
            f'template "{template.name}" has no shifts under {duration_text(shortest)}: '
            "its breaks do not fit in them",
            spec.spans[f"template.{template.name}.length"],
            "give the shorter shifts a template of their own",
        )


def _breaks_at_the_edges(template: TemplateSpec, slot: int) -> Iterator[Diagnostic]:
    if not template.breaks:
        return
    first, last = template.breaks[0], template.breaks[-1]
    if not first.between and earliest_offset(first, 0, 0, slot) == 0:
        hint = 'add "not in first 1h", or whatever must be worked before it'
        yield warning("this break may fall at the very start of a shift", first.span, hint)
    elif not last.between and not last.not_in_last:
        hint = 'add "not in last 1h", or whatever must be worked after it'
        yield warning("this break may fall at the very end of a shift", last.span, hint)


def earliest_offset(rule: BreakRule, start: int, after: int, slot: int) -> int | None:
    """The first offset on the grid, from `after` on, that keeps `not in first` and `between`."""
    offset = -(-max(after, rule.not_in_first) // slot) * slot
    if rule.between is None:
        return offset
    if rule.lengths[0] > rule.between.minutes:
        return None
    into = (start + offset - rule.between.start) % DAY_MINUTES
    return offset if into + rule.lengths[0] <= rule.between.minutes else offset + DAY_MINUTES - into


def least_length(template: TemplateSpec, start: int, slot: int, breaks: int | None = None) -> int:
    """The shortest shift from `start` that holds the first so many breaks; over 24h if none."""
    needed = after = 0
    for rule in template.breaks[:breaks]:
        offset = earliest_offset(rule, start, after, slot)
        if offset is None:
            return DAY_MINUTES + 1
        needed = max(needed, offset + rule.lengths[0] + rule.not_in_last)
        after = offset + rule.lengths[0] + template.break_gap
    return needed
