"""What the words in a table's headings and margins say about it."""

import re
from functools import lru_cache

from shiftdsl._tables.grid import Cell, cell_text
from shiftdsl._tables.names import folded
from shiftdsl._tables.text import as_legacy


def _words(text: str) -> frozenset[str]:
    return frozenset(folded(text).split())


TOTAL = _words(
    "total totals subtotal sum average avg mean max maximum min minimum peak overall summe gesamt "
    "gesamtergebnis ergebnis zwischensumme insgesamt mittelwert durchschnitt totaal eindtotaal "
    "totale totaux totales somme moyenne suma summa soma promedio totalt "
    "razem итого всего 合計 合计"
)
TIME = _words(
    "time times hour hours hr hh he period interval slot start end from timestamp datetime stamp "
    "uhrzeit zeit stunde intervall von heure hora ora orario uur tijd tid godzina hhmm"
)
HOUR = _words("hour hr he stunde heure hora ora uur godzina time uhrzeit zeit")
MINUTE = _words("minute minuto minuut")
START = _words("start starts starting begin beginning from von beginn ab début desde van")
END = _words("end ends ending ended until till bis ende fin hasta eind einde endzeit endtime")
UNIVERSAL = _words("utc gmt")
LENGTH = _words("aht asa acw att handle handling duration length talk wait wrap dauer durée")
DAY = _words(
    "day days date dates weekday dow datum tag wochentag jour día fecha data giorno dag dato"
)
WEEK = _words("week wk woche kw semaine semana")
OTHER_DATE = WEEK | _words("updated exported export created generated printed modified run")
DATE_PARTS = (("year", "month", "day"), ("jahr", "monat", "tag"))
CALLS = _words("calls call offered volume contacts anrufe appels llamadas")
NEEDED = _words("required requirement req need needed demand bedarf benötigt besoin nodig")
PEOPLE = _words("agents staff staffing fte people headcount heads personal mitarbeiter kräfte")
STATISTICS = _words("sl sla level occupancy shrinkage abandoned abandon abn rate week year month")
GROUP = _words("queue skill team site group id department")
NOT_SECONDS = _words("min mins minutes ms milliseconds hours")

_CODE_PAGES = (
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp850",
    "mac_roman",
    "cp932",
    "gbk",
    "cp949",
    "cp950",
    "utf-8",
)


@lru_cache(maxsize=4096)
def words_of(cell: Cell) -> tuple[str, ...]:
    """`IntervalEnd` and `interval_end` alike as "interval" and "end"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell_text(cell)[:200])
    return tuple(re.findall(r"[^\W\d_]+", folded(spaced)))


def says(cell: Cell, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(cell))


def says_end(title: str) -> bool:
    """True of "To" and "Interval end", and not of "Front end" or "Week ending 8 March"."""
    own = set(words_of(title))
    ends = own & END or words_of(title)[-1:] in (("to",), ("he",))
    if not ends or own & (START | {"week", "month"}) or re.search(r"\d(?![\d -]*min)", title):
        return False
    return bool(own & (TIME - END)) or own <= END | UNIVERSAL | {"to", "at", "date", "local"}


def name_key(cell: Cell) -> str:
    """What `Short haul`, `short-haul` and `short_haul` have in common."""
    return re.sub(r"(?<=\w)[ _-]+(?=\w)", "_", folded(cell_text(cell)))


@lru_cache(maxsize=256)
def legacy_keys(name: str) -> frozenset[str]:
    """How a name looks in a file saved in one of the old code pages, which no file declares."""
    keys = set()
    for page in _CODE_PAGES:
        for spelling in (name, name.capitalize(), name.title(), name.upper(), name.lower()):
            try:
                keys.add(name_key(as_legacy(spelling.encode(page))))
            except UnicodeEncodeError:
                break
    return frozenset(keys)
