"""Finds templates that give too many shifts, or fewer than their writer meant."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.diagnostics import Diagnostic, error, warning
from shiftdsl._basics.limits import MAX_SHIFTS
from shiftdsl._basics.text import listed
from shiftdsl._language.spec import BreakRule, Spec, TemplateSpec
from shiftdsl._loading.misfits import Misfit, Rules, why_no_shifts
from shiftdsl._problem.shifts import Frame, count_shifts, frames


def check_templates(spec: Spec) -> Iterator[Diagnostic]:
    counts: dict[str, int] = {}
    for template in spec.templates:
        count, is_exact = count_shifts(template, spec, MAX_SHIFTS)
        counts[template.name] = count
        if sum(counts.values()) > MAX_SHIFTS:
            yield _too_many(spec, counts, is_exact)
            return
        if not count:
            yield why_no_shifts(Rules(template, spec))
        elif template.breaks or template.longest_stretch:
            found = list(frames(template, spec))
            yield from _lost_lengths(Rules(template, spec), {frame.minutes for frame in found})
            yield from _breaks_at_the_edges(template, found, spec.slot_minutes)
        if template.is_staggered and not template.breaks:
            yield warning(
                f'template "{template.name}" has no break to stagger',
                spec.spans[f"template.{template.name}.breaks"],
                'add a line such as "break 30m not in first 2h or last 2h", or remove this one',
            )


def _too_many(spec: Spec, counts: dict[str, int], is_exact: bool) -> Diagnostic:
    template = max(spec.templates, key=lambda template: counts.get(template.name, 0))
    count = counts[template.name]
    message = f'template "{template.name}" allows {"" if is_exact else "over "}{count:,} shifts'
    if count <= MAX_SHIFTS:
        message += f", and with the others over {sum(counts.values()) - 1:,}"
    ways = []
    if template.breaks and not template.is_staggered:
        if all(len(rule.lengths) == 1 for rule in template.breaks):
            ways.append('add "breaks staggered"')
        ways.append('give each break a window ("between 11:30..14:00", "not in first 2h")')
        if len(template.breaks) > 1:
            ways.append('raise "break_gap"')
    ways += ['add "every 1h" to "start" or "length"', "use a longer slot"]
    return error(f"{message}; the limit is {MAX_SHIFTS:,}", template.span, listed(ways, "or"))


def _lost_lengths(rules: Rules, kept: set[int]) -> Iterator[Diagnostic]:
    """Lengths that only the rules on breaks take away."""
    template, spec = rules
    if len(kept) == len(template.lengths):
        return
    possible = sorted(rules.without_breaks().lengths())
    for is_kept, run in groupby(possible, kept.__contains__):
        if is_kept:
            continue
        lost = list(run)
        misfit = Misfit(rules.changed(lengths=range(lost[0], lost[0] + 1)))
        if lost[0] == possible[0]:
            which, those = f"under {duration_text(min(kept))}", "the shorter shifts"
        elif lost[-1] == possible[-1]:
            which, those = f"over {duration_text(max(kept))}", "the longer shifts"
        else:
            ends = dict.fromkeys(map(duration_text, (lost[0], lost[-1])))
            which, those = f"of {'..'.join(ends)}", "those shifts"
        reason = "its breaks do not fit in them"
        if misfit.is_about_stretch:
            reason = 'they cannot keep "longest_stretch"'
        span = spec.spans[f"template.{template.name}.length"]
        yield warning(
            f'template "{template.name}" has no shifts {which}: {reason}',
            span,
            f"give {those} a template of their own",
            [label for label in misfit.labels() if label.span != span],
        )


def _breaks_at_the_edges(
    template: TemplateSpec, found: Sequence[Frame], slot: int
) -> Iterator[Diagnostic]:
    early: list[BreakRule] = []
    late: list[BreakRule] = []
    for length, breaks in dict.fromkeys((frame.minutes, frame.breaks) for frame in found):
        if rules := template.breaks_of(length):
            if breaks.earliest_start(0) == 0:
                early.append(rules[0])
            if breaks.latest_end(-1) > length - slot and not rules[-1].not_in_last:
                late.append(rules[-1])
    # A break with a time of day falls where its writer put it.
    if rule := next((rule for rule in early if not rule.follows_clock), None):
        hint = 'add "not in first 1h", or whatever must be worked before it'
        yield warning("this break may fall at the very start of a shift", rule.span, hint)
    elif rule := next((rule for rule in late if not rule.follows_clock), None):
        hint = 'add "not in last 1h", or whatever must be worked after it'
        yield warning("this break may fall at the very end of a shift", rule.span, hint)
