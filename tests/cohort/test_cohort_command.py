"""`aafms cohort`, as a user runs it."""

import shlex

import pandas as pd
import pytest

from aafms.cli.commands import cohort as group
from aafms.cohort import Months
from aafms.studies.cohort.tables import solve_cohorts

COHO = "--smolts 2293531 --jacks 7630 --catch 84645 --adults 20405 --months 6,7.5,4.5"
MONTHS = ("--months", "6,7.5,4.5")
METHODS = [
    one.name or one.callback.__name__.replace("_", "-") for one in group.command.registered_commands
]


def test_limit_mean_gives_rows_of_quantity_and_value(cli):
    rows = cli("cohort", "limit-mean", *COHO.split(), "--format", "csv").rows
    values = {row["quantity"]: float(row["value"]) for row in rows}
    found = [values[name] for name in ("m", "M1", "M2", "F")]
    assert found == pytest.approx([0.03731839, 0.4029152, 0.06436642, 0.3320327], rel=1e-6)
    assert all("s1 <= s2" in row["assumption"] for row in rows)


@pytest.mark.parametrize("method", METHODS)
def test_the_example_in_each_help_runs(cli, method, tables_folder, tmp_path):
    example = cli("cohort", method, "--help").out.partition("Example:")[2].partition("Options:")[0]
    arguments = shlex.split(example.replace("\\\n", " "))[1:]
    stocks = tables_folder / "mcgurk1996_table1.csv"
    page = tmp_path / "page.html"
    files = [stocks if word == "stocks.csv" else word for word in arguments]
    done = cli(*files, "--format", "json", "--report", page)
    assert done.code == 0, done.err
    assert done.json["rows"]
    assert ("<svg" in page.read_text()) == (method not in ("forward", "bias"))


def test_a_bootstrap_is_repeatable_and_brackets_the_estimate(cli):
    run = ("cohort", "limit-mean", *COHO.split(), "--bootstrap", 100, "--format", "json")
    rows = cli(*run).json["rows"]
    assert all(row["low"] < row["value"] < row["high"] for row in rows)
    assert rows == cli(*run).json["rows"] != cli(*run, "--seed", 2).json["rows"]


def test_a_table_keeps_good_rows_and_says_why_it_refused_the_others(cli, tmp_path):
    file = tmp_path / "cohorts.csv"
    file.write_text(
        "Group;Smolts;Jacks;Catch;Adults;Maturity\n"
        "=Lower;508294;1723;10435;2705;0,006\n"
        "ceiling;508294;1723;10435;2705;0,5\n"
        "negative;508294;-4;10435;2705;\n"
        "typed;508294;17z3;10435;2705;\n"
        "blank;508294;;10435;2705;\n"
        "unknown catch;508294;1723;;2705;\n"
    )
    run = ("cohort", "given-maturity", "--table", file, *MONTHS, "--maturity", 0.01)
    done = cli(*run, "--format", "csv")
    good, *refused, blind = done.rows
    assert done.code == 0
    assert (good["row"], good["Group"], good["refused"]) == ("2", "'=Lower", "")
    assert float(good["M2"]) == pytest.approx(0.3083873)
    for row, cause in zip(refused, ["ceiling", "at least 0", "'17z3'", "empty"], strict=True):
        assert cause in row["refused"]
        assert row["M1"] == ""
    assert (blind["m"], blind["F"]) == ("0.01", "")
    assert "cohorts.csv, row 3: m must be at most" in done.err
    assert "4 of 6 cohorts were refused" in done.err


def test_drawn_cohorts_come_back_through_a_table_to_their_rates(cli, tmp_path):
    model = "--smolts 1000000 --months 6,7.5,4.5 --mortality 0.4,0.06 --fishing 0.3 --maturity 0.1"
    file = tmp_path / "drawn.csv"
    file.write_text(cli("cohort", "forward", *model.split(), "--draws", 500, "--format", "csv").out)
    solved = solve_cohorts(file, "given-maturity", Months(6, 7.5, 4.5), maturity=0.1)
    assert solved[["M1", "M2", "F"]].mean().tolist() == pytest.approx([0.4, 0.06, 0.3], rel=0.005)


def test_a_dataframe_of_many_ages_with_intervals(table):
    groups = table("henry1978_table1")
    solved = solve_cohorts(groups, "given-mortality", Months(18, 6, 6), mortality=0.05, draws=60)
    assert solved["refused"].notna().tolist() == (groups["E4"] == 0).tolist()
    first = solved.iloc[0]
    assert 6 * first["F3"] == pytest.approx(1.203611)
    assert first["F3_low"] < first["F3"] < first["F3_high"]
    assert solved.loc[1, "F3"] is pd.NA


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (f"given-maturity {COHO} --maturity 0.07", "ceiling of 0.06771388"),
        (f"given-maturity {COHO}", "needs --maturity"),
        (f"limit-mean {COHO} --smolts 1000", "fewer than the 1,000 smolts"),
        (f"limit-mean {COHO} --catch -5", "at least 0, not -5"),
        (f"limit-mean {COHO} --catch 84,645", "without commas"),
        (f"limit-mean {COHO} --jacks nan", "finite"),
        (f"limit-mean {COHO} --months 6,12", "3 numbers"),
        (f"limit-mean {COHO} --variant consistant", "Did you mean 'consistent'"),
        (f"limit-mean {COHO} --bootstrap 5", "from 50"),
        (f"limit-mean {COHO} --table x.csv", "not both"),
        ("limit-mean --smolts 99 --jacks 1 --adults 5 --months 6,6,6", "--max-s2"),
        ("ricker --smolts 99 --jacks 1 --months 6,6,6", "--adults is missing"),
        (f"grid {COHO} --maturity 0.1:0.4:0.1", "Try m from 0.003327 to 0.06771"),
        (f"grid {COHO} --maturity 0.1:0.4:0", "FIRST:LAST:STEP"),
        ("survival --smolt-weight 6 --adult-weight 2.5", "at least the earlier one"),
        ("survival --smolt-weight 6 --adult-weight 2500 --alpha 0.5", "as a pair"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, tmp_path, arguments, cause):
    done = cli("cohort", *arguments.split(), "--report", tmp_path / "page.html")
    assert (done.code, done.out) == (2, "")
    assert cause in done.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("smolts,jacks\n100,3\n", "no column 'adults'"),
        ("N0,E1,E2,E4\n100,3,4,5\n", "no column 'E3'"),
        ("smolts,jacks,E1,adults\n100,3,3,4\n", "mean the same"),
        ("smolts,jacks,adults\n", "no cohorts"),
        ("smolts,jacks,adults\n1,2,3\n1,2,3\n", "row 2: recoveries"),
    ],
)
def test_a_table_that_gives_nothing_is_refused(cli, tmp_path, text, cause):
    file = tmp_path / "cohorts.csv"
    file.write_text(text)
    done = cli("cohort", "ricker", "--table", file, *MONTHS)
    assert done.code == 2
    assert "cohorts.csv" in done.err
    assert cause in done.err


def test_a_catch_under_another_heading_is_not_passed_over_in_silence(cli, tmp_path):
    file = tmp_path / "cohorts.csv"
    file.write_text("smolts,jacks,ocean_catch,adults\n1000,3,20,9\n")
    assert "'ocean_catch' is only a label" in cli("cohort", "range", "--table", file, *MONTHS).err


def test_the_screen_says_when_it_shows_only_some_rows(cli):
    model = "--smolts 1000 --months 7,7,5 --mortality 0.1,0.06 --maturity 0.1 --draws 501"
    assert "The first 500 of 501 rows" in cli("cohort", "forward", *model.split()).out
