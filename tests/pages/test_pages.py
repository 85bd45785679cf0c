"""Pages of thin, odd and long results."""

import re
import shutil

import pandas as pd
import pytest

from aafms.pages.description import Plot
from aafms.pages.forecast import forecast_page
from aafms.pages.policy_replay import policy_replay_page
from aafms.pages.render.html import write_page
from aafms.pages.replay import replay_page
from aafms.pages.stress import stress_page
from aafms.studies.forecast.forecaster import Forecaster
from aafms.studies.forecast.study import forecast_results
from aafms.studies.plan.policy_replay import replay_policies
from aafms.studies.replay.study import run_replay
from aafms.studies.stress.study import stress


def silent(seen, calibration):
    return None


def broken(seen, calibration):
    raise ValueError("<i>no</i>")


def steady(seen, calibration):
    return 400_000


@pytest.fixture
def written(tmp_path, page_text):
    """A page's words, in which nothing unknown may leak out as Python prints it."""

    def write(page):
        write_page(page, tmp_path / "page.html")
        text = page_text(tmp_path / "page.html")
        assert not re.findall(r"\b(?:nan|NaN|NaT|None|inf)\b(?! have)|<NA>", text)
        return text

    return write


def forecast_of(record, as_of, **options):
    return forecast_page(forecast_results(Forecaster(record, **options).to_date(as_of)))


def plot_titles(section):
    return [block.title for block in section.blocks if isinstance(block, Plot)]


@pytest.mark.parametrize(
    ("absent", "plots"),
    [("counts.csv", {"Test-fishing index"}), ("index.csv", {"Daily arrivals"})],
)
def test_a_record_of_one_series_gets_only_the_plots_it_has(river, tmp_path, written, absent, plots):
    record = shutil.copytree(river, tmp_path / "record", ignore=shutil.ignore_patterns(absent))
    page = forecast_of(record, "2017-06-29", rules="preseason")
    assert set(plot_titles(page.sections[1])) == {"Total run", *plots}
    assert ("None have been counted" in written(page)) == (absent == "counts.csv")


def test_a_replay_stops_soon_after_the_last_report():
    results = run_replay([1976])
    counted = results.rows.query("district == 'all'").groupby("date")["counted"].first()
    slider = replay_page(results).sections[0].sections["1976"].slider
    assert counted.idxmax() <= max(slider.days) <= counted.idxmax() + pd.Timedelta(days=2)


def test_forecast_on_the_first_day(river, written):
    assert "Since yesterday" not in written(forecast_of(river, "2017-06-15"))


def test_forecast_without_an_estimate(river, written):
    assert "no estimate of the 2017 run" in written(forecast_of(river, "2017-06-20", rules=silent))


def test_the_first_rule_with_an_estimate_speaks(river):
    page = forecast_of(river, "2017-06-20", rules=[silent, steady])
    assert page.answer.startswith("The 2017 run is estimated at 400,000 fish. So far")


def test_many_seasons_lead_with_scores_and_admit_a_loss(river, tmp_path, written):
    page = replay_page(run_replay(None, river, [steady, "preseason", silent], None, True))
    totals = pd.read_csv(river / "seasons.csv")["total"]
    error = (100 * (400_000 / totals - 1).abs()).mean()
    assert f"steady rule was off by {error:.1f}%" in page.answer
    assert "The closest was the preseason rule" in page.answer
    scores, seasons = page.sections
    assert "Error by season" in plot_titles(scores)
    assert [plot_titles(one) for one in seasons.sections.values()] == 7 * [["Total run"]]
    assert "On 21 dates silent had no estimate" in written(page)
    assert (tmp_path / "page.html").stat().st_size < 7 * 60_000


def test_replay_without_a_final_figure(river, tmp_path, written):
    record = shutil.copytree(river, tmp_path / "record", ignore=shutil.ignore_patterns("seasons*"))
    text = written(replay_page(run_replay(2017, record, steady)))
    assert "There is no final figure" in text
    assert "Final run" not in text


def test_stress_of_one_season_with_a_rule_that_always_fails(written):
    result = stress(rules={"[red]": broken, "_a": steady}, policies="closed", seasons=1)
    text = written(stress_page(result))
    assert "The [red] rule gave no estimate" in text
    assert "<i>no</i>" in text


def test_stress_of_policies_answers_with_their_catch(written):
    result = stress(rules="preseason", policies=["closed", "schedule"], seasons=2)
    page = stress_page(result)
    assert page.answer.startswith("In baseline, closed caught 0 fish a season")
    assert "Catch against misses" in written(page)


def test_policies_beside_what_happened(river, written):
    rows = replay_policies(river, "2016-2017", policies="closed", rule="preseason")
    page = policy_replay_page(rows)
    assert "closed policy would have caught 0 fish, missing 2 of 6 lower goals" in page.answer
    assert "What happened" in written(page)


def test_a_page_is_the_same_every_time(river, tmp_path):
    paths = [tmp_path / "one.html", tmp_path / "two.html"]
    for path in paths:
        write_page(forecast_of(river, "2017-06-20", rules=steady), path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
