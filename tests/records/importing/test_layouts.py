"""Dates, and the ways that figures are arranged in rows and columns."""

import pytest

from aafms.errors import AafmsWarning, InputError


@pytest.mark.parametrize(
    "date",
    [
        *("2017/6/24", "20170624", "2017-06-24 00:00:00", "2017-06-24T23:30:00-08:00", "42910"),
        *("6/24/2017", "6/24/17 12:00 AM", "24/06/2017", "24.06.2017", "24.6.", "6/24", "06-24"),
        *("24-Jun-17", "24-Jun", "Jun 24", "Sat 24 June 2017", "June 24th, 2017", "175", "42910.5"),
    ],
)
def test_dates(read, date):
    assert read(f"date;index|{date};3", year=2017) == "06-24 3"


@pytest.mark.parametrize(
    "text",
    [
        "Year,Month,Day,CPUE|2017,6,24,3",
        "day,month,year,index|24,June,2017,3",
        "Season,Julian day,Index|2017,175,3",
        "Day,Date,Index|Sat,2017-06-24,3",
        "Dag,Fangst|2017-06-24,3",
        "Report date,Index|2017-06-24,3",
        "Date,Year,Index|2026-06-24,2017,3",
    ],
)
def test_date_columns(read, text):
    assert read(text) == "06-24 3"


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        ("6/24 6/25", "row 2: the date has no year.*--year"),
        ("6/7/2017 6/8/2017", "row 2: '6/7/2017' may have .*--day-first or --month-first"),
        ("6/24/2017 25/6/2017", "row 3: the date '25/6/2017' has the day first"),
        ("2017-06-30 2017-06-31", "row 3: there is no such date as 2017-06-31"),
        ("2017-13-01", "row 2: there is no such date"),
        ("0217-06-01", "row 2: there is no such date"),
        ("2017-06-24 yesterday", "row 3: cannot read the date 'yesterday'"),
        ("2017-06-24  2017-06-26", "row 3: there are figures but no date"),
        ("17/06/24 17/06/25 17/06/26", "may begin with its year"),
        ("1 2 3", "head the column 'day of year'"),
        ("6.1", "cannot read the date '6.1'"),
    ],
)
def test_doubtful_dates_are_refused(read, dates, cause):
    with pytest.raises(InputError, match=cause):
        read("date,index|" + "|".join(f"{date},3" for date in dates.split(" ")))


def test_the_order_of_day_and_month_can_be_given(read):
    assert read("date,index|6/7/2017,3", day_first=True) == "07-06 3"
    assert read("date,index|6/7/2017,3", day_first=False) == "06-07 3"
    with pytest.raises(InputError, match="--day-first puts the day first"):
        read("date,index|6/24/2017,3", day_first=True)


def test_days_of_a_leap_year(read):
    with pytest.warns(AafmsWarning, match="--no-leap-days"):
        assert read("jdate,2016,2017|161,1,2") == "2016-06-09 1|06-10 2"
    assert read("jdate,2016,2017|161,1,2", leap_days=False) == "2016-06-10 1|06-10 2"


def test_year_picks_one_of_several_and_never_relabels(read):
    assert read("date,2016,2017|6/24,1,2", year=2017) == "06-24 2"
    with pytest.raises(InputError, match="holds 2017, not 2018"):
        read("date,index|2017-06-24,3", year=2018)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("Date,2016,2017,Average|6/24,1,,1|6/25,0,2,1", "2016-06-24 1|2016-06-25 0|06-25 2"),
        (",X2016,X2017|24-Jun,1,2", "2016-06-24 1|06-24 2"),
        ("Date,2016,2017|2/29,1,|3/14,,2", "2016-02-29 1|03-14 2"),
        ("Date,2016,2017|2026-06-24,1,2", "2016-06-24 1|06-24 2"),
        (",2016,,2017,|Date,Daily,Cum,Daily,Cum|6/24,1,11,2,22", "2016-06-24 1|06-24 2"),
        ("Date,2,4,Total|2017-06-24,1,-,1|2017-06-25,0,3,3", "06-24 2 1|06-25 2 0|06-25 4 3"),
        ("Date,Station 2,S4,Mean|2017-06-24,1,3,2", "06-24 2 1|06-24 4 3"),
        ("Date,Station,|,2,4|2017-06-24,1,3", "06-24 2 1|06-24 4 3"),
        ("Date,North,South,Water temp|2017-06-24,1,3,9", "06-24 North 1|06-24 South 3"),
        ("Date,Catch,Effort,CPUE,Cum. CPUE|2017-06-24,9,3,3,40", "06-24 3"),
        (
            "Date,Index,Mean weight (lb)|2017-06-24,3,10|2017-06-25,0,0",
            "06-24 3 4.535924|06-25 0 ?",
        ),
        (
            "Date,Stn,Index|2017-06-24,2,1|,4.0,2|2017-06-25,2,3|,4,4",
            "06-24 2 1|06-24 4 2|06-25 2 3|06-25 4 4",
        ),
    ],
)
def test_index_layouts(read, text, right):
    assert read(text) == right


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("Date,Daily Harvest,Esc.,Total Run,Cum|2017-06-24,5,2,7,70", "06-24 5 2"),
        ("Date,Daily,Cumulative|2017-06-24,5,50|2017-06-25,,50", "06-24 5 ?"),
        ("Date,Catch (thousands),Escapement|2017-06-24,1.1,2", "06-24 1100 2"),
        ("Date,Catch,Escapement|,(000s),(fish)|2017-06-24,1.1,2", "06-24 1100 2"),
        ("Date,Egegik,Togiak,Total|2017-06-24,5,,5", "06-24 Egegik 5|06-24 Togiak ?"),
        (
            "Date,Egegik catch,Egegik escapement,Togiak_Catch,Togiak_Esc|2017-06-24,1,2,3,4",
            "06-24 Egegik 1 2|06-24 Togiak 3 4",
        ),
        (
            "Date,Egegik,,Togiak,|,Catch,Escapement,Catch,Escapement|2017-06-24,1,2,3,4",
            "06-24 Egegik 1 2|06-24 Togiak 3 4",
        ),
        (
            "Date,Catch,Wood esc,Igushik esc|2017-06-24,1,2,3",
            "06-24 1 0|06-24 Igushik 0 3|06-24 Wood 0 2",
        ),
        ("date,district,catch|2017-06-24,Egegik,5|2017-06-24,All,5", "06-24 Egegik 5"),
        (
            "Date,Fish Creek,Lower Yukon,Wind River|2017-06-24,1,2,3",
            "06-24 Fish Creek 1|06-24 Lower Yukon 2|06-24 Wind River 3",
        ),
        ("date,district,catch|2017-06-24,all,5", "06-24 5"),
        ("date,catch,escapement|2017-06-24,5,|2017-06-24,,2", "06-24 5 2"),
        ("date,catch,count|2017-06-24,5,7", "06-24 5 2 ?"),
    ],
)
def test_count_layouts(read, text, right):
    assert read(text, "counts") == right


def test_seasons(read):
    text = "Year,Pre-season forecast (millions),Total Run,Catch|2016,1.5,900,4|2017a,2,,|Mean,1,9,4"
    assert read(text, "seasons") == "2016 1500000 900|2017 2000000 ?"


@pytest.mark.parametrize(
    ("text", "kind", "cause", "choices", "right"),
    [
        ("Date,Chum,Coho|6/24,1,2", "index", "--column", {"column": "coho"}, "06-24 2"),
        ("Date,Chum CPUE,Coho CPUE|6/24,1,2", "index", "--column", {"species": "Coho"}, "06-24 2"),
        ("Date,Adults,Jacks|6/24,9,2", "counts", "--column", {"column": "Adults"}, "06-24 9"),
        ("Date,Catch,Effort|6/24,9,2", "index", "--column", {"column": "Catch"}, "06-24 9"),
        ("date,cpue|6/24,9", "counts", "no column 'catch'", {"column": "cpue"}, "06-24 9"),
        ("date,a,b|6/24,1,2", "counts", "--across", {"across": "river"}, "06-24 a 1|06-24 b 2"),
        (
            "Date,Kind,CPUE|6/24,Chum,1|6/24,Pink,2",
            "index",
            "--species",
            {"species": "pink"},
            "06-24 2",
        ),
        ("Date,Spp,CPUE|6/24,410,1|6/24,420,2", "index", "--species", {"column": "420"}, "06-24 2"),
        (
            "In thousands|date,catch|6/24,1.5",
            "counts",
            "--units",
            {"units": "thousands"},
            "06-24 1500",
        ),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(
    read, text, kind, cause, choices, right
):
    with pytest.raises(InputError, match=cause):
        read(text, kind, year=2017)
    assert read(text, kind, year=2017, **choices) == right


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("date,catch,escapment|6/24,1,2", "counts", "Did you mean 'escapement'"),
        ("date,distict,catch|6/24,Egegik,2", "counts", "Did you mean 'district'"),
        ("date,catch,catch|6/24,1,2", "counts", "Rename or remove one"),
        ("date,Catch (lbs)|6/24,1", "counts", "is a weight"),
        ("date,catch|6/24,-1", "counts", "row 2: the catch cannot be -1"),
        ("date,catch,reported|6/24,1,6/23", "counts", "row 2: .*reported before that day"),
        ("date,district,catch|6/24,Egegik,1|6/25,,1", "counts", "row 3: .*names no district"),
        ("date,count,cumulative|6/24,1,|6/25,,4", "counts", "row 3: .*running sum in a season"),
        ("date,Tide,index|6/24,Ebb,1|6/24,Flood,2", "index", "row 3: duplicate.*row 2.*'Tide'"),
        ("Start date,End date,index|6/24,6/30,1", "index", "the date could be under any of"),
        ("station,index|2,1", "index", "no column 'date'"),
        ("year,total|2017,-5", "seasons", "the total cannot be -5"),
        ("year,total|217,5", "seasons", "cannot read the year '217'"),
    ],
)
def test_faults(read, text, kind, cause):
    with pytest.raises(InputError, match=cause):
        read(text, kind, year=2017)


def running(heading, sums):
    days = [f"2017-06-{day},{value}" for day, value in enumerate(sums, start=13) if value != ""]
    return "|".join([f"date,{heading}", *days])


def test_a_running_index_becomes_daily(read):
    assert read(running("Cum. index", [0.1, 0.3, 0.3])) == "06-13 0.1|06-14 0.2|06-15 0"


def test_a_day_after_a_gap_in_a_running_index_is_unknown(read):
    with pytest.warns(AafmsWarning, match="2017-06-17"):
        assert read(running("ccpue", [1, 2, 4, "", 9])) == "06-13 1|06-14 1|06-15 2"


def test_a_running_sum_that_starts_late_does_not_make_a_huge_day(read):
    assert read(running("ccpue", [900, 910, 930])) == "06-14 10|06-15 20"


@pytest.mark.parametrize(
    ("sums", "cause"), [([1, "", 5, "", 9], "not given day by day"), ([1, 5, 4], "row 4: .*falls")]
)
def test_a_running_index_that_gives_no_daily_one(read, sums, cause):
    with pytest.raises(InputError, match=cause):
        read(running("ccpue", sums))


def test_running_counts_with_gaps_stay_a_running_sum(read):
    text = "date,cum catch,cum escapement|2017-06-13,1,1|2017-06-14,4,2"
    assert read(text, "counts") == "06-13 1 1|06-14 3 1"
    assert read(text.replace("06-14", "06-16"), "counts") == "06-13 2|06-16 6"


@pytest.mark.parametrize("heading", ["index", "CPUE"])
def test_figures_that_keep_rising_are_questioned(read, heading):
    text = running(heading, [1, 3, 7, 15, 30, 50, 66, 75, 79, 80, 80])
    with pytest.raises(InputError, match="--running or --daily"):
        read(text)
    assert read(text, running=True).endswith("06-22 1|06-23 0")
    assert read(text, running=False).endswith("06-22 80|06-23 80")


def test_a_first_week_of_rising_figures_draws_only_a_warning(read):
    with pytest.warns(AafmsWarning, match="--running"):
        assert read(running("CPUE", [1, 2, 3, 5, 8, 13])).endswith("06-18 13")
