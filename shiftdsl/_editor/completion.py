"""What may be typed at the cursor: the grammar gives the kinds of word, and the spec the names."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types as lsp

from shiftdsl._basics.calendar import WEEKDAYS, Calendar
from shiftdsl._basics.diagnostics import Span
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import printable
from shiftdsl._demand.files import column_names, sheet_names
from shiftdsl._editor.buffer import Buffer, Place
from shiftdsl._editor.glossary import explanation
from shiftdsl._editor.skills import GIVING_WORK, declarations, declared_skills, mentions
from shiftdsl._language import values
from shiftdsl._language.days import read_calendar
from shiftdsl._language.demand_files import READING_A_FILE, demand_path
from shiftdsl._language.grammar import expected_after, keywords, value_kind
from shiftdsl._language.rotas import OFF
from shiftdsl._language.scope import nodes
from shiftdsl._language.words import Word, quote, scan

# Inserted at the cursor before parsing, so that there is always a word at the cursor.
_PLACEHOLDER = "_"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
# These lines are about people rather than demand, so they take roles as well as skills.
_TAKE_ROLES = ("for", "cost", "staff", "hours", "mean_length", "at_work", "rota")
_TAKE_COLUMNS = ("column", "where", "time", "until", "name", "people", "length", "earlier", "later")
_Kind = lsp.CompletionItemKind


class _Candidate(NamedTuple):
    label: str
    kind: lsp.CompletionItemKind
    is_text: bool = False
    documentation: str | None = None


def completions(buffer: Buffer, offset: int) -> list[lsp.CompletionItem]:
    typed = _typed_word(buffer, offset)
    start, end = typed.span.start, typed.span.end
    if typed.kind == "comment" or (offset == end and value_kind(typed.span.text) == "TEXT"):
        return []
    probe = replace(buffer, text=buffer.text[:start] + _PLACEHOLDER + buffer.text[end:])
    place = probe.place_at(start)
    if place is None or place.word.text != _PLACEHOLDER:
        return []
    candidates = [
        candidate
        for candidate in _candidates(probe, place)
        if candidate.is_text or typed.kind != "text"
    ]
    return [_item(buffer, typed, candidate, rank) for rank, candidate in enumerate(candidates)]


def _typed_word(buffer: Buffer, offset: int) -> Word:
    """The word that a completion replaces, which may be empty."""
    source = buffer.source
    for word in scan(source, offset - source.position(offset)[1] + 1):
        if word.span.start > offset:
            break
        if word.span.end < offset or word.kind not in ("word", "text", "comment"):
            continue
        if word.kind == "text" and word.text.count('"') % 2 and word.span.start < offset:
            # An open quote runs to the line's end, over anything that follows the cursor.
            return word._replace(span=Span(source, word.span.start, offset))
        if word.kind != "comment" or word.span.start < offset:
            return word
    return Word("word", "", Span(source, offset, offset))


def _item(buffer: Buffer, typed: Word, candidate: _Candidate, rank: int) -> lsp.CompletionItem:
    text = quote(candidate.label) if candidate.is_text else candidate.label
    notes = candidate.documentation
    return lsp.CompletionItem(
        label=printable(candidate.label),
        kind=candidate.kind,
        documentation=lsp.MarkupContent(lsp.MarkupKind.Markdown, notes) if notes else None,
        sort_text=f"{rank:04}",
        filter_text=text if typed.kind == "text" else candidate.label,
        text_edit=buffer.edit(typed.span, text),
    )


def _candidates(probe: Buffer, place: Place) -> Iterator[_Candidate]:
    words = place.statement.words
    before = words[: words.index(place.word)]
    expected = expected_after(before, place.context)
    first_word = before[0].text if before else None
    for keyword in _ranked(expected & keywords(), probe, place):
        notes = explanation(keyword, place.context, first_word)
        yield _Candidate(keyword, _Kind.Keyword, documentation=notes)
    if "NAME" in expected and place.role == "skill":
        yield from (_Candidate(skill, _Kind.Variable) for skill in _skills(probe, place))
    elif "NAME" in expected and place.role == "day":
        yield from (_Candidate(day, _Kind.EnumMember) for day in _days(probe, place))
    elif "NAME" in expected and place.role == "template" and first_word != "template":
        yield from (_Candidate(name, _Kind.Class) for name in _templates(probe, before))
    elif "TEXT" in expected:
        texts = dict.fromkeys(_texts(probe, place, before[-1].text))
        kind = _Kind.File if before[-1].text in ("from", "baseline") else _Kind.Field
        # A text cannot hold a line break.
        yield from (_Candidate(text, kind, True) for text in texts if len(text.splitlines()) == 1)


def _ranked(words: Iterable[str], probe: Buffer, place: Place) -> list[str]:
    """Sorts keywords alphabetically, but puts last the ones that the block already has."""
    lines = place.blocks[-1].body if place.blocks else probe.document.statements
    given = {line.keyword for line in lines}
    return sorted(words, key=lambda word: (word in given, word))


def _skills(probe: Buffer, place: Place) -> list[str]:
    keyword = place.statement.keyword
    known = declarations(probe) if keyword in _TAKE_ROLES else declared_skills(probe)
    # In a declaration, the likely names are the ones that are used but not yet declared.
    if keyword == "skills" or (keyword in GIVING_WORK and known[0].statement.keyword != "skills"):
        skills = {other.name for other in known}
        roles = {other.name for other in declarations(probe)} - skills
        known = [other for other in mentions(probe) if other.name not in roles]
    listed = {other.name for other in mentions(probe) if other.statement is place.statement}
    return [name for name in dict.fromkeys(other.name for other in known) if name not in listed]


def _days(probe: Buffer, place: Place) -> Iterable[str]:
    if place.statement.keyword != "days":
        for _, node in nodes(probe.document.statements, "days"):
            with suppress(SpecError):
                calendar = read_calendar(node, Calendar().slot_minutes)
                return [calendar.days[day] for day in calendar.working_days]
    return WEEKDAYS


def _templates(probe: Buffer, before: Sequence[Word]) -> list[str]:
    names = [values.name(node["NAME"]) for _, node in nodes(probe.document.statements, "template")]
    if before[0].text in ("never", "code"):
        return list(dict.fromkeys([*names, OFF]))
    return [name for name in dict.fromkeys(names) if name not in {w.text for w in before[1:]}]


def _texts(probe: Buffer, place: Place, keyword: str) -> Iterable[str]:
    if keyword in ("from", "baseline"):
        return _tables_in(probe.folder)
    if keyword == "decimal":
        return [".", ","]
    header = place.blocks[0].node if place.blocks else None
    if header is None or header.kind not in READING_A_FILE:
        return []
    path = demand_path(probe.folder, values.text(header))
    sheets = (values.text(node) for _, node in nodes(place.blocks[0].body, "sheet"))
    if keyword in _TAKE_COLUMNS:
        return column_names(path, next(sheets, None), of_times=keyword in ("time", "until"))
    return sheet_names(path) if keyword == "sheet" else []


def _tables_in(folder: Path) -> list[str]:
    try:
        names = [path.name for path in folder.iterdir() if path.suffix.lower() in _TABLE_SUFFIXES]
    except OSError:
        return []
    # Office keeps a lock file beside a workbook that is open.
    return sorted(name for name in names if not name.startswith((".", "~$")))
