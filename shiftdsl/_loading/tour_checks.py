"""Finds `works` lines that cannot be kept, and hours that seem meant for one person on a tour."""

from collections.abc import Collection, Iterator

from shiftdsl._basics.diagnostics import Diagnostic, Label, error, warning
from shiftdsl._basics.text import counted
from shiftdsl._language.spec import Spec, TemplateSpec
from shiftdsl._problem.shifts import frames


def check_tours(spec: Spec) -> Iterator[Diagnostic]:
    for template in spec.templates:
        if template.works and (mistake := _too_many_days(template, template.works, spec)):
            yield mistake
        if template.works:
            yield from _hours_of_one_person(template, template.works, spec)


def _hours_of_one_person(template: TemplateSpec, works: int, spec: Spec) -> Iterator[Diagnostic]:
    """Warns of a most on everyone's hours that leaves no room for a second person."""
    key, roles = f"template.{template.name}", template.skills
    lines = {f"{key}.hours": template.hours}
    lines |= {f"limits.hours.{r}".rstrip("."): spec.limits.hours.get(r) for r in ("", *roles)}
    length = min(template.lengths, default=0)
    unpaid = sum(min(rule.lengths) for rule in template.breaks_of(length) if not rule.is_paid)
    for line, bounds in lines.items():
        if bounds and bounds.most and bounds.most < 2 * works * (length - unpaid):
            yield warning(
                f'these are the hours of all people together, so template "{template.name}" can '
                "hire one person at most",
                spec.spans.get(line, template.span),
                'for one person\'s week, set "works" and "length"',
                [Label(spec.spans[f"{key}.works"], "each person's days")],
            )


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
    # From the widest cause to the narrowest: the sets of days, and how to speak of them.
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
    """Round the end of the cycle too."""
    longest = run = 0
    for day in range(2 * cycle):
        run = run + 1 if day % cycle in days else 0
        longest = max(longest, run)
    return min(longest, cycle)
