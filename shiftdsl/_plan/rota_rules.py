"""Checks a rota, or one person's days, by walking them. It shares nothing with the automaton."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, groupby, pairwise

from shiftdsl._basics.calendar import DAY_MINUTES, WEEKDAYS, clock_minutes
from shiftdsl._basics.text import counted, listed
from shiftdsl._language.spec import RotaLine, RotaRules
from shiftdsl._plan.plan import RotaShift, Week

_MOST_PLACES = 4
Days = Sequence[RotaShift | None]
_Finding = tuple[int, Fraction | int, str]  # a day, the value that a line measures there, and words


def rota_breaches(rules: RotaRules, weeks: Sequence[Week]) -> Iterator[str]:
    def when(day: int) -> str:
        return f"week {day // 7 + 1} {WEEKDAYS[day % 7]}"

    breaches = day_breaches(rules, list(chain(*weeks)), when, is_cycle=True)
    for breach in (*_total_breaches(rules, weeks), *breaches):
        yield f"{rules.name} {breach}"


def day_breaches(
    rules: RotaRules, days: Days, when: Callable[[int], str], is_cycle: bool
) -> Iterator[str]:
    """Yields, for each line that the days break, the first place in words, and the others."""
    lines = [rules.line("rest"), *(line for line in rules.lines if line.keyword != "rest")]
    for line in lines:
        found = _findings(line, days, is_cycle)
        if wrong := [finding for finding in found if not line.allows(finding[1])]:
            day, value, words = wrong[0]
            others = listed((when(day) for day, *_ in wrong[1:]), most=_MOST_PLACES)
            more = f" (see also {others})" if others else ""
            yield f"has {words.format(when(day))}{more}{_rule_text(line, value)}"


def rests(days: Days, is_cycle: bool) -> list[tuple[int, int]]:
    """Returns each day worked that another follows, with the minutes between their shifts."""
    spans = [
        (day, start := day * DAY_MINUTES + clock_minutes(shift.start), start + shift.minutes)
        for day, shift in enumerate(days)
        if shift
    ]
    if is_cycle:
        spans += [(day, start + len(days) * DAY_MINUTES, end) for day, start, end in spans[:1]]
    return [(day, start - end) for (day, _, end), (_, start, _) in pairwise(spans)]


def paid_minutes_of(days: Days) -> int:
    return sum(shift.paid_minutes for shift in days if shift)


def mean_week(weeks: Sequence[Week]) -> Fraction:
    return Fraction(sum(map(paid_minutes_of, weeks)), len(weeks))


def free_weekends(weeks: Sequence[Week]) -> Fraction:
    return Fraction(sum(not any(week[5:]) for week in weeks), len(weeks))


def _total_breaches(rules: RotaRules, weeks: Sequence[Week]) -> Iterator[str]:
    totals: list[tuple[str, Fraction | int, str]] = [("people", len(weeks), "{} people")]
    if weeks:
        totals.append(("mean_week", mean_week(weeks), "a mean week of {}"))
        totals.append(("weekends_off", free_weekends(weeks), "{} of its weekends off"))
    for keyword, value, words in totals:
        if not (line := rules.line(keyword)).allows(value):
            yield f"has {words.format(line.value_text(value))}{_rule_text(line, value)}"


def _rule_text(line: RotaLine, value: Fraction | int) -> str:
    if line.keyword == "never":
        return f", but {line.rule} forbids that"
    if line.keyword == "rest" and not line.least:
        return ""
    if value < line.least:
        return f", but {line.rule} needs at least {line.value_text(line.least)}"
    return f", but {line.rule} allows at most {line.value_text(line.most or 0)}"


def _findings(line: RotaLine, days: Days, is_cycle: bool) -> Iterator[_Finding]:
    """Yields what a line measures, wherever it applies. `{}` in the words stands for the day."""
    match line.keyword:
        case "rest":
            for day, rest in rests(days, is_cycle):
                amount = f"{line.value_text(abs(rest))} of {'rest' if rest >= 0 else 'overlap'}"
                yield day, rest, f"{amount} after the shift of {{}}"
        case "days_on" | "days_off":
            is_on = line.keyword == "days_on"
            yield from _runs(line, [bool(d) == is_on for d in days], is_cycle, line.keyword[5:])
        case "in_a_row":
            is_own = [day is not None and day.template == line.templates[0] for day in days]
            yield from _runs(line, is_own, is_cycle, f"on {line.templates[0]}")
        case "never":
            for day, window in _windows(days, len(line.templates), is_cycle):
                if tuple(shift.template if shift else None for shift in window) == line.templates:
                    names = " then ".join(name or "off" for name in line.templates)
                    yield day, 1, f"{names} from {{}}"
        case "start_change":
            for day, (first, second) in _windows(days, 2, is_cycle):
                if first and second:
                    change = abs(clock_minutes(first.start) - clock_minutes(second.start))
                    starts = listed([first.start, second.start])
                    yield day, change, f"starts at {starts} on {{}} and the next day"
        case "longest_week":
            for day in range(0, len(days), 7):
                paid = paid_minutes_of(days[day : day + 7])
                yield day, paid, f"{line.value_text(paid)} in the week from {{}}"


def _windows(days: Days, size: int, is_cycle: bool) -> Iterator[tuple[int, Days]]:
    ring = [*days, *days[: size - 1]] if is_cycle else days
    return ((day, ring[day : day + size]) for day in range(len(ring) - size + 1))


def _runs(line: RotaLine, is_own: list[bool], is_cycle: bool, kind: str) -> Iterator[_Finding]:
    count = len(is_own)
    if is_cycle and is_own and all(is_own):
        if line.most is not None:
            yield 0, line.most + 1, f"every day {kind}, from {{}} on"
        return
    start = is_own.index(False) if is_cycle and is_own else 0
    for own, group in groupby(range(start, start + count), lambda day: is_own[day % count]):
        run = list(group)
        # What came before a roster, or comes after it, may make such a run long enough.
        is_cut_off = not is_cycle and (run[0] == 0 or run[-1] == count - 1)
        if own and not (is_cut_off and len(run) < line.least):
            yield (
                run[0] % count,
                len(run),
                f"a run of {counted(len(run), 'day')} {kind} that begins on {{}}",
            )
