import pandas as pd
import pytest

from aafms.estimators.registry import RULES
from aafms.studies.forecast.forecaster import Forecaster
from aafms.studies.forecast.study import forecast
from aafms.studies.replay.study import replay

COLUMNS = (
    "year,date,rule,district,counted,total,total_p10,total_p90,fish_per_index,lag_days,mean_date"
)


def test_replay_alone_gives_mundys_seasons_and_says_what_they_lack(cli):
    outcome = cli("replay", "--format", "json")
    rows, warnings = outcome.json["rows"], " ".join(outcome.json["warnings"])
    assert list(rows[0])[:12] == [*COLUMNS.split(","), "actual"]
    assert len(rows) == 3 * 58 * 3
    assert [row["rule"] for row in rows[:3]] == ["kalman", "mundy", "printed"]
    assert rows[2]["total"] is None
    for caveat in ("no inshore counts for 1975", "hindsight", "in-sample"):
        assert caveat in warnings


def test_the_tables_fit_a_terminal(cli, record):
    every_rule = [word for rule in RULES for word in ("--rule", rule)]
    for arguments, expected in [
        (["replay"], "Mundy printed a total"),
        (["replay", 2010, "--record", record, "--by-district", *every_rule], "by district"),
        (["replay", "2007-2010", "--record", record], "Weighted interval score"),
        (["forecast", record, "--as-of", "2010-07-01", "--by-district", *every_rule], "week to"),
    ]:
        out = cli(*arguments).out
        assert expected in out
        assert max(map(len, out.splitlines())) <= 100


def test_scores_are_those_of_the_daily_rows(cli, record, river):
    arguments = ("replay", "2007-2010", "--record", record, "--rule", "preseason", "--scores")
    rows = cli(*arguments, "--scored-dates", "06-20,6-21", "--format", "csv").rows
    seasons = river["seasons"].query("year >= 2007")
    expected = 100 * (seasons["preseason"] / seasons["total"] - 1).abs().mean()
    assert [row["date"] for row in rows] == ["06-20", "06-21", "season"]
    assert float(rows[-1]["mape"]) == pytest.approx(expected)


def test_a_replay_runs_on_until_the_last_late_report(record):
    last = replay(2010, record=record, rules="preseason", by_district=True).tail(3)
    assert last["date"].min() > pd.Timestamp("2010-07-24")
    assert last["counted"].tolist() == last["actual"].tolist()


def test_districts_add_up_to_the_whole(record):
    rows = forecast(record, "2010-07-01", by_district=True)
    totals = rows.pivot(index="date", columns="district", values="total")
    assert (totals["East"] + totals["West"] - totals["all"]).abs().max() <= 2


def test_mundys_seasons_replay_against_the_agencys_counts(cli, real_data):
    record = real_data / "bristol-bay/record"
    rules = ("--rule", "kalman", "--rule", "ratio")
    outcome = cli("replay", "1975-1977", "--record", record, *rules, "--format", "csv")
    assert all(row["total"] for row in outcome.rows if row["rule"] == "kalman")
    assert "'ratio' has no estimate for 1975. It needs" in outcome.err


def test_a_users_rule_runs_and_its_fault_is_reported(cli, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text("def fragile(seen, calibration):\n    return 2e7 / (20 - seen.today)\n")
    outcome = cli("replay", 1976, "--rule", f"{file}:fragile", "--format", "csv")
    assert (outcome.rows[0]["rule"], outcome.rows[0]["total"]) == ("fragile", "1000000")
    assert not any(row["total"] for row in outcome.rows[20:])
    assert "failed on 1976-06-30" in outcome.err
    assert "mine.py, line 2" in outcome.err


def test_a_forecast_has_every_day_to_its_date_which_defaults_to_the_last_report(cli, river, save):
    cut = pd.Timestamp("2010-07-02")
    river["index"] = river["index"].query("date <= @cut")
    river["counts"] = river["counts"].query("reported <= @cut")
    outcome = cli("forecast", save(river), "--format", "csv")
    assert outcome.out.startswith(COLUMNS)
    assert "actual" not in outcome.rows[0]
    assert [row["date"] for row in outcome.rows] == [
        f"{date:%Y-%m-%d}" for date in pd.date_range("2010-06-15", cut)
    ]
    assert "reported since 2010-07-02" in cli("forecast", save(river), "--as-of", "2010-07-09").err


def test_a_forecast_says_what_moved_and_passes_on_todays_warnings(cli, record, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(
        "from aafms.season.estimate import Estimate, Interval\n"
        "def rising(seen, calibration):\n"
        "    return Estimate(Interval(2e6 * seen.today), warnings=(f'day {seen.today}',))\n"
    )
    outcome = cli("forecast", record, "--as-of", "2010-06-25", "--rule", f"{file}:rising")
    assert "estimated at 20.0 million" in outcome.out
    assert "up 2.00 million" in outcome.out
    assert outcome.err == "Warning: rising: day 10\n"


def test_the_next_week_is_seven_days_with_intervals(cli, record):
    rows = cli("forecast", record, "--as-of", "2010-07-01", "--arrivals", "--format", "json").json
    assert [row["date"] for row in rows["rows"]] == [f"2010-07-0{day}" for day in range(2, 9)]
    assert all(0 < r["arrivals_p10"] < r["arrivals"] < r["arrivals_p90"] for r in rows["rows"])


def test_fish_to_come_dwindle_even_where_nothing_is_counted(river, save):
    del river["counts"]
    rows = forecast(save(river), "2010-07-20")
    share = rows["to_come"] / rows["total"]
    assert share.iloc[0] > 0.9
    assert share.iloc[-1] < 0.1


def test_a_preseason_forecast_in_millions_is_queried(cli, record):
    assert (
        "only 5.5 fish" in cli("forecast", record, "--as-of", "2010-06-16", "--preseason", 5.5).err
    )


def test_observed_arrivals_are_dated_at_the_districts(record, river):
    counts = river["counts"].set_index(["district", "date"])
    expected = sum(
        counts.loc[(name, "2010-07-01"), "catch"] + counts.loc[(name, at_tower), "escapement"]
        for name, at_tower in (("East", "2010-07-03"), ("West", "2010-07-02"))
    )
    rows = replay(2010, record=record, arrivals=True)
    assert rows[rows["date"] == "2010-07-01"]["observed"].tolist() == [expected] * 7


def test_preseason_replaces_the_records_even_before_any_report(cli, record):
    arguments = ("--rule", "preseason", "--preseason", "7,500,000", "--format", "csv")
    for date in ("2010-06-20", "2011-06-20"):
        assert cli("forecast", record, "--as-of", date, *arguments).rows[-1]["total"] == "7500000"


def test_a_mean_date_moves_every_timing_prior_alike(record):
    usual = Forecaster(record).to_date("2010-06-15")
    told = Forecaster(record, mean_date="2010-07-10", mean_date_sd=0.5).to_date("2010-06-15")
    before, after = usual.calibration, told.calibration
    assert (after.timing.mean_day.mean, after.timing.mean_day.sd) == pytest.approx((25, 0.5))
    shift = 25 - before.timing.mean_day.mean
    for timing in (lambda c: c.index_timing, lambda c: c.districts["West"].timing):
        assert timing(after).mean_day.mean - timing(before).mean_day.mean == pytest.approx(shift)
    assert told.today.estimates["kalman"].mean_day.median == pytest.approx(25, abs=1)


def test_a_saved_calibration_forecasts_as_the_automatic_one_does(cli, record, tmp_path):
    file = tmp_path / "river.toml"
    assert cli("calibrate", record, "--through", 2009, "-o", file).code == 0
    saved = forecast(record, "2010-07-01", rules=RULES, calibration=file)["total"]
    automatic = forecast(record, "2010-07-01", rules=RULES)["total"]
    assert saved.tolist() == pytest.approx(automatic.tolist(), rel=0.01, nan_ok=True)

    text = file.read_text()
    assert "--force" in cli("calibrate", record, "-o", file).err
    assert file.read_text() == text
    assert cli("calibrate", record, "-o", file, "--force").code == 0
    assert file.read_text() != text


def test_rules_lists_each_rule(cli):
    assert [row["name"] for row in cli("rules", "--format", "csv").rows] == list(RULES)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("replay 1980", "bundled seasons are 1975-1977"),
        ("replay 76", "cannot read the year"),
        ("replay 1999 --record RECORD", "holds 2001-2010"),
        ("replay --rule kalmann", "Did you mean 'kalman'"),
        ("replay --rule prnted", "Did you mean 'printed'"),
        ("replay 1976 --rule ratio --by-district", "not split by district"),
        ("replay --scored-dates 1-July", "cannot read '1-July'"),
        ("replay --rule ratio --scored-dates 01-07", "outside the season"),
        ("replay --policy risk", "Give --record"),
        ("replay --record RECORD --policy risk --scores", "does not go with --scores"),
        ("forecast RECORD --as-of 1/7/2010", "cannot read the date"),
        ("forecast RECORD --as-of 2010-05-01", "starts on 2010-06-15"),
        ("forecast RECORD --as-of 2030-07-01", "nothing for 2030"),
        ("forecast RECORD --preseason -5", "positive number"),
        ("forecast RECORD --preseason nan", "positive number"),
        ("forecast RECORD --preseason 4,5", "cannot read --preseason"),
        ("forecast RECORD --mean-date 2009-07-04", "outside the season"),
        ("forecast RECORD --mean-date-sd 0", "above 0"),
        ("calibrate RECORD --through 1990 -o RECORD/c.toml", "holds 2001-2010"),
    ],
)
def test_bad_input_is_refused_with_its_cause(cli, record, arguments, cause):
    outcome = cli(*(word.replace("RECORD", str(record)) for word in arguments.split()))
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err
