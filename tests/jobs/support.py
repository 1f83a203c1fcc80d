import shiftdsl
from tests.support import PATIENCE

# Three people do it all, once T05 follows T04 and T07 comes before T06.
DOCK = """
slot 1h
template day { start 08:00; length 8h; cost 100 }
job "T04" dock 08:00..10:00 { people 3 }
job "T05" dock 08:00..10:00 { people 3; later 3h }
job "T06" dock 15:00 { people 3 }
job "T07" dock 15:00 { people 2; earlier 2h }
weights { over 0; under 200 }
"""


def dock(more="", **settings):
    return shiftdsl.parse(DOCK + more, settings=settings)


def solved(spec):
    return shiftdsl.solve(spec, time_limit=PATIENCE, threads=1)


def moves(plan):
    return {job.name: job.moved_minutes for job in plan.jobs if job.moved_minutes}
