from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lark import Lark

import shiftdsl
from shiftdsl._basics.limits import MAX_SPEC_BYTES
from shiftdsl._language.grammar import keywords
from shiftdsl._problem.build import build_problem
from tests.support import EXAMPLES, ROOT, draws

TEMPLATE = "template t { start 00:00..24:00; length 8h }\n"
DEMAND = "demand a { 08:00 4 }\n"


def parse(text):
    return shiftdsl.parse(TEMPLATE + text)


def given_slots(spec, skill="a"):
    return {slot: people for slot, people in enumerate(spec.demand[skill]) if people}


@pytest.mark.parametrize(
    ("time", "slot"),
    [("6:00", 12), ("06:00", 12), ("6am", 12), ("6:30pm", 37), ("12am", 0), ("12PM", 24)],
)
def test_times(time, slot):
    assert given_slots(parse(f"demand a {{ {time} 1 }}")) == {slot: 1}


@pytest.mark.parametrize("duration", ["450m", "7h30m", "7h30", "7.5h", "15 slots", "27000s"])
def test_durations(duration):
    spec = shiftdsl.parse(f"template t {{ start 08:00; length {duration} }}\n{DEMAND}")
    assert list(spec.templates[0].lengths) == [450]


@pytest.mark.parametrize("share", ["29%", "0.29", "29.0%"])
def test_shares_are_exact(share):
    assert parse(f"{DEMAND}limits {{ short_share {share} }}").limits.short_share == Fraction(
        29, 100
    )


@pytest.mark.parametrize("name", [*sorted(keywords()), "Pflegekräfte", "看護師", "नर्स", "a-b_2"])
def test_any_name_is_legal(name):
    spec = shiftdsl.parse(
        f"skills {name}; template {name} {{ start 08:00; length 8h; for {name} }}\n"
        f"demand {name} {{ 08:00 4 }}; peak {name} 08:00 {{ reach 1; share 50% }}\n"
        f"limits {{ staff 3 for {name} }}; weights for {name} {{ under 2 }}"
    )
    assert spec.skills == (name,) == spec.templates[0].skills
    assert spec.weights.under[name] == 2


def test_text_keeps_backslashes_hashes_and_doubled_quotes():
    assert parse(DEMAND + r'title "C:\new ""#1""; {x}" # note').title == r'C:\new "#1"; {x}'


def test_rows_and_stretches_run_into_the_next_day_and_wrap():
    spec = parse(
        "slot 1h; days mon..sun\ndemand a on sun { 23:00 1 2 }\ndemand a on MON { 23:00..01:00 3 }"
    )
    assert given_slots(spec) == {167: 1, 0: 2, 23: 3, 24: 3}


def test_the_whole_day():
    assert parse("demand a { 00:00..24:00 2 }").demand["a"] == (2,) * 48


def test_weekdays_make_a_whole_week_and_demand_serves_the_listed_ones():
    spec = parse(f"slot 1h; days Friday..mon\n{DEMAND}")
    assert spec.days == ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
    assert [slot // 24 for slot in given_slots(spec)] == [0, 4, 5, 6]


def test_other_names_are_a_cycle_of_their_own():
    spec = parse("slot 1h; days busy, calm, off\ndemand a on off..busy { 00:00 1 }")
    assert (spec.days, given_slots(spec)) == (("busy", "calm", "off"), {0: 1, 48: 1})


def test_skills_default_to_those_with_demand_in_order():
    assert parse("demand b { 08:00 1 }\n" + DEMAND + "demand b { 09:00 1 }").skills == ("b", "a")


def test_statements_come_in_any_order():
    lines = ["slot 1h", "days mon..tue", "skills a", TEMPLATE, DEMAND, "peak a on tue 08:00"]
    lines += ["smoothing { reach 2 slots; share 50% }"]
    forwards, backwards = (shiftdsl.parse("\n".join(order)) for order in (lines, lines[::-1]))
    assert build_problem(forwards) == build_problem(backwards)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = f"# café\n{TEMPLATE}demand é {{\n08:00 4\n}}\ndemand é {{ 9 }}".replace("\n", line_end)
    path = tmp_path / "plan.shift"
    path.write_bytes(("\ufeff" * (encoding == "utf-16-be") + text).encode(encoding))
    with pytest.raises(shiftdsl.SpecError) as raised:
        shiftdsl.load(path)
    assert [(d.line, d.column) for d in raised.value.diagnostics] == [(6, 12)]


def test_the_title_defaults_to_the_name_of_the_file(tmp_path):
    (tmp_path / "ward.shift").write_text(TEMPLATE + DEMAND)
    assert shiftdsl.load(tmp_path / "ward.shift").title == "ward"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("# caf\xe9".encode() + b"\xe9", "not UTF-8"),
        (b"PK\x03\x04\0\0", "not UTF-8"),
        (b"#" * (MAX_SPEC_BYTES + 1), "too large"),
        (b"", "no template"),
        (b"x\n" * 100_000, "stopped reading after 100"),
        (b"{" * 100_000, "opens nothing"),
        (b"calls {" * 50_000, "cannot stand"),
        (f"skills {', '.join(f's{n}' for n in range(51))}".encode(), "limit is 50"),
        (f"days {', '.join(f'd{n}' for n in range(57))}".encode(), "limit is 56"),
        (
            f"slot 1m; days mon..sun; skills {', '.join(f's{n}' for n in range(20))}".encode(),
            "200,000",
        ),
        (b"weights { over 1000001 }", "limit here is 1,000,000"),
        (b"limits { shifts " + b"9" * 5000 + b" }", "too long"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_refused(tmp_path, content, words):
    (tmp_path / "bad.shift").write_bytes(content)
    with pytest.raises(shiftdsl.SpecError, match=words):
        shiftdsl.load(tmp_path / "bad.shift")


def test_the_grammar_alone_parses_whole_files():
    parser = Lark((ROOT / "grammar/shift.lark").read_text(encoding="utf-8"), parser="lalr")
    for path in EXAMPLES.glob("*.shift"):
        templates = list(parser.parse(path.read_text(encoding="utf-8")).find_data("template"))
        assert len(templates) == len(shiftdsl.load(path).templates)


PIECES = [
    *sorted(keywords()),
    *[
        "{",
        "}",
        ";",
        ",",
        "..",
        '"',
        "#",
        "\n",
        "0",
        "7",
        "0%",
        "100%",
        "0m",
        "24h",
        "24:00",
        "00:00",
        "12am",
        "1.5",
        "3h",
        "mon",
        "sun",
        "nurse",
        "é",
        "9999999",
    ],
]


@draws(400)
@given(
    st.sampled_from(["ward", "shop", "night", "table2"]),
    st.randoms(use_true_random=True),
    st.text(max_size=5),
)
def test_no_damage_to_a_spec_ends_in_anything_but_a_spec_error(name, random, junk):
    words = (EXAMPLES / f"{name}.shift").read_text(encoding="utf-8").split(" ")
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(words))
        words[at : at + random.randint(0, 2)] = random.choices(
            [*PIECES, junk], k=random.randint(0, 2)
        )
    try:
        spec = shiftdsl.parse(" ".join(words), folder=EXAMPLES)
    except shiftdsl.SpecError as failure:
        assert all(diagnostic.line and diagnostic.hint for diagnostic in failure.diagnostics)
        assert "error: " in str(failure)
    else:
        assert len(build_problem(spec).demand) == len(spec.skills)


def test_a_file_that_runs_past_midnight_into_typed_demand_is_refused(tmp_path):
    (tmp_path / "night.csv").write_text("time,a\n22:00,1\n23:00,1\n00:00,2\n01:00,2\n")
    text = 'slot 1h; days mon..sun; demand a on fri from "night.csv"; demand a on sat { 01:00 5 }'
    with pytest.raises(shiftdsl.SpecError, match="sat 01:00 is given twice"):
        shiftdsl.parse(TEMPLATE + text, folder=tmp_path)
