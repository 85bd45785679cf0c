"""`aafms replay --policy`."""

import pytest

import aafms


def test_the_real_openings_give_back_the_real_catch(record):
    def as_it_was(estimate, seen, calibration):
        hours = (18, 12, 24, 0)[(seen.today + 1) % 4]
        return [aafms.Opening(name, seen.today + 1, hours) for name in seen.season.districts]

    rows = aafms.replay_policies(record, 2017, policies=as_it_was, rule="preseason")
    for fish in ("catch", "escapement"):
        assert rows[fish].tolist() == pytest.approx(rows[f"actual_{fish}"].tolist(), rel=0.02)


def test_every_policy_meets_the_whole_recorded_run(record, tables):
    policies = ["closed", "schedule", "tracking", "risk", "foresight"]
    rows = aafms.replay_policies(record, 2017, policies=policies)
    recorded = tables[0].query("date > '2017'").groupby("district")[["catch", "escapement"]].sum()
    assert rows["actual_catch"].tolist() == recorded["catch"].tolist() * 5
    assert (rows["catch"] + rows["escapement"]).tolist() == recorded.sum(axis=1).tolist() * 5
    by_policy = rows.set_index("policy")
    assert by_policy.loc["closed", "outcome"].tolist() == ["above", "above"]
    assert by_policy.loc["risk", "escapement"].tolist() == pytest.approx([8e5, 3.5e5], rel=0.15)
    assert rows.groupby("policy")["catch"].sum().idxmax() == "foresight"


@pytest.mark.parametrize(
    ("more", "start"),
    [
        ("[management]\nfishing_power_per_hour = 0.05\nfishing_power_log_sd = 0", "Fishing power"),
        ("", "In 2017: Fishing"),
    ],
)
def test_a_fishing_power_is_dated_unless_it_held_in_every_year(river, more, start):
    def hours_from_2016(counts):
        return counts.assign(hours_open=counts["hours_open"].where(counts["date"] > "2016"))

    record = river(more=more, counts=hours_from_2016)
    with pytest.warns(aafms.AafmsWarning) as caught:
        aafms.replay_policies(record, "2016-2017", policies="closed")
    assert str(caught[-1].message).startswith(start)


def test_the_assumptions_are_stated(cli, record, tmp_path):
    page = tmp_path / "page.html"
    outcome = cli("replay", 2017, "--record", record, "--policy", "tracking", "--report", page)
    assert "(as it was)" in outcome.out
    for text in (outcome.err, page.read_text(encoding="utf-8")):
        assert "The fleet fishes every opening at a constant power" in " ".join(text.split())


def test_a_policy_that_fails_has_no_result_and_the_others_go_on(record):
    def backdated(estimate, seen, calibration):
        return [aafms.Opening("East", seen.today, 12)]

    with pytest.warns(aafms.AafmsWarning) as caught:
        rows = aafms.replay_policies(record, 2017, policies=[backdated, "closed"], rule="preseason")
    assert "'backdated' has no result: it failed on 2017-06-15" in str(caught[0].message)
    assert rows["catch"].isna().tolist() == [True, True, False, False]


def test_a_year_without_counts_is_refused(cli, record):
    outcome = cli("replay", 2009, "--record", record, "--policy", "risk")
    assert outcome.code == 2
    assert "no counts for 2009" in outcome.err


def test_risk_keeps_bristol_bays_goals_in_a_weak_a_late_and_a_record_year(real_data):
    rows = aafms.replay_policies(real_data / "bristol-bay" / "record", [2013, 2015, 2018])
    assert len(rows) == 15
    assert "below" not in set(rows["outcome"])
