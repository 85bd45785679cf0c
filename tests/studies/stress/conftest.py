import pytest

RULES = '''
import os
import time
from pathlib import Path

from aafms.season.estimate import Interval


def wide(seen, calibration):
    return Interval.lognormal(seen.preseason, 0.3)


def touchy(seen, calibration):
    print("thinking")
    if seen.preseason > 35e6 and seen.today >= 21:
        raise KeyError("too many")
    return seen.preseason


def logged(seen, calibration):
    """Leaves a line for each season beside this file, and takes its time."""
    if seen.today == 11:
        with Path(__file__).with_suffix(".log").open("a") as log:
            log.write(f"{os.getpid()} {seen.preseason}\\n")
        time.sleep(0.01)
    return wide(seen, calibration)


def fatal(seen, calibration):
    os._exit(1)


class Picky:
    def __init__(self, needed):
        pass
'''


@pytest.fixture
def mine(tmp_path, monkeypatch):
    """A user's file of rules, `mine.py`, in the working folder."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(RULES)
    return tmp_path / "mine.py"


@pytest.fixture
def seasons_logged(mine):
    """The process and the forecast of each season that `logged` has met."""

    def lines():
        log = mine.with_suffix(".log")
        return [line.split() for line in log.read_text().splitlines()] if log.exists() else []

    return lines
