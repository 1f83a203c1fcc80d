"""The list of jobs to move, for people to act on and for `score` to read back."""

from collections.abc import Sequence
from fractions import Fraction

from shiftdsl._basics.calendar import DAY_MINUTES, clock, clock_minutes
from shiftdsl._basics.text import counted, listed, number_text, plain_number
from shiftdsl._output.content.charts import label
from shiftdsl._output.content.panels import days_text
from shiftdsl._output.content.tables import Cell, Formatted, Table, clock_cell, duration_cell
from shiftdsl._plan.plan import Plan, PlannedJob, moved_jobs
from shiftdsl._planfiles.job_moves import DAYS_LATER, JOB, NEW_START

JOBS_TO_MOVE = "Jobs to move"
_MOST_IN_A_SENTENCE = 3
_LONGEST_NAME = 40
_MOST_DRAWN = 40
_NEEDED = "needed"


def new_start(job: PlannedJob) -> int:
    """Returns the minutes from the midnight that begins the day on which it was first planned."""
    return clock_minutes(job.start) + job.moved_minutes


def move_text(job: PlannedJob) -> str:
    """`T05 10:00 → 12:00`."""
    day = {-1: " the day before", 1: " the next day"}.get(new_start(job) // DAY_MINUTES, "")
    to = f" → {clock(new_start(job))}{day}" if job.moved_minutes else ""
    return f"{label(job.name, _LONGEST_NAME)} {job.start}{to}"


def job_days_text(plan: Plan, job: PlannedJob) -> str:
    return days_text(plan, [plan.days.index(day) for day in job.days]) * (len(plan.days) > 1)


def jobs_sentence(plan: Plan) -> str:
    if not plan.jobs:
        return ""
    if not (moved := moved_jobs(plan)):
        return "No job moves."
    verb = "moves" if len(moved) == 1 else "move"
    which = f": {listed(map(move_text, moved))}" if len(moved) <= _MOST_IN_A_SENTENCE else ""
    return f"{len(moved):,} of {counted(len(plan.jobs), 'job')} {verb}{which}."


def moves_table(plan: Plan, jobs: Sequence[PlannedJob]) -> Table:
    has_skills = len({job.skill for job in plan.jobs}) > 1
    rows: list[list[Cell]] = [
        [
            *(move_text(job), job_days_text(plan, job), job.skill * has_skills, job.people),
            _NEEDED if job.is_needed else round(job.saving, 2),
            Formatted(_hours(plan, job), f"{number_text(round(_hours(plan, job), 2))} h"),
        ]
        for job in jobs
    ]
    columns = ("Move", "Days", "Skill", "People", "Saves", "Averts")
    return Table(JOBS_TO_MOVE, columns, rows).without_empty_columns()


def _hours(plan: Plan, job: PlannedJob) -> float:
    return plain_number(Fraction(job.averted) * plan.slot_minutes / 60)


def saving_note(plan: Plan) -> str:
    note = (
        "If one job alone stayed, the objective would rise by Saves, and the shortfall by Averts."
    )
    if any(job.is_needed for job in plan.jobs):
        note += f' A "{_NEEDED}" move keeps the shortfall within its limit.'
    return note + " The staffing is kept, so these are no wages." * bool(plan.costs.get("wages"))


def drawn_jobs(plan: Plan) -> tuple[list[PlannedJob], str]:
    """Returns all jobs in the order of time, or of many only those that move, and a note."""
    jobs, note = list(plan.jobs), "An outline is a job as first planned, and a bar as it is done."
    if len(jobs) > _MOST_DRAWN:
        jobs = moved_jobs(plan)[:_MOST_DRAWN]
        note += f" Of {len(plan.jobs):,} jobs, these are the first {len(jobs)} to move."
    return sorted(jobs, key=lambda job: (plan.days.index(job.days[0]), job.start)), note


def jobs_sheet(plan: Plan, with_others: bool = True) -> Table:
    """Returns the jobs that move, then the others, each with an empty `new start` to fill in."""
    moved = moved_jobs(plan)
    # The reader takes a new start for the nearest such time, unless it is told the day.
    has_days = any(2 * abs(job.moved_minutes) >= DAY_MINUTES for job in moved)
    has_days |= any(new_start(job) // DAY_MINUTES for job in moved)

    def row(job: PlannedJob) -> dict[str, Cell]:
        move: dict[str, Cell] = {
            NEW_START: clock_cell(new_start(job)),
            **({DAYS_LATER: new_start(job) // DAY_MINUTES} if has_days else {}),
            "saves": None if job.is_needed else job.saving,
            "averts (hours)": _hours(plan, job),
            **({_NEEDED: "yes" * job.is_needed} if moved and moved[0].is_needed else {}),
        }
        return {
            JOB: job.name,
            "skill": job.skill,
            **({"days": ", ".join(job.days)} if len(plan.days) > 1 else {}),
            "people": job.people,
            "length": duration_cell(job.minutes),
            "start": clock_cell(clock_minutes(job.start)),
            **(move if job.moved_minutes else dict.fromkeys(move)),
        }

    others = (job for job in plan.jobs if with_others and not job.moved_minutes)
    rows = [row(job) for job in (*moved, *others)]
    return Table("Jobs", list(rows[0]), [list(each.values()) for each in rows])
