"""Several writers at once, one that is killed, and a file that Excel holds open."""

import errno
import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
import pytest

import aafms
from aafms.records import saving

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="fresh processes are too slow")


def add_day(record, day):
    aafms.import_file(pd.DataFrame({"date": [f"2017-07-{day:02}"], "count": day}), "counts", record)


def days_in(record):
    return aafms.read_record(record).counts["count"].tolist()


def start(target, *arguments):
    process = multiprocessing.get_context("fork").Process(target=target, args=arguments)
    process.start()
    return process


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_twenty_imports_at_once_lose_no_row(tmp_path):
    add_day(tmp_path / "warm", 1)  # so that the twenty need not each load the importer
    everyone = multiprocessing.get_context("fork").Barrier(20)
    record = tmp_path / "new"
    writers = [start(lambda day: (everyone.wait(), add_day(record, day)), d) for d in range(1, 21)]
    for writer in writers:
        writer.join()
    assert [writer.exitcode for writer in writers] == [0] * 20
    assert days_in(record) == list(range(1, 21))


def test_threads_take_turns_and_one_may_hold_the_lock_twice(tmp_path):
    def add_holding_the_lock(day):
        with saving.writing(tmp_path):
            add_day(tmp_path, day)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add_holding_the_lock, range(1, 5)))
    assert days_in(tmp_path) == [1, 2, 3, 4]


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_killed_import_leaves_the_record_whole_and_blocks_nobody(tmp_path):
    def die_while_saving():
        os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)
        add_day(tmp_path, 2)

    add_day(tmp_path, 1)
    writer = start(die_while_saving)
    writer.join()
    assert writer.exitcode == -signal.SIGKILL
    assert days_in(tmp_path) == [1]
    add_day(tmp_path, 3)
    assert days_in(tmp_path) == [1, 3]
    assert {file.name for file in tmp_path.iterdir()} == {"counts.csv"}


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot remove a file that is held")
def test_a_writer_that_leaves_does_not_break_the_next_ones_lock(tmp_path, monkeypatch):
    unlink, second = Path.unlink, ExitStack()

    def let_the_second_in(file):
        monkeypatch.setattr(Path, "unlink", unlink)
        unlink(file)
        thread.submit(second.enter_context, saving.writing(tmp_path)).result()

    monkeypatch.setattr(saving, "_PATIENCE_SECONDS", 0)
    with ThreadPoolExecutor(1) as thread:
        with saving.writing(tmp_path):
            monkeypatch.setattr(Path, "unlink", let_the_second_in)
        with pytest.raises(aafms.InputError, match="another aafms is still"):
            add_day(tmp_path, 1)
        thread.submit(second.close).result()
    assert not list(tmp_path.iterdir())


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_writers_that_never_pause_still_take_turns(tmp_path):
    tally, pause = tmp_path / "tally", time.sleep
    tally.touch()

    def add_marks():
        time.sleep = lambda _: pause(0)  # a waiter tries again at once, and so meets every race
        for _ in range(100):
            with saving.writing(tmp_path):
                marks = tally.read_text()
                pause(0.0002)
                tally.write_text(marks + "|")

    for writer in [start(add_marks) for _ in range(4)]:
        writer.join()
    assert len(tally.read_text()) == 400


def test_a_writer_does_not_wait_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "_PATIENCE_SECONDS", 0)
    with saving.writing(tmp_path), ThreadPoolExecutor(1) as pool:
        assert "another aafms is still" in str(pool.submit(add_day, tmp_path, 1).exception())


def test_a_reader_waits_for_a_change_of_several_files(folder, monkeypatch):
    path = folder(counts="date,count|2017-07-01,1")
    (path / "counts.csv").rename(path / "counts.tsv")
    discard, swapped = saving._discard_earlier, threading.Event()

    def dawdle(target):
        swapped.set()
        threading.Event().wait(0.2)
        discard(target)

    monkeypatch.setattr(saving, "_discard_earlier", dawdle)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(add_day, path, 2)
        assert swapped.wait(30)
        assert days_in(path) == [1, 2]


@pytest.mark.parametrize(("owner", "call"), [(os, "replace"), (Path, "open")])
def test_a_file_that_excel_holds_open_is_named(tmp_path, monkeypatch, owner, call):
    add_day(tmp_path, 1)
    usual = getattr(owner, call)

    def as_windows_does(*arguments, **options):
        if any(str(one).endswith("counts.csv") for one in arguments):
            raise PermissionError(errno.EACCES, "Access is denied", str(tmp_path / "counts.csv"))
        return usual(*arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(owner, call, as_windows_does)
        with pytest.raises(aafms.InputError, match=r"counts\.csv: cannot be .* open in Excel"):
            add_day(tmp_path, 2)
    assert days_in(tmp_path) == [1]


@pytest.mark.parametrize("mark", ["~$counts.csv", ".~lock.counts.csv#"])
def test_a_spreadsheet_that_could_undo_the_import_is_pointed_out(tmp_path, mark):
    (tmp_path / mark).touch()
    with pytest.warns(aafms.AafmsWarning, match="Close it there without saving"):
        add_day(tmp_path, 1)
