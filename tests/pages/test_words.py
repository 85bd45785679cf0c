import datetime as dt
import math

import pandas as pd
import pytest

from aafms.pages import words


@pytest.mark.parametrize(
    ("count", "said", "briefly"),
    [
        (0, "0", "0"),
        (-0.2, "0", "0"),
        (2_649, "2,650", "2,650"),
        (26_000, "26,000", "26,000"),
        (284_321, "284,000", "284k"),
        (999_600, "1.00 million", "1.00M"),
        (9_996_000, "10.0 million", "10.0M"),
        (412_700_000, "413 million", "413M"),
        (-41_230_000, "\N{MINUS SIGN}41.2 million", "\N{MINUS SIGN}41.2M"),
    ],
)
def test_fish(count, said, briefly):
    assert (words.fish(count), words.brief_fish(count)) == (said, briefly)


@pytest.mark.parametrize("unknown", [None, math.nan, pd.NaT])
def test_unknown_is_never_zero(unknown):
    says = [words.figure, words.fish, words.percent, words.chance, words.day_month]
    assert {say(unknown) for say in says} == {words.UNKNOWN}
    assert words.span(1, unknown, words.fish) == ""


def test_a_chance_is_never_certain():
    assert [words.chance(chance) for chance in (0, 0.05, 0.999)] == ["<1%", "5%", ">99%"]


def test_a_span_says_a_shared_unit_once():
    june, july = dt.date(2018, 6, 30), dt.date(2018, 7, 2)
    assert words.span(3.5e7, 4.8e7, words.fish) == "35.0 to 48.0 million"
    assert words.span(9e5, 2e6, words.fish) == "900,000 to 2.00 million"
    assert words.span(june, july, words.day_month) == "30 June to 2 July"
    assert words.span(july, july, words.day_month) == "2 July"
