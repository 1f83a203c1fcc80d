import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.figure import Figure

from shiftdsl import OutputError
from shiftdsl._output.plots.plan import draw_plan
from shiftdsl._output.plots.process import in_own_process
from shiftdsl._plan.scorer import score_shifts
from tests.output.browser import chromium, evaluate
from tests.output.plans import (
    DESK,
    HOSTILE,
    desk_plan,
    drawing_here,
    hostile_plan,
    many_skills_plan,
    missing_plan,
    row,
    solved_plan,
    todays_plan,
    week_plan,
)
from tests.support import problem_of

FACTS = """({
    title: page.title,
    text: page.body.innerText,
    lead: [...page.querySelectorAll(".lead")].map(p => p.innerText).join(" "),
    active: page.querySelectorAll("script, img, link, iframe, [src], a").length,
    fetched: page.defaultView.performance.getEntriesByType("resource").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    plots: [...page.querySelectorAll("svg")].map(svg => {
        const box = svg.getBoundingClientRect();
        const labels = [...svg.querySelectorAll("text")].map(text => text.getBoundingClientRect());
        return {
            text: svg.textContent,
            smallest: Math.min(...labels.map(label => label.height)),
            clipped: labels.some(l => l.left < box.left || l.right > box.right || l.top < box.top),
        };
    }),
})"""


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    plans = {
        "desk": solved_plan(baseline=todays_plan()),
        "week": week_plan(),
        "hostile": hostile_plan(),
        "none": missing_plan(messages=("08:00 needs 9",)),
    }
    with drawing_here():
        for name, plan in plans.items():
            plan.save(folder / f"{name}.html")
    return {name: folder / f"{name}.html" for name in plans}


@pytest.fixture(scope="module")
def seen(pages):
    return dict(zip(pages, evaluate(list(pages.values()), FACTS), strict=True))


def test_a_page_leads_with_the_answer(seen):
    lead = seen["desk"]["lead"]
    assert lead.startswith("2 shifts with 7 people cover 96.2% of demand")
    assert "Worst moment: no phone at 14:00–15:00" in lead
    text = seen["desk"]["text"]
    assert text.index("Worst moment") < text.index("Best plan found") < text.index("Solver cbc")
    assert "a gain of 15 (78.9%)" in lead
    assert seen["none"]["lead"].startswith("No plan exists")
    assert "08:00 needs 9" in seen["none"]["text"]


def test_a_page_has_a_timeline_and_a_plot_for_each_skill(seen):
    timeline, phone, _ = (plot["text"] for plot in seen["desk"]["plots"])
    assert "08:00–13:00" in timeline
    for name in ("Original demand", "Smoothed demand", "Staffing", "Shortfall", "Surplus"):
        assert name in phone
    assert "mon to sun" in seen["week"]["plots"][1]["text"]


def test_pages_stand_alone_and_are_readable(seen, pages):
    for name, facts in seen.items():
        assert (facts["active"], facts["fetched"], facts["overflow"]) == (0, 0, 0)
        assert all(plot["smallest"] > 10 and not plot["clipped"] for plot in facts["plots"])
        assert "://" not in pages[name].read_text("utf-8")


def test_users_text_stays_text_on_a_page(seen):
    harmless = HOSTILE.replace("\x1b", "\ufffd")
    assert seen["hostile"]["title"] == harmless
    assert seen["hostile"]["text"].count(harmless) == 5


def test_a_week_prints_on_a_few_pages(pages):
    pdf = pages["week"].with_suffix(".pdf")
    chromium(pages["week"], f"--print-to-pdf={pdf}")
    assert 1 < len(re.findall(rb"/Type /Page\b", pdf.read_bytes())) <= 4


def test_a_notebook_is_not_restyled():
    fragment = desk_plan()._repr_html_()
    (style,) = re.findall("<style.*?>(.*?)</style>", fragment, re.DOTALL)
    rules = re.findall(r"([^{}]+)\{", re.sub(r"/\*.*?\*/|@media print \{", "", style))
    assert all(part.strip().startswith(".shiftdsl") for rule in rules for part in rule.split(","))
    assert fragment.startswith('<div class="shiftdsl">')
    assert type(fragment) is str


def test_the_plot_shades_the_plans_own_numbers():
    figure = Figure(layout="constrained")
    draw_plan(figure, desk_plan())
    steps = {patch.get_label(): patch.get_data() for patch in figure.axes[1].patches}
    assert list(steps["Original demand"].values[8:15]) == [3, 3, 2, 8, 4, 2, 1]
    assert list(steps["Smoothed demand"].values[8:15]) == [3, 3, 3, 6, 5, 2, 1]
    assert list(steps["Staffing"].values[8:15]) == [3, 3, 3, 6, 6, 3, 0]
    shaded = [sum(steps[name].values - steps[name].baseline) for name in ("Shortfall", "Surplus")]
    assert shaded == [1, 2]


@pytest.mark.filterwarnings("error")
def test_pictures_take_any_text_and_never_touch_the_callers_settings(tmp_path):
    plan = replace(hostile_plan(), title="看護 $\\frac{$ <b> \x00")
    with matplotlib.rc_context({"text.usetex": True}):
        before = dict.copy(matplotlib.rcParams)
        with ThreadPoolExecutor() as pool:
            saves = [pool.submit(plan.save, tmp_path / name) for name in ("plan.svg", "plan.png")]
            while wait(saves, timeout=0.005).not_done:
                assert dict.copy(matplotlib.rcParams) == before
        assert [save.result() for save in saves] == [None, None]
        assert dict.copy(matplotlib.rcParams) == before
    assert "看護 $\\frac{$ <b>" in "".join(
        ElementTree.parse(tmp_path / "plan.svg").getroot().itertext()
    )
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


def test_a_failure_to_draw_is_explained():
    with pytest.raises(OutputError, match="cannot draw the plots: ValueError: invalid literal"):
        in_own_process(partial(int, "x"))


@drawing_here()
def test_a_page_of_too_many_plots_has_the_worst_and_says_so():
    page = many_skills_plan()._repr_html_()
    assert "Of 126 charts, only the worst 8 are shown" in page
    assert 'aria-label="s7: ' in page
    assert 'aria-label="s17: ' not in page
    assert "<h3>s17</h3>" in page


def long_cycle():
    days = ", ".join(f"d{n}" for n in range(16))
    text = f"slot 2h\ndays {days}\ntemplate t {{ start 6:00; length 8h }}\ndemand a {{ 6:00 1 }}"
    return score_shifts(problem_of(text), [row("06:00", 480, a=tuple(range(16)))])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "plan", [week_plan(), missing_plan(), score_shifts(DESK, []), long_cycle()]
)
@drawing_here()
def test_every_kind_of_plan_has_a_picture(tmp_path, plan):
    plan.save(tmp_path / "plan.svg")
    text = "".join(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())
    assert all(name in text for name in (plan.title, *plan.skills))
    assert len(plan.days) == 1 or plan.days[-1] in text


def test_json_and_the_terminal_load_no_heavy_library():
    code = (
        "import sys, shiftdsl._output.saving, shiftdsl._output.terminal.report;"
        "import shiftdsl._planfiles.reading;"
        "print({'matplotlib', 'openpyxl', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
