"""Mistakes beside their messages as printed, in messages.txt, so that a reader can judge them.

After changing a message, run this file to write messages.txt anew, and read the difference.
"""

import re
from pathlib import Path

import pytest

import shiftdsl

BASE = "template t { start 08:00; length 8h }\ndemand nurse { 08:00..16:00 4 }\n"
SNAPSHOT = Path(__file__).with_name("messages.txt")
MISTAKES = [
    "peak nurce 11:00..12:00 { reach 1; share 50% }",
    'job "A" nurse 09:00 { people 1 }\njob "A" nurse 10:00 { people 1 }',
    'job "A" nurse 09:00 { later 1h }\njob "B" nurse 10:00 { people 0; earlier 10m }',
    'job "A" nurse 17:00..18:00 { people 2; earlier 1h }',
    'job "A" nurse 09:00 { people 1 }\nbacklog nurse { within 1h }',
    'jobs nurse from "a.csv" { typical mean }\njobs nurse from "b.csv" { people 2 }',
    "templat b { start 06:00-08:00; lenght 8h }",
    "template b { start 6; length 8 }",
    "template b { start 6.30; length 7:30 }",
    "template b { start 6 am; length 7h 30m; break 30 min }",
    "template b {\n  start 06:15\n  length 8h\n\nlimits { shifts 3 }",
    "template b\n{\n  start 06:00\n  length 8h\n}",
    "template b\n  start 06:00\n  length 8h\n}",
    "template b { }",
    "template t { start 09:00; length 8h }",
    "template 1x { start 06:00; length 8h }",
    "template b { start 06:00; length 8h..7h; end 22:00 }",
    "template b { start 06:00; length 25h; staff max 3 }",
    "template b { start 06:00; length 8h; break 1h not in frist 2h }",
    "template b { start 06:00; length 4h; break 1h not in first 2h or last 2h }",
    "template b { start 06:00; length 8h; break 1h between 16:00..18:00 }",
    "template b { start 06:00; length 8h; break 2h between 10:00..11:00 }",
    "template b {\n  start 06:00; length 8h; break_gap 2h\n"
    "  break 1h not in first 3h\n  break 1h not in last 3h\n}",
    "template b { start 08:00; length 4h..8h; break 1h not in first 2h or last 2h }",
    "template b { start 08:00; length 8h; break 1h }",
    "template b { start 06:00; length 8h; end by 10:00 }",
    "template b { start 18:00; length 4h }",
    "template b { start 06:00; length 8h; cost 3 }",
    "template b {\n  start 00:00..24:00; length 4h..12h\n  break 30m; break 30m; break 30m\n}",
    "template b { start 08:00; length 8h; break 1h..2h after 3h; breaks staggered }",
    "template b { start 08:00; length 8h; break 45m..2h; break 1h at 12:10; break 1h after 3h10m }",
    "template b { start 08:00; length 8h; break 1h paid paid; break staggered; breaks 30m }",
    "template b { start 08:00; length 8h; break 1h staggered }",
    "template b { start 08:00; length 8h; breaks staggered }",
    "template b { start 08:00; length 8h; longest_stretch 3h }",
    "template b {\n  start 08:00\n  length 8h\n  break 30m after 1h\n  break 30m\n"
    "  longest_stretch 2h30m\n}",
    "template b {\n  start 08:00\n  length 6h..8h\n  break 30m\n  longest_stretch 3h\n}",
    "template b {\n  start 08:00\n  length 8h\n  break 30m after 1h\n  break 1h at 13:00\n"
    "  break 30m paid between 11:00..12:00 not in last 1h\n}",
    "template b {\n  start 08:00\n  length 4h..8h\n  break 1h after 5h if longer than 4h\n}",
    "template b { start 08:00..09:00; length 8h; break 1h after 2h at 13:00 }",
    "template b { start 16:00; length 4h; break 1h at 18:00; breaks staggered }\n"
    "demand nurse { 16:00..20:00 1 }",
    "open 08:00..16:00\ntemplate b {\n  start 13:00..15:00\n  length 4h\n}",
    "open 08:00..16:00\ndemand nurse { 16:00..17:00 1 }",
    "open 08:10..16:00; open 09:00; open 09:00..12:00 on mon",
    "limits { understaffing at most 0.2; at_work 2.5 }",
    "limits { understaffing 20% }",
    "limits { understaffing none; understaffing at most 2 for nurse }",
    "limits { at_work 4; at_work 5 for nurse }",
    "template b { start 08:00; length 8h; cost 3 }; limits { understaffing at most 100% }",
    "limits { short_share 30; shifts 2.5; start 06:00 }",
    "limits { shifts -3; understaffing no }",
    "limits { shifts 3 }\nlimits { shifts 4 }",
    "weights { over 1,5; under 0.00001 }",
    "weights for nurse { shift 3 }",
    "title Ramp crews",
    'title "Ramp crews',
    "title “Ramp crews”",
    "days mon-fri",
    "days mon, tues",
    "days mon..fri\ndemand aide on sat { 08:00 1 }",
    "skills nurse aide",
    "skills nurse, aide",
    "slot 7m",
    "demand nurse { 06:00 1, 2, 3 }",
    "demand nurse { 07:00 1 2 3 }",
    "demand nurse { 3 4 5 }",
    "demand nurse { 18:00..18:00 1; 19:00..20:00 1 2; 25:00 1 }",
    "demand nurse { 18:00 100001 }",
    "demand nurse { 17:00..19:00 1 }",
    "demand nurse on mon { 18:00 1 }",
    "demand aide from forecast.csv",
    'demand aide from "f.csv" { calls { handle 3m } }',
    "peak nurse 11:00",
    "peak nurse 11:00 { reach 45m; share 150% }",
    "peak nurse 11:00 { reach 1; into 12:00; share 50% }",
    "peak nurse 11:00 { reach 1; share 10% }",
    "peak nurse 11:00..12:00; peak nurse 11:30\nsmoothing { reach 1; share 50% }",
    "peak nurse 08:00..16:00 { reach 2h; share 50% }",
    'demand aide from "f.csv" { calls { handle 3m; answer 80% in 20s; headcount 3 } }',
    "template b { start 08:00; length 8h; works 5 days }",
    "days mon..sun\ntemplate b { start 08:00; length 8h; works 8 days }",
    "days mon..sun\ntemplate b {\n  start 08:00; length 8h\n  on mon..wed, fri\n"
    "  works 4 days in a row\n}",
    "days mon..sun\nopen 08:00..16:00 on mon..thu\nopen 08:00..12:00 on fri..sun\n"
    "template b { start 08:00; length 8h; works 5 days }",
    "template b { start 08:00; length 8h; works 0 days }",
    "template b { start 08:00; length 8h; works 5 consecutive days }",
    "role both covers nurse, aid",
    "role senior covers nurse\nrole lead covers senior",
    "role lead covers nurse\nrole lead covers nurse",
    "role lead covers nurse\nweights for lead { under 2 }",
    "role lead covers nurse\nlimits { understaffing none for lead; hours at most 8 for leed }",
    "premium 25% between 22:00..06:00",
    "premium 25 on sun; premium 25% between 22:00; premium 12.345% between 22:10..06:00",
    "weights { under 9 }\npremium 25% between 14:00..18:00\n"
    "template b { start 08:00; length 8h; cost 20 per hour }\n"
    "template c { start 08:00; length 8h; cost 150 }\n"
    "template d { start 08:00; length 4h; cost 70 }",
    "role lead covers nurse; weights { under 9 }\n"
    "template b {\n  start 08:00; length 8h\n  for nurse\n  cost 30 for lead\n}",
    "role lead covers nurse; weights { under 9 }\n"
    "template b {\n  start 08:00; length 8h\n  cost 30 for lead\n}",
    "template b { start 08:00; length 8h; cost 30 for nurse }",
    "template b { start 08:00; length 8h; staff 10..30%; hours 56; hours at most 0.125% }",
    "template b { start 08:00; length 8h; staff at least 10%; staff at most 30% }",
    "template b { start 08:00; length 8h; staff at least 60% }\n"
    "template c { start 08:00; length 4h; staff 50%..70% }",
    "limits { hours 400..300; mean_length 7 }",
    "limits { mean_length 6h..7h }",
    "}",
    "// a comment",
    'title "日本"; skills nurse, 看護; slot \x1b[2J',
    "rota { rest 11h }",
    "days mon..sun\nrota { weekends_off 50%; rest at least 11h; longest_week at most 48h }",
    "days mon..sun\nrota { templates tt; rest 11; days_on 5..2; absence 100% }",
    "days mon..sun\nrota { never t; never t then off then t then off; in_a_row 2..4 }",
    "days mon..sun\nrota { rest 11h }\nrota for nurse { days_on 5 }",
    "days mon..sun\ntemplate b { start 08:00; length 8h; works 5 days }\nrota { templates t, b }",
    "days mon..sun\nrota { days_on at most 2; days_off at least 2; mean_week 37h..40h }",
    "days mon..sun\ntemplate b { start 08:00; length 13h }\nrota { rest 12h; in_a_row b 2..3 }",
    "template b { start 08:00; length 8h; handover 8h }",
]


def diagnostics_of(mistake):
    try:
        return shiftdsl.parse(BASE + mistake).warnings
    except shiftdsl.SpecError as failure:
        return failure.diagnostics


def printed():
    return "\n\n".join("\n".join(map(str, diagnostics_of(each))) for each in MISTAKES) + "\n"


def test_messages_read_as_in_the_snapshot():
    assert printed() == SNAPSHOT.read_text(encoding="utf-8")


@pytest.mark.parametrize("mistake", MISTAKES)
def test_each_message_has_a_line_a_hint_and_no_name_of_a_token(mistake):
    found = diagnostics_of(mistake)
    assert found
    for diagnostic in found:
        assert diagnostic.line >= 2
        assert diagnostic.hint
        assert "^" in str(diagnostic)
        assert not re.search(r"[A-Z]{3,}|\$END|\x1b", str(diagnostic))


def test_one_run_reports_mistakes_of_every_stage():
    found = diagnostics_of(
        "limits { shifts x }\n"
        "peak nurce 11:00 { reach 1; share 50% }\n"
        'demand aide from "missing.csv"\n'
        "template b { start 06:00; length 2h; break 3h }\n"
    )
    assert [(d.severity, d.line) for d in found] == [("error", line) for line in (3, 4, 5, 6)]


def test_a_message_about_two_places_points_at_both():
    (twice,) = diagnostics_of("limits { shifts 3 }\nlimits { shifts 4 }")
    first = {"file": "<spec>", "line": 3, "column": 10, "message": "first given here"}
    assert (twice.line, twice.to_dict()["related"]) == (4, [first])


@pytest.mark.parametrize(
    "peak",
    ["11:00..13:00 { reach 1 }", "08:00..12:00 { reach 2h }", "08:00..16:00 { into 16:00..18:00 }"],
)
def test_a_peak_that_moves_work_as_far_as_it_seems_to_gets_no_warning(peak):
    assert not diagnostics_of(f"smoothing {{ share 50% }}; peak nurse {peak}")


def test_a_wrong_slot_is_not_followed_by_complaints_about_the_grid():
    assert len(diagnostics_of("slot 15\ntemplate b { start 06:15; length 7h45m }")) == 1


if __name__ == "__main__":
    SNAPSHOT.write_text(printed(), encoding="utf-8")
