"""The public API, as a notebook uses it."""

import doctest
import inspect
import io
import shutil
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import aafms

MODULES = aafms, aafms.timing, aafms.cohort
PUBLIC = {name: getattr(module, name) for module in MODULES for name in module.__all__}
FUNCTIONS = [name for name, one in PUBLIC.items() if inspect.isfunction(one)]
REFERENCE = (Path(__file__).parents[1] / "docs/reference/api.md").read_text(encoding="utf-8")
SETUP = REFERENCE.split("```python")[1].split("```")[0]


@pytest.fixture(scope="module")
def bay(tmp_path_factory):
    folder = tmp_path_factory.mktemp("api") / "bay"
    aafms.simulate(seasons=6).write(folder)
    return folder


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_gives_its_parameters_its_result_and_an_example_that_runs(
    name, bay, tmp_path, monkeypatch
):
    function = PUBLIC[name]
    text = inspect.getdoc(function)
    assert all(f"{parameter}:" in text for parameter in inspect.signature(function).parameters)
    assert "Returns:" in text
    returned = inspect.signature(function).return_annotation
    if getattr(returned, "__module__", "").startswith("aafms"):
        assert returned.__name__ in PUBLIC
    exec(SETUP, names := {})
    monkeypatch.chdir(tmp_path)
    shutil.copytree(bay, "bay")
    example = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    assert example.examples
    assert not doctest.DocTestRunner().run(example).failed


def read_back(rows):
    return pd.read_csv(io.StringIO(rows.to_csv(index=False)))


def test_rows_read_back_from_csv_are_scored_and_drawn(bay):
    rows = aafms.replay(1976)
    scores = aafms.score_replay(rows)
    assert_frame_equal(aafms.score_replay(read_back(rows)), scores)
    week = aafms.replay(2006, record=bay, arrivals=True)
    assert_frame_equal(aafms.score_arrivals(read_back(week)), aafms.score_arrivals(week))
    plan = aafms.plan(bay, "2006-07-01")
    drawn = {"total": rows, "timing": rows, "error": scores, "arrivals": week, "calendar": plan}
    for kind, table in drawn.items():
        again, first = (aafms.plot(one, kind).axes[0] for one in (read_back(table), table))
        assert again.dataLim.bounds == pytest.approx(first.dataLim.bounds)


@pytest.mark.parametrize("year", [np.int64(1976), np.float64(1976), pd.Series([1976.0])])
def test_years_from_numpy_and_pandas(year):
    assert set(aafms.replay(year, rules="preseason")["year"]) == {1976}


@pytest.mark.parametrize("date", [np.datetime64("2006-07-01", "ns"), pd.Timestamp("2006-07-01")])
def test_dates_and_figures_from_numpy_and_pandas(bay, date):
    given = aafms.plan(bay, date, days=np.int64(2), risk=np.float64(0.1), preseason=np.int64(4e7))
    assert_frame_equal(given, aafms.plan(bay, "2006-07-01", days=2, risk=0.1, preseason=4e7))


def test_whole_numbers_from_numpy(bay, tmp_path):
    one, two = np.arange(1, 3)
    assert len(aafms.stress(rules="preseason", seasons=two, seed=one, folder=tmp_path).seasons) == 2
    assert aafms.calibrate(bay, np.int64(2002), output=tmp_path / "c.toml").years == (2001, 2002)
    counted = pd.DataFrame({"Date": ["6/26"], "Fish": [5]})
    assert len(aafms.import_file(counted, "counts", tmp_path / "r", year=np.int64(2024)).changes)


def test_a_series_is_dated_by_its_index():
    assert aafms.timing.Empirical(pd.Series([10, 10], [180, 190]), 180).mean_day == 185
    assert aafms.timing.Empirical(pd.Series([10, 10], [190, 180])).mean_day == 185
    assert aafms.timing.Empirical(pd.Series([10, 10]), 180).mean_day == 180.5
    dated = pd.Series([10, 10], pd.to_datetime(["2023-06-29", "2023-07-09"]))
    assert aafms.timing.Empirical(dated).mean_day == 185


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_a_figure_shows():
    mpl.use("agg")
    from matplotlib import pyplot

    figure = aafms.plot(aafms.replay(1976, rules="preseason"))
    assert figure._repr_png_().startswith(b"\x89PNG")
    figure.show()
    assert pyplot.gcf() is figure
    pyplot.close(figure)
