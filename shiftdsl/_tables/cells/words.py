"""The words of planners' tables, in many languages: empty cells, totals, headings and days.

A heading's word that is listed here counts anywhere in it. Words such as "in" and "to", which count
only if the rest of the heading is known too, are in `headings`.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from unicodedata import combining, normalize

from shiftdsl._tables.grid import Cell, cell_text

_UNSEEN = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_LONGEST_HEADING = 200


def folded(text: str) -> str:
    """Normalises case, accents and spaces for comparison: `Début  X` becomes `debut x`."""
    if not text.isascii():
        letters = normalize("NFKD", _UNSEEN.sub("", text))
        # Marks from U+0370 on are kept: in scripts such as Japanese they make another letter.
        text = normalize("NFC", "".join(c for c in letters if not (combining(c) and c < "\u0370")))
    return " ".join(text.casefold().split())


def word_set(text: str) -> frozenset[str]:
    return frozenset(folded(text).split())


# "n/a" is left out, because it may also mean that the number is unknown.
EMPTY = word_set("- -- – — · none no off closed geschlossen fermé cerrado") | {""}
SUM = word_set(
    "total totals subtotal subtotals grandtotal grandtotals sum summe gesamt gesamtergebnis somme "
    "zwischensumme insgesamt totaal eindtotaal totale totaux totales totalt razem итого всего "
    "合計 合计"
)
# Unlike SUM, this has words that may also name a person or a shift, such as "Max" and "Peak".
TOTAL = SUM | word_set(
    "average avg mean max maximum min minimum peak overall ergebnis mittelwert durchschnitt "
    "moyenne suma summa soma promedio"
)
START = word_set(
    "start starts starting begin begins beginning from von beginn anfang ab début desde inicio "
    "inizio van"
)
END = word_set("end ends ending ended until till bis ende fin hasta eind einde endzeit endtime")
TIME_OF_DAY = word_set("time times zeit uhrzeit horaire horario orario tijd")
HOUR = word_set("hour hr he std stunde heure hora ora uur godzina time uhrzeit zeit")
TIME = TIME_OF_DAY | HOUR | word_set("hours hh hhmm tid start end from von period slot")
TIME |= word_set("interval intervall timestamp datetime stamp")
MINUTE = word_set("minute minuto minuut")
UTC = word_set("utc gmt")
LENGTH = word_set("length duration dauer durée duración durata duur")
# The parts of a handle time.
TALK = word_set(
    "talk talking att gesprächszeit gesprächsdauer conversation conversación gesprekstijd"
)
HOLD = word_set("hold haltezeit haltedauer halten attente retención")
WRAP = word_set(
    "wrap wrapup acw nacharbeitszeit nacharbeit nachbearbeitung nachbearbeitungszeit nawerk "
    "nawerktijd"
)
WAIT = word_set("wait wartezeit wachttijd")
CALL_LENGTH = LENGTH | TALK | HOLD | WRAP | word_set("aht asa handle handling") | WAIT
HANDLE = word_set("aht handle handling bearbeitungszeit dmt tmo tma tmg traitement afhandeltijd")
TIME_UNITS = word_set("s sec secs seconds sekunden ms mins minutes minuten hours hrs stunden")
DAY = word_set(
    "day days date dates weekday dow datum tag wochentag jour día fecha data giorno dag dato"
)
WEEK = word_set("week wk woche kw semaine semana")
OTHER_DATE = WEEK | word_set("updated exported export created generated printed modified run")
DATE_PARTS = (("year", "month", "day"), ("jahr", "monat", "tag"))
OFFERED = word_set(
    "offer offered queued received incoming inbound presented angeboten eingehend offerts reçus "
    "présentés entrantes nco recibidas recebidas ofrecidas offerte aangeboden angebotene "
    "eingehende inkomende"
)
ANSWERED = word_set(
    "answer answered ans handled accepted angenommen beantwortet répondus traités atendidas "
    "décrochés nch contestadas risposte beantwoord angenommene beantwortete beantwoorde"
)
CALLS = (OFFERED - {"received", "inbound", "incoming", "queued"}) | word_set(
    "calls call volume contacts chats anrufe appels llamadas chiamate chamadas oproepen "
    "gesprekken samtal połączenia звонки"
)
ITEMS = word_set(
    "passengers pax customers visitors guests covers patients arrivals admissions orders parcels "
    "packages items units picks pallets transactions tickets emails cases footfall traffic "
    "entries riders trips vehicles cars bags flights deliveries visits kunden gäste besucher "
    "passagiere fahrgäste patienten bestellungen aufträge pakete clients passagers commandes "
    "visiteurs colis clientes pasajeros pedidos pacientes clienti passeggeri ordini klanten "
    "bezoekers passagiers kunder quantity qty menge"
)
NEEDED = word_set("required requirement req need needed demand bedarf benötigt besoin nodig")
PEOPLE = word_set(
    "people persons staff staffing headcount heads employees workers agents personen mitarbeiter "
    "kräfte effectif personnes personas persone"
)
# "FTE" and "Personal" are not in PEOPLE, because in a roster they need not be the head count.
STAFF_LEVEL = PEOPLE | word_set("fte personal")
TRADES = word_set(
    "operators advisors cashiers tellers clerks nurse nurses aides doctors physicians carers "
    "guards officers drivers pickers packers loaders handlers porters cleaners cooks chefs waiters "
    "servers baristas technicians assistants associates supervisors attendants crew crews "
    "personnel manpower ftes kassierer pflegekräfte fahrer agenten besetzung personalbedarf "
    "caissiers infirmiers employés conseillers agentes cajeros empleados enfermeras operatori "
    "addetti atendentes medewerkers bezetting bemanning pracownicy сотрудники 人数 unloaders "
    "caristes operarios mozos magazzinieri lagerarbeiter"
)
STATISTICS = word_set(
    "sl sla level occupancy shrinkage abandoned abandon aban abn missed lost rate week year month "
    "temperature temp variance difference delta verlorene verloren abandonnés perdidas"
)
SHARE = word_set("share percent percentage pct ratio anteil prozent quote taux porcentaje")
MONEY = word_set(
    "wage wages pay salary cost costs price revenue turnover amount fare eur usd gbp chf lohn "
    "stundenlohn gehalt kosten preis umsatz salaire coût prix salario coste precio loon"
)
CODE = word_set(
    "id no nr code ref reference zip postcode locker badge model type nummer "
    "personalnummer kennung spind numéro código codice matricule"
)
NAME = word_set("name names employee worker person surname nom nombre nome naam")
ROOM = word_set(
    "room desk counter bay gate door booth chair bed table raum zimmer schalter salle chambre "
    "guichet sala habitación kamer"
)
GROUP = word_set(
    "queue skill team site group department dept branch store shop location office unit ward line "
    "station region filiale standort abteilung warteschlange agence magasin sucursal tienda cola "
    "negozio loja vestiging winkel"
)
# Monday first. A name's first two or three letters count too, if unique in its language.
_WEEKDAYS = (
    "monday tuesday/tues wednesday/weds thursday/thur/thurs friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag/sonnabend sonntag/so/son",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miércoles jueves viernes sábado domingo",
    "lunedì martedì mercoledì giovedì venerdì sabato domenica",
    "segunda-feira/segunda terça-feira/terça quarta-feira/quarta quinta-feira/quinta "
    "sexta-feira/sexta sábado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "måndag tisdag onsdag torsdag fredag lördag söndag",
    "mandag tirsdag onsdag torsdag fredag lørdag søndag",
    "maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai",
    "poniedziałek/pn wtorek środa czwartek piątek/pt sobota/sb niedziela/nd/ndz",
    "pondělí úterý středa čtvrtek pátek sobota neděle",
    "pazartesi/pzt salı çarşamba perşembe cuma/cum cumartesi/cmt pazar/paz",
    "понедельник/пн вторник/вт среда/ср четверг/чт пятница/пт суббота/сб воскресенье/вс",
    "月曜日/月 火曜日/火 水曜日/水 木曜日/木 金曜日/金 土曜日/土 日曜日/日",
    "星期一/周一 星期二/周二 星期三/周三 星期四/周四 星期五/周五 星期六/周六 星期日/周日",
    "월요일/월 화요일/화 수요일/수 목요일/목 금요일/금 토요일/토 일요일/일",
)
_WEEKDAY_SIGNS = ("l m x j v s d", "2ª 3ª 4ª 5ª 6ª sábado domingo")  # Spanish and Portuguese
_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro desember",
)


def is_empty(cell: Cell) -> bool:
    return folded(cell_text(cell)) in EMPTY


def is_missing(cell: Cell) -> bool:
    """Returns whether a cell is empty, or is a database's unknown value, such as `NULL`."""
    return is_empty(cell) or folded(cell_text(cell)) in ("na", "n/a", "nan", "nat", "null", "\\n")


@lru_cache(maxsize=4096)
def words_of(cell: Cell) -> tuple[str, ...]:
    """Splits a heading into folded words: `IntervalEnd` and `interval_end` give the same two."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell_text(cell)[:_LONGEST_HEADING])
    plain = re.sub(
        "after[ _-]?(?:call|contact)|post.?appel|(?<=avg )work time", "wrap", folded(spaced)
    )
    return tuple(re.findall(r"[^\W\d_]+", plain.replace("agent interaction", "talk")))


def tokens(text: str) -> list[str]:
    """Splits text at spaces and punctuation. Unlike `words_of`, it keeps digits and symbols."""
    return [token for token in re.split(r"[\s_\-.,:;/()\[\]]+", folded(text)) if token]


def says(cell: Cell, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(cell))


def names_all(label: Cell) -> bool:
    """Returns whether a label, such as "Total" or "All queues", stands for all queues or sites."""
    return says(label, SUM) or words_of(label)[:1] in (("all",), ("alle",), ("overall",))


def says_end(title: str) -> bool:
    """Returns whether a title names end times: "To" or "Interval end", but not "Front end"."""
    own = set(words_of(title))
    ends = own & END or words_of(title)[-1:] in (("to",), ("he",))
    if not ends or own & (START | {"week", "month"}) or re.search(r"\d(?![\d -]*min)", title):
        return False
    return bool(own & (TIME - END)) or own <= END | UTC | {"to", "at", "date", "local"}


def name_key(cell: Cell) -> str:
    """Returns a key for comparing names: `Short haul` and `short-haul` both give `short_haul`."""
    return re.sub(r"(?<=\w)[ _-]+(?=\w)", "_", folded(cell_text(cell)))


def _by_prefix(names: Iterable[list[str]], lengths: range) -> dict[str, int]:
    meanings: dict[str, set[int]] = {}
    whole = {}
    for index, spellings in enumerate(names):
        for name in map(folded, spellings):
            whole[name] = index
            for length in lengths:
                meanings.setdefault(name[:length], set()).add(index)
    return {word: min(found) for word, found in meanings.items() if len(found) == 1} | whole


@cache
def _spellings(week: str) -> list[list[str]]:
    return [day.split("/") for day in folded(week).split()]


@cache
def _languages() -> list[dict[str, int]]:
    return [_by_prefix(_spellings(week), range(2, 4)) for week in _WEEKDAYS]


@cache
def weekday_words() -> frozenset[str]:
    return frozenset(word for language in _languages() for word in language)


@cache
def month_words() -> dict[str, int]:
    """Returns each month's number, from 1, by its folded name or abbreviation."""
    return {
        word: index + 1 for word, index in _by_prefix(map(str.split, _MONTHS), range(3, 6)).items()
    }


def read_weekdays(words: Iterable[str]) -> dict[str, int]:
    """Returns the weekday of each folded word, with Monday as 0. Leaves out ambiguous words.

    They are read together because "Ma" is Monday beside "Di" and "Wo", but Tuesday beside "Lu".
    """
    known = set(words) & weekday_words()
    fitting = [language for language in _languages() if known <= language.keys()] or _languages()
    meanings = {word: {lang[word] for lang in fitting if word in lang} for word in known}
    return {word: min(days) for word, days in meanings.items() if len(days) == 1}


def weekdays_in_turn(texts: Sequence[str]) -> list[int] | None:
    """Reads initials such as M, T, W, T, F, which only their order makes clear."""
    keys = [folded(text).rstrip(".") for text in texts]
    firsts = {
        first
        for days in map(_spellings, (*_WEEKDAYS, *_WEEKDAY_SIGNS))
        for first in range(7)
        if all(any(n.startswith(k) for n in days[d % 7]) for d, k in enumerate(keys, first))
    }
    return [(min(firsts) + later) % 7 for later in range(len(keys))] if len(firsts) == 1 else None


def in_one_language(words: Iterable[str]) -> bool:
    known = set(words)
    return any(known <= language.keys() for language in _languages())
