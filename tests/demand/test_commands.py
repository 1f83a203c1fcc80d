import json
import subprocess
import sys

from tests.demand.support import lines
from tests.support import cli_here

SPIKE = lines("time,Front desk / 8:00,2 / 9:00,2 / 10:00,7 / 11:00,2 / 12:00,2")


def test_from_a_file_to_a_plan_with_peaks(desk):
    desk.save(SPIKE, "my desk.csv")
    spec = desk.folder / "my desk.shift"
    name = '"my desk.shift"' if sys.platform == "win32" else "'my desk.shift'"
    assert f"shiftdsl run {name}" in cli_here("init", "my desk.csv", cwd=desk.folder).stderr
    spec.write_text(spec.read_text() + cli_here("peaks", spec).stdout)
    assert "peak front_desk 10:00..11:00" in spec.read_text()
    plan = json.loads(cli_here("run", spec, "--json", "--time-limit", "2m").stdout)
    assert plan["shifts"]
    assert plan["moved"] > 0


def test_init_replaces_nothing_unasked(desk):
    data, spec = desk.save(SPIKE), desk.save("mine", "demand.shift")
    refusal = cli_here("init", data, cwd=desk.folder)
    assert (refusal.returncode, spec.read_text()) == (1, "mine")
    assert "--force" in refusal.stderr
    assert cli_here("init", data, "--out", data, "--force").returncode == 1
    assert data.read_text() == SPIKE
    cli_here("init", data, "--force", cwd=desk.folder)
    assert spec.read_text() == cli_here("init", data, "--out", "-", cwd=desk.folder).stdout


def test_demand_shows_how_a_file_was_understood(desk):
    head = "days mon, tue; demand other on tue { 09:00 4 }"
    spec = desk.spec(lines("Time;[red]Need / 8:00;1 / 9:00;3"), head=head)
    shown = " ".join(cli_here("demand", spec).stdout.split())
    assert 'with semicolons between cells values people, from column 2, "[red]Need"' in shown
    assert "2 rows of 1h, from 08:00 to 10:00" in shown
    assert "08:00..09:00 1 1 09:00..10:00 3 3" in shown
    assert "09:00..09:30 0 4" in shown
    demand = json.loads(cli_here("demand", spec, "--json", "--set", "slot=1h").stdout)
    assert demand["agents"] == ([0] * 8 + [1, 3] + [0] * 14) * 2 + [0] * 5 * 24


def test_the_command_that_init_suggests_runs_in_the_systems_shell(tmp_path):
    said = cli_here("init", "--out", "my plan (1).shift", cwd=tmp_path).stderr
    suggested = " ".join(said.split()).partition("Next: shiftdsl run ")[2]
    command = f'"{sys.executable}" -m shiftdsl check {suggested}'
    assert subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True).returncode == 0
