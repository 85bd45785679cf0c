from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

AWKWARD = ["<script>alert(1)</script>", "$x$", "_a"]


@pytest.fixture(scope="session")
def awkward_names():
    """Districts that HTML or matplotlib would take for markup."""
    return AWKWARD


@pytest.fixture(scope="session")
def river(tmp_path_factory):
    """A made-up record: seven finished seasons of 30 days, in three awkwardly named districts."""
    folder = tmp_path_factory.mktemp("river")
    rng = np.random.default_rng(0)
    days = np.arange(30)
    index, counts, seasons = [], [], []
    for year in range(2011, 2018):
        dates = pd.date_range(f"{year}-06-15", periods=len(days))
        peak_fish, peak_day = 10_000 * rng.lognormal(0, 0.2), rng.normal(16, 1)
        offshore, inshore = (np.exp(-0.5 * ((days + lag - peak_day) / 4) ** 2) for lag in (4, 0))
        points = (peak_fish / 100 * offshore * rng.lognormal(0, 0.2, len(days))).round(1)
        index.append(pd.DataFrame({"date": dates, "index": points}).drop([9, 10]))
        total = 0
        for name in AWKWARD:
            half = (peak_fish / 2 * inshore * rng.lognormal(0, 0.2, len(days))).round()
            columns = {"date": dates, "district": name, "catch": half, "escapement": half}
            counts.append(pd.DataFrame(columns))
            total += 2 * half.sum()
        seasons.append({"year": year, "preseason": 310_000, "total": total})
    pd.concat(index).to_csv(folder / "index.csv", index=False)
    pd.concat(counts).to_csv(folder / "counts.csv", index=False)
    pd.DataFrame(seasons).to_csv(folder / "seasons.csv", index=False)
    goals = ["[30000, 60000]", "[40000]", "[900000, 990000]"]
    (folder / "fishery.toml").write_text(
        'name = "</title><b>River</b>"\n'
        'season = ["06-15", "07-14"]\n'
        'scored_dates = ["06-25", "06-29", "07-03"]\n'
        + "".join(
            f'[districts."{name}"]\nescapement_goal = {goal}\n'
            for name, goal in zip(AWKWARD, goals, strict=True)
        )
    )
    return folder


class _Words(HTMLParser):
    def __init__(self):
        super().__init__()
        self.found = []

    def handle_data(self, text):
        if self.lasttag not in ("script", "style"):
            self.found += text.split()


@pytest.fixture(scope="session")
def page_text():
    """The words of a page, its figures' included, without a browser."""

    def read(path):
        words = _Words()
        words.feed(path.read_text(encoding="utf-8"))
        return " ".join(words.found)

    return read
