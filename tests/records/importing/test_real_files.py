"""Real files, against the readings that their sources give."""

import pytest

from aafms.errors import InputError
from aafms.records.folder import read_contents, read_record
from aafms.studies.records import check, import_file


@pytest.fixture
def imported(real_data, tmp_path):
    def run(name, kind="index", **choices):
        import_file(real_data / f"{name}.csv", kind, tmp_path, **choices)
        table = getattr(read_contents(tmp_path).record, kind)
        return table.set_index("year" if kind == "seasons" else "date")

    return run


def test_stacked_species(imported):
    with pytest.raises(InputError, match="--species"):
        imported("as-saved/bethel-agency-export")
    index = imported("as-saved/bethel-agency-export", species="Chinook")["index"]
    assert (index["2017-06-24"], len(index["2016"]), len(index["2017"])) == (26.84, 85, 85)
    assert [index["2016"].sum(), index["2017"].sum()] == pytest.approx([683.07, 374.46])


def test_years_across_with_blanks(imported):
    index = imported("as-saved/bethel-wide-with-blanks")["index"]
    assert [index["1984-05-30"], index["1984-06-24"], index["2017-06-01"]] == [0, 10.94, 1.33]
    assert "1986-05-30" not in index
    assert index["2017"].sum() == pytest.approx(374.46)


def test_a_running_sum_without_a_year(imported):
    with pytest.raises(InputError, match="--year"):
        imported("as-saved/bethel-cumulative-one-season")
    index = imported("as-saved/bethel-cumulative-one-season", year=2017)["index"]
    assert [index["2017-06-24"], index["2017-06-02"], index.sum()] == [27, 0, 365]


def test_a_weekly_running_sum_gives_seasons_but_no_index(imported):
    with pytest.raises(InputError, match="no daily index"):
        imported("as-saved/bethel-cumulative-weekly")
    seasons = imported("as-saved/bethel-cumulative-weekly", "seasons")
    assert seasons.loc[2008, ["total", "preseason"]].tolist() == [219_709, 244_754]


def test_days_of_the_year(imported):
    index = imported("as-saved/port-moller-wide-day-of-year")["index"]
    read = [index["1990-06-10"], index["2017-06-30"], index["2018-07-17"]]
    assert read == pytest.approx([17.73, 357.47, 345.16], abs=0.005)


def test_negative_counts(imported):
    with pytest.raises(InputError, match="--column"):
        imported("as-saved/bonneville-negative-counts", "counts")
    count = imported("as-saved/bonneville-negative-counts", "counts", column="AdultChinook")[
        "count"
    ]
    assert [count["2003-09-11"], count["2003-11-29"], len(count)] == [45_884, -33, 306]
    assert [count["2003"].sum(), count["2004"].sum()] == [610_736, 583_575]


def test_the_published_kuskokwim_files_give_its_record(imported, real_data):
    record = read_record(real_data / "kuskokwim/record")
    index = imported("kuskokwim/published/Chinook Daily BTF")
    assert index.reset_index().equals(record.index)
    totals = imported("kuskokwim/published/run_size_ests", "seasons")["total"]
    assert totals[record.seasons["year"]].tolist() == record.seasons["total"].tolist()


@pytest.mark.parametrize(
    ("name", "years"), [("bristol-bay", {1971, 2014, 2015}), ("kuskokwim", {})]
)
def test_check_raises_no_false_alarm(real_data, name, years):
    """Three towers have only zeros through the run of 1971, and two seasons have fish in April."""
    alarms = check(real_data / name / "record").query("finding not in ('holds', 'gap')")
    assert set(alarms["year"]) == set(years)
