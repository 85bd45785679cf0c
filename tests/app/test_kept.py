"""What the app writes in a record's folder."""

import datetime as dt

import pandas as pd
import pytest

from aafms import InputError
from aafms.app.kept import announced, log
from aafms.app.kept.fishery_file import save_settings
from aafms.app.kept.notice import withdrawal_notice
from aafms.errors import collected_warnings

ENTRY = log.Entry(kind="forecast", as_of=dt.date(2018, 7, 1), answer="Many fish.")


def periods(*rows):
    return announced.as_periods(pd.DataFrame(rows, columns=announced.PERIOD_COLUMNS))


def test_an_announcement_replaces_only_its_own_days(tmp_path):
    first = [("=North", "2018-07-02", "06:00", 12), ("=North", "2018-07-03", "06:00", 12)]
    second = [("=North", "2018-07-03", "", 0), ("South", "2018-07-03", "18:30", 7.5)]
    announced.announce(tmp_path, periods(*first))
    announced.announce(tmp_path, periods(*second))
    assert announced.read_announced(tmp_path).equals(periods(first[0], *second))
    assert "\n=" not in (tmp_path / "announced.csv").read_text()
    announced.withdraw(tmp_path, periods(*second))
    assert announced.read_announced(tmp_path).equals(periods(first[0]))


def test_a_notice_spells_out_a_period_that_passes_midnight():
    rows = periods(("North", "2018-07-02", "18:30", 12), ("North", "2018-07-03", "", 0))
    text = " ".join(withdrawal_notice("Bay", rows, ENTRY.issued).split())
    assert "Monday 2 July: open from 18:30 until 06:30 on Tuesday 3 July (12 hours)." in text
    assert "Tuesday 3 July: closed from 06:30" in text


def test_entries_of_one_second_are_both_kept_and_a_spoilt_one_hides_no_other(tmp_path):
    folders = [log.add_entry(tmp_path, ENTRY, {"page.html": text}) for text in "ab"]
    assert [(folder / "page.html").read_text() for folder in folders] == ["a", "b"]
    (folders[0] / log.ENTRY_FILE).write_text("format_version = 99")
    with collected_warnings() as warnings:
        assert log.read_log(tmp_path) == {folders[1]: ENTRY}
    assert "format_version 99" in warnings[0]


def test_the_log_does_not_tell_of_an_announcement_that_failed(tmp_path):
    with pytest.raises(InputError), log.keeping(tmp_path, ENTRY, {}):
        raise InputError("the disk is full.")
    assert log.read_log(tmp_path) == {}


def test_saving_settings_keeps_comments_and_refuses_bad_ones(tmp_path):
    file = tmp_path / "fishery.toml"
    file.write_text('# From the 2023 board meeting\nname = "Old"\ngear_changes = [2018]  # mesh\n')
    save_settings(tmp_path, {"name": "New", "gear_changes": [2018]})
    saved = file.read_text()
    assert saved == '# From the 2023 board meeting\nname = "New"\ngear_changes = [2018]  # mesh\n'
    with pytest.raises(InputError, match="upside down"):
        save_settings(tmp_path, {"districts": {"North": {"escapement_goal": [9, 1]}}})
    assert file.read_text() == saved
