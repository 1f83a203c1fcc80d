"""A workplace as a plain integer programme: one function a rule, and no cleverness."""

from collections import defaultdict
from fractions import Fraction
from math import inf

from highspy import Highs, HighsModelStatus

from tests.oracle.backlogs import slots_in_time
from tests.oracle.duties import duties_of, head_counts, is_short, most_short
from tests.oracle.peaks import daily_peaks
from tests.oracle.workforce import teams, totals
from tests.oracle.workplace import Posting

# Ties people to their shift. It is not derived from demand, and is far beyond what the demands,
# shares and means that are drawn can call for.
MOST_PEOPLE = 5000


class Programme:
    def __init__(self, workplace, most_on_a_duty):
        self.workplace = workplace
        self.highs = Highs()
        self.highs.silent()
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        # HiGHS fixes this with a thread's first solve, and tests run the product's in this one.
        self.highs.setOptionValue("threads", 1)
        self.costs = []
        self.duties = duties_of(workplace)
        self.people = [self.whole_number(duty.wage, most_on_a_duty) for duty in self.duties]
        shifts = dict.fromkeys(duty.shift for duty in self.duties)
        self.is_used = {shift: self.whole_number(workplace.weights.shift, 1) for shift in shifts}
        self.is_moved_by = [
            {
                minutes: self.whole_number(workplace.weights.job * bool(minutes), 1)
                for minutes in range(-job.earlier, job.later + 1, workplace.slot)
            }
            for job in workplace.jobs
        ]

    def whole_number(self, cost, most=inf):
        self.costs.append(cost)
        return self.highs.addIntegral(lb=0, ub=most, obj=float(cost))

    def in_one_scenario(self, cost, most=inf):
        """The objective is the mean over the scenarios."""
        return self.whole_number(Fraction(cost, len(self.workplace.scenarios) or 1), most)

    def sum(self, terms):
        return self.highs.qsum(terms)

    def require(self, condition):
        self.highs.addConstr(condition)


def a_shift_is_used_if_someone_works_it(programme):
    crews = defaultdict(list)
    for duty, people in zip(programme.duties, programme.people, strict=True):
        crews[duty.shift].append(people)
    for shift, is_used in programme.is_used.items():
        programme.require(programme.sum(crews[shift]) >= is_used)
        programme.require(programme.sum(crews[shift]) <= MOST_PEOPLE * is_used)


def few_shifts_are_used(programme):
    if (most := programme.workplace.limits.shifts) is not None:
        programme.require(programme.sum(programme.is_used.values()) <= most)


def few_shifts_are_short(programme):
    workplace, is_used = programme.workplace, programme.is_used
    share = workplace.limits.short_share
    short = programme.sum(used for shift, used in is_used.items() if is_short(workplace, shift))
    every = programme.sum(is_used.values())
    programme.require(share.denominator * short <= share.numerator * every)


def head_counts_are_kept(programme):
    for limit in head_counts(programme.workplace, programme.duties):
        people = programme.sum(programme.people[index] for index in limit.duties)
        programme.require(people >= limit.least)
        if limit.most is not None:
            programme.require(people <= limit.most)


def totals_are_kept(programme):
    for factors, least in totals(programme.workplace, programme.duties):
        terms = zip(factors, programme.people, strict=True)
        programme.require(programme.sum(factor * people for factor, people in terms) >= least)


def people_are_hired_for_sets_of_days(programme):
    on_the_books = defaultdict(list)
    for team in teams(programme.workplace, programme.duties):
        hired = {days: programme.whole_number(0) for days in team.day_sets}
        on_the_books[team.template] += hired.values()
        for day, duties in team.duties.items():
            on_duty = programme.sum(programme.people[index] for index in duties)
            due = programme.sum(people for days, people in hired.items() if day in days)
            programme.require(on_duty - due == 0)
    for template in (each for each in programme.workplace.templates if each.people):
        people, (least, most) = programme.sum(on_the_books[template.name]), template.people
        programme.require(people >= least)
        programme.require(people <= (MOST_PEOPLE if most is None else most))


def little_changes(programme):
    workplace, changes = programme.workplace, []
    for posting, before in workplace.baseline.items():
        crews = zip(programme.duties, programme.people, strict=True)
        now = programme.sum(people for duty, people in crews if Posting.of(duty) == posting)
        changes.append(programme.whole_number(0))
        programme.require(now + changes[-1] >= before)
    if (most := workplace.limits.changes) is not None:
        programme.require(programme.sum(changes) <= most)
    if (most := workplace.limits.new_shifts) is not None:
        old = {posting[:2] for posting in workplace.baseline}
        new = (is_used for shift, is_used in programme.is_used.items() if shift[:2] not in old)
        programme.require(programme.sum(new) <= most)


def each_job_has_one_start_and_few_move(programme):
    for starts in programme.is_moved_by:
        programme.require(programme.sum(starts.values()) == 1)
    if (most := programme.workplace.limits.jobs_moved) is not None:
        unmoved = programme.sum(starts[0] for starts in programme.is_moved_by)
        programme.require(unmoved >= len(programme.is_moved_by) - most)


def _allocated(programme):
    """By skill and slot: the people who cover it. Everyone at work covers exactly one."""
    at_work, covering = defaultdict(list), defaultdict(list)
    for duty, people in zip(programme.duties, programme.people, strict=True):
        for slot in duty.slots:
            at_work[duty.skill, slot].append(people)
    for (kind, slot), people in at_work.items():
        parts = {skill: programme.whole_number(0) for skill in programme.workplace.covered_by(kind)}
        programme.require(programme.sum(parts.values()) - programme.sum(people) == 0)
        for skill, part in parts.items():
            covering[skill, slot].append(part)
    return covering


def people_meet_demand(programme):
    for scenario in programme.workplace.each_scenario:
        covering = _allocated(programme)
        for skill in scenario.skills:
            work = _work_in_time if skill in scenario.backlogs else _work_at_once
            for slot, done in enumerate(work(programme, scenario, skill)):
                over = programme.in_one_scenario(scenario.weights.over_of(skill))
                programme.require(programme.sum(covering[skill, slot]) - over - done == 0)


def _shortfalls(programme, scenario, skill):
    weight = scenario.weights.under_of(skill)
    return [programme.in_one_scenario(weight, most) for most in most_short(scenario, skill)]


def _work_at_once(programme, scenario, skill):
    """What gets done in each slot: its smoothed demand, but for its shortfall."""
    needed = _smoothed_demand(programme, scenario, skill)
    for job, starts in zip(scenario.jobs, programme.is_moved_by, strict=True):
        for minutes, is_chosen in starts.items() if job.skill == skill else ():
            for slot in scenario.slots_of(job, minutes):
                needed[slot] = needed[slot] + job.people * is_chosen
    return [
        n - short for n, short in zip(needed, _shortfalls(programme, scenario, skill), strict=True)
    ]


def _work_in_time(programme, scenario, skill):
    """What gets done in each slot. Each unit is done in some slot in time, or is a shortfall."""
    done, late = [[] for _ in range(scenario.slot_count)], _shortfalls(programme, scenario, skill)
    for arrival, work in enumerate(scenario.demand(skill)):
        parts = {
            slot: programme.in_one_scenario(0 if slot == arrival else scenario.weights.move)
            for slot in slots_in_time(scenario, scenario.backlogs[skill], arrival)
        }
        programme.require(programme.sum(parts.values()) + late[arrival] == work)
        for slot, part in parts.items():
            done[slot].append(part)
    return list(map(programme.sum, done))


def _smoothed_demand(programme, scenario, skill):
    """Each slot's demand, after the moves from each slot of a peak to each of its window."""
    demand = scenario.demand(skill)
    smoothed = list(demand)
    for peak in daily_peaks(scenario, skill):
        moves = []
        for source in peak.slots:
            leaving = [programme.in_one_scenario(scenario.weights.move) for _ in peak.window]
            programme.require(programme.sum(leaving) <= demand[source])
            for target, moved in zip(peak.window, leaving, strict=True):
                smoothed[source] = smoothed[source] - moved
                smoothed[target] = smoothed[target] + moved
            moves += leaving
        programme.require(programme.sum(moves) <= peak.budget)
    return smoothed


RULES = (
    a_shift_is_used_if_someone_works_it,
    few_shifts_are_used,
    few_shifts_are_short,
    head_counts_are_kept,
    totals_are_kept,
    people_are_hired_for_sets_of_days,
    little_changes,
    each_job_has_one_start_and_few_move,
    people_meet_demand,
)


def programme_optimum(workplace, most_on_a_duty=inf, more_rules=()):
    """The least objective, exactly, or None where no plan exists. `rotas.py` adds the rotas."""
    programme = Programme(workplace, most_on_a_duty)
    for rule in (*RULES, *more_rules):
        rule(programme)
    programme.highs.run()
    status = programme.highs.getModelStatus()
    if status == HighsModelStatus.kInfeasible:
        return None
    assert status == HighsModelStatus.kOptimal, status
    values = programme.highs.getSolution().col_value
    terms = zip(programme.costs, values, strict=True)
    return sum((cost * round(value) for cost, value in terms), Fraction(0))
