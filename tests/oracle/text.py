"""Writes a workplace as a spec. What has its default is left out, so defaults are tested too."""

from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from tests.oracle.workplace import DAY, HOUR, Bounds, Limits, Weights

DEMAND_FILE, BASELINE_FILE = "demand.csv", "today.csv"
_A_MONDAY = date(2026, 5, 4)


def spec_text(workplace):
    lines = [
        f"slot {_duration(workplace.slot)}",
        f"days {', '.join(workplace.days)}",
        f"skills {', '.join(workplace.skills)}",
    ]
    lines += [f"role {name} covers {', '.join(own)}" for name, own in workplace.roles.items()]
    lines += map(_premium, workplace.premiums)
    lines += [f"open {_stretch(line.stretch)}{_on(line.days)}" for line in workplace.openings]
    for template in workplace.templates:
        lines.append(_block(f"template {template.name}", _template(template, workplace.slot)))
    for (skill, day), row in workplace.rows.items():
        lines.append(f"demand {skill} on {day} {{ 00:00 {' '.join(map(str, row))} }}")
    for skill in workplace.varying_skills:
        lines.append(f'demand {skill} from "{DEMAND_FILE}" {{ typical each }}')
    lines += [_job(number, job) for number, job in enumerate(workplace.jobs)]
    lines += [_peak(peak) for peak in workplace.peaks]
    lines += [_block(f"backlog {k}", _backlog(each)) for k, each in workplace.backlogs.items()]
    for rota in workplace.rotas:
        lines.append(_block(f"rota{_for(', '.join(rota.skills))}", _rota(rota)))
    if workplace.baseline:
        lines.append(f'baseline "{BASELINE_FILE}"')
    lines.append(_block("limits", _limits(workplace.limits)))
    lines.append(_block("weights", _weights(workplace)))
    for skill in workplace.skills:
        if own := list(_weights_for(workplace.weights, skill)):
            lines.append(_block(f"weights for {skill}", own))
    return "\n".join(lines)


def demand_file_text(workplace):
    """One scenario after another: a date each, or a week each where the days are weekdays."""
    skills, cycle = workplace.varying_skills, workplace.cycle
    lines = [",".join(["time", *skills])]
    for number, rows in enumerate(workplace.scenarios):
        for day in workplace.days:
            when = _A_MONDAY + timedelta(number * len(cycle) + cycle.index(day))
            for slot in range(workplace.slots_per_day):
                people = (str(rows[skill, day][slot]) for skill in skills)
                lines.append(",".join([f"{when} {_clock(slot * workplace.slot)}", *people]))
    return "\n".join(lines)


def baseline_text(workplace):
    rows = (
        f"{_clock(start)},{_duration(minutes)},{skill},{day},{people}"
        for (start, minutes, skill, day), people in workplace.baseline.items()
    )
    return "\n".join(["start,length,skill,day,people", *rows])


def _block(heading, lines):
    return f"{heading} {{ {'; '.join(lines)} }}"


def _template(template, slot):
    yield f"start {_range(template.starts, _clock, slot)}"
    yield f"length {_range(template.lengths, _duration, slot)}"
    if template.end_by is not None:
        yield f"end by {_clock(template.end_by)}"
    yield from map(_break, template.breaks)
    if template.break_gap is not None:
        yield f"break_gap {_duration(template.break_gap)}"
    if template.is_staggered:
        yield "breaks staggered"
    if template.longest_stretch is not None:
        yield f"longest_stretch {_duration(template.longest_stretch)}"
    if template.handover:
        yield f"handover {_duration(template.handover)}"
    if template.skills:
        yield f"for {', '.join(template.skills)}"
    if template.days:
        yield f"on {', '.join(template.days)}"
    if template.least_staff or template.most_staff is not None:
        yield f"staff {_bounds(template.least_staff, template.most_staff)}"
    if template.cost:
        yield _cost(template.cost, template.is_hourly)
    for skill, pay in template.cost_for.items():
        yield _cost(*pay) + _for(skill)
    if template.staff_share:
        yield f"staff {_bounds(*template.staff_share, _percent)}"
    if template.hours:
        yield f"hours {_bounds(*template.hours)}"
    if template.hours_share:
        yield f"hours {_bounds(*template.hours_share, _percent)}"
    if template.works:
        yield f"works {template.works} days" + (" in a row" if template.in_a_row else "")
    if template.people:
        yield f"people {_bounds(*template.people)}"


def _cost(amount, is_hourly):
    return f"cost {_number(amount)}" + (" per hour" if is_hourly else "")


def _premium(premium):
    between = f" between {_stretch(premium.stretch)}" if premium.stretch else ""
    return f"premium {_percent(premium.share)}{between}{_on(premium.days)}"


def _break(rule):
    ends = {"first": rule.not_in_first, "last": rule.not_in_last}
    words = [f"break {_durations(rule.minutes, rule.up_to or rule.minutes)}"]
    if rule.after:
        words.append(f"after {_durations(*rule.after)}")
    if rule.is_paid:
        words.append("paid")
    if kept_free := [f"{end} {_duration(minutes)}" for end, minutes in ends.items() if minutes]:
        words.append(f"not in {' or '.join(kept_free)}")
    if rule.between:
        words.append(f"between {_stretch(rule.between)}")
    if rule.if_longer_than:
        words.append(f"if longer than {_duration(rule.if_longer_than)}")
    if rule.at is not None:
        words.append(f"at {_clock(rule.at)}")
    return " ".join(words)


def _on(days):
    return f" on {', '.join(days)}" if days else ""


def _for(skill):
    return f" for {skill}" if skill else ""


def _peak(peak):
    window = f"into {', '.join(map(_stretch, peak.into))}" if peak.into else f"reach {peak.reach}"
    heading = f"peak {peak.skill}{_on(peak.days)} {_stretch(peak.stretch)}"
    return _block(heading, [window, f"share {_percent(peak.share)}"])


def _job(number, job):
    slack = (f"{way} {_duration(n)}" for way in ("earlier", "later") if (n := getattr(job, way)))
    heading = f'job "J{number}" {job.skill}{_on(job.days)} {_stretch(job.stretch)}'
    return _block(heading, [f"people {job.people}", *slack])


def _backlog(backlog):
    if backlog.within is not None:
        yield f"within {_duration(backlog.within)}"
    if backlog.by is not None:
        yield f"by {_clock(backlog.by)}"


def _rota(rota):
    if rota.templates:
        yield f"templates {', '.join(rota.templates)}"
    for name in ("rest", "longest_week"):
        if minutes := getattr(rota, name):
            yield f"{name} {_duration(minutes)}"
    writers = {"start_change": _duration, "mean_week": _duration, "weekends_off": _percent}
    for name in ("people", "days_on", "days_off", *writers):
        if (bounds := getattr(rota, name)) != Bounds():
            yield f"{name} {_bounds(*bounds, writers.get(name, str))}"
    yield from (f"in_a_row {name} {_bounds(*bounds)}" for name, bounds in rota.in_a_row.items())
    yield from (f"never {' then '.join(days)}" for days in rota.never)


def _limits(limits):
    if limits.shifts is not None:
        yield f"shifts {limits.shifts}"
    if limits.short_share != Limits.short_share:
        yield f"short_share {_percent(limits.short_share)}"
    if limits.short_length != Limits.short_length:
        yield f"short_length {_duration(limits.short_length)}"
    if not limits.allows_understaffing:
        yield "understaffing none"
    if limits.staff is not None:
        yield f"staff {limits.staff}"
    for skill, most in limits.staff_for.items():
        yield f"staff {most} for {skill}"
    for skill, most in limits.shortfall.items():
        amount = _percent(most) if isinstance(most, Fraction) else most
        yield f"understaffing at most {amount}{_for(skill)}"
    for skill, most in limits.at_work.items():
        yield f"at_work {most}{_for(skill)}"
    for skill, bounds in limits.hours.items():
        yield f"hours {_bounds(*bounds)}{_for(skill)}"
    for skill, bounds in limits.mean_length.items():
        yield f"mean_length {_bounds(*bounds, _duration)}{_for(skill)}"
    for name in ("jobs_moved", "changes", "new_shifts"):
        if (most := getattr(limits, name)) is not None:
            yield f"{name} {most}"


def _weights(workplace):
    has_wages = any(template.cost or template.cost_for for template in workplace.templates)
    for name in ("over", "under", "shift", "move", "job"):
        weight = getattr(workplace.weights, name)
        # A spec with wages must state the price of a shortfall.
        if weight != getattr(Weights, name) or (name == "under" and has_wages):
            yield f"{name} {_number(weight)}"


def _weights_for(weights, skill):
    if skill in weights.over_for:
        yield f"over {_number(weights.over_for[skill])}"
    if skill in weights.under_for:
        yield f"under {_number(weights.under_for[skill])}"


def _bounds(least, most, write=str):
    if most is None:
        return f"at least {write(least)}"
    if least == 0:
        return f"at most {write(most)}"
    return f"exactly {write(most)}" if least == most else f"{write(least)}..{write(most)}"


def _range(values, write, slot):
    if len(values) == 1:
        return write(values[0])
    every = "" if values.step == slot else f" every {_duration(values.step)}"
    return f"{write(values[0])}..{write(values[-1])}{every}"


def _stretch(stretch):
    return f"{_clock(stretch.start)}..{_clock(stretch.start + stretch.minutes)}"


def _clock(minute):
    return "{:02}:{:02}".format(*divmod(minute % DAY, HOUR))


def _duration(minutes):
    return f"{minutes}m" if minutes % HOUR else f"{minutes // HOUR}h"


def _durations(least, most):
    return _duration(least) if least == most else f"{_duration(least)}..{_duration(most)}"


def _percent(share):
    return f"{_number(100 * share)}%"


def _number(fraction):
    return f"{Decimal(fraction.numerator) / fraction.denominator:f}"
