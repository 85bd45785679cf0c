"""The pages of the real commands, as a browser shows them."""

import contextlib
import functools
import io
import json

import pytest

from aafms import __version__
from aafms.cli.app import main
from aafms.pages import words

PAGES = ["replay", "forecast", "stress", "plan"]
PHONE = {"width": 375, "height": 700}
DESKTOP = {"width": 1200, "height": 900}

# Each shown label of each plot: its size on screen, and whether it is cut off or written over.
LABELS = """() => [...document.querySelectorAll("svg")].filter(svg => svg.checkVisibility())
  .flatMap(svg => {
    const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
    const boxes = texts.map(text => text.getBoundingClientRect());
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
      && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    return texts.map((text, at) => ({
      text: text.textContent,
      pixels: parseFloat(text.style.fontSize) * frame.width / svg.viewBox.baseVal.width,
      spoilt: boxes[at].left < frame.left - 1 || boxes[at].right > frame.right + 1
        || boxes.slice(0, at).some(other => overlap(other, boxes[at])),
    }));
  })"""


@pytest.fixture(scope="module")
def report(river, tmp_path_factory):
    """Run a command, once: its page, and what it printed as JSON."""
    folder = tmp_path_factory.mktemp("pages")
    (folder / "mine.py").write_text("def _guess(seen, calibration):\n    return 4e7\n")
    (folder / "mine.csv").write_text("district,date,hours\n$x$,2017-06-30,24\n")
    rules = ["--rule", "preseason", "--rule", f"{folder / 'mine.py'}:_guess"]
    commands = {
        "replay": ["1976", "1977"],
        "forecast": [river, "--as-of", "2017-06-29", "--by-district"],
        "stress": ["baseline", "collapse", "--seasons", 3, "--jobs", 1, *rules],
        "plan": [river, "--as-of", "2017-06-29", "--what-if", folder / "mine.csv"],
    }

    @functools.cache
    def run(name):
        path = folder / f"{name}.html"
        arguments = [name, *commands[name], "--format", "json", "--report", path]
        with contextlib.redirect_stdout(io.StringIO()) as out, pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        assert not stop.value.code
        return path, json.loads(out.getvalue())

    return run


@pytest.fixture
def visit(browser, report):
    """Open a command's page. It must ask for nothing else, and raise no error or dialog."""
    tabs, troubles = [], []

    def open_page(name, viewport=DESKTOP, **options):
        address = report(name)[0].as_uri()
        tab = browser.new_page(viewport=viewport, offline=True, **options)
        tab.on("request", lambda asked: asked.url == address or troubles.append(asked.url))
        tab.on("pageerror", lambda error: troubles.append(error))
        tab.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        tab.goto(address)
        tabs.append(tab)
        return tab

    yield open_page
    for tab in tabs:
        tab.close()
    assert not troubles


@pytest.mark.parametrize("name", PAGES)
def test_answer_comes_first_and_warnings_and_version_are_shown(visit, report, name):
    tab = visit(name, PHONE)
    answer = tab.locator(".answer").bounding_box()
    assert answer["y"] + answer["height"] < PHONE["height"]
    assert answer["y"] < tab.locator("figure:visible").first.bounding_box()["y"]
    assert tab.locator(".warnings li").all_text_contents() == report(name)[1]["warnings"]
    assert f"aafms {__version__}" in tab.inner_text("footer")


@pytest.mark.parametrize("name", PAGES)
def test_legible_on_a_phone_and_a_desktop(visit, name):
    tab = visit(name)
    for viewport in (DESKTOP, PHONE):
        tab.set_viewport_size(viewport)
        labels = tab.evaluate(LABELS)
        assert min(label["pixels"] for label in labels) >= 11
        assert [label["text"] for label in labels if label["spoilt"]] == []
        assert tab.evaluate("document.documentElement.scrollWidth") <= viewport["width"]
        for label in tab.locator(".slider span:visible").all():  # a second line makes it jump
            assert label.bounding_box()["height"] < 30


@pytest.mark.parametrize("name", ["forecast", "plan"])
def test_names_stay_text(visit, awkward_names, name):
    tab = visit(name)
    assert tab.title().startswith("</title><b>River</b>")
    assert tab.locator("script").count() == 1
    assert tab.locator("b").count() == 0
    assert set(awkward_names) <= set(tab.locator("tbody th").all_text_contents())


def test_slider_shows_each_days_estimate_as_the_command_gave_it(visit, report):
    rows = [row for row in report("forecast")[1]["rows"] if row["district"] == "all"]
    tab = visit("forecast")
    tab.focus("input[type=range]")
    for row in rows[:-4:-1]:
        assert tab.inner_text("output") == f"{int(row['date'][-2:])} June"
        assert tab.locator("section .facts dd").first.inner_text() == words.fish(row["total"])
        shown = tab.locator("[class^=made-on-]:visible")
        assert shown.count() == tab.locator(f".made-on-{row['date']}:visible").count() == 2
        tab.keyboard.press("ArrowLeft")


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE])
def test_cursor_stands_over_the_days_own_label(visit, viewport):
    tab = visit("forecast", viewport)
    tab.fill("input[type=range]", "10")
    assert tab.inner_text("output") == "25 June"
    drawing = tab.locator(".drawing:visible").first
    label = drawing.get_by_text("25 Jun").bounding_box()
    cursor = drawing.evaluate("plot => parseFloat(getComputedStyle(plot, '::after').left)")
    middle = label["x"] + label["width"] / 2
    assert drawing.bounding_box()["x"] + cursor == pytest.approx(middle, abs=1.5)


def test_one_season_on_screen_and_all_in_print(visit):
    tab = visit("replay")

    def seasons_shown():
        return [title[:4] for title in tab.locator(".choice h2:visible").all_inner_texts()]

    assert seasons_shown() == ["1977"]
    tab.get_by_role("button", name="1976").click()
    assert seasons_shown() == ["1976"]
    assert not tab.locator("details table").first.is_visible()
    tab.emulate_media(media="print")
    assert seasons_shown() == ["1976", "1977"]
    assert tab.locator("button:visible, input:visible").count() == 0
    assert tab.locator("details").first.bounding_box()["height"] > 100


def test_readable_without_scripts(visit):
    tab = visit("replay", java_script_enabled=False)
    assert tab.locator(".choice section:visible").count() == 2
    assert tab.locator("button:visible, input:visible").count() == 0
    assert tab.locator("[class^=made-on-]:visible").count() == 4  # a line and a band a season


def test_stress_page_gives_the_scores_and_a_command_for_the_worst_season(visit, report):
    errors = [
        words.figure(row["value"])
        for row in report("stress")[1]["rows"]
        if (row["metric"], row["date"]) == ("mape", "season")
    ]
    tab = visit("stress")
    assert tab.locator("svg:visible").first.locator("text").all_text_contents()[-4:] == errors
    assert tab.locator("code").first.inner_text().startswith("aafms simulate collapse")


def test_plan_page_names_the_district_at_risk_and_what_is_left_out(visit):
    tab = visit("plan")
    answer = tab.inner_text(".answer")
    assert answer.startswith("On Friday 30 June")
    assert "closed" in answer
    assert "over 5% in _a." in answer
    assert "genetics" in tab.inner_text("main")
    assert tab.get_by_role("cell", name="what-if").first.is_visible()
