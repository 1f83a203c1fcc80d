"""Texts that several tests share, and the programs that some of them need."""

import os

import pytest
from lsprotocol import types as lsp
from openpyxl import Workbook

from shiftdsl._basics.diagnostics import Source
from shiftdsl._language.parser import parse_document
from tests.support import EXAMPLES

# Every keyword as a keyword, and some as names. It has no syntax error.
EVERYTHING = """\
# A comment with a "quote", a { and the word template.
title "Café 😀 ""on"" # no comment \\"  # a comment
slot 30m
days on, for, day-off
skills break, for, señor-2, on, 看護師
role role covers covers, for
open 09:00..18:00 on on, day-off
premium 25% on on, day-off between 22:00..06:00
baseline "today.csv" { code "N" is template; ignore "Notes"; skill 2 }
scale 108% for scale, service

template template {
  start 6am..06:30 every 1 slot
  length 7h30..8.5h every 2 slots
  end by 22:30
  break 1h not in first 2h or in last 2h between 11:30..14:00
  break 30m..1h paid after 3h..5h at 13:00 if longer than 6h
  breaks staggered
  breaks together
  break_gap 1h30m
  longest_stretch 2h30m
  handover 15m
  for for, break, on
  on on..for, day-off
  staff at most 6
  hours at most 20%
  works 5 days in a row
  works 1 day
  people at most 30
  cost 21.5 per hour
  cost 24 for role
}

template start-end { staff at least 1; staff exactly 2; staff 1..2; for on; on for }

demand on on on {
  06:00          1   2
  12:00..22:00   7
}

demand from from "from.csv" {
  sheet "March"
  column 7
  where "Queue" is "Sales"
  dates 2026-03-02..2026-03-29
  date_order dmy
  date_order mdy
  decimal ","
  typical mean
  typical max
  typical each
  cells "A1:C49"
  rows count
  rows add
  time "Start"
  until 3
  except 2026-04-03, 2026-04-06..2026-04-10
  serves 60 per hour
  calls {
    handle column "AHT"
    answer 80% in 20s
    occupancy 85%
    shrinkage 0.3
    patience 5m
    abandon at most 5%
    concurrency 2
  }
}

job "T ""5"" # job" job on for 10:00..11:30 { people 3; earlier 1h; later 2 slots }
jobs jobs from "jobs.csv" { name "Truck"; people column 5; length 45m; later "Slack" }

peak peak on for 11:00..12:00 { into 08:00..10:00, 14:00..15:00; share 25% }
smoothing { reach 3 }
backlog within { within 4h; by 22:00 }

rota for role, on {
  templates template, start-end
  people at most 30
  rest 11h
  days_on 2..5
  days_off 2
  in_a_row template 2..4
  never then then off then never
  start_change at most 2h
  mean_week 34h..37h30m
  longest_week 48h
  weekends_off at least 30%
  absence 22%
}

limits {
  shifts 15
  short_share 30%
  short_length 4h
  understaffing none
  understaffing allowed
  understaffing at most 20% for break
  at_work 40 for on
  jobs_moved 5
  changes 15
  new_shifts 2
  service 80% each day for service
  hours 300..400h for a, row
  mean_length at least 7h
  staff 12 for staff, 看護師
}

weights for over, señor-2 { over 1; under 1; shift 60; move 0.5; job 40 }
economics { currency "€"; monthly_salary 3875; move_cost 5000; full_time 8h }
"""
EXAMPLE_TEXTS = [path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob("*.shift"))]
TEMPLATE = "template t { start 06:00; length 8h }\n"


def write_tables(folder):
    (folder / "one.csv").write_text("time,nurse\n06:00,1\n06:30,2\n")
    (folder / "two.csv").write_text("time,nurse,aide\n06:00,1,3\n06:30,2,4\n")
    rows = [f"{time},{queue},1\n" for queue in ("Sales", "Help") for time in ("06:00", "06:30")]
    (folder / "long.csv").write_text("Time,Queue,People\n" + "".join(rows))
    book = Workbook()
    book.remove(book.active)
    for name, heading in (("March", "Winter"), ("April", "Spring")):
        sheet = book.create_sheet(name)
        for row in (["Time", heading], ["06:00", 1], ["06:30", 2]):
            sheet.append(row)
    book.save(folder / "book.xlsx")


def errors(diagnostics):
    return [d.message for d in diagnostics if d.severity == lsp.DiagnosticSeverity.Error]


def parsed(text):
    return parse_document(Source("", text))


def need(is_there, tool):
    if not is_there:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {tool}")
