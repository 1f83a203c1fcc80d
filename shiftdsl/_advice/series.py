"""Chooses the columns and queues of a table that `init` turns into skills."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from unicodedata import normalize

from shiftdsl._basics.diagnostics import Source, Span
from shiftdsl._basics.limits import MAX_SKILLS
from shiftdsl._basics.text import listed
from shiftdsl._language.spec import Calls, DemandFile, JobFile, RowFilter
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.headings import seconds_of_unit
from shiftdsl._tables.cells.times import bare_number
from shiftdsl._tables.columns.kinds import ColumnRole, Kind
from shiftdsl._tables.columns.timed_layout import DEMAND_KINDS, Column, TimedLayout
from shiftdsl._tables.files.text import LEGACY
from shiftdsl._tables.grid import TableError, cell_text

NOWHERE = Span(Source("", ""), 0, 0)
USUAL_SERVES = Fraction(30)
_USUAL_CALLS = Calls(Fraction(180), (), Fraction(4, 5), Fraction(20))
# Headings that are taken for demand only if no column seems to count people or work.
_LAST_RESORT = words.TOTAL | words.WEEK | words.word_set("hours hrs stunden")
_NO_HANDLE_TIME = words.word_set("max longest shortest minimum target goal")
_WAITING = words.WAIT | {"queue", "ring"}
_COUNTS = (words.CALLS - {"call"}) | words.word_set("count number")
_LONGEST_SKILL_NAME = 40
# A share of the rows may repeat a time because the clocks went back, or by mistake.
_STRAY_REPEATS = 0.1


@dataclass
class ProposedDemand:
    files: list[DemandFile] = field(default_factory=list)
    # The guesses that we had to make, for the user to check.
    assumptions: list[str] = field(default_factory=list)
    # Each column's label, and what it was taken for.
    columns: dict[str, str] = field(default_factory=dict)
    has_evidence: bool = True
    jobs: JobFile | None = None  # where the rows of the one file are jobs


def propose_series(layout: TimedLayout, base: DemandFile) -> ProposedDemand:
    roles = layout.roles
    groups, grouped_by = _groups(layout)
    numeric = [c for c in layout.columns if c.holds_numbers and c.index not in grouped_by]
    numeric = [column for column in numeric if column.day] or numeric
    if not numeric:  # the demand reader will report what is wrong
        return ProposedDemand([replace(base, skill="staff")])
    candidates = list({(c.title if c.day else c.index): c for c in numeric}.values())
    filled = [c for c in candidates if c.day or not _is_zero(c, layout)] or candidates
    handles = handle_columns(layout)
    kind, chosen = _value_columns(filled, roles, bool(handles))
    proposal, read = ProposedDemand(has_evidence=kind != "numbers"), listed(c.label for c in chosen)
    if kind == "calls":
        calls, terms = usual_calls(handles, layout)
        base = replace(base, calls=calls)
        proposal.assumptions.append(f"the values are calls, which {terms}")
    elif kind == "items":
        base = replace(base, serves=USUAL_SERVES)
        rate = f"one person does {USUAL_SERVES} in an hour"
        proposal.assumptions.append(f"{read} counts items of work, and {rate}")
    elif kind == "numbers":
        which = "" if chosen[0].day else f" of {layout.table.column_word} {read}"
        proposal.assumptions.append(f"the values{which} are people, though no heading says so")
    rivals = (c for c in candidates if c not in chosen and roles[c.index].kind in DEMAND_KINDS)
    if others := [column.label for column in rivals]:
        proposal.assumptions.append(f"column {read} is the demand, and not {listed(others, 'or')}")
    for where in groups:
        for column in chosen:
            title = column.title if len(chosen) > 1 or not where else ""
            if len(chosen) == 1 and kind in ("calls", "items") and not where:
                title = "agents" if kind == "calls" else "staff"
            labels = [_label(rule) for rule in where]
            skill = _skill_name(" ".join([*labels, title]), proposal.files)
            picked = reference(column, layout) if len(candidates) > 1 else None
            proposal.files.append(replace(base, skill=skill, where=where, column=picked))
    if len(groups) * len(chosen) > MAX_SKILLS:
        proposal.assumptions.append(f"only the first {MAX_SKILLS} of its series are read")
        del proposal.files[MAX_SKILLS:]
    uses = dict.fromkeys(grouped_by, "sites or queues, a skill for each")
    for column in numeric:
        if column in chosen or (column.day and any(c.title == column.title for c in chosen)):
            evidence = roles[column.index].evidence or "a guess"
            uses[column.index] = f"{'people' if kind == 'numbers' else kind} ({evidence})"
    uses.update((column.index, "handle times") for column in handles if base.calls)
    proposal.columns = describe_columns(layout, uses)
    return proposal


def handle_columns(layout: TimedLayout) -> list[Column]:
    """Prefers the times of one call to the totals of a row's calls."""
    lengths = [c for c in layout.of_kind("lengths") if not words.says(c.title, _NO_HANDLE_TIME)]
    totals = [column for column in lengths if words.says(column.title, words.SUM)]
    return _handle_among([c for c in lengths if c not in totals]) or _handle_among(totals)


def _handle_among(lengths: list[Column]) -> list[Column]:
    """Returns the columns of handle times, or else those of talk, hold and wrap-up."""

    def saying(vocabulary: frozenset[str]) -> list[Column]:
        found = [c for c in lengths if words.says(c.title, vocabulary)]
        return [c for c in found if not words.says(c.title, _COUNTS | _WAITING)]

    parts = saying(words.HOLD), saying(words.WRAP)
    others = [c for c in saying(words.LENGTH | {"acd"}) if c not in (*parts[0], *parts[1])]
    whole = [c for c in lengths if words.says(c.title, words.HANDLE)]
    talk = whole or saying(words.TALK) or others
    if len({column.title for column in talk}) != 1:
        return []
    alone = (own for own in parts if len({column.title for column in own}) == 1 and not whole)
    return list({c.index: c for own in (talk, *alone) for c in own}.values())


def usual_calls(handles: list[Column], layout: TimedLayout) -> tuple[Calls, str]:
    """Returns default rules for a `calls` block, and a clause that describes them."""
    if not handles:
        return _USUAL_CALLS, "take 3 minutes each, and are 80% answered in 20 seconds"
    columns = tuple(dict.fromkeys(reference(column, layout) for column in handles))
    labels = " + ".join(dict.fromkeys(column.label for column in handles))
    calls = replace(_USUAL_CALLS, handle_seconds=None, handle_columns=columns)
    unit = seconds_of_unit(handles[0].title)[0]
    return calls, f"take the {unit} in {labels}, and are 80% answered in 20 seconds"


def describe_columns(layout: TimedLayout, uses: Mapping[int, str]) -> dict[str, str]:
    """Returns what each column was taken for, by its label. `uses` has the chosen columns."""
    table, described = layout.table, {}
    for column in layout.columns:
        if column.index in uses:
            use = uses[column.index]
        elif column.index in table.time_columns:
            is_end = table.times.end and column.index == table.times.end.column
            use = "end times" if is_end else "times"
        elif column.index in layout.day_columns:
            use = "days"
        else:
            role = layout.roles[column.index]
            use = f"left out: {role.kind}" + (f" ({role.evidence})" if role.evidence else "")
        name = f"{table.column_word} {column.number}"
        described[name if column.label.isdigit() else f"{name}, {column.label}"] = use
    return described


def reference(column: Column, layout: TimedLayout) -> str | int:
    """Returns how a spec names a column: by its title, or by its number if that is unsafe."""
    title = column.title
    twins = [other for other in layout.columns if other.title == title]
    garbled = layout.table.sheet.encoding == LEGACY and not title.isascii()
    is_sure = title and title.isprintable() and len(twins) == 1 and not garbled
    return title if is_sure or column.day else column.number


def _is_zero(column: Column, layout: TimedLayout) -> bool:
    cells = layout.table.distinct(column.index, 10)
    return all(words.is_missing(cell) or bare_number(cell) == 0 for cell in cells)


def _value_columns(
    columns: list[Column], roles: Mapping[int, ColumnRole], has_handle_times: bool
) -> tuple[Kind, list[Column]]:
    def preferring(vocabulary: frozenset[str], among: list[Column]) -> list[Column]:
        return [column for column in among if words.says(column.title, vocabulary)] or among

    def avoiding(vocabulary: frozenset[str], among: list[Column]) -> list[Column]:
        return [column for column in among if not words.says(column.title, vocabulary)] or among

    # In a report of calls, people are those who were there, unless their heading says otherwise.
    is_report = has_handle_times and any(roles[c.index].kind == "calls" for c in columns)
    is_needed = any(words.says(column.title, words.NEEDED) for column in columns)
    for kind in DEMAND_KINDS[is_report and not is_needed :]:
        if not (found := [column for column in columns if roles[column.index].kind == kind]):
            continue
        if kind == "calls":
            unclear = [c for c in columns if roles[c.index].kind == "numbers"]
            found += [column for column in unclear if words.says(column.title, words.OFFERED)]
            found = avoiding(words.ANSWERED, preferring(words.OFFERED, found))
            return kind, avoiding(words.SUM, found)
        found = avoiding(words.SUM, found)
        if kind == "items":
            return kind, found[:1]
        found = preferring(words.NEEDED, found)
        return kind, [column for column in found if column.title] or found[-1:]
    if others := [column for column in columns if words.says(column.title, _LAST_RESORT)]:
        return "numbers", others[:1]
    held = listed((f"{c.label} holds {roles[c.index].kind}" for c in columns), most=5)
    hint = 'title the column of demand "People", "Calls" or "Customers"'
    raise TableError(f"no column seems to count people or work: {held}", hint)


def _groups(layout: TimedLayout) -> tuple[list[tuple[RowFilter, ...]], list[int]]:
    """Returns `where` filters for each queue or site in a table, and the columns that name them."""
    table, roles = layout.table, layout.roles
    timed = zip(layout.row_days, table.stamps, strict=True)
    keys: list[object] = [(day, stamp.start) for day, stamp in timed if stamp]
    count, grouped_by = len(set(keys)), []
    for index in sorted(layout.others, key=lambda index: roles[index].kind != "groups"):
        if table.across or count > (1 - _STRAY_REPEATS) * len(keys) or index in layout.day_columns:
            continue
        if not _may_name_groups(layout.columns[index], roles[index], layout):
            continue
        finer: list[object] = list(zip(keys, layout.labels(index), strict=True))
        if len(set(finer)) > (1 + _STRAY_REPEATS) * count:
            keys, count = finer, len(set(finer))
            grouped_by.append(index)
    references = [reference(layout.columns[index], layout) for index in grouped_by]
    labels = zip(*(map(cell_text, layout.labels(index)) for index in grouped_by), strict=True)
    distinct = {tuple(map(words.name_key, values)): values for values in dict.fromkeys(labels)}
    groups = [
        tuple(RowFilter(*pair, NOWHERE) for pair in zip(references, values, strict=True))
        for values in distinct.values()
        if not any(words.name_key(value) in words.TOTAL | {"all"} for value in values)
    ]
    # Keep one more than the limit, so that the caller can tell that there are too many.
    return groups[: MAX_SKILLS + 1] or [()], grouped_by


def _may_name_groups(column: Column, role: ColumnRole, layout: TimedLayout) -> bool:
    table = layout.table
    if role.kind in ("text", "groups") or words.says(column.title, words.GROUP):
        return role.kind in ("text", "groups", "codes", "names", "numbers")
    is_key = role.kind == "numbers" and column.index < table.times.column
    repeats = 2 * len(table.distinct(column.index)) <= len(table.body)
    return repeats and (is_key or role.kind in ("codes", "names", "days"))


def _label(rule: RowFilter) -> str:
    """Returns a group's label. A number gets its column's heading in front: "Branch 21"."""
    is_bare = rule.value[:1].isdigit() and isinstance(rule.column, str)
    return f"{rule.column} {rule.value}" if is_bare else rule.value


def _skill_name(title: str, earlier: list[DemandFile]) -> str:
    parts = re.findall(r"[^\W_]+", normalize("NFKC", title).lower())
    name = "_".join(parts)[:_LONGEST_SKILL_NAME] or "staff"
    name = name if name[0].isalpha() else f"skill_{name}"
    taken = {file.skill for file in earlier}
    numbered = (f"{name}_{number}" for number in range(2, len(taken) + 3))
    return next(choice for choice in (name, *numbered) if choice not in taken)
