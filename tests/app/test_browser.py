"""The app as its user meets it, in headless Chromium."""

import contextlib
import shlex

import pandas as pd
import pytest

from aafms.files import shipped_folder

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)  # for a loaded machine

MUNDY = shipped_folder("replay_data")
NAME = "<img src=x onerror=alert(1)> Bay"
COUNTS = "date,catch,escapement\n" + "".join(
    f"1977-06-{day},{300 * day},{200 * day}\n" for day in range(20, 29)
)


@pytest.fixture
def open_tab(browser, served):
    """Opens tabs, which must neither fail, nor run a user's text, nor look beyond the app."""
    faults = []

    def visit(query=""):
        tab = context.new_page()
        tab.on("pageerror", faults.append)
        tab.on("dialog", faults.append)
        tab.on("console", lambda line: "Content Security" in line.text and faults.append(line))
        tab.on("request", lambda one: one.url.startswith(served.address) or faults.append(one))
        tab.goto(served.address + query)
        return tab

    with browser.new_context() as context:
        context.set_default_timeout(30_000)
        yield visit
    assert not faults


@pytest.fixture
def weir(served, request):
    """A river of this test's own, with a few days' counts and a goal."""
    folder = served.folder / request.node.name
    folder.mkdir()
    (folder / "counts.csv").write_text(COUNTS)
    (folder / "seasons.csv").write_text("year,preseason\n1977,400000\n")
    (folder / "fishery.toml").write_text(
        'season = ["06-15", "07-20"]\n[districts.Weir]\nescapement_goal = [80000, 160000]\n'
    )
    return folder


def press(tab, name):
    tab.get_by_role("button", name=name).or_(tab.get_by_role("link", name=name)).first.click()


def upload(tab, file, holds):
    tab.get_by_label("Drop it here").set_input_files(file)
    tab.get_by_role("radio", name=holds).check()
    press(tab, "Continue")


def save(tab):
    press(tab, "Save to the record")
    expect(tab.get_by_role("status").filter(has_text="Saved.")).to_be_visible()


def download(tab, name, folder):
    with tab.expect_download() as coming:
        press(tab, name)
    coming.value.save_as(file := folder / coming.value.suggested_filename)
    return file


def assert_the_command_agrees(tab, cli, folder):
    """The command that the screen shows gives its CSV, byte for byte, and its answer."""
    rows = download(tab, "Download the CSV", folder).read_text(encoding="utf-8")
    _, *arguments = shlex.split(tab.inner_text("#command"))
    with contextlib.chdir(folder):
        assert cli(*arguments, "--format", "csv").out == rows
        assert tab.inner_text("#answer .answer") in " ".join(cli(*arguments).out.split())


def test_a_morning_from_an_empty_folder_to_the_notice(open_tab, served, cli, tmp_path):
    with pd.ExcelWriter(workbook := tmp_path / "Port Moller.xlsx") as sheets:
        for sheet, file in (("As fished", "index.csv"), ("Filled in", "filled_index.csv")):
            rows = pd.read_csv(MUNDY / file, parse_dates=["date"])
            rows.rename(columns=str.title).to_excel(sheets, sheet_name=sheet, index=False)
    (tmp_path / "counts.csv").write_text(COUNTS.replace("00,", "0000,").replace("00\n", "0000\n"))

    tab = open_tab()
    press(tab, "Set up a new river")
    tab.get_by_role("textbox", name="Name Such as").fill(NAME)
    tab.get_by_label("District", exact=True).fill("Bay")
    tab.get_by_label("Lower goal").first.fill("5,000,000")
    for label, choice in (("starts: day", "10"), ("ends: day", "25")):
        tab.get_by_label(label).select_option(label=choice)
    for label, choice in (("starts: month", "June"), ("ends: month", "July")):
        tab.get_by_label(label).select_option(label=choice)
    tab.get_by_label("Lower goal").first.press("Enter")

    upload(tab, workbook, "Test-fishery index")
    tab.get_by_role("radio", name="As fished").check()
    press(tab, "Continue")
    expect(tab.get_by_text("figures would be added")).to_be_visible()
    (record,) = served.folder.glob("img-*")
    assert [file.name for file in record.iterdir()] == ["fishery.toml"]
    save(tab)
    assert pd.read_csv(record / "index.csv").equals(pd.read_csv(MUNDY / "index.csv"))
    upload(tab, MUNDY / "seasons.csv", "Yearly figures")
    save(tab)
    upload(tab, tmp_path / "counts.csv", "Daily counts")
    save(tab)

    press(tab, "See the forecast")
    expect(tab.get_by_role("heading", level=1)).to_have_text(f"{NAME} forecast")
    expect(tab.get_by_role("img", name="Plot: Total run")).to_be_visible()
    slider = tab.get_by_role("slider", name="Reports up to")
    slider.fill("19")
    slider.press("ArrowLeft")
    expect(tab.locator("#answer")).to_contain_text("up to 28 June 1977")
    assert_the_command_agrees(tab, cli, tmp_path)

    press(tab, "Go on to the plan")
    tab.get_by_label("Wed 29 Jun: opens").first.fill("07:30")
    tab.get_by_label("Wed 29 Jun: hours").first.fill("9.5")
    expect(tab.locator(".outcome")).to_contain_text("What-if")
    tab.reload()
    expect(tab.get_by_label("Wed 29 Jun: hours").first).to_have_value("9.5")
    download(tab, "Download what-if.csv", tmp_path)
    assert_the_command_agrees(tab, cli, tmp_path)
    page = download(tab, "Download the page", tmp_path).read_text(encoding="utf-8")
    assert "<svg" in page
    assert "<img" not in page

    press(tab, "Accept this plan")
    notice = "Wednesday 29 June: open from 07:30 until 17:00 (9.5 hours)."
    expect(tab.locator("pre")).to_contain_text(notice)
    assert "Bay,1977-06-29,07:30,9.5" in (record / "announced.csv").read_text()
    tomorrow = open_tab(f"?screen=plan&record={record.name}&as_of=1977-06-29")
    expect(tomorrow.locator(".day.announced")).to_have_count(2)


def test_bad_input_gets_the_commands_message_and_changes_nothing(open_tab, weir, cli, tmp_path):
    (bad := tmp_path / "bad.csv").write_text("date,catch,escapement\n1977-06-31,5,5\n")
    with contextlib.chdir(tmp_path):
        refusal = cli("import", bad.name, "--as", "counts", "-o", weir).err
    before = {file: file.read_bytes() for file in weir.iterdir()}
    tab = open_tab(f"?screen=data&record={weir.name}")
    upload(tab, bad, "Daily counts")
    expect(tab.locator(".error")).to_have_text(refusal)
    assert {file: file.read_bytes() for file in weir.iterdir()} == before


def test_a_revision_is_checked_again_if_another_tab_saved_first(open_tab, weir):
    tabs = [open_tab(f"?screen=data&record={weir.name}") for _ in range(2)]
    for tab, catch in zip(tabs, ("1,111", "2222"), strict=True):
        tab.get_by_text("Daily counts", exact=True).click()
        tab.get_by_label("Date").first.fill("1977-06-28")
        tab.get_by_label("Whole fishery: Catch").fill(catch)
        press(tab, "Check these figures")
        expect(tab.locator("#checking")).to_contain_text("8,400")
    save(tabs[0])
    press(tabs[1], "Save to the record")
    expect(tabs[1].locator(".error")).to_contain_text("changed elsewhere")
    expect(tabs[1].locator("#checking")).to_contain_text("1,111")
    assert "1977-06-28,1111,5600" in (weir / "counts.csv").read_text()


def test_tabs_keep_their_own_dates_and_the_log_outlasts_a_revision(open_tab, weir):
    first, second = (open_tab(f"?screen=forecast&record={weir.name}") for _ in range(2))
    second.get_by_role("slider", name="Reports up to").press("ArrowLeft")
    expect(second.locator("#answer")).to_contain_text("27 June")
    expect(first.locator("#answer")).to_contain_text("28 June")
    answer = first.inner_text(".answer")
    press(first, "Keep it in the log")
    expect(first.locator(".entry")).to_contain_text(answer)
    (weir / "counts.csv").write_text(COUNTS.replace("8400", "98400"))
    first.reload()
    second.goto(second.url.replace("06-27", "06-28"))
    assert second.inner_text(".answer") != answer
    expect(first.locator(".entry")).to_contain_text(answer)


def test_a_stress_test_can_be_cancelled_and_a_replay_agrees(open_tab, cli, tmp_path):
    tab = open_tab("?screen=stress")
    tab.get_by_label("Seasons of each").fill("5000")
    press(tab, "Start the test")
    press(tab, "Cancel")
    expect(tab.get_by_text("Cancelled.")).to_be_visible()
    press(tab, "Replay")
    tab.get_by_label("First season").select_option("1977")
    press(tab, "Start the replay")
    expect(tab.get_by_role("img", name="Plot: Total run")).to_be_visible()
    assert_the_command_agrees(tab, cli, tmp_path)
