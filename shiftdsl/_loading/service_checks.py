"""Checks that each limit on service has calls to count, and that a solver can see its level."""

from collections.abc import Iterator

from shiftdsl._basics.diagnostics import Diagnostic, Span, error, warning
from shiftdsl._basics.limits import MAX_SERVICE_SLOTS
from shiftdsl._language.limits import SERVICE_EACH_DAY
from shiftdsl._language.spec import Spec

_ADD_CALLS = (
    "read its demand from a file with a block such as: calls { handle 3m; answer 80% in 20s }"
)


def check_service(spec: Spec) -> Iterator[Diagnostic]:
    with_calls = dict.fromkeys(source.skill for source in spec.calls)
    lines = {"service": spec.limits.service, SERVICE_EACH_DAY: spec.limits.service_each_day}
    limited: dict[str, Span] = {}
    for keyword, shares in lines.items():
        for name in shares:
            span = spec.spans[f"limits.{keyword}.{name}".rstrip(".")]
            if not (skills := [skill for skill in with_calls if name in ("", skill)]):
                whose = f'"{name}" has none' if name else "no skill has any"
                yield error(f'"service" needs calls, and {whose}', span, _ADD_CALLS)
            limited |= dict.fromkeys(skills, span)
    shared = {k for role in spec.roles if spec.covered_by(role)[1:] for k in spec.covered_by(role)}
    for skill, span in limited.items():
        if any(job.skill == skill and (job.earlier or job.later) for job in spec.jobs):
            hint = "give those jobs a skill of their own, which a role can cover too"
            yield error(f'"{skill}" has both a limit on service and jobs that may move', span, hint)
        if skill in shared and not spec.weights.under[skill]:
            message = f'with "under 0", people who could help "{skill}" may never be put there'
            yield warning(message, span, "roles follow the weights, so give it an under above 0")
    sources = (source for source in spec.calls if source.skill in limited)
    slots = sum(sum(map(bool, own.counts)) for each in sources for own in each.traffic.values())
    if slots > MAX_SERVICE_SLOTS:
        hint = f"the limit is {MAX_SERVICE_SLOTS:,}: use fewer dates, or a longer slot"
        yield error(f'"service" counts {slots:,} slots with calls', span, hint)
