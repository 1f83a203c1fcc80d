"""Where a skill or a role is declared and used, and renaming it."""

import unicodedata
from dataclasses import replace
from typing import NamedTuple

from lsprotocol import types as lsp

from shiftdsl._basics.diagnostics import has_errors
from shiftdsl._basics.text import listed, quoted
from shiftdsl._demand.files import column_names, read_demand_files
from shiftdsl._demand.reading import Reading
from shiftdsl._editor.buffer import Buffer, Place
from shiftdsl._editor.layout import new_first_line
from shiftdsl._language.grammar import value_kind
from shiftdsl._language.parser import Statement
from shiftdsl._language.words import quote
from shiftdsl._loading.analysis import Analysis

GIVING_WORK = ("demand", "job", "jobs")


class RenameError(Exception):
    """A rename is refused. The message gives the reason."""


class Renaming(NamedTuple):
    edits: list[lsp.TextEdit]
    warning: str | None


def declarations(buffer: Buffer) -> list[Place]:
    """Returns the declared skills, and then the names after `role`."""
    lines = (place for place in mentions(buffer) if place.statement.keyword == "role")
    roles = [place for place in lines if place.word is place.statement.words[1]]
    return [*declared_skills(buffer), *roles]


def declared_skills(buffer: Buffer) -> list[Place]:
    """Returns the names on the `skills` line, or if there is none, those that are given work."""
    for keywords in (("skills",), GIVING_WORK):
        if found := [place for place in mentions(buffer) if place.statement.keyword in keywords]:
            return found
    return []


def mentions(buffer: Buffer) -> list[Place]:
    return [place for place in buffer.places if place.role == "skill"]


def _same_skill(buffer: Buffer, offset: int) -> list[Place]:
    """All mentions of the skill at the cursor."""
    here = buffer.place_at(offset)
    if here is None or here.role != "skill":
        return []
    return [place for place in mentions(buffer) if place.name == here.name]


def _locations(buffer: Buffer, places: list[Place]) -> list[lsp.Location]:
    return [lsp.Location(buffer.uri, buffer.range(place.word.span)) for place in places]


def definition(buffer: Buffer, offset: int) -> list[lsp.Location]:
    names = {place.name for place in _same_skill(buffer, offset)}
    return _locations(buffer, [place for place in declarations(buffer) if place.name in names][:1])


def references(buffer: Buffer, offset: int) -> list[lsp.Location]:
    return _locations(buffer, _same_skill(buffer, offset))


def renamable(buffer: Buffer, offset: int) -> lsp.Range | None:
    here = buffer.place_at(offset)
    return buffer.range(here.word.span) if here and here.role == "skill" else None


def rename(buffer: Buffer, offset: int, new_name: str) -> Renaming:
    places = _same_skill(buffer, offset)
    if not places:
        raise RenameError("only a skill or a role can be renamed")
    if buffer.document.is_cut_short or buffer.analysis is None:
        raise RenameError("this spec cannot be read to its end: mend its errors first")
    old, new = places[0].name, unicodedata.normalize("NFC", new_name.strip())
    if new == old:
        return Renaming([], None)
    if value_kind(new) != "NAME":
        raise RenameError(f"{quoted(new)} is not a name: a letter, then letters, digits, _ and -")
    declared = {place.name for place in declarations(buffer)}
    if old in declared and new in declared:
        raise RenameError(f"there is already a skill or a role called {quoted(new)}")
    lines = [place.statement for place in places if _may_read_by_name(place.statement)]
    kept = _keep_columns(buffer, buffer.analysis, lines, new)
    edits = [buffer.edit(place.word.span, new) for place in places]
    return Renaming([*edits, *kept.edits], kept.warning)


def _may_read_by_name(statement: Statement) -> bool:
    has_file = statement.keyword == "demand" and any(w.kind == "text" for w in statement.words)
    return has_file and all(line.keyword != "column" for line in statement.body)


def _keep_columns(buffer: Buffer, analysis: Analysis, lines: list[Statement], new: str) -> Renaming:
    """Adds a `column` line wherever the new skill name would select another column, or none."""
    readings = {r.file.span: r for r in analysis.readings if not has_errors(r.diagnostics)}
    edits, unread = [], []
    for statement in lines:
        name = next(word for word in statement.words if word.kind == "text")
        if name.span not in readings:
            unread.append(name.text)
        elif column := _column_to_name(readings[name.span], analysis, new):
            edits.append(new_first_line(buffer, statement, f"column {quote(column)}"))
    warning = (
        f"{listed(unread)} could not be read. If its column is found by the skill's old name, "
        'add a "column" line with that name.'
    )
    return Renaming(edits, warning if unread else None)


def _column_to_name(reading: Reading, analysis: Analysis, new: str) -> str | None:
    """Returns the column to name so that the same demand is read, or None if none is needed.

    Each candidate is tried by reading the file, so that the reader's own rules decide.
    """
    file = reading.file
    for column in (None, file.skill, *column_names(file.path, file.sheet)):
        changed = replace(file, skill=new, column=column)
        (trial,) = read_demand_files([changed], analysis.spec.calendar)
        # Values could be equal by chance, so the facts about their source must match too.
        is_same = (trial.people, trial.findings.facts) == (reading.people, reading.findings.facts)
        if is_same and not has_errors(trial.diagnostics):
            return column
    raise RenameError(f'this would change what is read from {quoted(file.name)}: add a "column"')
