import csv
import io
import json
import shutil
import subprocess
from xml.etree import ElementTree

import openpyxl
import pytest
from rich.cells import cell_len
from rich.console import Console

import shiftdsl
from shiftdsl._output.content.reports import report_of
from shiftdsl._output.content.studies.words import short_names
from shiftdsl._output.terminal.report import show_report
from tests.output.plans import drawing_here
from tests.studies.specs import DESK, QUICK, quick_sweep, written
from tests.support import PATIENCE, cli_here

TITLE = "=1+1 <script>[bold]$x$"
SPEC = DESK.replace("Desk", TITLE).replace("EUR", "<b>")
GRID = {"smoothing.reach": "0..2", "smoothing.share": "10%,50%"}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    spec, store = shiftdsl.parse(SPEC), tmp_path_factory.mktemp("store")
    strict = {"limits.understaffing": "none"}
    return {
        "sweep": quick_sweep(spec, GRID, store=store),
        "one key": quick_sweep(spec, {"smoothing.reach": [1]}, store=store),
        "means": quick_sweep([spec, spec], {**GRID, "weights.under": [1]}, store=store),
        "no plan": shiftdsl.sweep(
            spec, {"limits.staff": [1]}, "auto", PATIENCE, settings=strict, store=store
        ),
        "compare": shiftdsl.compare(spec, "auto", PATIENCE),
        "compare several": shiftdsl.compare([spec, spec], ["auto", "absent"], PATIENCE),
        "payback": shiftdsl.payback(spec, **QUICK),
        "no payback": shiftdsl.payback(spec, settings={"template.day.length": "7h"}, **QUICK),
    }


def shown(result, width=80, encoding="utf-8"):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    show_report(Console(file=stream, width=width), report_of(result))
    stream.seek(0)
    return stream.read()


def test_reports_lead_with_the_answer(results):
    leads = {name: report_of(result).lead for name, result in results.items()}
    assert leads["sweep"] == (
        "The lowest objective is 4, with smoothing.reach=2, smoothing.share=50%, 66.7% less than "
        "without smoothing. The highest is 12, with smoothing.reach=0, smoothing.share=10%."
    )
    assert leads["no plan"] == "No plan exists with any of these settings."
    assert leads["compare"].startswith("auto found the best plan, with objective 8,")
    assert leads["payback"] == (
        "Smoothing cuts staff from 18 to 12 full-time equivalents, and saves 18,000 <b> a month. "
        "At 1,000 <b> a move, it pays for itself in 0.4 months."
    )


@pytest.mark.parametrize(("width", "encoding"), [(80, "utf-8"), (140, "utf-8"), (40, "ascii")])
def test_every_result_fits_the_terminal(results, width, encoding):
    for result in results.values():
        lines = shown(result, width, encoding).splitlines()
        assert lines[0] == result.title
        assert max(map(cell_len, lines)) <= width


@pytest.mark.parametrize(
    ("specs", "names"),
    [
        (["a/b/x.shift", "a/c/x.shift"], ["b/x", "c/x"]),
        (["/a/x.shift", "y.shift"], ["/a/x", "y"]),
        (["24/7 desk"], ["24/7 desk"]),
    ],
)
def test_specs_get_short_names(specs, names):
    assert list(short_names(specs).values()) == names


def test_the_terminal_has_a_heat_map_and_curves(results):
    lines = [" ".join(line.split()) for line in shown(results["sweep"]).splitlines()]
    assert "50% ██ 12 (0%) ▓▓ 8 (−33%) ░░ 4 (−67%)" in lines
    assert "smoothing.share: a 10% b 50% * several" in lines
    assert any(line.startswith("4 ┤") and line.endswith("b") for line in lines)


@pytest.mark.filterwarnings("error::UserWarning")
@drawing_here()
def test_every_result_gives_a_page_and_a_plot(results, tmp_path):
    for result in results.values():
        page = result._repr_html_()
        assert "<script>" not in page and "<b>" not in page
        assert '<p class="lead">' in page
        result.save(tmp_path / "plot.svg")
        assert result.title in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["format"] == 1


def test_tables_hold_numbers_and_text(results, tmp_path):
    for result in results.values():
        result.save(tmp_path / "table.xlsx")
        book = openpyxl.load_workbook(tmp_path / "table.xlsx")
        assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    results["sweep"].save(tmp_path / "table.csv")
    last = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))[-1]
    assert (last["Spec"], last["smoothing.reach"], last["Objective"]) == (f"'{TITLE}", "2", "4")
    assert float(last["Reduction"]) == 8 / 12


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page_opens_in_chromium(results, tmp_path):
    results["sweep"].save(tmp_path / "page.html")
    command = ["chromium", "--headless", "--no-sandbox", f"--user-data-dir={tmp_path / 'profile'}"]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking"]
    command += ["--dump-dom", (tmp_path / "page.html").as_uri()]
    page = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=200).stdout
    assert "The lowest objective is 4" in page
    assert (page.count("<svg"), page.count("<script")) == (3, 0)


@pytest.mark.parametrize(
    ("arguments", "code", "complaint"),
    [
        (["--vary", "smoothing.reach=1", "--set", "smoothing.reach=2"], 2, "given twice"),
        (["--vary", "smoothing.reach=1", "limits.shifts=2"], 2, "its own --vary"),
        (["--vary", "smoothing.rech=1,2"], 1, 'did you mean "smoothing.reach"'),
        (["--vary", "smoothing.reach=1", "--out", "nowhere/a.csv"], 1, "no folder"),
    ],
)
def test_a_wrong_sweep_command(arguments, code, complaint, tmp_path):
    done = cli_here("sweep", written(tmp_path), *arguments, "--store", "store", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (code, "")
    assert complaint in done.stderr
    assert not (tmp_path / "store").exists()
