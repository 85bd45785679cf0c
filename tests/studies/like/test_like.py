"""Scenarios fitted to a record, and the shipped stresses laid over them."""

import tomllib

import pytest

import aafms

pytestmark = pytest.mark.filterwarnings("ignore::aafms.AafmsWarning")


def test_a_fitted_scenario_is_like_its_record_and_takes_a_stress(record, cli, tmp_path):
    file = tmp_path / "mine.toml"
    fitted = aafms.scenario_like(record, output=file)
    settings = tomllib.loads(fitted.text)
    assert set(settings["stocks"]) == {"East", "West"}
    assert settings["stocks"]["East"]["share"] == pytest.approx(0.7, abs=0.03)
    assert settings["transit"]["mean_days"] == pytest.approx(6, abs=2)  # as the record was made
    size = fitted.figures.set_index("figure").loc["Total run"]
    assert size["simulated"] == pytest.approx(size["real"], rel=0.2)

    usual, poor, late = (
        aafms.simulate(f"{file}{stress}", seasons=3).truth
        for stress in ("", "+collapse", "+late-run")
    )
    assert (poor["total"] < 0.7 * usual["total"]).all()
    assert (late["mean_date"] > usual["mean_date"]).all()

    assert "--force" in cli("scenarios", "--like", record, "-o", file).err
    assert file.read_text() == fitted.text


def test_a_river_without_an_index_gets_no_boat(river, save):
    del river["index"]
    assert tomllib.loads(aafms.scenario_like(save(river)).text)["boat"]["dates"] == []
