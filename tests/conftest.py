import csv
import io
import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from aafms.cli.app import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

REAL_DATA = Path(os.environ.get("AAFMS_DATA") or Path(__file__).parents[2] / "shared" / "data")
BROWSER_FEATURES = ["background-networking", "component-update", "sync", "quic"]


@pytest.fixture(scope="session")
def real_data():
    """The folder of real records, which is not part of the project."""
    if not REAL_DATA.is_dir():
        pytest.skip("set AAFMS_DATA to the folder of real records")
    return REAL_DATA


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the program in this process."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("chromium is not on the PATH")
    with playwright.sync_playwright() as driver:
        flags = [f"--disable-{flag}" for flag in BROWSER_FEATURES]
        yield driver.chromium.launch(executable_path=chromium, args=flags)
