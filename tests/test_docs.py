"""Every spec, command and program in the manual runs, and every link leads somewhere."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
import typer

import shiftdsl
from shiftdsl._cli.app import app
from shiftdsl._problem.build import build_problem
from shiftdsl._solvers.common.rules import lacking
from tests.support import EXAMPLES, ROOT, cli_here

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(shift|sh|python)\b *(.*?)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def quick_plan(spec, steps):
    """By the annealer where it takes the rules. Steps give the same plan under any load."""
    if lacking("anneal", build_problem(spec)):
        return shiftdsl.solve(spec, steps=20_000)
    return shiftdsl.solve(spec, "anneal", steps=steps)


def at_any_speed(arguments):
    """Has our own solvers count steps in place of seconds, once the command is seen to be valid."""
    if "--time-limit" not in arguments or "--solver" in arguments:
        return arguments
    name, at = arguments[0], arguments.index("--time-limit")
    typer.main.get_command(app).commands[name].make_context(name, arguments[1:])
    return [*arguments[:at], "--steps", "20000", *arguments[at + 2 :]]


@pytest.mark.any_speed
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_the_blocks_of_a_page_run_in_order(page, tmp_path):
    """A spec's block may name the file that it is, or is appended to. Each is solved once."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    commands = "".join(text for language, _, text in blocks(page) if language == "sh")
    for language, where, text in blocks(page):
        if language == "shift":
            path = tmp_path / (where.split() or ["spec.shift"])[0]
            with path.open("a" if where.endswith("append") else "w", encoding="utf-8") as file:
                file.write(text)
            spec = shiftdsl.load(path)
            assert spec.warnings == ()
            if f"shiftdsl run {path.name}" not in commands:
                assert quick_plan(spec, steps=20_000).shifts
        elif language == "python":
            subprocess.run([sys.executable, "-c", text], cwd=tmp_path, check=True)
        else:
            for line in re.findall(r"^shiftdsl (.*)", text, re.MULTILINE):
                arguments = shlex.split(line, comments=True)
                store = ["--store", tmp_path / "store"] * (arguments[0] in ("sweep", "explain"))
                result = cli_here(*at_any_speed(arguments), *store, cwd=tmp_path)
                assert result.returncode == 0, f"{line}\n{result.stderr}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


# The ward's rota is slow to find by steps, and test_screen.py finds it.
@pytest.mark.parametrize(
    "path", sorted({*EXAMPLES.glob("*.shift")} - {EXAMPLES / "ward.shift"}), ids=lambda p: p.stem
)
def test_every_example_gets_a_plan(path):
    plan = quick_plan(shiftdsl.load(path), steps=300_000)
    assert plan.status in ("feasible", "optimal")
    assert plan.shifts


def test_the_help_of_every_command_ends_in_a_valid_example():
    for name, command in typer.main.get_command(app).commands.items():
        _, _, named, *arguments = shlex.split(command.epilog)
        assert named == name
        command.make_context(name, list(arguments))
        assert all((ROOT / word).exists() for word in arguments if word.startswith("examples/"))
