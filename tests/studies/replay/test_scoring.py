import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aafms.studies.replay.score_tables import score_replay
from aafms.studies.scoring import covered, weighted_interval_score

fish = st.floats(0, 1e8)


@given(st.lists(fish, min_size=3, max_size=3), fish)
def test_wis_agrees_with_its_interval_form(points, actual):
    low, median, high = sorted(points)
    interval_score = high - low + 10 * (max(low - actual, 0) + max(actual - high, 0))
    expected = (0.5 * abs(actual - median) + 0.1 * interval_score) / 1.5
    assert weighted_interval_score(median, low, high, actual) == pytest.approx(expected, abs=1e-6)


def test_a_forecast_without_an_interval_scores_its_error_and_has_no_coverage():
    assert weighted_interval_score([100, 130], np.nan, np.nan, 100) == pytest.approx([0, 30])
    assert np.isnan(covered(np.nan, np.nan, 100))


def test_scores_by_hand_with_a_silent_day():
    rows = pd.DataFrame(
        {
            "date": pd.to_datetime(["2001-07-01", "2001-07-02", "2002-07-01", "2002-07-02"]),
            "year": [2001, 2001, 2002, 2002],
            "total": [120, 90, 200, np.nan],
            "total_p10": [110, 80, 150, np.nan],
            "total_p90": [130, 100, 250, np.nan],
            "actual": [100, 100, 200, 200],
        }
    ).assign(rule="mine", district="all", counted=199.0, scored=True)
    unscored = rows.assign(total=1e9, scored=False)
    scores = score_replay(pd.concat([rows, unscored], ignore_index=True)).set_index("date")
    assert scores["mape"].to_dict() == pytest.approx({"07-01": 10, "07-02": 55, "season": 32.5})
    assert scores.loc["season", ["bias", "cover80", "seasons", "missing"]].tolist() == (
        pytest.approx([10 / 3, 0.5, 2, 1])
    )
    assert score_replay(rows, by="year")["mape"].tolist() == pytest.approx([15, 50])
