"""Finds `--set` values that cannot change the result."""

from collections.abc import Iterator

from shiftdsl._basics.diagnostics import Diagnostic, warning
from shiftdsl._language.scope import nodes
from shiftdsl._language.setting_lines import Statements, key_span
from shiftdsl._language.spec import Spec


def idle_settings(spec: Spec, statements: Statements) -> Iterator[Diagnostic]:
    for key, value in spec.settings.items():
        if reason := _why_idle(key, spec, statements):
            yield warning(f"setting {key} has no effect", key_span(key, value), reason)


def _why_idle(key: str, spec: Spec, statements: Statements) -> str | None:
    peak_lines = [{line.keyword for line in peak.body} for peak, _ in nodes(statements, "peak")]
    limits = spec.limits
    match key.split("."):
        case ["weights", "move"] if not peak_lines and not spec.backlogs:
            return "the spec has no peaks and no backlog"
        case ["weights", "job"] | ["limits", "jobs_moved"] if not (spec.jobs or spec.job_files):
            return "the spec has no jobs"
        case ["smoothing", _] if not peak_lines:
            return "the spec has no peaks"
        case ["smoothing", "reach"] if all(lines & {"reach", "into"} for lines in peak_lines):
            return 'every peak has its own "reach" or "into"; try peak.SKILL.reach'
        case ["smoothing", "share"] if all("share" in lines for lines in peak_lines):
            return 'every peak has its own "share"; try peak.SKILL.share'
        case ["weights", *_, "under"] if not limits.understaffing_allowed:
            return 'the spec has "understaffing none"'
        case ["weights", "over" | "under" as keyword] if all(
            f"weights.{skill}.{keyword}" in spec.spans for skill in spec.skills
        ):
            return f'every skill has its own "{keyword}"; try weights.SKILL.{keyword}'
        case ["limits", "short_length"] if limits.short_share == 1:
            return "limits.short_share is 100%"
        case ["limits", "short_share"] if all(
            template.lengths[0] > limits.short_length for template in spec.templates
        ):
            return "no template has a short shift"
        case ["template", name, "cost"] if all(
            set(template.skills) <= set(template.cost_for)
            for template in spec.templates
            if template.name == name
        ):
            return f'everyone has a "cost" of their own; try template.{name}.cost.ROLE'
        case ["template", name, "break_gap"] if all(
            len(template.breaks) < 2 for template in spec.templates if template.name == name
        ):
            return "the template has fewer than two breaks"
    return None
