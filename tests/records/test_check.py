"""Each fault is planted in a sound record, and must be the one thing found."""

import numpy as np
import pandas as pd
import pytest

from aafms.studies.records import check


@pytest.fixture
def tables():
    rng, years = np.random.default_rng(1), range(2011, 2015)
    dates = np.concatenate([pd.date_range(f"{year}-06-10", periods=30) for year in years])
    curve = np.tile(np.exp(-(np.linspace(-2, 2, 30) ** 2)), len(years))
    index, catch = (100 * curve * rng.lognormal(0, 0.3, (2, len(dates)))).round(2)
    counts = pd.DataFrame({"catch": (100 * catch).round(), "escapement": 50.0}, dates)
    total = counts.sum(axis=1).groupby(counts.index.year).sum()
    return {
        "index": pd.DataFrame({"index": index, "mean_weight_kg": 2.5}, dates).rename_axis("date"),
        "counts": counts.rename_axis("date"),
        "seasons": pd.DataFrame({"preseason": 150_000.0, "total": total}).rename_axis("year"),
    }


@pytest.fixture
def found(tables, tmp_path):
    def run():
        for kind, table in tables.items():
            table.to_csv(tmp_path / f"{kind}.csv")
        rows = check(tmp_path).query("finding != 'holds'")
        return {f"{row.finding} {row.table} {row.year}" for row in rows.itertuples()}

    return run


def test_a_sound_record(found, cli, tmp_path):
    assert found() == set()
    shown = cli("check", tmp_path)
    assert shown.code == 0
    assert "index for 2011-2014" in shown.out
    assert "Nothing looks wrong" in shown.out


def test_a_season_just_begun_is_sound(tables, found):
    tables["index"] = tables["index"].loc[:"2014-06-11"]
    tables["counts"] = tables["counts"].loc[:"2014-06-11"]
    tables["seasons"].loc[2014, "total"] = np.nan
    assert found() == set()


@pytest.mark.parametrize(
    ("table", "rows", "column", "change", "finding"),
    [
        ("index", slice("2012-06-20", "2012-06-25"), "index", np.nan, "gap index 2012"),
        ("index", "2012", "index", lambda old: old * 100, "units index 2012"),
        ("index", "2012-06-25", "index", lambda old: old * 1000, "units index 2012"),
        ("index", "2012", "index", lambda old: old.cumsum(), "running index 2012"),
        ("index", "2012", "mean_weight_kg", 5.5, "units index 2012"),
        ("counts", "2012-06-11", "escapement", -999, "odd counts 2012"),
        ("seasons", 2012, "preseason", 150, "units seasons 2012"),
        ("seasons", slice(None), "preseason", 0.15, "units seasons <NA>"),
        ("seasons", 2012, "total", lambda old: old * 1.2, "total seasons 2012"),
        ("seasons", 2012, "total", lambda old: old * 0.97, "total seasons 2012"),
        ("seasons", 2012, "total", np.nan, "missing seasons <NA>"),
    ],
)
def test_a_planted_fault(tables, found, table, rows, column, change, finding):
    old = tables[table].loc[rows, column]
    tables[table].loc[rows, column] = change(old) if callable(change) else change
    assert found() == {finding}


def test_a_day_without_counts(tables, found):
    tables["counts"] = tables["counts"].drop("2013-06-16")
    assert found() == {"gap counts 2013"}


def test_a_copied_season_though_shifted_and_retouched(tables, found):
    copy = np.roll(tables["index"].loc["2011", "index"].to_numpy(), 1)
    copy[5] += 1
    tables["index"].loc["2014", "index"] = copy
    assert found() == {"copy index 2014"}


@pytest.mark.parametrize("difference", [0, 1])
def test_duplicates_are_listed_rather_than_refused(tables, found, difference):
    tables["index"] = pd.concat([tables["index"], tables["index"][:1] + difference])
    assert found() == {"duplicate index <NA>"}


def test_a_revision_is_neither_a_duplicate_nor_counted_twice(tables, found):
    counts = tables["counts"]
    tables["counts"] = pd.concat([counts, counts.loc["2012"].assign(reported="2012-09-01")])
    assert found() == set()


def test_a_tower_whose_catch_is_left_empty_is_pointed_out(folder):
    record = folder(counts="date,river,catch,escapement|2017-06-24,,5,0|2017-06-24,Wood,,2")
    (detail,) = check(record).query("finding == 'missing'")["detail"]
    assert "The catch of 'Wood' is always empty" in detail
