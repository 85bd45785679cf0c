import io
import itertools

import matplotlib
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from aafms.errors import InputError
from aafms.pages.description import Plot
from aafms.pages.figures import style
from aafms.pages.figures.plot import plot
from aafms.pages.render.svg import drawings
from aafms.studies.forecast.study import forecast
from aafms.studies.plan.study import plan_in_full
from aafms.studies.replay.score_tables import score_replay
from aafms.studies.replay.study import replay
from aafms.studies.stress.study import stress


@pytest.fixture(scope="module")
def rows(river):
    return replay("2016-2017", record=river, rules=["kalman", "preseason"], by_district=True)


@pytest.fixture(scope="module")
def full_plan(river):
    return plan_in_full(river, "2017-06-29")


def drawn(figure, line=0):
    figure.savefig(io.BytesIO(), format="png", dpi=20)
    return figure.axes[0].lines[line].get_ydata()


@pytest.mark.parametrize(
    ("kind", "column"),
    [
        ("total", "total"),
        ("catchability", "fish_per_index"),
        ("lag", "lag_days"),
        ("timing", "mean_date"),
        ("index", "index"),
    ],
)
def test_a_season_plot_draws_its_column(rows, kind, column):
    wanted = rows.query("year == 2017 and rule == 'kalman' and district == 'all'")[column]
    assert_array_equal(drawn(plot(rows, kind, year=2017)), wanted.dropna())


def test_a_district_can_be_picked(rows):
    wanted = rows.query("year == 2016 and rule == 'kalman' and district == '$x$'")
    assert_array_equal(drawn(plot(rows, district="$x$")), wanted["total"])


def test_the_week_ahead(river):
    week = forecast(river, "2017-06-29", arrivals=True)
    assert_array_equal(drawn(plot(week, "arrivals"), line=-1), week["arrivals"])


@pytest.mark.parametrize("by", ["date", "year"])
@pytest.mark.parametrize(("kind", "column"), [("error", "mape"), ("coverage", "cover80")])
def test_replay_scores(rows, by, kind, column):
    scores = score_replay(rows, by=by)
    wanted = scores.query(f"rule == 'kalman' and district == 'all' and {by} != 'season'")
    assert_array_equal(drawn(plot(scores, kind)), wanted[column])


def test_stress_scores():
    scores = stress(rules="preseason", policies=["schedule", "closed"], seasons=2).rows
    first = scores.query("policy == 'schedule'").set_index(["metric", "date"])["value"]
    assert_array_equal(drawn(plot(scores, "error")), first["mape"].drop("season"))
    assert_array_equal(drawn(plot(scores, "policies"), line=1), first["catch"])
    (cell,) = plot(scores, "heat-map", metric="wis").axes[0].texts
    assert int(cell.get_text()) == round(first["wis", "season"])


def test_calendar_has_a_bar_for_each_period(full_plan):
    periods = full_plan.periods.query("hours > 0")
    bars = plot(full_plan.periods, "calendar").axes[0].patches
    assert len(bars) > 0
    assert [24 * bar.get_width() for bar in bars] == pytest.approx(list(periods["hours"]))
    opens = [int(clock[:2]) + int(clock[3:]) / 60 for clock in periods["opens"]]
    assert [24 * (bar.get_x() % 1) for bar in bars] == pytest.approx(opens)


def test_fan_and_tradeoff_meet_the_plans_own_figures(full_plan):
    outcome = full_plan.districts.set_index("district").loc["$x$"]
    fan = plot(full_plan, "escapement", district="$x$")
    assert drawn(fan, line=1)[-1] == outcome["expected_escapement"]
    assert drawn(fan, line=-1)[0] == 40_000
    tradeoff = plot(full_plan, "tradeoff", district="$x$")
    assert drawn(tradeoff, line=-1)[0] == outcome["p_below_goal"]


@pytest.mark.parametrize(
    ("kind", "where", "message"),
    [
        ("totl", {}, "Did you mean 'total'"),
        ("total", {"year": 1999}, "Choose from: 2016, 2017"),
        ("total", {"yaer": 2016}, "Did you mean 'year'"),
        ("calendar", {}, "needs the rows of plan"),
        ("tradeoff", {}, "plan_in_full"),
    ],
)
def test_a_mistake_is_named(rows, kind, where, message):
    with pytest.raises(InputError, match=message):
        plot(rows, kind, **where)


def test_a_wild_rule_does_not_flatten_the_others(rows):
    wild = rows.copy()
    wild.loc[wild.query("rule == 'preseason'").index[0], "total"] = 1e9
    top = plot(wild).axes[0].get_ylim()[1]
    tame_top = rows.query("year == 2016 and rule == 'kalman'")["total_p90"].max()
    assert tame_top < top < 2 * tame_top


@pytest.mark.parametrize("name", ["$x$", "_a", r"$\nonsense$", r"a\$b$", 'id="a_1" 0.12345', "鮭"])
def test_names_stay_plain_text(rows, name):
    settings = dict(matplotlib.rcParams)
    figure = plot(rows.replace({"rule": {"kalman": name}}))
    wide, narrow = drawings(Plot("", lambda: figure), 0)
    assert f">{name}</text>" in wide.svg
    assert f">{name}</text>" in narrow.svg
    assert dict(matplotlib.rcParams) == settings


def test_series_differ_without_their_colours():
    looks = [style.series_style(position, markers=True) for position in range(7)]
    for one, other in itertools.combinations(looks, 2):
        assert one["linestyle"] != other["linestyle"]
        assert one["marker"] != other["marker"]


@pytest.mark.parametrize("days", [1, 3, 9, 20, 58, 120, 365])
def test_any_season_gets_a_few_date_labels(days):
    _, axes = style.new_figure()
    first = np.datetime64("2018-06-11T12")
    axes.set_xlim(first, first + np.timedelta64(days, "D"))
    style.date_axis(axes.xaxis)
    assert min(days, 3) <= len(axes.get_xticks()) <= 6
