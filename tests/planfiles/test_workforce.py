import json

import pytest

import shiftdsl
from tests.planfiles.support import summary
from tests.support import PATIENCE

WEEK = "slot 1h\ndays mon..sun\ndemand agent { 08:00..16:00 1 }\nweights { under 9 }\n"
FULL = "template full { start 08:00..09:00; length 8h; works 5 days in a row; cost 2 }\n"
HEAD = "name,mon,tue,wed,thu,fri,sat,sun\n"
ROLES = """
slot 1h
days one, two
demand english { 08:00..14:00 2 }
demand spanish { 08:00..14:00 1 }
weights { over 0; under 0 }
role bilingual covers english, spanish
premium 50% between 12:00..13:00
template desk {
  start 08:00; length 6h; break 1h after 2h..4h; breaks staggered
  cost 1 per hour; cost 2 per hour for bilingual
}
"""


def score(tmp_path, spec, text, name="plan.csv", **options):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return shiftdsl.score(shiftdsl.parse(spec), tmp_path / name, **options)


def roster(**weeks):
    """A digit is the hour at which eight hours of work start."""
    cells = {"8": "08:00-16:00", "9": "09:00-17:00", "-": ""}
    return HEAD + "\n".join(",".join([n, *map(cells.get, week)]) for n, week in weeks.items())


def tours(plan):
    return [(tour.template, " ".join(tour.days), tour.people) for tour in plan.tours]


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_roles_come_back_from_our_files(tmp_path, kind):
    text = "start,end,breaks,english,Bilinguals\n8,14,10:00 1h,1,2\n8,14,11:00 1h,0,1"
    plan = score(tmp_path, ROLES, text)
    assert summary(plan.shifts)[0] == "08:00-14:00 10:00+60 english=1,1 bilingual=2,2"
    plan.save(tmp_path / f"saved.{kind}")
    again = shiftdsl.score(shiftdsl.parse(ROLES), tmp_path / f"saved.{kind}")
    assert (again.shifts, again.objective, again.broken) == (plan.shifts, plan.objective, ())


def test_placed_breaks_count_roles_and_premiums(tmp_path):
    plan = score(
        tmp_path,
        ROLES,
        "start,end,role,people\n8,14,bilingual,3",
        place_breaks=True,
        time_limit=PATIENCE,
    )
    assert summary(plan.shifts) == ["08:00-14:00 12:00+60 bilingual=3,3"]
    assert (plan.costs["wages"], plan.premiums, plan.bound) == (60, 0, plan.objective)


def test_people_are_checked_where_the_counts_hide_a_breach(tmp_path):
    plan = score(tmp_path, WEEK + FULL, roster(A="888888-", B="--888-8"))
    assert plan.status == "infeasible"
    line = "but template.full.works is 5 days in a row"
    assert plan.broken == (
        f'"A" (row 2) works 6 days (mon, tue, wed, thu, fri and sat), {line}',
        f'"B" (row 3) works 4 days (wed, thu, fri and sun), {line}',
    )


def test_a_tour_has_one_shift(tmp_path):
    plan = score(tmp_path, WEEK + FULL, roster(A="88889--", B="99998--"))
    assert plan.broken[0].startswith('"A" (row 2) works 08:00..16:00 and 09:00..17:00, but')


def test_a_person_may_have_a_row_for_each_day(tmp_path):
    rows = [f"A,{day},8:00,16:00" for day in ("mon", "tue", "thu", "fri", "sat")]
    plan = score(tmp_path, WEEK + FULL, "\n".join(["employee,day,start,end", *rows]))
    assert plan.broken[-1].startswith('"A" (rows 2, 3, 4, 5 and 6) works 5 days (mon, tue, thu')


def test_the_files_own_tours_are_shown_also_with_placed_breaks(tmp_path):
    spec = WEEK + "template t { start 08:00; length 8h; works 2 days; break 1h; breaks staggered }"
    plan = score(
        tmp_path, spec, roster(A="8--8---", B="-88----"), place_breaks=True, time_limit=PATIENCE
    )
    assert (tours(plan), plan.broken) == ([("t", "mon thu", 1), ("t", "tue wed", 1)], ())
    plan = score(
        tmp_path, spec, roster(A="888----", B="---8---"), place_breaks=True, time_limit=PATIENCE
    )
    assert [rule[:3] for rule in plan.broken] == ['"A"', '"B"']
    assert all(row.breaks for row in plan.shifts)


def test_our_hand_out_names_nobody(tmp_path):
    spec = WEEK + "template t { start 08:00; length 8h; works 2 days; break 1h; breaks staggered }"
    plan = score(
        tmp_path, spec, roster(A="88-----", B="--88---"), place_breaks=True, time_limit=PATIENCE
    )
    plan.save(tmp_path / "plan.xlsx")
    assert shiftdsl.score(shiftdsl.parse(spec), tmp_path / "plan.xlsx").broken == ()


def test_each_person_gets_a_template_that_allows_their_week(tmp_path):
    spec = WEEK + FULL + "template part { start 08:00; length 8h; works 2 days; cost 1 }\n"
    spec += "template casual { start 08:00; length 8h; cost 3; hours at least 40 }"
    plan = score(tmp_path, spec, roster(A="88888--", B="-----88", C="88888--"))
    assert tours(plan) == [("full", "mon tue wed thu fri", 1), ("part", "sat sun", 1)]
    assert (plan.broken, plan.costs["wages"]) == ((), 27)


@pytest.mark.parametrize(
    ("line", "wages"),
    [
        ("works 5 days in a row", 5 + 2 * 3),
        ("works 3 days", 6 + 1 * 3),
        ("hours at most 16", 2 + 5 * 3),
        ("hours at most 50%", 3 + 4 * 3),
        ("staff at most 50%", 2 + 5 * 3),
    ],
)
def test_counts_are_shared_among_templates_so_that_the_rules_hold(tmp_path, line, wages):
    spec = WEEK + f"template cheap {{ start 08:00; length 8h; cost 1; {line} }}\n"
    spec += "template dear { start 08:00; length 8h; cost 3 }"
    plan = score(tmp_path, spec, "start,end,mon,tue,wed,thu,fri\n8:00,16:00,2,2,1,1,1")
    assert (plan.broken, plan.costs["wages"]) == ((), wages)


def test_a_guess_at_the_template_is_announced(tmp_path):
    spec = WEEK + FULL + "template part { start 08:00; length 8h; works 2 days }"
    plan = score(tmp_path, spec, "start,end,mon\n8:00,16:00,1")
    assert plan.broken
    assert "theirs was a guess" in plan.messages[0]


def test_edited_tours_in_json_are_checked(tmp_path):
    spec = WEEK + "template t { start 08:00; length 8h; works 2 days }"
    data = score(tmp_path, spec, "start,end,mon..thu\n8:00,16:00,1").to_dict()

    def with_days(*days):
        for tour, own in zip(data["tours"], days, strict=True):
            tour["days"] = own.split()
        return score(tmp_path, spec, json.dumps(data), "plan.json")

    assert tours(with_days("mon thu", "tue wed")) == [("t", "mon thu", 1), ("t", "tue wed", 1)]
    assert with_days("mon tue wed", "thu").broken[1].startswith("tours[1] works 1 day (thu), but")
    plan = with_days("mon tue", "sat sun")
    assert (plan.broken, "do not add up" in plan.messages[0]) == ((), True)


@pytest.mark.parametrize("how", ["staggered", "together"])
@pytest.mark.parametrize(("template", "hired"), [("full", [("full", "mon tue wed", 1)]), ("", [])])
@pytest.mark.parametrize("breaks", [("12:00 1h", "08:00 1h"), ("", "")])
def test_wrong_or_missing_breaks_break_no_tour(tmp_path, how, template, hired, breaks):
    spec = WEEK + "template full { start 08:00; length 8h; works 3 days\n"
    spec += f"break 1h after 3h..5h; breaks {how} }}"
    rows = zip(breaks, ("1,1,0", "0,0,1"), strict=True)
    text = "".join(f"{template},08:00,16:00,{own},{days}\n" for own, days in rows)
    plan = score(tmp_path, spec, "template,start,end,breaks,mon,tue,wed\n" + text)
    (broken,) = plan.broken
    assert broken.startswith("no template allows 08:00..16:00")
    assert tours(plan) == hired
