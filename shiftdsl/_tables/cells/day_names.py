"""The names of weekdays and months, in the languages that planners' software writes."""

from collections.abc import Iterable
from functools import cache

from shiftdsl._tables.cells.words import folded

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
def _languages() -> list[dict[str, int]]:
    return [_by_prefix((day.split("/") for day in line.split()), range(2, 4)) for line in _WEEKDAYS]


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


def in_one_language(words: Iterable[str]) -> bool:
    known = set(words)
    return any(known <= language.keys() for language in _languages())
