"""Classifies a column by its heading and a sample of its cells, and records the evidence.

Numbers count as people only if the heading says so. Without evidence their kind is "numbers",
and a caller that reads those as people must tell the user that it is a guess.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from shiftdsl._basics.text import quoted
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.numbers import is_value
from shiftdsl._tables.cells.times import read_stamp
from shiftdsl._tables.grid import SAMPLE_SIZE, Cell, cell_text
from shiftdsl._tables.structure.time_columns import says_length

Kind = Literal[
    "times",
    "days",
    "lengths",
    "people",
    "calls",
    "items",
    "statistics",
    "shares",
    "money",
    "codes",
    "names",
    "groups",
    "numbers",
    "text",
    "empty",
]

_LENGTH = re.compile(r"[\d:]*:\d\d|[\d hms]+[ms]")
_CURRENCY = re.compile(r"[$€£¥₹]")
_NUMBER_OF = re.compile(r"(?i)^(?:(?:number|no|nr|num|#)\.?[ _]of|#(?=[ _]?\w)|(?:no|nr|num)[._ ])")
_KIND_OF_STAFF = re.compile(r"(?i)^(?:type|model)[ _]")  # "Type A", but not "Aircraft type"
# Ignored beside a word for people: "Staffing level" and "Agents with shrinkage" are people.
_BESIDE_PEOPLE = words.word_set("level shrinkage sl sla week month year temp s handling hold wrap")
# The first kind with a word in the heading wins: "staff cost" is money, and "call id" a code.
_NUMBERS_BY_HEADING: tuple[tuple[Kind, frozenset[str]], ...] = (
    ("codes", words.CODE | {"number"}),
    ("shares", words.SHARE),
    ("money", words.MONEY),
    ("lengths", words.CALL_LENGTH | words.HANDLE | words.TIME_UNITS),
    ("statistics", words.STATISTICS),
    ("people", words.STAFF_LEVEL | words.TRADES),
    ("calls", words.CALLS),
    ("items", words.ITEMS),
    ("people", words.NEEDED),
    ("calls", words.ANSWERED),
    ("statistics", words.TOTAL),
)
_TEXT_BY_HEADING: tuple[tuple[Kind, frozenset[str]], ...] = (
    ("groups", words.GROUP),
    ("codes", words.CODE),
    ("names", words.NAME | words.PEOPLE),
)


class ColumnRole(NamedTuple):
    kind: Kind
    evidence: str = ""  # as a clause: 'its heading says "wage"'
    is_unique: bool = False  # nearly every row has a value of its own


def column_role(heading: str, cells: Sequence[Cell]) -> ColumnRole:
    """Classifies a column. `cells` are from the table's body, and include repeated values."""
    filled = [cell for cell in cells[:SAMPLE_SIZE] if not words.is_empty(cell)]
    if not filled:
        return ColumnRole("empty")
    role = _by_cells(heading, filled)
    return role._replace(is_unique=len(filled) > 2 and 5 * len(set(filled)) > 4 * len(filled))


def _by_cells(heading: str, cells: list[Cell]) -> ColumnRole:
    texts = list(map(cell_text, cells))
    if 2 * sum(text.endswith("%") for text in texts) > len(cells):
        return ColumnRole("shares", "its cells are percentages")
    if 2 * sum(bool(_CURRENCY.search(text)) for text in texts) > len(cells):
        return ColumnRole("money", "its cells have a currency")
    if 2 * sum(map(is_value, cells)) >= len(cells):
        return _of_numbers(heading, texts)
    if says_length(heading) and 2 * sum(bool(_LENGTH.fullmatch(t)) for t in texts) > len(texts):
        return ColumnRole("lengths", "its cells are lengths of time")
    stamps = [stamp for cell in cells if (stamp := read_stamp(cell))]
    if 2 * len(stamps) <= len(cells):
        return _by_heading(heading, _TEXT_BY_HEADING) or ColumnRole("text")
    if not any(stamp.start for stamp in stamps):
        return ColumnRole("days")
    if says_length(heading) and not any(stamp.date for stamp in stamps):
        return ColumnRole("lengths", "its cells are lengths of time")
    return ColumnRole("times")


def _of_numbers(heading: str, texts: list[str]) -> ColumnRole:
    if "%" in heading:
        return ColumnRole("shares", 'its heading has "%"')
    if _CURRENCY.search(heading):
        return ColumnRole("money", "its heading has a currency")
    # Only the thing counted matters: "staff" in "Number of staff", "Calls" in "Calls per hour".
    telling = _NUMBER_OF.sub("", heading)
    telling = re.sub(r"(?i)(?:[ _](?:per|pro|par|por)[ _]|/).*|\d+[ _-]?min\w*", "", telling)
    telling = re.sub(r"(?i)^number$|['’]s\b|\(s\)", "", telling)
    telling = _KIND_OF_STAFF.sub("", telling)
    if words.says(telling, words.STAFF_LEVEL | words.TRADES):
        telling = " ".join(word for word in words.words_of(telling) if word not in _BESIDE_PEOPLE)
    if role := _by_heading(telling, _NUMBERS_BY_HEADING):
        return role
    counts = Counter(texts).values()
    is_balanced = min(counts) > 1 and max(counts) <= 2 * min(counts)
    if is_balanced and (role := _by_heading(heading, _TEXT_BY_HEADING[:1])):
        return role
    if heading == "#" or 2 * sum(bool(re.fullmatch(r"0\d{2,}", t)) for t in texts) > len(texts):
        return ColumnRole("codes", "its cells number things")
    return _by_heading(heading, (("codes", words.NAME),)) or ColumnRole("numbers")


def _by_heading(heading: str, kinds: Sequence[tuple[Kind, frozenset[str]]]) -> ColumnRole | None:
    for kind, vocabulary in kinds:
        for word in words.words_of(heading):
            if word in vocabulary:
                return ColumnRole(kind, f"its heading says {quoted(word)}")
    return None
