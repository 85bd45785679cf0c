"""Programs and files from commit f70d38f keep working. That commit wrote the samples here."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import aafms

HERE = Path(__file__).parent
THEN = json.loads((HERE / "surface-f70d38f.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def now():
    environment = os.environ | {"PYTHONPATH": str(Path(aafms.__file__).parents[1])}
    output = subprocess.check_output([sys.executable, "surface.py"], cwd=HERE, env=environment)
    return json.loads(output)


def test_every_flag_name_argument_and_column_is_still_there(now):
    for command, flags in THEN["flags"].items():
        assert set(flags) <= set(now["flags"][command]), command
    for name, then in THEN["names"].items():
        assert set(then["named"]) <= set(now["names"][name]["named"]), name
        assert now["names"][name]["positional"][: len(then["positional"])] == then["positional"]
    for table, columns in THEN["columns"].items():
        assert now["columns"][table][: len(columns)] == columns, table


def test_a_record_opens_whole():
    record = aafms.read_record(HERE / "record")
    for name, figure in (("counts", "catch"), ("counts", "hours_open"), ("index", "index")):
        saved, read = pd.read_csv(HERE / f"record/{name}.csv"), getattr(record, name)
        assert (len(read), read[figure].sum()) == (len(saved), pytest.approx(saved[figure].sum()))


def test_a_saved_plan_is_drawn_and_can_be_announced():
    saved = pd.read_csv(HERE / "plan.csv")
    assert len(aafms.plot(saved, "calendar").axes[0].patches) == (saved["hours"] > 0).sum()
    again = aafms.plan(HERE / "record", "2002-07-01", announced=HERE / "plan.csv")
    assert again["hours"].tolist() == saved["hours"].tolist()
