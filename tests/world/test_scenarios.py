import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aafms.errors import InputError
from aafms.studies.simulate import simulate
from aafms.world.catalogue import find_scenario, shipped_scenarios
from aafms.world.scenario import Scenario

ONE_RIVER = """
based_on = ""
calibrated_on = "creek.toml"
{parts}
[stocks]
Creek = {{ share = 1, share_log_sd = 0, days_later = 0, sd_days = 0, spread_days = 6 }}
[fishery]
season = ["06-10", "08-06"]
scored_dates = ["07-01"]
districts.Creek.escapement_goal = [5_000_000]
"""


@pytest.fixture
def written(tmp_path):
    def write(text, name="mine.toml"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_the_list_names_and_describes_each(cli):
    rows = cli("scenarios", "--format", "csv").rows
    assert [row["name"] for row in rows] == shipped_scenarios()
    assert rows[0]["name"] == "baseline"
    assert len({row["description"] for row in rows} - {""}) == len(rows) >= 14


@pytest.mark.parametrize("name", ["baseline", "two-peaks"])
def test_a_printed_scenario_is_a_start_for_ones_own(cli, written, name):
    assert (
        find_scenario(written(cli("scenarios", name).out)).settings == find_scenario(name).settings
    )


def test_a_file_is_a_difference_from_the_one_it_is_based_on(written):
    written('based_on = "collapse"\n[timing]\ndays_late = 3', "parent.toml")
    mine = find_scenario(written('based_on = "parent.toml"\nstocks.Egegik.share = 0.5'))
    assert (mine.name, mine.settings.description) == ("mine", "")
    assert mine.settings.run == find_scenario("collapse").settings.run
    assert mine.settings.timing.days_late == 3
    assert mine.settings.stocks["Egegik"].share == 0.5
    assert mine.settings.stocks["Egegik"].days_later < 0


def test_a_released_scenario_that_stands_alone_still_runs():
    truth = simulate(Path(__file__).with_name("standalone-f70d38f.toml")).truth
    assert truth["catch"][0] + truth["escapement"][0] == truth["total"][0] > 1e7


def test_a_file_named_like_a_shipped_scenario_is_told_apart(written):
    file = written("timing.days_late = 9", "late-run.toml")
    assert find_scenario(file).name == str(file)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[timing]\ndays_lat = 3", "Did you mean 'days_late'"),
        ("[boat]\nstorm_share = 10", "boat.storm_share: .* less than or equal to 1"),
        ("[timing]\ndays_late = true", "timing.days_late"),
        ("[timing]\ndays_late = nan", "timing.days_late"),
        ("[timing\n", "not valid TOML"),
        ('[fleet]\ntied_up = ["07-09", "07-01"]', "first and last day"),
        ('[fleet]\ntied_up = ["05-01", "07-01"]', "within the season"),
        ("[boat]\ncatchability_step = 0.5", "a date and a factor"),
        ('[boat]\ncatchability_step = ["05-01", 0.5]', "within the season"),
        ('[reports]\noutage_districts = ["Egegic"]', "Did you mean 'Egegik'"),
        ("[fishery.districts.Egegik]\nescapement_goal = [9, 1]", "upside down"),
        ("[fishery.districts.Extra]\nescapement_goal = [1]", r"Add \[stocks.Extra\]"),
        ("[run.smolts.1]\nmaturities = [0.5, 1]", "for each of ocean_weights_g"),
        ('[fishery]\nscored_dates = ["07-01", "07-01"]', "in order, each once"),
        ('based_on = "colapse"', "Did you mean 'collapse'"),
        ('based_on = "mine.toml"', "based on itself"),
        ("based_on = 3", "in quotes"),
        ('based_on = ""', "fishery: Field required"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(written, text, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        find_scenario(written(text))


def test_another_fishery_is_calibrated_on_its_own_seasons(cli, written):
    baseline = cli("scenarios", "baseline").out
    parts = baseline[baseline.index("[run]") : baseline.index("# Each district's stock")]
    parts += baseline[baseline.index("[transit]") : baseline.index("# What the manager knows")]
    text = ONE_RIVER.format(parts=parts)
    with pytest.raises(InputError, match="Set calibrated_on"):
        simulate(written(text.replace('calibrated_on = "creek.toml"', "")))
    written(text, "creek.toml")
    simulation = simulate(written('based_on = "creek.toml"\ntiming.days_late = 4'))
    assert list(simulation.calibration.districts) == ["Creek"]
    assert (
        simulation.record.counts[["catch", "escapement"]].sum().sum() == simulation.truth.total[0]
    )


def limits(part):
    """Each figure of one of a scenario's tables at either of its bounds, or left alone."""
    bounds = {}
    for name, field in Scenario.model_fields[part].annotation.model_fields.items():
        ends = [getattr(rule, end, None) for rule in field.metadata for end in ("ge", "le")]
        if ends := [end for end in ends if end is not None]:
            bounds[name] = st.sampled_from(ends)
    return st.fixed_dictionaries({}, optional=bounds)


PARTS = ("run", "crowding", "timing", "transit", "boat", "fleet", "processors", "towers", "reports")


@given(st.fixed_dictionaries({part: limits(part) for part in PARTS}))
def test_any_scenario_that_is_accepted_conserves_its_fish(draw, play, changes):
    [drawn] = draw(**changes)
    world, _ = play(drawn, "schedule")
    harvest = world.inshore.harvest
    counted = harvest.catch.sum() + harvest.escapement.sum()
    assert counted + drawn.returns.elsewhere == pytest.approx(world.truth().total)
    assert harvest.escapement.min() >= 0


def test_the_manual_lists_every_shipped_scenario():
    manual = (Path(__file__).parents[2] / "docs/how-to/scenarios.md").read_text(encoding="utf-8")
    assert set(shipped_scenarios()) <= set(re.findall(r"^\| `([\w-]+)`", manual, re.MULTILINE))
