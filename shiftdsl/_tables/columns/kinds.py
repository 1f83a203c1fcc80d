"""Classifies a column by its heading and a sample of its cells, and records the evidence.

Numbers count as people only if the heading says so. Without evidence their kind is "numbers",
and a caller that reads those as people must tell the user that it is a guess.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from shiftdsl._basics.text import quoted
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.names import Names, is_a_day
from shiftdsl._tables.cells.shift_cells import is_mark
from shiftdsl._tables.cells.times import read_stamp
from shiftdsl._tables.cells.words import folded, name_key, says, word_set, words_of
from shiftdsl._tables.grid import (
    SAMPLE_SIZE,
    Cell,
    TableError,
    cell_text,
    is_number,
    is_value,
    read_number,
)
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

_PERSON = word_set(
    "employee emp worker person agent staff staffer associate colleague member operator driver "
    "nurse who personnel payroll mitarbeiter mitarbeiterin personal employé salarié collaborateur "
    "matricule empleado trabajador persona dipendente medewerker werknemer personeel funcionário "
    "colaborador anställd medarbejder pracownik сотрудник 従業員 员工"
)
_NAME = words.NAME | word_set(
    "forename vorname nachname prénom apellido apellidos cognome voornaam achternaam namn navn "
    "nimi imię nazwisko jméno имя фамилия фио 氏名 名前 姓名 이름"
)
_ID = word_set("id code ref badge matricule nummer número código")
_NUMBER = word_set("no nr num number")
_FILLERS = word_set("first last full given family team crew assigned to of de del du do l i y s")
# Matches words without spaces between them, as in "Mitarbeitername" and "employeeid".
_OF_A_PERSON = re.compile(f"(?:{'|'.join(sorted(_PERSON | _NAME | _ID | _NUMBER | _FILLERS))})+")
_LONGEST_HEADING = 40
_SHIFT_WORDS = word_set(
    "shift early late night nights day days morning afternoon evening mid middle midday swing "
    "graveyard twilight overnight opening open opener closing close closer lunch weekend peak am "
    "pm früh spät nacht tag frühschicht spätschicht nachtschicht frühdienst spätdienst nachtdienst "
    "matin soir nuit mañana tarde noche mattina pomeriggio notte vroeg laat"
)
_AMOUNTS = word_set(
    "one two three four five six seven eight nine ten eleven twelve many few some all"
)
_SEVERAL = re.compile(r"[,;/&+\n]| (?:and|und|et|y) ")
_LEAST_ID = 100  # a row seldom has this many people, and a staff number is seldom less
_PLACES = word_set("route tour room bus vehicle")
_COUNTING = word_set("count headcount anzahl aantal qty quantity")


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


def names_people(heading: str, cells: Sequence[str], names: Names) -> bool:
    """Returns whether each cell is one person's name or number. `cells` are the filled ones."""
    if all(
        _is_label(text, names) or (is_mark(text) and len(set(cells)) == 1) for text in set(cells)
    ):
        return False
    joined = "".join(words_of(heading))
    is_known = len(joined) <= _LONGEST_HEADING and bool(_OF_A_PERSON.fullmatch(joined))
    says_person = is_known and any(word in joined for word in _PERSON)
    if all(map(is_number, cells)):
        if says_person and (joined.endswith(tuple(_NUMBER)) or heading.endswith("#")):
            return says(heading, _PERSON - words.PEOPLE) or _look_like_ids(cells)
        return says_person and joined.endswith(tuple(_ID))
    if is_known and any(word in joined for word in _NAME - _PERSON) and joined != "names":
        return True
    is_group = joined == "names" or (len(words_of(heading)) == 1 and says(heading, words.PEOPLE))
    if not (says_person or is_group or names.role(heading) is not None):
        return False
    if any(is_number(text) or text[0].isdigit() or says(text, _AMOUNTS) for text in cells):
        return says_person and not is_group and names.role(heading) is None
    if not says_person or is_group:
        _check_one_each(heading, cells)
    return True


def is_for_names(heading: str) -> bool:
    return says(heading, _NAME | _PERSON - words.PEOPLE)


def look_like_names(cells: Collection[str], names: Names) -> bool:
    """Returns whether all cells look like full names, such as `Ann Lee` or `Lee, Ann`."""

    def is_full_name(text: str) -> bool:
        parts = text.replace(",", " ").split()
        is_written_so = all(part[0].isupper() and not re.search(r"\d", part) for part in parts)
        is_other = _is_label(text, names) or says(text, words.GROUP | _SHIFT_WORDS)
        return 2 <= len(parts) <= 3 and is_written_so and not is_other

    return bool(cells) and all(map(is_full_name, cells))


def counts_people(heading: str, cells: Sequence[str], has_names: bool) -> bool:
    """Returns whether numbers under a word for people are head counts, unlike "staff cost"."""
    kind = column_role(heading, cells).kind
    if kind in ("money", "shares") or says(heading, _ID) or words_of(heading) == ("pers", "nr"):
        return False
    if not has_names or says(heading, _COUNTING):
        return True
    return (
        kind == "people" and not says(heading, word_set("crew fte")) and not _look_like_ids(cells)
    )


def may_count_people(heading: str, cells: Sequence[str]) -> bool:
    """Returns whether numbers may be head counts, in a table that has no people's names."""
    kind = column_role(heading, cells).kind
    is_place = says(heading, words.GROUP - {"team", "group"}) or name_key(heading) in _PLACES
    if is_place and kind != "people":
        return False
    if kind in ("codes", "statistics"):
        # "Number needed", "staffing level" and "total" get these kinds, but may count people.
        counting = words.STAFF_LEVEL | words.TRADES | words.NEEDED | words.TOTAL | _COUNTING
        return says(heading, counting) and not says(heading, _ID | {"rate"})
    return kind in ("people", "numbers", "groups") or words_of(heading) == ("amount",)


def may_be_ids(heading: str) -> bool:
    """Returns whether a heading is like "Staff no.", which may be a head count or an ID."""
    own = words_of(heading)
    return len(own) > 1 and own[-1] in _NUMBER


def _is_label(text: str, names: Names) -> bool:
    """Returns whether the text names a shift, a role or a day."""
    own = {word for word in words_of(text) if len(word) > 1}
    is_known = names.role(text) is not None or names.template_index(text) is not None
    return is_known or is_a_day(text) or (bool(own) and own <= _SHIFT_WORDS)


def _look_like_ids(cells: Sequence[str]) -> bool:
    return all((read_number(t) or 0) >= _LEAST_ID or re.fullmatch(r"0\d+", t) for t in cells)


def _check_one_each(heading: str, cells: Sequence[str]) -> None:
    if several := next((text for text in cells if _SEVERAL.search(folded(text))), None):
        hint = "write their number; or give each person a row, and head the column name"
        raise TableError(f"{quoted(several)} under {quoted(heading)} may be several people", hint)
