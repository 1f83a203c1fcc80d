"""`run --watch`, as a real process."""

import json
import os
import signal
import subprocess
from contextlib import contextmanager

import shiftdsl
from shiftdsl._output.content.changes import what_changed
from shiftdsl._output.pages.live import live_page
from tests.output.browser import open_page
from tests.output.plans import desk_plan, drawing_here, todays_plan
from tests.support import COMMAND, cli, environment, posix_only, wait_until

SPEC = """title "First"
slot 1h
template day { start 08:00..09:00; length 2h }
demand clerk from "demand.csv"
"""


@contextmanager
def watching(folder, *options, terminal=None):
    (folder / "desk.shift").write_text(SPEC)
    (folder / "demand.csv").write_text("time,clerk\n08:00,2\n09:00,2\n10:00,0")
    with (folder / "log").open("w") as log:
        command = [*COMMAND, "run", "desk.shift", "--watch", "--solver", "anneal", *options]
        streams = {"stdout": terminal or subprocess.PIPE, "stderr": terminal or log}
        with subprocess.Popen(
            command, cwd=folder, env=environment(TERM="xterm", LINES="16"), **streams
        ) as run:
            try:
                yield run
                run.send_signal(signal.SIGINT)
                assert run.wait(240) == 130
            finally:
                run.kill()


def save_by_renaming(path, text):
    path.with_suffix(".new").write_text(text)
    path.with_suffix(".new").replace(path)


def next_plan(run):
    lines = iter(run.stdout.readline, b"}\n")
    return json.loads(b"".join(lines) + b"}")


@posix_only
def test_each_save_gives_a_plan_and_a_mistake_keeps_the_last(tmp_path):
    spec, out = tmp_path / "desk.shift", tmp_path / "plan.json"

    def people_in_file():
        return out.exists() and shiftdsl.load_plan(out).people

    with watching(tmp_path, "--steps", "2000", "--json", "--out", "plan.json") as run:
        assert next_plan(run)["shifts"][0]["staff"] == {"clerk": [2]}
        save_by_renaming(tmp_path / "demand.csv", "time,clerk\n08:00,5\n09:00,5\n10:00,0")
        assert next_plan(run)["shifts"][0]["staff"] == {"clerk": [5]}
        wait_until(lambda: people_in_file() == (5,))
        save_by_renaming(spec, SPEC.replace("demand.csv", "later/demand.csv"))
        wait_until(lambda: "later/demand.csv" in (tmp_path / "log").read_text())
        assert people_in_file() == (5,)
        (tmp_path / "later").mkdir()
        save_by_renaming(tmp_path / "later/demand.csv", "time,clerk\n09:00,7\n10:00,7\n11:00,0")
        assert next_plan(run)["shifts"][0]["start"] == "09:00"
    assert people_in_file() == (7,)


@posix_only
def test_a_save_restarts_a_solve_and_the_screen_says_what_changed(tmp_path):
    terminal, own = os.openpty()

    def read_until(text):
        shown = b""
        while text.encode() not in shown:
            shown += os.read(terminal, 1 << 16)
        return shown.decode(errors="replace")

    with watching(tmp_path, "--time-limit", "1h", "--set", "weights.shift=1", terminal=own):
        os.close(own)
        first = read_until("is still at work")
        assert "covers all demand" in first and "A taller window shows more" in first
        save_by_renaming(tmp_path / "desk.shift", SPEC + "limits { staff 1 }")
        read_until("Since the last plan: paid hours 4 → 2, shortfall 0 → 2 h")
        save_by_renaming(tmp_path / "desk.shift", SPEC + "limts")
        assert "interrupted after" in read_until('did you mean "limits"?')
    os.close(terminal)


def test_a_spec_that_is_not_there_is_not_waited_for(tmp_path):
    assert cli("run", "absent.shift", "--watch", cwd=tmp_path).returncode == 1


def test_what_changed():
    assert "New: 08:00–13:00 and 10:00–14:00. Gone: 07:00–15:00." in what_changed(
        todays_plan(), desk_plan()
    )
    assert "the same shifts, people and figures" in what_changed(desk_plan(), desk_plan())


@posix_only
def test_an_open_page_follows_its_file_and_keeps_its_place(tmp_path):
    page = tmp_path / "plan.html"
    with drawing_here():
        desk_plan().save(page)
    first = page.read_text("utf-8")
    page.write_bytes(live_page(first.encode()))
    with open_page(page) as value_of:
        wait_until(lambda: value_of("document.readyState == 'complete' && document.title"))
        value_of("scrollTo(0, 300)")
        second = first.replace("Help desk", "Second")
        save_by_renaming(page, live_page(second.encode(), "Out of date").decode())
        wait_until(lambda: value_of("document.title == 'Second' && scrollY == 300"))
        assert value_of("document.querySelector('.stale').textContent") == "Out of date"
        save_by_renaming(page, first)
        wait_until(lambda: value_of("document.title") == "Help desk")
        assert value_of("document.scripts.length") == 0
