"""Finds a column's role from its heading. Except for breaks, all its words must be known."""

import re
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Literal, NamedTuple, get_args

from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.words import word_set

# If a heading has words of several roles, as "start time" does, the first role listed here wins.
Role = Literal[
    "start",
    "end",
    "length",
    "people",
    "day",
    "skill",
    "template",
    "ignored",
    "name",
    "times",
    "break",
]
# Text in the sheets that we write: a value under "breaks", a heading's prefix, and a heading.
STAGGERED, WHO_GOES_WHEN, WHICH_BREAK = "staggered", "who goes when:", "which break"


class Heading(NamedTuple):
    role: Role
    unit: str | None = None  # of bare numbers: "hours" or "minutes"
    # For a break's column: which break it is, and its `part`: "start", "end", "length" or "".
    # `part` is also "bare" for a length headed only by a unit, such as "Hours", and "noted" for
    # an ignored column that the user is told about.
    which: str = ""
    part: str = ""


_COUNT = word_set("count number qty quantity anzahl aantal")
_SPELLINGS: dict[Role, frozenset[str]] = {
    "start": words.START | word_set("in entrada entrata kommt kommen arrivée"),
    "end": words.END
    | word_set("finish finishes stop to out fine tot salida saída uscita geht gehen départ"),
    "length": words.LENGTH | {"lange"},
    "people": words.PEOPLE | word_set("pers staffed head crew") | _COUNT,
    # "Data" means a date in Italian but not in English, so such a column is judged by its cells.
    "day": (words.DAY - {"data"}) | word_set("weekdays on tage"),
    "skill": word_set("skill skills role qualification"),
    "template": word_set("template type label code schicht dienst vorlage turno"),
    "ignored": word_set(
        "# no nr id note notes comment comments remark remarks description total totals sum "
        "cost costs wage wages pay paid rate net"
    ),
    "name": word_set("name employee person worker agent who"),
    "times": words.TIME_OF_DAY | {"when"},
}
_ROLES = {word: role for role, spellings in _SPELLINGS.items() for word in spellings}
HOUR_UNITS = ("hours", "hour", "hrs", "stunden", "std", "heures", "horas", "uren", "h")
MINUTE_UNITS = ("minutes", "minuten", "minutos", "minuti", "mins", "min", "mn", "m")
_UNITS = dict.fromkeys(HOUR_UNITS, "hours") | dict.fromkeys(MINUTE_UNITS, "minutes")
_BREAK = re.compile(r"(breaks?|lunch|meal|rest|pausen?|pauses|pauzes?|pausa|descanso)(\d*)")
_FILLERS = word_set("shift shifts of at the hh mm hhmm clock clocked punch")
_PUNCH = re.compile(r"(?<![a-z])(?i:in|out)(?![a-z])|(?:In|Out)$")
_STATUS = word_set("status activity absence leave abwesenheit")


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading | None:
    found = words.tokens(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text))  # StartTime
    unit = next((_UNITS[word] for word in found if word in _UNITS), None)
    # "In" means a start, as in "Time in", but not beside a unit, as in "length in minutes".
    found = [word for word in found if word != "in" or not unit]
    telling = [word for word in found if word not in _FILLERS and word not in _UNITS]
    roles = {_ROLES.get(word) for word in telling}
    if match := next(filter(None, map(_BREAK.fullmatch, telling)), None):
        if roles & {"ignored", "people"} and "paid" not in telling:
            return Heading("ignored", part="noted")
        which = match[1] + match[2] + "".join(word for word in telling if word.isdigit())
        parts = (part for part in ("start", "end", "length") if part in roles)
        return Heading("break", unit, which, next(parts, "length" if unit else ""))
    if len(plain := re.sub(r"\W*\d\W*$", "", text)) in range(2, len(text)):  # "In 2"
        own = read_heading(plain) if plain[-1].isalpha() else None
        return own if own and own.role in ("start", "end") else None
    if None in roles:
        return None
    if roles <= {"name"} and {"shift", "shifts"} & set(found):
        return Heading("length", unit) if unit else Heading("template")
    if unit and not roles & {"start", "end", "length"}:
        return Heading("ignored") if roles - {"times"} else Heading("length", unit, part="bare")
    if {"start", "end"} <= roles:
        return Heading("times")
    if {"start", "day"} <= roles or {"end", "day"} <= roles:
        return Heading("day" if "start" in roles else "ignored")
    if {"name", "ignored"} <= roles or ("name" in roles and "number" in telling):
        return Heading("name")
    if telling == ["number"] and len(found) > 1:
        return Heading("ignored")
    return next((Heading(role, unit) for role in get_args(Role) if role in roles), None)


def length_unit(heading: str) -> str | None:
    """Returns "hours" or "minutes", if a heading names either."""
    return next((_UNITS[word] for word in words.tokens(heading) if word in _UNITS), None)


def seconds_of_unit(heading: str) -> tuple[str, float]:
    """Returns the unit of a call's length. "Min AHT" and "AHT per 30 min" name none."""
    telling = re.sub(r"(?i)^min\b|\d+[ _-]?min\w*|\w+:\w+|\bper (?!call).*", "", heading)
    found = {word.removeprefix("milliseconds") or "ms" for word in words.words_of(telling)}
    unit = "milliseconds" if "ms" in found else length_unit(" ".join(sorted(found))) or "seconds"
    unit = "seconds" if found & {"s", "sec", "secs", "seconds", "sek", "sekunden"} else unit
    return unit, {"milliseconds": 0.001, "minutes": 60, "hours": 3600}.get(unit, 1)


def is_status(heading: str) -> bool:
    return role_of(heading) == "template" or words.says(heading, _STATUS)


def in_punch_order(headings: Sequence[str]) -> list[str]:
    """Renames "Lunch out" and a later "Lunch in" to the break's start and end."""
    punches = [text for text in headings if role_of(text) == "break" and _PUNCH.search(text)]
    if not punches or "out" not in words.words_of(punches[0]):
        return list(headings)
    swap = partial(_PUNCH.sub, lambda word: " start" if word[0].lower() == "out" else " end")
    return [swap(text) if text in punches else text for text in headings]


def role_of(heading: str) -> Role | None:
    return found.role if (found := read_heading(heading)) else None
