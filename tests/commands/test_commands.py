import json

import pytest

from tests.support import EXAMPLES, cli

NIGHT, AIRWAYS = EXAMPLES / "night.shift", EXAMPLES / "union-airways.shift"


def test_run_prints_only_json_with_every_promised_key(tmp_path):
    result = cli("run", NIGHT, "--json", "--time-limit", "2m", "--out", tmp_path / "plan.json")
    plan = json.loads(result.stdout)
    assert result.returncode == 0
    assert plan == json.loads((tmp_path / "plan.json").read_text())
    assert (plan["format"], plan["solver"], plan["status"]) == (1, "auto", "optimal")
    assert (plan["slot_minutes"], plan["days"], plan["stopped_by"]) == (60, ["day"], "proof")
    assert plan["objective"] == plan["bound"] == plan["over"] + 3 * plan["under"]
    assert set(plan["shifts"][0]) == {"template", "start", "minutes", "breaks", "staff"}
    curves = plan["skills"]["operators"]
    for move in plan["peaks"][0]["moves"]:
        assert curves["smoothed"][move["slot"]] == curves["demand"][move["slot"]] + move["change"]
    assert "best" in result.stderr


def test_run_shows_the_gain_over_a_baseline():
    today = EXAMPLES / "airport-today.csv"
    arguments = ["run", EXAMPLES / "airport.shift", "--steps", "200000", "--baseline", today]
    plan = json.loads(cli(*arguments, "--json").stdout)
    assert plan["gain"] == plan["baseline"]["objective"] - plan["objective"] > 0


def test_no_plan_exits_3_and_says_why():
    result = cli("run", AIRWAYS, "--set", "limits.staff=100", "--json", "--time-limit", "2m")
    assert (result.returncode, json.loads(result.stdout)["status"]) == (3, "infeasible")
    assert "`limits.staff 100` is too low: a day needs 176" in result.stderr


def test_no_plan_in_time_exits_4():
    result = cli("run", AIRWAYS, "--solver", "anneal", "--steps", "1", "--json")
    assert (result.returncode, json.loads(result.stdout)["status"]) == (4, "unknown")


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["run", "missing.shift"], 1, 'there is no file "missing.shift"'),
        (["run", EXAMPLES], 1, "it is a folder"),
        (["run", NIGHT, "--set", "limits.shift=3"], 1, "limits.shifts"),
        (["run", NIGHT, "--out", "plan.docx"], 1, ".xlsx"),
        (["run", NIGHT, "--set", "limits.shifts"], 2, "KEY=VALUE"),
        (["run", NIGHT, "--time-limit", "soon"], 2, "not a time limit"),
        (["run", NIGHT, "--threads", "0"], 2, "threads"),
        (["run", NIGHT, "--solver", "gecod"], 2, "gecode"),
        (["run", NIGHT, "--solver", "cbc", "--model", "x"], 2, "paper or places"),
    ],
)
def test_mistakes_end_before_solving_with_their_exit_code(arguments, code, words):
    result = cli(*arguments)
    assert (result.returncode, result.stdout) == (code, "")
    assert words in result.stderr


def test_check_reports_on_every_file(tmp_path):
    (tmp_path / "bad.shift").write_text("slot 7m\ntemplate t { start 08:00; length 8h }\nskills a")
    result = cli("check", "bad.shift", "gone.shift", NIGHT, "--json", cwd=tmp_path)
    found = json.loads(result.stdout)
    assert result.returncode == 1
    assert [(d["file"], d["line"], d["column"], d["severity"]) for d in found] == [
        ("bad.shift", 1, 6, "error"),
        ("gone.shift", 1, 1, "error"),
    ]
    assert found[0]["hint"] == "use 6m or 8m"


def test_check_passes_with_warnings_and_loads_nothing_heavy():
    result = cli("check", EXAMPLES / "airport.shift", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert (result.returncode, result.stdout.endswith("airport.shift: 1 warning\n")) == (0, True)
    assert "lark" in imported
    assert not imported & {"numpy", "numba", "matplotlib", "minizinc", "openpyxl", "pygls"}


def test_shifts_counts_and_lists():
    assert cli("shifts", EXAMPLES / "airport.shift", "--count").stdout == "285\n"
    listed = cli("shifts", AIRWAYS).stdout
    assert "22:00..06:00  8h      fifth" in listed
    assert "5 distinct shifts" in listed


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("shiftdsl sw", ["sweep"]), ("shiftdsl run x --solver c", ["cbc", "chuffed"])],
)
def test_shell_completion(typed, offered):
    asking = {"COMP_WORDS": typed, "COMP_CWORD": str(typed.count(" "))}
    assert cli(env={"_SHIFTDSL_COMPLETE": "complete_bash", **asking}).stdout.split() == offered


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("shifts --set slot=1h --set slot=30m", "--set slot is given more than once"),
        ("compile --out a --out b", '--out is given more than once, and only the last counts: "b"'),
        ("run --steps 9 --cold --warm", "--warm or --cold is given more than once"),
        (
            "sweep --vary limits.shifts=1 --steps 9 --store s --seed 1 --seed 2",
            "--seed is given more",
        ),
    ],
)
def test_a_repeated_option_gets_a_warning(tmp_path, arguments, said):
    command, *options = arguments.split()
    done = cli(command, EXAMPLES / "night.shift", *options, cwd=tmp_path)
    assert said in " ".join(done.stderr.split())
