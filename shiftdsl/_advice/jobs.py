"""Recognises a list of jobs, each with a start, an end and a crew, and proposes its statement."""

from dataclasses import replace

from shiftdsl._advice.logs import ENDED, LogGuess, gaps_after
from shiftdsl._advice.series import ProposedDemand, describe_columns, reference
from shiftdsl._basics.text import listed
from shiftdsl._demand.jobs import columns_by_weekday
from shiftdsl._language.spec import DemandFile, InColumn, JobFile
from shiftdsl._tables.cells import words
from shiftdsl._tables.columns.timed_layout import Column, TimedLayout

_CREW = words.word_set("crew gang mannschaft kolonne équipe ploeg men hands manutentionnaires")
_SKILL = words.GROUP | words.word_set("skills role roles position grade qualification")
_NAMING_KINDS = ("codes", "names", "text", "items", "numbers")
_JOB = words.word_set(
    "job task truck lorry trailer carrier flight delivery order trip vessel ship sailing train "
    "operation procedure lkw flug schiff tour camion vol navire"
)
_SLACK = words.word_set("slip later delay postpone wait move")


def propose_jobs(log: LogGuess, base: DemandFile) -> ProposedDemand | None:
    """Returns None for a table that may as well be demand by intervals."""
    layout = log.layout
    start, *others = (layout.columns[times.column] for times in log.times)
    slack = [column for column in layout.columns if _is_slack(column)]
    others = [column for column in others if column not in slack]
    ends = [column for column in others if words.says(column.title, ENDED)] or others
    lengths = [c for c in layout.of_kind("lengths") if words.says(c.title, words.LENGTH)]
    crews = [c for c in layout.of_kind("people", "numbers") if words.says(c.title, _CREW)]
    crews = crews or layout.of_kind("people")
    if not (crews and (ends or lengths)) or (crews[1:] and ends):
        return None
    name = next((c for c in _naming_columns(layout) if _differs_each_day(c, layout)), None)
    if ends and not (name and words.says(name.title, _JOB)):
        gaps = gaps_after(ends[0], layout)
        is_grouped = any(words.says(column.title, _SKILL) for column in layout.columns)
        overlap = min(gaps, default=0) < 0 and (name or not is_grouped)
        if 2 * gaps.count(0) >= len(gaps) or not overlap:
            return None
    end = (ends or lengths)[0]
    rows = replace(base, skill="staff", rows="count", time=reference(start, layout))
    rows = replace(rows, until=reference(end, layout) if ends else None)
    jobs = JobFile(
        rows,
        name=InColumn(reference(name, layout)) if name else None,
        people=InColumn(reference(crews[0], layout)),
        length=None if ends else InColumn(reference(end, layout)),
        later=InColumn(reference(slack[0], layout)) if slack else 0,
    )
    uses = {start.index: "each job's start", crews[0].index: "each job's people"}
    uses |= {end.index: f"each job's {'end' if ends else 'length'}"}
    uses |= {name.index: "each job's name"} if name else {}
    uses |= {slack[0].index: "how much later each job may start"} if slack else {}
    uses |= dict.fromkeys(columns_by_weekday(layout).values(), "the jobs of that day")
    until = f"{'to' if ends else 'for'} {end.label}"
    assumed = f"each row is a job that needs its {crews[0].label} from {start.label} {until}"
    assumed += f", and may start later by its {slack[0].label}" if slack else ""
    assumed += f"; {listed(c.label for c in crews[1:])} is left out" if crews[1:] else ""
    return ProposedDemand([rows], [assumed], describe_columns(layout, uses), jobs=jobs)


def _is_slack(column: Column) -> bool:
    """A bare "Delay" or "Wait" may be what happened, so it needs a "can" or a "may"."""
    is_allowed = words.says(column.title, words.word_set("can may max possible"))
    said = set(words.words_of(column.title))
    return "slack" in said or (is_allowed and bool(said & _SLACK))


def _naming_columns(layout: TimedLayout) -> list[Column]:
    """Returns the columns that may name a job, likeliest first. A number needs a heading for it."""
    columns = [
        column
        for column in layout.of_kind(*_NAMING_KINDS)
        if not words.says(column.title, _SKILL)
        and (not column.holds_numbers or words.says(column.title, _JOB | words.CODE))
    ]
    return sorted(columns, key=lambda column: not words.says(column.title, _JOB))


def _differs_each_day(column: Column, layout: TimedLayout) -> bool:
    rows = layout.table.body
    names = {(layout.row_days[row], layout.table.rows[row][column.index]) for row in rows}
    # A job's name heads it even where it is there twice, which reading the jobs then reports.
    is_headed = words.says(column.title, _JOB) and 2 * len(names) > len(rows)
    return len(names) == len(rows) or is_headed
