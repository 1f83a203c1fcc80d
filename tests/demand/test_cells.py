import pytest

from shiftdsl._tables.cells.times import read_stamp, read_time
from shiftdsl._tables.cells.words import folded, read_weekdays
from shiftdsl._tables.grid import read_number

TIMES = {
    510: "8:30|08:30:00|08:29:59.997|8:30 AM|8.30am|8:30 a.m.|8h30|8.30 Uhr|"
    "8:30\u202fAM|０８：３０",
    1230: "20:30|8:30pm|8:30 P|20:30 PM|20u30|20時30分|1899-12-30 20:30:00",
    720: "12pm|Noon|12:00 PM|12 noon|12h",
    0: "12am|12:00 AM|midnight|0:00",
    1440: "24:00",
    None: "8|8.30|830|8:60|13am|48:00|ten|8:3|08:00-09:00|2026-03-02|5%|",
}


@pytest.mark.parametrize(("minutes", "texts"), TIMES.items())
def test_times(minutes, texts):
    assert {text: read_time(text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), minutes
    )


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("08:00-08:30", 480, 510),
        ("8:00 – 8:30", 480, 510),
        ("8 to 9am", 480, 540),
        ("11-1pm", 660, 780),
        ("11:30 - 12:00 AM", 1410, 0),
        ("11:30 AM - 12:00 PM", 690, 720),
        ("22:00-05:00", 1320, 300),
        ("8-9 Uhr", 480, 540),
        ("08:00:00-08:30:00", 480, 510),
        ("2026-03-02 08:00-08:30", 480, 510),
        ("2026-03-02 04:30-05:00", 270, 300),
        ("2026-03-02T04:30-05:00", 270, None),
        ("2026-03-02 08:00 - 2026-03-02 08:30", 480, 510),
        ("2026-03-02T04:30:00-05:00", 270, None),
        ("2026-03-02T08:00:00.000+01:00", 480, None),
        ("2026-03-02 08:00:00 UTC", 480, None),
        ("20260302T080000Z", 480, None),
        ("202603020800", 480, None),
    ],
)
def test_stretches_and_zones(text, start, end):
    stamp = read_stamp(text)
    assert (stamp.start, stamp.end) == (start, end)


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-02",
        "2026/3/2",
        "20260302",
        "02.03.2026",
        "2.3.26",
        "2 March 2026",
        "02-Mar-26",
        "March 2nd, 2026",
        "Mar 2 2026",
        "Monday, March 2, 2026",
        "Mo, 02.03.2026",
        "2. März 2026",
        "lundi 2 mars 2026",
        "2 de marzo de 2026",
        "2026年3月2日",
        "2026-03-02 (Mon)",
        "02MAR2026",
        "Mar 2, 2026 8:00 AM",
    ],
)
def test_dates(text):
    assert read_stamp(text).date[:3] == (2026, 3, 2)


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("1,351.5", ".", 1351.5),
        ("1.351,5", ",", 1351.5),
        ("1\u00a0351,5", ",", 1351.5),
        ("1'351", ".", 1351),
        ("1,00,000", ".", 100_000),
        ("1.2E+1", ".", 12),
        (".5", ".", 0.5),
        ("−3", ".", -3),
        *((text, ".", None) for text in ("1,5", "1 2", "nan", "inf", "1e999", "1_0", "5%", "")),
    ],
)
def test_numbers(text, decimal, value):
    assert read_number(text, decimal) == value


def read_weekday(text):
    word = folded(text).rstrip(".")
    return read_weekdays([word]).get(word)


def test_weekdays_in_doubt_are_settled_by_their_company():
    assert [read_weekday(word) for word in ("MON", "Tues.", "Mittwoch", "jeu.", "Пт")] == [
        *range(5)
    ]
    assert read_weekday("Ma") is None
    assert read_weekdays(["ma", "di", "wo"])["ma"] == 0
    assert read_weekdays(["lu", "ma", "me", "di"]) == {"lu": 0, "ma": 1, "me": 2, "di": 6}


def test_the_usual_german_weekdays():
    words = ["mo", "di", "mi", "do", "fr", "sa", "so"]
    assert read_weekdays(words) == {word: day for day, word in enumerate(words)}
