"""Totals, pay, tours and roles: how they are read, set, varied and refused."""

from fractions import Fraction

import pytest

import shiftdsl
from shiftdsl._loading.demand_checks import coverable_slots
from shiftdsl._studies.grid import values_of
from tests.support import EXAMPLES, problem_of

SPEC = """
slot 1h; days mon..fri; skills a, b
role both covers a, b
template full {
  start 08:00; length 8h; works 4 days in a row
  cost 20 per hour; cost 24 per hour for both, b
}
template part {
  start 08:00..12:00; length 4h; cost 18 per hour
  staff at most 6; staff at most 30%; hours 10%..22.5%
}
demand a { 08:00..16:00 4 }
demand b { 08:00..16:00 1 }
premium 25% between 14:00..06:00
premium 150% on sat
limits { hours at least 37.5 for a, both; mean_length 6h..7h30m }
weights { under 50 }
"""


def test_each_line_is_read():
    spec = shiftdsl.parse(SPEC)
    full, part = spec.templates
    assert spec.warnings == ()
    assert spec.roles == {"both": ("a", "b")}
    assert (full.works, full.works_in_a_row, full.skills) == (4, True, ("a", "b", "both"))
    assert [full.pay_of(role) for role in full.skills] == [(20, True), (24, True), (24, True)]
    assert (part.most_staff, part.staff_share) == (6, (0, Fraction(3, 10)))
    assert (part.hours, part.hours_share) == (None, (Fraction(1, 10), Fraction(9, 40)))
    assert spec.limits.hours == {"a": (2250, None), "both": (2250, None)}
    assert spec.limits.mean_length == {"": (360, 450)}
    assert [premium.share for premium in spec.premiums] == [0.25, 1.5]
    assert [premium.days for premium in spec.premiums] == [tuple(range(7)), (5,)]
    assert {limit.rule for limit in problem_of(SPEC).limits} <= set(spec.spans)


def test_the_new_keywords_are_still_names():
    spec = shiftdsl.parse(
        "days day, between, row; skills role, covers, hours, a\n"
        "role works covers covers, a; premium 5% on between between 08:00..09:00\n"
        "template premium { start 08:00; length 1h; for works, hours; on day, row\n"
        "cost 1 per hour }; weights { under 9 }"
    )
    assert (spec.roles, spec.premiums[0].days) == ({"works": ("covers", "a")}, (1,))


@pytest.mark.parametrize(
    ("key", "value", "old", "new"),
    [
        ("template.part.staff", "2..3", "at most 6", "2..3"),
        ("template.part.staff", "at most 40%", "30%", "40%"),
        ("template.part.staff", "default", "staff at most 6;", ""),
        ("template.part.staff.share", "default", "staff at most 30%;", ""),
        ("template.part.hours", "default", "hours 10%..22.5%", ""),
        ("template.part.hours", "at most 56h", "22.5%", "22.5%; hours at most 56"),
        ("template.part.hours.share", "at least 5%", "10%..22.5%", "at least 5%"),
        ("template.full.works", "3", "4 days", "3 days"),
        ("template.full.works", "3 days", "4 days in a row", "3 days"),
        ("template.part.works", "2", "length 4h", "length 4h; works 2 days"),
        ("template.full.cost", "21 per hour", "cost 20", "cost 21"),
        ("template.full.cost.b", "default", "both, b", "both"),
        ("template.full.cost.b", "30 per hour", "both, b", "both; cost 30 per hour for b"),
        ("premium.1", "30%", "premium 25%", "premium 30%"),
        ("premium.2", "50% on fri", "150% on sat", "50% on fri"),
        ("premium.1", "default", "premium 25% between 14:00..06:00", ""),
        ("role.both", "a", "covers a, b", "covers a"),
        ("role.a", "covers b", "role both", "role a covers b; role both"),
        ("limits.hours", "at most 300", "7h30m", "7h30m; hours at most 300"),
        ("limits.hours.both", "default", "for a, both", "for a"),
        ("limits.mean_length", "at least 7h", "6h..7h30m", "at least 7h"),
    ],
)
def test_a_setting_acts_as_if_it_had_been_typed(key, value, old, new):
    assert SPEC.count(old) == 1
    assert problem_of(SPEC, settings={key: value}) == problem_of(SPEC.replace(old, new))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("template.part.staff.share", "at most 3", "is not a share"),
        ("template.full.cost", "9 for b", r"set template\.full\.cost\.b instead"),
        ("template.full.works", "6", "only 5 days in a row"),
        ("limits.hours", "300", 'write "at most 300"'),
        ("premium", "10%", r"premium\.1 to premium\.2"),
        ("role.boht", "default", 'did you mean "both"'),
    ],
)
def test_a_wrong_setting_is_shown_as_given(key, value, words):
    with pytest.raises(shiftdsl.SpecError, match=words) as raised:
        shiftdsl.parse(SPEC, settings={key: value})
    assert f"{key}={value}" in str(raised.value)


@pytest.mark.parametrize(
    ("key", "given", "values"),
    [
        ("limits.hours", "300..400", ["300..400"]),
        ("limits.hours.a", "at most 300..400 every 100", ["at most 300", "at most 400"]),
        ("limits.mean_length", "6h..7h,7h..8h", ["6h..7h", "7h..8h"]),
        ("template.part.staff.share", "10%..20%", ["10%..20%"]),
        ("template.part.hours", "at most 0%..20% every 20%", ["at most 0%", "at most 20%"]),
        ("template.full.works", "3..4", ["3", "4"]),
        ("template.full.works", "3..4 days", ["3 days", "4 days"]),
        ("template.full.cost.b", "24..25 per hour", ["24 per hour", "25 per hour"]),
        ("premium.1", "0%..25% every 25%", ["0%", "25%"]),
        ("premium.1", "5% between 20:00..22:00", ["5% between 20:00..22:00"]),
    ],
)
def test_a_sweep_expands_only_ranges_that_are_no_value(key, given, values):
    assert list(values_of(key, given)) == values
    for value in values:
        shiftdsl.parse(SPEC, settings={key: value, "limits.mean_length": "default"})


def mix(long="", short="", more="demand a { 08:00..16:00 4 }"):
    return (
        f"slot 1h; days mon..sun; {more}\n"
        f"template long {{ start 08:00; length 9h; break 1h after 4h; {long} }}\n"
        f"template short {{ start 08:00; length 4h; {short} }}\n"
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (mix("staff at most 30%", "staff at most 30%"), "hold: they allow at most 60%"),
        (mix("hours at most 30%", "hours at most 69.99%"), "at most 99.99%"),
        (mix("hours at least 60%", "hours 41%..50%"), "at least 101%"),
        (mix("on mon..fri", "staff at most 30%"), "on sat and sun: they allow at most 30%"),
        (mix("staff at most 0", "hours at most 30%"), "at most 30%"),
        (mix("staff at least 5%") + "open 08:00..16:00", '"long" has no shift'),
        (mix() + "limits { mean_length at least 8h30m }", "at most 8h"),
        (mix("breaks staggered") + "limits { mean_length 9h }", "at most 8h"),
        (mix("", "staff at most 25%") + "limits { mean_length 5h..6h }", "at least 7h"),
        (mix("for a") + "role r covers a; limits { mean_length 5h for r }", "at most 4h"),
        (mix() + "".join(f"role r{n} covers a\n" for n in range(50)), "too many roles"),
    ],
)
def test_what_only_staffing_nobody_could_keep_is_refused(text, words):
    with pytest.raises(shiftdsl.SpecError, match=words):
        shiftdsl.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        mix("staff at most 70%", "staff at most 30%"),
        mix("hours at least 60%", "hours exactly 40%"),
        mix("on mon..fri", "staff at most 30%", "demand a on mon..fri { 08:00..12:00 4 }"),
        mix("on mon..fri; staff at least 60%", "on sat, sun; staff at least 60%"),
        mix("", "staff at most 25%") + "limits { mean_length 5h..7h }",
        mix("on sat..tue; works 4 days in a row", "works 7 days in a row"),
    ],
)
def test_what_can_just_be_kept_is_taken(text):
    assert shiftdsl.parse(text).templates


def test_a_role_covers_the_demand_of_its_skills_and_no_further():
    spec = shiftdsl.parse(
        "slot 1h; role lead covers a; role a covers b\n"
        "template t { start 08:00; length 2h; for lead }\n"
        "demand a { 08:00 1 1 }; demand b { 08:00 1 }"
    )
    assert coverable_slots(spec) == {"a": {8, 9}, "b": set()}
    (uncovered,) = spec.warnings
    assert 'no shift covers the demand for "b"' in uncovered.message


def test_the_post_office_hires_23():
    plan = shiftdsl.solve(EXAMPLES / "post-office.shift", steps=20_000)
    assert sum(tour.people for tour in plan.tours) == 23


@pytest.mark.parametrize(
    ("own", "more", "words"),
    [
        ("works 5 days; hours at most 48", "", "1 person at most"),
        ("works 5 days; hours at most 38", "", "can hire nobody"),
        ("works 2 days; hours at most 48", "", "3 people at most"),
        ("works 5 days", "limits { hours 36..40 for a }", "1 person at most"),
        ("works 5 days", "role lead covers a; limits { hours at most 40 for lead }", None),
        ("works 5 days; hours at most 80", "", None),
        ("hours at most 48", "", None),
        ("", "economics { full_time 8h }", '"full_time 40h"'),
        ("", "economics { full_time 38h }", None),
    ],
)
def test_one_persons_hours_where_everyones_or_a_weeks_are_meant(own, more, words):
    spec = shiftdsl.parse(
        f"days mon..sun; template t {{ start 08:00; length 8h; {own} }}\n"
        f"demand a {{ 08:00..16:00 2 }}\n{more}"
    )
    assert [words in f"{each.message} {each.hint}" for each in spec.warnings] == [True] * bool(
        words
    )


def test_one_persons_hours_may_be_those_of_the_longest_shifts():
    (warning,) = shiftdsl.parse(
        "days mon..sun; template t { start 08:00; length 4h..8h; works 5 days; hours at most 60 }\n"
        "demand a { 08:00..16:00 2 }"
    ).warnings
    assert "3 people at most" in warning.message
