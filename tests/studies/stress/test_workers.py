import json
import socket
import subprocess
import sys
import time

import pytest
from pandas.testing import assert_frame_equal

from aafms.errors import InputError
from aafms.studies.stress import workers
from aafms.studies.stress.study import stress

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def test_the_output_is_the_same_for_any_number_of_jobs(cli, mine):
    arguments = ["stress", "baseline", "late-reports", "--seasons", 11, "--format", "json"]
    arguments += ["--rule", "kalman", "--rule", "mine.py:touchy"]
    alone, shared = (cli(*arguments, "--jobs", jobs) for jobs in (1, 2))
    assert (alone.code, shared.code) == (0, 0)
    assert alone.out == shared.out


def test_a_rule_that_ends_its_process_is_reported(cli, mine):
    outcome = cli("stress", "baseline", "--rule", "mine.py:fatal", "--seasons", 11, "--jobs", 2)
    assert outcome.code == 2
    assert "a worker process died" in outcome.err


@pytest.fixture
def dask(tmp_path):
    """Starts dask's own programs on loopback, in a folder that holds none of the user's files."""
    pytest.importorskip("distributed")
    folder = tmp_path / "elsewhere"
    folder.mkdir()
    started = []

    def start(program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *arguments]
        started.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def scheduler(dask, tmp_path):
    file = tmp_path / "scheduler.json"
    process = dask("scheduler", "--port", "0", "--scheduler-file", file)
    while not (file.exists() and file.read_text().endswith("}")):
        assert process.poll() is None
        time.sleep(0.05)
    return json.loads(file.read_text())["address"]


def test_a_cluster_gives_the_same_output_though_it_loses_a_worker(
    dask, scheduler, mine, seasons_logged, monkeypatch
):
    from distributed import Client

    with monkeypatch.context() as impatient:
        impatient.setattr(workers, "WORKER_WAIT_SECONDS", 0.2)
        with pytest.raises(InputError, match="has no workers"):
            stress(seasons=1, scheduler=scheduler)

    one, other = (dask("worker", scheduler, "--nthreads", "1", "--no-nanny") for _ in range(2))
    with Client(scheduler, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)

    def end_a_busy_worker(done, total):
        if done < total and any(int(pid) == one.pid for pid, _ in seasons_logged()):
            one.kill()

    settings = {"rules": [f"{mine}:logged", "mine.py:touchy", lambda *_: 5e7], "seasons": 80}
    on_cluster = stress(**settings, scheduler=scheduler, progress=end_a_busy_worker)
    assert (one.poll() is None, other.poll() is None) == (False, True)
    assert {int(pid) for pid, _ in seasons_logged()} == {one.pid, other.pid}
    alone = stress(**settings)
    assert_frame_equal(on_cluster.rows, alone.rows, check_exact=True)
    assert_frame_equal(on_cluster.failures, alone.failures)


def test_an_address_where_no_scheduler_listens_is_refused(cli, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        outcome = cli("stress", "baseline", "--scheduler", f"127.0.0.1:{deaf.getsockname()[1]}")
    assert outcome.code == 2
    assert "no dask scheduler answers" in outcome.err


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"aafms\[cluster\]"):
        stress(seasons=1, scheduler="unused")
