"""Gathers a spec's jobs, checks them, and adds them to its demand as first planned."""

from collections import Counter
from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from operator import add
from typing import TYPE_CHECKING

from shiftdsl._basics.diagnostics import Diagnostic, Label, error, has_errors, warning
from shiftdsl._basics.limits import MAX_JOB_STARTS, MAX_JOBS, MAX_PEOPLE
from shiftdsl._basics.text import closest, listed, quoted
from shiftdsl._language.spec import JobSpec, Spec
from shiftdsl._problem.build import lowered_job
from shiftdsl._problem.jobs import job_work

if TYPE_CHECKING:
    from shiftdsl._demand.reading import Reading

UNCOVERED_HINT = 'widen a template, or let the job move further with "earlier" or "later"'
_MOST_NAMED = 8
_LONGEST_USUAL = 16 * 60


def with_jobs(spec: Spec, diagnostics: list[Diagnostic]) -> tuple[Spec, tuple["Reading", ...]]:
    readings: list[Reading] = []
    if spec.job_files:
        from shiftdsl._demand.files import read_job_files

        for jobs, reading in read_job_files(spec.job_files, spec.calendar):
            spec = replace(spec, jobs=(*spec.jobs, *jobs))
            readings.append(reading)
            diagnostics += reading.diagnostics
    faults = [*_namesakes(spec), *_excess(spec)]
    diagnostics += faults
    if not spec.jobs or has_errors(faults):
        return spec, tuple(readings)
    lowered = [lowered_job(job, spec) for job in spec.jobs]
    curves = job_work(lowered, len(spec.skills), spec.calendar)
    work = {skill: tuple(curve) for skill, curve in zip(spec.skills, curves, strict=True)}

    def with_work(demand: Mapping[str, tuple[int, ...]]) -> dict[str, tuple[int, ...]]:
        return {skill: tuple(map(add, own, work[skill])) for skill, own in demand.items()}

    scenarios = {name: with_work(demand) for name, demand in spec.scenarios.items()}
    spec = replace(spec, demand=with_work(spec.demand), scenarios=scenarios, job_work=work)
    if max(map(max, spec.demand.values())) > MAX_PEOPLE:
        message = f"the jobs need more than the limit of {MAX_PEOPLE:,} people at once"
        diagnostics.append(error(message, spec.jobs[0].span, "check their people"))
    return spec, tuple(readings)


def _namesakes(spec: Spec) -> Iterator[Diagnostic]:
    first: dict[str, JobSpec] = {}
    for job in spec.jobs:
        if (other := first.setdefault(job.name, job)) is not job:
            hint = 'give each its own name; for one job on several days, write "on mon, thu"'
            labels = [Label(other.span, "the other job")]
            yield error(f"two jobs are called {quoted(job.name)}", job.span, hint, labels)


def _excess(spec: Spec) -> Iterator[Diagnostic]:
    starts = sum((job.earlier + job.later + 1) * len(job.days) for job in spec.jobs)
    if len(spec.jobs) > MAX_JOBS:
        message, hint = f"{len(spec.jobs):,} jobs are too many", f"the limit is {MAX_JOBS:,}"
        yield error(message, spec.jobs[MAX_JOBS].span, hint)
    elif starts > MAX_JOB_STARTS:
        hint = f"the limit is {MAX_JOB_STARTS:,}: let them move less far, or use a longer slot"
        message = f"the jobs have {starts:,} possible starts, over all their days"
        yield error(message, spec.jobs[-1].span, hint)


def slots_within_reach(spec: Spec) -> dict[str, set[int]]:
    """Returns, for each skill, the slots in which some of its jobs may be under way."""
    reached: dict[str, set[int]] = {skill: set() for skill in spec.skills}
    for job in spec.jobs:
        reached[job.skill].update(lowered_job(job, spec).reach(spec.calendar))
    return reached


def uncovered_jobs(spec: Spec, covered: Mapping[str, Set[int]]) -> list[JobSpec]:
    """Returns the jobs that no shifts can cover in full, at any of their starts."""

    def fits(job: JobSpec) -> bool:
        own = lowered_job(job, spec)
        return any(covered[job.skill] >= {*own.slots(spec.calendar, move)} for move in own.moves)

    return [job for job in spec.jobs if not fits(job)]


def check_jobs(spec: Spec, covered: Mapping[str, Set[int]]) -> Iterator[Diagnostic]:
    if jobs := uncovered_jobs(spec, covered):
        is_backwards = jobs[0].stretch.minutes > _LONGEST_USUAL
        hint = "an end before the start is on the next day" if is_backwards else UNCOVERED_HINT
        yield warning(uncovered_text(jobs), jobs[0].span, hint)
    yield from _mistyped_skills(spec)


def _mistyped_skills(spec: Spec) -> Iterator[Diagnostic]:
    """Without a `skills` line, a slip in one job's skill would make a new skill."""
    counts = Counter(job.skill for job in spec.jobs)
    for job in spec.jobs if "skills" not in spec.spans else ():
        if counts[job.skill] == 1 and f"demand.{job.skill}" not in spec.spans:
            earlier = spec.skills[: spec.skills.index(job.skill)]
            if meant := closest(job.skill, earlier):
                hint = f'did you mean "{meant}"? If not, list both in a "skills" line'
                yield warning(f'only this job has the skill "{job.skill}"', job.span, hint)


def uncovered_text(jobs: list[JobSpec]) -> str:
    names = listed((quoted(job.name) for job in jobs), most=_MOST_NAMED)
    text = f"no shift covers all of {'jobs' if jobs[1:] else 'job'} {names}"
    if any(job.earlier or job.later for job in jobs):
        text += f", at any of {'their' if jobs[1:] else 'its'} starts"
    return text
