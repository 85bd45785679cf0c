"""`aafms timing`, as a user runs it."""

import numpy as np
import pandas as pd
import pytest

from aafms.studies.timing.tables import run_timing
from aafms.timing import Skewed

WARMTH = {2001: 3.0, 2002: 6.0, 2003: 1.0, 2004: 5.0, 2005: 2.0, 2006: 7.0, 2007: 4.0, 2008: 1.5}


def write(folder, **files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / (f"{name}.toml" if name == "fishery" else f"{name}.csv")).write_text(text)
    return folder


@pytest.fixture(scope="module")
def river(tmp_path_factory):
    """Runs a day earlier for each degree, from 10 July. South is 6 days after North."""
    days = [
        pd.DataFrame(
            {
                "date": pd.date_range(f"{year}-06-10", periods=70),
                "district": district,
                "catch": (1e6 * Skewed(day - degrees, 4).daily_shares(70)).round(),
                "escapement": (1e6 * Skewed(day - degrees + 2, 4).daily_shares(70)).round(),
            }
        )
        for year, degrees in WARMTH.items()
        for district, day in [("North", 27), ("South", 33)]
    ]
    return write(
        tmp_path_factory.mktemp("river"),
        counts=pd.concat(days).to_csv(index=False),
        fishery="[districts.North]\ntower_lag_days = 2\n[districts.South]\ntower_lag_days = 2\n",
    )


@pytest.fixture
def spring(tmp_path):
    file = tmp_path / "spring.csv"
    pd.DataFrame({"Year": WARMTH.keys(), "SST": WARMTH.values()}).to_csv(file, index=False)
    return file


def test_a_row_a_year_with_the_true_day_of_a_leap_year(cli, tmp_path):
    rows = [
        f"{year}-07-0{day + 1},{fish}"
        for year in (2003, 2004)
        for day, fish in enumerate([0, 5, 10, 5, 0])
    ]
    record = write(tmp_path, counts="\n".join(["date,count", *rows]))
    lines = cli("timing", record, "--format", "csv").out.splitlines()
    assert lines[0].startswith("year,total,mean_date,mean_day_of_year,variance,")
    assert lines[1].startswith("2003,20,2003-07-03,184,0.5,")
    assert lines[2].startswith("2004,20,2004-07-03,185,0.5,")


def test_towers_move_back_only_when_asked(river):
    as_dated, moved = (
        run_timing(river, 2001, district="north", at_district=asked).iloc[0]
        for asked in (False, True)
    )
    assert (as_dated.mean_day_of_year, moved.mean_day_of_year) == pytest.approx(
        (186, 185), abs=0.01
    )
    assert (as_dated.variance, moved.variance) == pytest.approx((17.08, 16.08), abs=0.02)
    assert as_dated.total == moved.total


def test_summary_periods_fits_and_overlap(river):
    summary = run_timing(river, show="summary").iloc[0]
    assert summary.sd == pytest.approx(np.std(list(WARMTH.values()), ddof=1), abs=0.01)
    periods = run_timing(river, show="periods", coverages=[0.8]).set_index("method")
    assert periods["pooled_share"]["chebyshev"] > 0.95 > periods["pooled_share"]["normal"] > 0.8
    assert (periods["worst_year_share"] < periods["pooled_share"]).all()
    fits = run_timing(river, 2001, show="fits", district="South", at_district=True).set_index(
        "curve"
    )
    assert fits["rms_error"].idxmin() == "skewed"
    logistic = fits.loc["logistic"]
    assert logistic.origin.day_of_year - logistic.a / logistic.b == pytest.approx(
        logistic.mean_day_of_year
    )
    assert run_timing(river, show="overlap")["gap_days"].tolist() == pytest.approx([6], abs=0.01)


@pytest.mark.parametrize(
    ("counts", "shares"),
    [
        ("date,cumulative\n2001-07-01,2\n2001-07-03,8\n2001-07-04,10", [0.2, 0.3, 0.3, 0.2]),
        ("date,count\n2001-07-01,4\n2001-07-02,3\n2001-07-03,-1\n2001-07-04,4", [0.4, 0.2, 0, 0.4]),
        ("date,count,reported\n2001-07-01,9,\n2001-07-02,6,\n2001-07-01,4,2001-07-09", [0.4, 0.6]),
    ],
    ids=["running sum", "negative count", "revision"],
)
def test_awkward_counts_keep_their_total(tmp_path, counts, shares):
    record = write(tmp_path, counts=counts)
    assert run_timing(record, show="daily")["share"].tolist() == pytest.approx(shares)
    assert run_timing(record)["total"].tolist() == [10]


def test_a_day_not_fished_is_unknown_until_it_is_filled(cli, tmp_path):
    record = write(
        tmp_path, index="date,index\n2001-07-01,0\n2001-07-02,2\n2001-07-04,4\n2001-07-05,0"
    )
    run = ("timing", record, "--show", "daily", "--format", "json")
    done = cli(*run).json
    assert done["rows"][2]["share"] is None
    assert "--fill-gaps" in done["warnings"][0]
    assert cli(*run, "--fill-gaps").json["rows"][2]["share"] == pytest.approx(3 / 9)


def test_a_season_under_way_is_shown_but_not_averaged(cli, river, tmp_path):
    counts = pd.read_csv(river / "counts.csv")
    record = write(tmp_path, counts=counts[counts["date"] < "2008-07-05"].to_csv(index=False))
    done = cli("timing", record, "--format", "json").json
    assert [row["complete"] for row in done["rows"]] == [True] * 7 + [False]
    assert "2008 seems to be under way" in done["warnings"][0]
    assert run_timing(record, show="summary")["years"].tolist() == [7] * 3


def test_the_prior_is_for_the_districts_and_uses_only_earlier_seasons(cli, river, spring, tmp_path):
    run = ("--covariate", spring, "--predict", 2007, "--format", "json")
    (row,) = cli("timing", river, *run).json["rows"]
    assert (row["mean_date"], row["seasons"]) == ("2007-07-06", 6)
    assert row["days_per_unit"] == pytest.approx(-1, abs=0.01)
    counts = pd.read_csv(river / "counts.csv")
    counts = pd.concat([counts, counts.iloc[[5]].assign(catch=9e6, reported="2007-08-01")])
    earlier = write(
        tmp_path / "earlier",
        counts=counts[counts["date"] < "2007"].to_csv(index=False),
        fishery=(river / "fishery.toml").read_text(),
    )
    assert cli("timing", earlier, *run).json["rows"] == [row]


def test_forecast_accepts_the_printed_flags(cli, river, spring):
    flags = cli("timing", river, "--covariate", spring).out.rpartition("with: ")[2].split()
    run = ("forecast", river, "--as-of", "2008-06-10", "--preseason", 4e6, "--format", "csv")
    usual, informed = (
        pd.Timestamp(cli(*run, *extra).rows[-1]["mean_date"]) for extra in ([], flags)
    )
    assert flags[::2] == ["--mean-date", "--mean-date-sd"]
    assert abs((informed - pd.Timestamp(flags[1])).days) <= 1
    assert informed > usual


def test_a_useless_covariate_is_called_so(cli, river, tmp_path):
    file = tmp_path / "noise.csv"
    pd.DataFrame({"year": WARMTH.keys(), "x": [1, 2, 2, 1, 1, 1, 2, 1]}).to_csv(file, index=False)
    assert "no better than the average" in cli("timing", river, "--covariate", file).err


def test_pages_hold_their_plots(cli, river, spring, tmp_path):
    page = tmp_path / "page.html"
    for options, title in [
        (["--show", "overlap"], "Management periods"),
        (["--covariate", spring], "SST"),
    ]:
        assert cli("timing", river, *options, "--report", page).code == 0
        assert title in page.read_text()
        assert "<svg" in page.read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--years 1990", "It covers 2001-2008"),
        ("--district Nort", "Did you mean 'North'"),
        ("--series index", "no daily index"),
        ("--show period", "Did you mean 'periods'"),
        ("--show periods --coverage 80", "below 1"),
        ("--show summary --years 2001", "at least 2"),
        ("--predict 2008", "--covariate"),
        ("--covariate SPRING --predict 2004", "at least 5 finished seasons before 2004"),
        ("--covariate SPRING --predict 2020", "no 'SST' for 2020"),
        ("--covariate SPRING --column air", "unknown column 'air'"),
    ],
)
def test_bad_input_exits_2(cli, river, spring, options, cause):
    done = cli("timing", river, *(spring if word == "SPRING" else word for word in options.split()))
    assert (done.code, done.out) == (2, "")
    assert cause in done.err


def test_the_real_record_agrees_with_sums_made_longhand(real_data):
    record = real_data / "bristol-bay" / "record"
    counts = pd.read_csv(record / "counts.csv", parse_dates=["date"])
    counts = counts[counts["date"].dt.year == 2016]
    fish = counts["catch"] + counts["escapement"]
    days = counts["date"].clip("2016-06-10", "2016-08-06").dt.day_of_year
    found = run_timing(record, 2016).iloc[0]
    assert found.total == pytest.approx(fish.sum())
    assert found.mean_day_of_year == pytest.approx(np.average(days, weights=fish))
    assert found.variance == pytest.approx(float(np.cov(days, aweights=fish, ddof=0)))
