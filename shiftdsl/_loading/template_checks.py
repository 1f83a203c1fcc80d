"""Finds templates whose shifts or tours cannot be what the user meant."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from shiftdsl._basics.calendar import LONGEST_WEEK_HOURS, duration_text
from shiftdsl._basics.diagnostics import Diagnostic, Label, error, warning
from shiftdsl._basics.limits import MAX_SHIFTS
from shiftdsl._basics.text import counted, listed
from shiftdsl._language.spec import BreakRule, Spec, TemplateSpec
from shiftdsl._loading.template_conflicts import Rules, TemplateConflict, why_no_shifts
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
    """Warns of shift lengths that are ruled out only by the rules on breaks."""
    template, spec = rules
    if len(kept) == len(template.lengths):
        return
    possible = sorted(rules.without_breaks().lengths())
    for is_kept, run in groupby(possible, kept.__contains__):
        if is_kept:
            continue
        lost = list(run)
        conflict = TemplateConflict(rules.changed(lengths=range(lost[0], lost[0] + 1)))
        if lost[0] == possible[0]:
            which, those = f"under {duration_text(min(kept))}", "the shorter shifts"
        elif lost[-1] == possible[-1]:
            which, those = f"over {duration_text(max(kept))}", "the longer shifts"
        else:
            ends = dict.fromkeys(map(duration_text, (lost[0], lost[-1])))
            which, those = f"of {'..'.join(ends)}", "those shifts"
        reason = "its breaks do not fit in them"
        if conflict.is_about_stretch:
            reason = 'they cannot keep "longest_stretch"'
        span = spec.spans[f"template.{template.name}.length"]
        yield warning(
            f'template "{template.name}" has no shifts {which}: {reason}',
            span,
            f"give {those} a template of their own",
            [label for label in conflict.labels() if label.span != span],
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
    # A break with a time of day was put there on purpose, so it gets no warning.
    if rule := next((rule for rule in early if not rule.follows_clock), None):
        hint = 'add "not in first 1h", or whatever must be worked before it'
        yield warning("this break may fall at the very start of a shift", rule.span, hint)
    elif rule := next((rule for rule in late if not rule.follows_clock), None):
        hint = 'add "not in last 1h", or whatever must be worked after it'
        yield warning("this break may fall at the very end of a shift", rule.span, hint)


def check_tours(spec: Spec) -> Iterator[Diagnostic]:
    for template in spec.templates:
        if template.works and (mistake := _too_many_days(template, template.works, spec)):
            yield mistake
        if template.works:
            yield from _hours_of_one_person(template, template.works, spec)


def _hours_of_one_person(template: TemplateSpec, works: int, spec: Spec) -> Iterator[Diagnostic]:
    """Warns of a limit on total hours that is so low that it may be meant for one person."""
    key = f"template.{template.name}"
    # With several roles, a limit on one of them leaves the others free to hire.
    roles = template.skills if len(template.skills) == 1 else ()
    lines = {f"{key}.hours": template.hours}
    lines |= {f"limits.hours.{r}".rstrip("."): spec.limits.hours.get(r) for r in ("", *roles)}
    tours = [works * _least_paid_minutes(template, length) for length in template.lengths]
    for line, bounds in lines.items():
        if not (bounds and bounds.most and min(tours, default=0) > 0):
            continue
        is_one_week = spec.calendar.is_week and bounds.most <= LONGEST_WEEK_HOURS * 60
        if is_one_week or bounds.most < 2 * max(tours):
            people = bounds.most // min(tours)
            hired = f"{counted(people, 'person', 'people')} at most" if people else "nobody"
            yield warning(
                f'these are the hours of all people together, so template "{template.name}" can '
                f"hire {hired}",
                spec.spans.get(line, template.span),
                'for one person\'s week, set "works" and "length"',
                [Label(spec.spans[f"{key}.works"], "each person's days")],
            )


def _least_paid_minutes(template: TemplateSpec, length: int) -> int:
    return length - sum(max(r.lengths) for r in template.breaks_of(length) if not r.is_paid)


def _too_many_days(template: TemplateSpec, works: int, spec: Spec) -> Diagnostic | None:
    key, cycle = f"template.{template.name}", len(spec.days)
    span = spec.spans[f"{key}.works"]
    if cycle == 1:
        hint = 'plan a week with "days mon..sun", or remove this line'
        return error('"works" needs several days, and this spec has one', span, hint)

    def line(name: str, meaning: str) -> list[Label]:
        return [Label(spec.spans[name], meaning)] if name in spec.spans else []

    on, days = line(f"{key}.on", "its days"), line("days", "the spec's days")
    openings = [Label(opening.span, "the open hours") for opening in spec.openings]
    open_days = {frame.days for frame in frames(template, spec)}
    # The possible causes, widest first. Each has its sets of days, wording, hint and labels.
    causes: list[tuple[Collection[tuple[int, ...]], str, str, list[Label]]] = [
        ([spec.calendar.working_days], "the spec has", 'add days to "days"', days),
        ([template.days], '"on" allows', 'add days to "on"', on),
        (open_days, "the open hours allow one shift on", 'widen "open"', on + openings),
    ]
    in_a_row = " in a row" if template.works_in_a_row else ""
    for choices, cause, way, related in causes:
        counts = (_longest_run(each, cycle) if in_a_row else len(each) for each in choices)
        most = max(counts, default=works)
        if most < works:
            message = (
                f'the people of template "{template.name}" cannot work {works} days{in_a_row}: '
                f"{cause} only {counted(most, 'day')}{in_a_row}"
            )
            hint = f'write "works {counted(most, "day")}{in_a_row}" or fewer'
            if most < cycle or not spec.calendar.is_week:
                hint += f", or {way}"
            return error(message, span, hint, related)
    return None


def _longest_run(days: Collection[int], cycle: int) -> int:
    """Returns the length of the longest run of consecutive days, wrapping round the cycle."""
    longest = run = 0
    for day in range(2 * cycle):
        run = run + 1 if day % cycle in days else 0
        longest = max(longest, run)
    return min(longest, cycle)
