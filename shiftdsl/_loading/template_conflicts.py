"""Explains why a template gives no shifts, by a minimal set of its rules that allows none.

Each rule is lifted in turn, and stays lifted if there is still no shift. What is left is a
conflict: without any one of those rules, the others could be met.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text, end_clock
from shiftdsl._basics.diagnostics import Diagnostic, Label, error, warning
from shiftdsl._basics.text import listed
from shiftdsl._language.spec import BreakRule, Spec, TemplateSpec
from shiftdsl._problem.shifts import frames

# The label for each of a template's lines, in the order in which they are shown.
_LINES = {
    "start": "when its shifts start",
    "length": "how long its shifts are",
    "end": "when its shifts must end",
    "on": "the days on which its shifts start",
    "break_gap": "the least work between its breaks",
    "longest_stretch": "the most work without a break",
}
# For each field of a break: its value without the clause, and the hint for loosening it.
_CLAUSES: dict[str, tuple[Any, str]] = {
    "not_in_first": (0, 'loosen "not in"'),
    "not_in_last": (0, 'loosen "not in"'),
    "between": (None, 'widen "between"'),
    "after": (None, 'widen "after"'),
    "at": (None, 'change "at"'),
}


class Rules(NamedTuple):
    """A template, and the spec that holds its open hours."""

    template: TemplateSpec
    spec: Spec

    def allow_a_shift(self) -> bool:
        return next(frames(self.template, self.spec), None) is not None

    def changed(self, **fields: Any) -> "Rules":
        return self._replace(template=replace(self.template, **fields))

    def always_open(self) -> "Rules":
        return self._replace(spec=replace(self.spec, openings=()))

    def without_breaks(self) -> "Rules":
        return self.changed(breaks=(), longest_stretch=None)

    def lengths(self) -> set[int]:
        return {frame.minutes for frame in frames(self.template, self.spec)}


class TemplateConflict:
    """The conflict among rules that allow no shift."""

    def __init__(self, rules: Rules) -> None:
        self._given = self._left = rules
        self._lines: dict[str, str] = {}  # a hint for each line in the conflict, by keyword
        slot = rules.spec.slot_minutes
        self._try_line("longest_stretch", 'raise "longest_stretch"', longest_stretch=None)
        self._lift_breaks()
        self._try_line("break_gap", 'lower "break_gap"', break_gap=0)
        self._try_line("end", 'make "end by" later', end_by=None)
        self._lift(Rules.always_open)
        self._try_line("on", "change the days", days=rules.spec.calendar.working_days)
        # Lifting starts and lengths together would be slow to search, so each is tried alone.
        own = rules.template.lengths
        if self._allows(starts=range(0, DAY_MINUTES, slot)):
            self._lines["start"] = "change the starts"
        if self._allows(lengths=range(own[0], DAY_MINUTES + 1, slot)):
            self._lines["length"] = "allow longer shifts"
        elif self._allows(lengths=range(slot, own[0], slot)):
            self._lines["length"] = "allow shorter shifts"

    def _allows(self, **fields: Any) -> bool:
        return self._left.changed(**fields).allow_a_shift()

    def _lift(self, change: Callable[[Rules], Rules]) -> bool:
        """Applies a change unless it would allow a shift, and returns whether it was applied."""
        eased = change(self._left)
        if eased != self._left and eased.allow_a_shift():
            return False
        self._left = eased
        return True

    def _lift_fields(self, **fields: Any) -> bool:
        return self._lift(lambda rules: rules.changed(**fields))

    def _try_line(self, keyword: str, way: str, **lifted: Any) -> None:
        if not self._lift_fields(**lifted):
            self._lines[keyword] = way

    def _lift_breaks(self) -> None:
        for index in reversed(range(len(self.breaks))):
            before, after = self.breaks[:index], self.breaks[index + 1 :]
            # With `longest_stretch`, removing a break tightens the rules instead of loosening them.
            if not self.is_about_stretch and self._lift_fields(breaks=before + after):
                continue
            for field, (absent, _) in _CLAUSES.items():
                eased = replace(self.breaks[index], **{field: absent})
                self._lift_fields(breaks=(*before, eased, *after))

    @property
    def breaks(self) -> tuple[BreakRule, ...]:
        """The breaks in the conflict, each with only its conflicting clauses."""
        return self._left.template.breaks

    @property
    def is_about_stretch(self) -> bool:
        return "longest_stretch" in self._lines

    def number(self, rule: BreakRule) -> int:
        return [each.span for each in self._given.template.breaks].index(rule.span) + 1

    def labels(self) -> Iterator[Label]:
        template, spec = self._given
        for keyword, meaning in _LINES.items():
            span = spec.spans.get(f"template.{template.name}.{keyword}")
            if span and keyword in self._lines:
                yield Label(span, meaning)
        for rule in self.breaks:
            yield Label(rule.span, f"break {self.number(rule)}")
        for opening in self._left.spec.openings:
            yield Label(opening.span, "the open hours")

    def hint(self) -> str:
        ways = [self._lines[keyword] for keyword in _LINES if keyword in self._lines]
        if self.is_about_stretch:
            ways.append("add a break")
        elif self.breaks:
            ways.append("shorten the break" if len(self.breaks) == 1 else "shorten a break")
        for field, (absent, way) in _CLAUSES.items():
            if any(getattr(rule, field) != absent for rule in self.breaks):
                ways.append(way)
        if self._left.spec.openings:
            ways.append('widen "open"')
        return listed(dict.fromkeys(ways), "or")


def why_no_shifts(rules: Rules) -> Diagnostic:
    template, spec = rules
    plain = rules.without_breaks()
    if not plain.allow_a_shift():
        return _no_times(plain)
    conflict = TemplateConflict(rules)
    if conflict.is_about_stretch:
        span = spec.spans[f"template.{template.name}.longest_stretch"]
        most = duration_text(template.longest_stretch or 0)
        reason = "wherever its breaks fall" if template.breaks else "as it has no break"
        message = f'every shift of template "{template.name}" has over {most} of work at a stretch'
        message += f", {reason}"
    else:
        span, number = conflict.breaks[-1].span, conflict.number(conflict.breaks[-1])
        which = f"break {number}" if len(template.breaks) > 1 else "the break"
        message = f'{which} of template "{template.name}" cannot fit: {_reason(rules, conflict)}'
    related = [label for label in conflict.labels() if label.span != span]
    return error(message, span, conflict.hint(), related)


def _no_times(rules: Rules) -> Diagnostic:
    """Explains why a template has no shift even without its breaks.

    This is only a warning, since the other templates may still make a plan.
    """
    template, spec = rules
    message = f'template "{template.name}" allows no shifts'
    if rules.always_open().allow_a_shift():
        conflict = TemplateConflict(rules)
        message += ": none lies inside the open hours"
        return warning(message, template.span, conflict.hint(), conflict.labels())
    first_end = end_clock(template.starts[0] + template.lengths[0])
    return warning(
        f"{message}: the earliest would end at {first_end}",
        spec.spans[f"template.{template.name}.end"],
        f'make "end by" {first_end} or later, or start earlier, or allow a shorter length',
    )


def _reason(rules: Rules, conflict: TemplateConflict) -> str:
    """Explains why the last break of the conflict does not fit."""
    *earlier, rule = conflict.breaks
    window = ""
    if between := rule.between:
        window = f"{clock(between.start)}..{end_clock(sum(between))}"
        if rule.lengths[0] > between.minutes:
            return f"it is longer than {window}"
    longest = max(rules.without_breaks().lengths())
    needed = _least_length(rules.changed(breaks=rules.template.breaks[: conflict.number(rule)]))
    if needed and needed > longest:
        reason = f"it needs a shift of {duration_text(needed)}"
        reason += f", and the longest is {duration_text(longest)}"
        if conflict.number(rule) > 1:
            return f"with the breaks and gaps before it, {reason}"
        return reason
    reason = "no shift has room for it"
    if rule.at is not None:
        reason += f" at {clock(rule.at)}"
    if window:
        reason += f" in {window}"
    if earlier:
        reason += f" after break {conflict.number(earlier[-1])} and the gap"
    return reason


def _least_length(rules: Rules) -> int | None:
    """Returns the length of the shortest shift that holds the breaks, if it could end any time."""
    free = rules.always_open().changed(end_by=None, longest_stretch=None)
    for length in range(rules.template.lengths[0], DAY_MINUTES + 1, rules.spec.slot_minutes):
        if free.changed(lengths=range(length, length + 1)).allow_a_shift():
            return length
    return None
