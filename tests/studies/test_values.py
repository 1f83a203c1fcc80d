import pytest

from shiftdsl import UsageError
from shiftdsl._studies.grid import values_of
from shiftdsl._studies.progress import seconds_left


@pytest.mark.parametrize(
    ("key", "given", "expected"),
    [
        ("smoothing.reach", "0..3", "0|1|2|3"),
        ("smoothing.reach", "0..1, 5, 1,", "0|1|5"),
        ("smoothing.reach", "1..2 slots", "1 slots|2 slots"),
        ("smoothing.reach", "30m..90m every 30m", "30m|60m|90m"),
        ("smoothing.share", "25%,50%", "25%|50%"),
        ("smoothing.share", "25%..100% every 25%", "25%|50%|75%|100%"),
        ("limits.short_share", "0.1..0.5 every 0.2", "0.1|0.3|0.5"),
        ("limits.shifts", "10..30 every 10", "10|20|30"),
        ("limits.staff.nurse", "2..3", "2|3"),
        ("template.early.length", "7h..8h,6h..9h", "7h..8h|6h..9h"),
        ("demand.a.calls.shrinkage", "10%..30% every 20%", "10%|30%"),
        ("demand.a.column", "1..2", "1..2"),
        ("template.early.staff", "2..6", "2..6"),
        ("demand.a.column", '"Calls, in",Out', '"Calls, in"|Out'),
        ("days", ["mon, wed", "mon..fri"], "mon, wed|mon..fri"),
        ("smoothing.reach", range(2), "0|1"),
        ("weights.under", 1.5, "1.5"),
    ],
)
def test_values(key, given, expected):
    assert "|".join(values_of(key, given)) == expected


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ("", "no values"),
        ([], "no values"),
        ("5..1", "upwards"),
        ("1..5 every 0", "more than 0"),
        ("25%..50%", "give its step"),
        ("0.5..1.5", "give its step"),
        ("30m..2h", "list the values"),
        ("1..", "list the values"),
        ("0..999999999999", "5,000 cells"),
    ],
)
def test_wrong_values(given, complaint):
    with pytest.raises(UsageError, match=complaint):
        values_of("smoothing.reach", given)


@pytest.mark.parametrize(
    ("elapsed", "waiting", "durations", "expected"),
    [
        ([0, 0], 3, [10], 30),  # three rounds on two at_once
        ([4, 1], 1, [10], 16),
        ([0], 2, [10, 1, 1], 12),  # most solves end early
        ([5], 0, [10, 1, 1], 5),  # but not one that has come this far
        ([11], 0, [10], 0),
        ([1], 2, [], None),
        ([], 0, [10], 0),
    ],
)
def test_time_left(elapsed, waiting, durations, expected):
    assert seconds_left(elapsed, waiting, durations, 10) == expected
