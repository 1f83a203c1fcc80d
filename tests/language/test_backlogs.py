"""Work that can wait: how it is read, set, varied and refused."""

import pytest

import shiftdsl
from shiftdsl._advice.peaks import propose_peaks
from shiftdsl._language.formatting import format_text
from shiftdsl._studies.grid import values_of

DESK = """
slot 1h; skills mail, calls
role both covers mail, calls
template day { start 08:00; length 8h }
demand calls { 09:00 1 }
"""
MAIL = DESK + "demand mail { 09:00 2 2 9 2 2 }\n"


def deadlines(text, **settings):
    spec = shiftdsl.parse(MAIL + text, settings=settings)
    assert spec.warnings == ()
    return [(backlog.skill, backlog.within, backlog.by) for backlog in spec.backlogs]


def test_deadlines_are_read_and_set():
    both = "backlog mail { within 4 slots; by 10pm }"
    assert deadlines(both) == [("mail", 240, 1320)]
    assert deadlines(both, **{"backlog.mail.within": "48h"}) == [("mail", 2880, 1320)]
    assert deadlines(both, **{"backlog.*.by": "default"}) == [("mail", 240, None)]
    assert deadlines(both, **{"backlog.mail": "default"}) == []
    assert deadlines("", **{"backlog.calls.by": "12:00", "weights.move": 1}) == [
        ("calls", None, 720)
    ]
    assert values_of("backlog.mail.within", "0h..4h every 2h") == ("0h", "2h", "4h")
    assert format_text("backlog  mail{within  4h;by 22:00}") == (
        "backlog mail { within 4h; by 22:00 }\n"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("backlog mail", "this backlog has no deadline"),
        ("backlog mail { }", "this backlog has no deadline"),
        ("backlog both { within 1h }", '"both" is a role, and this line needs a skill'),
        ("backlog male { within 1h }", '"male"'),
        ("backlog mail { within 1h }; backlog mail { by 9am }", 'backlog of "mail" is given twice'),
        ("backlog mail { within 1h; within 2h }", '"within" is given twice'),
        ("backlog mail { within 90m }", "90m is not on the grid of 1h slots"),
        ("backlog mail { by 17:30 }", "17:30 is not on the grid of 1h slots"),
        ("backlog mail { within 2000h }", "2000h is too long"),
        ("backlog mail { witin 1h }", '"witin"'),
        (
            "backlog mail { within 1h }; peak mail 11:00 { reach 1; share 50% }",
            '"mail" has both a backlog and a peak',
        ),
    ],
)
def test_one_mistake_gives_one_message(text, message):
    with pytest.raises(shiftdsl.SpecError) as failure:
        shiftdsl.parse(MAIL + text)
    (error,) = failure.value.diagnostics
    assert message in error.message


@pytest.mark.parametrize("hours", ["", "open 08:00..16:00"])
@pytest.mark.parametrize(
    ("arrivals", "deadline", "late"),
    [
        ("05:00..09:00", "within 3h", None),
        ("05:00..09:00", "within 1h", "05:00..07:00"),
        ("05:00..09:00", "by 09:00", None),
        ("05:00..09:00", "by 08:00", "05:00..08:00"),
        ("15:00..18:00", "within 16h", None),
        ("15:00..18:00", "within 15h", "16:00..17:00"),
        ("15:00..18:00", "within 16h; by 17:00", "16:00..17:00"),
    ],
)
def test_only_work_whose_deadline_no_shift_meets_is_warned_of(hours, arrivals, deadline, late):
    backlog = f"backlog mail {{ {deadline} }}"
    spec = shiftdsl.parse(f"{DESK}{hours}\ndemand mail {{ {arrivals} 1 }}\n{backlog}")
    message = f'no shift can meet the deadline of the "mail" that arrives at {late}'
    assert [found.message for found in spec.warnings] == ([message] if late else [])
    assert all(found.span.text.startswith("backlog mail") for found in spec.warnings)


def test_a_template_that_only_meets_waiting_work_is_of_use():
    text = "template t { start 08:00; length 4h }; demand a { 22:00 3 }; backlog a { by 09:00 }"
    assert shiftdsl.parse(text).warnings == ()


def test_no_peak_is_proposed_for_a_skill_with_a_backlog():
    assert [peak.skill for peak in propose_peaks(shiftdsl.parse(MAIL), 3)] == ["mail"]
    assert propose_peaks(shiftdsl.parse(MAIL + "backlog mail { within 1h }"), 3) == []
