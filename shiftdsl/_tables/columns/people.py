"""Decides which columns of a plan name people, and which count them."""

import re
from collections.abc import Collection, Sequence

from shiftdsl._basics.text import quoted
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.names import Names, is_a_day
from shiftdsl._tables.cells.numbers import is_number, read_number
from shiftdsl._tables.cells.roster_cells import is_mark
from shiftdsl._tables.cells.words import folded, says, word_set, words_of
from shiftdsl._tables.columns.kinds import column_role
from shiftdsl._tables.grid import TableError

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
_COUNTING = word_set("count headcount anzahl aantal qty quantity")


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
    if kind in ("money", "shares") or says(heading, _ID):
        return False
    if not has_names or says(heading, _COUNTING):
        return True
    return (
        kind == "people" and not says(heading, word_set("crew fte")) and not _look_like_ids(cells)
    )


def may_count_people(heading: str, cells: Sequence[str]) -> bool:
    """Returns whether numbers may be head counts, in a table that has no people's names."""
    kind = column_role(heading, cells).kind
    if says(heading, words.GROUP - {"team", "group"}) and kind != "people":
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
