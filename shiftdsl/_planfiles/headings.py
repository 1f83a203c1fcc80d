"""What a column's heading says that it holds."""

import re
from typing import Literal, NamedTuple

from shiftdsl._planfiles.names import words

Role = Literal[
    "start",
    "end",
    "length",
    "times",
    "template",
    "people",
    "skill",
    "day",
    "name",
    "break",
    "aside",
]


class Heading(NamedTuple):
    role: Role
    unit: str | None = None  # of bare numbers: "hours" or "minutes"
    # Of a break's column: which break, and whether it holds its "start", "end" or "length".
    which: str = ""
    part: str = ""


_SPELLINGS: dict[Role, str] = {
    "start": "start starts starting begin begins from in beginn von anfang debut inicio inizio van",
    "end": "end ends ending finish finishes stop to until till out ende bis fin fine einde tot",
    "length": "length duration dauer lange duree duracion durata duur",
    "times": "time times when zeit horaire horario",
    "template": "template type label code schicht dienst vorlage turno",
    "people": "people persons pers staff staffed staffing headcount head heads count number qty "
    "quantity employees workers agents crew personen anzahl mitarbeiter effectif personnes "
    "personas persone aantal",
    "skill": "skill skills role qualification",
    "day": "day days weekday weekdays date on tag tage wochentag datum jour dia giorno dag",
    "name": "name employee person worker agent who",
    "aside": "# no nr id note notes comment comments remark remarks description total totals sum "
    "cost costs wage wages pay paid rate net",
}
_ROLES = {word: role for role, spellings in _SPELLINGS.items() for word in spellings.split()}
_UNITS = {
    **dict.fromkeys(("hours", "hour", "hrs", "h", "stunden", "std"), "hours"),
    **dict.fromkeys(("minutes", "mins", "min", "m", "minuten"), "minutes"),
}
_BREAK = re.compile(r"(breaks?|lunch|meal|rest|pausen?|pauses|pauzes?|pausa|descanso)(\d*)")
_FILLERS = {"shift", "shifts", "of", "at", "the", "hh", "mm", "hhmm"}
# Where a heading has words of several roles, as "start time" and "total hours" have.
_STRONGEST_FIRST: tuple[Role, ...] = (
    "start",
    "end",
    "length",
    "people",
    "day",
    "skill",
    "template",
    "aside",
    "name",
    "times",
)


def read_heading(text: str) -> Heading | None:
    found = words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text))  # StartTime
    unit = next((_UNITS[word] for word in found if word in _UNITS), None)
    # "In" heads a start only by itself, not in "length in minutes".
    found = [word for word in found if word != "in" or not unit]
    telling = [word for word in found if word not in _FILLERS and word not in _UNITS]
    roles = {_ROLES.get(word) for word in telling}
    if match := next(filter(None, map(_BREAK.fullmatch, telling)), None):
        if roles & {"aside", "people"} and "paid" not in telling:
            return Heading("aside", part="breaks")
        which = match[1] + match[2] + "".join(word for word in telling if word.isdigit())
        parts = (part for part in ("start", "end", "length") if part in roles)
        return Heading("break", unit, which, next(parts, "length" if unit else ""))
    if None in roles:
        return None
    if roles <= {"name"} and {"shift", "shifts"} & set(found):
        return Heading("length", unit) if unit else Heading("template")
    if unit and not roles & {"start", "end", "length"}:
        return Heading("aside") if roles - {"times"} else Heading("length", unit, part="bare")
    if {"start", "end"} <= roles:
        return Heading("times")
    if {"start", "day"} <= roles or {"end", "day"} <= roles:
        return Heading("day" if "start" in roles else "aside")
    if {"name", "aside"} <= roles or ("name" in roles and "number" in telling):
        return Heading("name")
    if telling == ["number"] and len(found) > 1:
        return Heading("aside")
    return next((Heading(role, unit) for role in _STRONGEST_FIRST if role in roles), None)
