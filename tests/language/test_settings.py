import pytest

import shiftdsl
from shiftdsl._studies.grid import values_of
from tests.support import problem_of

SPEC = """
slot 1h
template early { start 06:00..08:00; length 8h; break 1h not in first 2h or last 2h }
demand a { 08:00 4 9 2 }
demand b { 08:00..12:00 1 }
peak a 09:00
smoothing { reach 1; share 50% }
limits { shifts 15; staff 5 for a, b }
weights { under 3 }
weights for a, b { over 2 }
"""


@pytest.mark.parametrize(
    ("key", "value", "old", "new"),
    [
        ("limits.shifts", 10, "shifts 15", "shifts 10"),
        ("limits.shifts", "default", "shifts 15;", ""),
        ("limits.understaffing", "none", "shifts 15", "shifts 15; understaffing none"),
        ("limits.staff", "7", "shifts 15", "shifts 15; staff 7"),
        ("limits.staff.a", "7", "staff 5 for a, b", "staff 5 for b; staff 7 for a"),
        ("limits.at_work", "7", "shifts 15", "shifts 15; at_work 7"),
        ("limits.at_work.b", "7", "shifts 15", "shifts 15; at_work 7 for b"),
        ("limits.understaffing", "20%", "shifts 15", "shifts 15; understaffing at most 20%"),
        ("limits.understaffing.a", "at most 2", "15", "15; understaffing at most 2 for a"),
        ("limits.understaffing.a", "none", "15", "15; understaffing none for a"),
        ("template.early.breaks", "staggered", "length 8h", "length 8h; breaks staggered"),
        ("template.early.longest_stretch", "4h", "length 8h", "length 8h; longest_stretch 4h"),
        ("open", "07:00..16:00", "slot 1h", "slot 1h; open 07:00..16:00"),
        ("smoothing.reach", "2h", "reach 1;", "reach 2;"),
        ("peak.a.share", "100%", "a 09:00", "a 09:00 { share 1 }"),
        ("weights.under", "0.5", "under 3", "under 0.5"),
        ("weights.a.over", "4", "a, b { over 2 }", "b { over 2 }; weights for a { over 4 }"),
        ("weights.a.under", "4", "{ over 2 }", "{ over 2 }; weights for a { under 4 }"),
        ("template.early.length", "7h..8h", "length 8h", "length 7h..8h"),
        ("template.early.end", "15:00", "length 8h", "length 8h; end by 15:00"),
        ("template.early.end_by", "by 15:00", "length 8h", "length 8h; end by 15:00"),
        (
            "template.early.break",
            "2h between 10:00..12:00",
            "1h not in first 2h or last 2h",
            "2h between 10:00..12:00",
        ),
        ("title", 'Ward "4"; #1', "slot 1h", 'slot 1h; title "Ward ""4""; #1"'),
        ("days", "mon..fri", "slot 1h", "slot 1h; days mon..fri"),
    ],
)
def test_a_setting_acts_as_if_it_had_been_typed(key, value, old, new):
    assert old in SPEC
    assert problem_of(SPEC, settings={key: value}) == problem_of(SPEC.replace(old, new))


@pytest.mark.parametrize(
    ("slot", "first", "people"),
    [("30m", 16, (4, 4, 9, 9, 2, 2)), ("2h", 4, (9, 2)), ("40m", 12, (4, 9, 9, 2, 2))],
)
def test_rows_keep_their_slot_and_are_resampled(slot, first, people):
    text = "slot 1h; template t { start 08:00; length 8h }; demand a { 08:00 4 9 2 }"
    demand = shiftdsl.parse(text, settings={"slot": slot}).demand["a"]
    assert demand == (0,) * first + people + (0,) * (len(demand) - first - len(people))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("limits.shift", "3", 'did you mean "limits.shifts"'),
        ("shifts", "3", 'did you mean "limits.shifts"'),
        ("limits.shifts", "", "expected a number"),
        ("limits.shifts", "3; staff 2", "cannot hold"),
        ("smoothing.share", "30", "did you mean 30%"),
        ("template.erly.length", "8h", 'did you mean "early"'),
        ("template.early.lenght", "8h", 'did you mean "template.early.length"'),
        ("template.early.length", "7h30m", "not on the grid"),
        ("weights.c.under", "1", 'no skill called "c"'),
        ("demand.a.column", "2", "no demand file"),
    ],
)
def test_a_wrong_setting_is_shown_as_given(key, value, words):
    with pytest.raises(shiftdsl.SpecError, match=words) as raised:
        shiftdsl.parse(SPEC, settings={key: value})
    assert f"{key}={value}" in str(raised.value)


@pytest.mark.parametrize(
    "changes",
    [
        {"peak.a.reach": 2, "smoothing.reach": 3},
        {"weights.over": 3},
        {"limits.short_share": "10%"},
        {"limits.understaffing": "none", "weights.under": 2},
    ],
)
def test_a_setting_without_effect_warns(changes):
    messages = [warning.message for warning in shiftdsl.parse(SPEC, settings=changes).warnings]
    assert messages == [f"setting {list(changes)[-1]} has no effect"]


def test_one_of_several_lines_is_set_and_the_rest_are_kept():
    text = SPEC + "open 06:00..14:00; open 14:00..20:00; limits { understaffing none for a, b }"
    settings = {"open.2": "default", "limits.understaffing.a": "allowed"}
    spec = shiftdsl.parse(text, settings=settings)
    assert [line.stretch for line in spec.openings] == [(360, 480)]
    assert list(spec.limits.understaffing) == ["b"]
    with pytest.raises(shiftdsl.SpecError, match=r"say which: open\.1 to open\.2"):
        shiftdsl.parse(text, settings={"open": "06:00..20:00"})


@pytest.mark.parametrize(
    ("key", "given", "values"),
    [
        ("limits.at_work.a", "3..4", ("3", "4")),
        ("limits.understaffing.a", "none,10%..20% every 10%", ("none", "10%", "20%")),
        ("template.early.longest_stretch", "4h..5h", ("4h", "5h")),
        ("template.early.break", "1h..2h", ("1h..2h",)),
        ("open", "06:00..16:00,07:00..17:00", ("06:00..16:00", "07:00..17:00")),
    ],
)
def test_a_sweep_expands_only_ranges_that_are_no_value(key, given, values):
    assert values_of(key, given) == values
    for value in values:
        shiftdsl.parse(SPEC, settings={key: value})


def test_a_limit_on_understaffing_stands_in_for_its_price():
    text = "template t { start 08:00; length 8h; cost 9 }; demand a { 08:00 5 }\n"
    text += "demand b { 08:00 5 }; limits { understaffing at most 20% for a }\n"
    with pytest.raises(shiftdsl.SpecError, match="understaffing of b needs a price"):
        shiftdsl.parse(text)
    assert shiftdsl.parse(text + "weights for b { under 50 }").warnings == ()


def test_a_demand_file_and_its_lines_can_be_set(tmp_path):
    (tmp_path / "new.csv").write_text("time,low,high\n08:00,1,5\n09:00,2,6\n")
    text = 'slot 1h; template t { start 08:00; length 8h }; demand a from "old.csv"'
    changes = {"demand.a.from": "new.csv", "demand.a.column": "high"}
    assert shiftdsl.parse(text, folder=tmp_path, settings=changes).demand["a"][8:10] == (5, 6)
