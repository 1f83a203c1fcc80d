"""Hover text for the word under the pointer: its meaning, and figures derived from the spec."""

from collections.abc import Iterator
from itertools import islice

from lsprotocol import types as lsp

from shiftdsl._basics.calendar import clock, duration_text, end_clock
from shiftdsl._basics.diagnostics import Span, has_errors
from shiftdsl._basics.limits import MAX_SHIFTS
from shiftdsl._basics.text import counted, listed, number_text, percent_text
from shiftdsl._editor.buffer import Buffer, Place, whole_span
from shiftdsl._editor.glossary import explanation
from shiftdsl._editor.skills import GIVING_WORK
from shiftdsl._language import values
from shiftdsl._language.parser import Statement
from shiftdsl._language.spec import BacklogSpec, PeakSpec, Spec
from shiftdsl._loading.analysis import Analysis
from shiftdsl._loading.demand_checks import busiest_scenario
from shiftdsl._problem.build import daily_peak
from shiftdsl._problem.shifts import count_shifts, frames

_MOST_DAYS = 7


def hover(buffer: Buffer, offset: int) -> lsp.Hover | None:
    place = buffer.place_at(offset)
    if place is None:
        return None
    paragraphs = list(_facts(place, buffer.analysis)) if buffer.analysis else []
    if place.role == "keyword":
        is_first = place.word is place.statement.words[0]
        first_word = None if is_first else place.statement.keyword
        meaning = explanation(place.word.text, place.context, first_word)
        paragraphs.insert(0, f"`{place.word.text}`: {meaning}")
    if not paragraphs:
        return None
    contents = lsp.MarkupContent(lsp.MarkupKind.Markdown, "\n\n".join(paragraphs))
    return lsp.Hover(contents, buffer.range(place.word.span))


def _facts(place: Place, analysis: Analysis) -> Iterator[str]:
    outermost = place.outermost
    kind = outermost.node.kind if outermost.node else None
    if kind == "peak":
        yield from _peak_facts(outermost, analysis)
    elif place.role == "skill":
        yield from _skill_facts(place.name, analysis)
    elif kind == "job":
        yield from _job_facts(outermost, analysis.spec)
    elif kind == "template":
        yield _template_facts(outermost, analysis.spec)
    elif kind == "demand" and place.blocks:
        yield from _value_facts(place, analysis)


def _job_facts(statement: Statement, spec: Spec) -> Iterator[str]:
    for job in (job for job in spec.jobs if job.span.start == statement.span.start):
        start, slot = job.stretch.start, spec.slot_minutes
        starts = _range(clock(start - job.earlier * slot), clock(start + job.later * slot))
        yield f"This job starts at {starts}, with {counted(job.people, 'person', 'people')}."


def _template_facts(statement: Statement, spec: Spec) -> str:
    span = statement.words[1].span
    template = next((found for found in spec.templates if found.span == span), None)
    if template is None:
        return "Its shifts are counted once the errors are mended."
    count, is_exact = count_shifts(template, spec, MAX_SHIFTS)
    amount = f"{'' if is_exact else 'at least '}**{counted(count, 'shift')}**"
    times = [(each.start, each.minutes) for each in islice(frames(template, spec), MAX_SHIFTS)]
    if not times:
        return f"Template `{template.name}` allows {amount}."
    starts, lengths = zip(*times, strict=True)
    shortest, longest = min(lengths), max(lengths)
    return (
        f"Template `{template.name}` allows {amount}, "
        f"which start at {_range(clock(starts[0]), clock(starts[-1]))} "
        f"and last {_range(duration_text(shortest), duration_text(longest))}."
    )


def _range(first: str, last: str) -> str:
    return first if first == last else f"{first}..{last}"


def _peak_facts(statement: Statement, analysis: Analysis) -> Iterator[str]:
    spec = analysis.spec
    peak = next((found for found in spec.peaks if found.span.start == statement.span.start), None)
    if peak is None or peak.skill not in spec.demand or not _demand_is_sound(analysis, "smoothing"):
        yield "Its budget and window are shown once the errors are mended."
        return
    where = ", in the scenario where it is highest" if spec.scenarios else ""
    yield f"Up to {percent_text(peak.share)} of this peak of `{peak.skill}` may move{where}:"
    days = [f"- {_day_of_peak(peak, day, spec)}" for day in peak.days[:_MOST_DAYS]]
    if len(peak.days) > _MOST_DAYS:
        days.append(f"- and {counted(len(peak.days) - _MOST_DAYS, 'more day')}")
    yield "\n".join(days)


def _day_of_peak(peak: PeakSpec, day: int, spec: Spec) -> str:
    spec = busiest_scenario(peak, day, spec)
    daily = daily_peak(peak, day, spec)
    demand = sum(map(spec.divisible_demand(peak.skill).__getitem__, daily.slots))
    window = spec.calendar.stretches_text(daily.window) or "empty"
    return f"**budget {daily.budget:,}** of a demand of {demand:,}; window {window}"


def _skill_facts(skill: str, analysis: Analysis) -> Iterator[str]:
    spec = analysis.spec
    if spec.roles.get(skill):
        covered = listed((f"`{name}`" for name in spec.covered_by(skill)), "or")
        yield f"In each slot, a person of role `{skill}` covers {covered}."
    if skill not in spec.demand:
        return
    demand = spec.demand[skill]
    if not _demand_is_sound(analysis):
        yield f"Skill `{skill}`. Its demand is shown once the errors are mended."
    elif most := max(demand):
        hours = number_text(round(sum(demand) * spec.slot_minutes / 60, 2))
        people, busiest = counted(most, "person", "people"), demand.index(most)
        yield (
            f"Skill `{skill}` needs {hours} hours of work, and at most {people}, "
            f"at {spec.calendar.slot_text(busiest)}."
        )
        if any(own[skill] != demand for own in spec.scenarios.values()):
            highest = max(max(own[skill]) for own in spec.scenarios.values())
            yield (
                f"That is the mean of {len(spec.scenarios)} scenarios, rounded up. "
                f"The highest needs {counted(highest, 'person', 'people')}."
            )
        yield from (_backlog_facts(each) for each in spec.backlogs if each.skill == skill)
    else:
        yield f"Skill `{skill}` has no demand."


def _backlog_facts(backlog: BacklogSpec) -> str:
    within = [] if backlog.within is None else [f"within {duration_text(backlog.within)}"]
    by = [] if backlog.by is None else [f"by {end_clock(backlog.by)}"]
    return f"Its work may wait, and is to be done {listed([*within, *by])}."


def _value_facts(place: Place, analysis: Analysis) -> Iterator[str]:
    """Describes the slot that a value is for, in a demand row that lists several values."""
    row = place.statement.node
    if row is None or len(row["time_range"].parts) > 1 or not _demand_is_sound(analysis):
        return
    if index := place.statement.words.index(place.word):
        slot = analysis.spec.slot_minutes
        start = values.time(row["TIME"], slot) + (index - 1) * slot
        people = counted(values.integer(row.parts[index]), "person", "people")
        yield f"{people} at {clock(start)}..{end_clock(start + slot)}."


def _demand_is_sound(analysis: Analysis, *also: str) -> bool:
    """Whether no error touches the demand, so that figures from it can be trusted."""
    statements = analysis.document.statements
    if analysis.document.is_cut_short or not all(statement.node for statement in statements):
        return False
    keywords = ("slot", "days", "skills", *GIVING_WORK, *also)
    spans = [whole_span(statement) for statement in statements if statement.keyword in keywords]
    return not has_errors(
        diagnostic
        for diagnostic in analysis.diagnostics
        if diagnostic.span and any(_contains(span, diagnostic.span) for span in spans)
    )


def _contains(outer: Span, inner: Span) -> bool:
    # A diagnostic about the entire spec has an empty span at offset 0, and is in no statement.
    return inner.end > 0 and outer.start <= inner.start <= outer.end
