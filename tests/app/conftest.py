import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import aafms


class Served(NamedTuple):
    address: str
    folder: Path


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """The real program, serving a folder that starts empty. Each test makes its own river."""
    pytest.importorskip("shiny")
    folder = tmp_path_factory.mktemp("served") / "rivers"
    folder.mkdir()
    command = [sys.executable, "-m", "aafms", "serve", folder, "--no-browser"]
    environment = os.environ | {"PYTHONPATH": str(Path(aafms.__file__).parents[1])}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            yield Served(server.stdout.readline().strip(), folder)
        finally:
            server.terminate()
