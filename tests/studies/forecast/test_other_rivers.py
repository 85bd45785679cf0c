"""Small records that are unlike Bristol Bay, each of which a forecast once got wrong."""

import pytest

import aafms

pytestmark = pytest.mark.filterwarnings("ignore::aafms.AafmsWarning")


@pytest.fixture
def imported(real_data, cli, tmp_path):
    def record(name, kind):
        outcome = cli("import", real_data / "faults" / name, "--as", kind, "-o", tmp_path / "r")
        assert outcome.code == 0, outcome.err
        return tmp_path / "r"

    return record


def test_no_fish_are_invented_after_a_long_run_of_two_waves(imported):
    today = aafms.forecast(imported("01-long-run-two-waves.csv", "counts"), "2023-10-01").iloc[-1]
    assert today["total_p10"] <= 93_296 <= today["total_p90"]


def test_a_running_sum_that_starts_in_mid_run_keeps_its_first_fish(imported):
    record = imported("02-running-sum-starts-mid-run.csv", "counts")
    assert aafms.forecast(record, preseason=100_000)["counted"].iloc[-1] == 82_200


def test_the_days_not_fished_are_counted_and_shown(imported, cli):
    record = imported("23-days-not-fished-uncounted.csv", "index")
    said = cli("forecast", record, "--calibration", "bristol-bay", "--preseason", "4e7").out
    assert "Fished 4 of 6 days" in said
    assert said.count("not fished") == 2
    assert "Fished 4 of 6 days" in cli("forecast", record).out


def test_an_odd_year_is_forecast_from_the_odd_years(real_data):
    total = aafms.forecast(real_data / "faults/31-odd-even")["total"].iloc[-1]
    assert total == pytest.approx(8860, rel=0.2)


def test_zeros_through_the_peak_are_named_and_the_interval_reaches_zero(real_data, cli):
    outcome = cli("forecast", real_data / "faults/33-zero-index", "--format", "json").json
    assert outcome["rows"][-1]["total_p10"] < 1000
    assert any("failed" in warning for warning in outcome["warnings"])


def test_a_run_of_no_fish_is_left_out_of_priors_and_scores(real_data, cli):
    record = real_data / "faults/34-zero-run"
    rows = aafms.replay(record=record)
    (empty,) = rows["year"][rows["actual"] == 0].unique()
    assert empty not in aafms.score_replay(rows, by="year")["year"].tolist()
    assert aafms.calibrate(record).total.median > 1
    assert str(empty) in cli("replay", "--record", record).err
