"""The program and the package as a whole."""

import subprocess
import sys

import pytest
import typer.main

import aafms
from aafms.cli.app import app

COMMANDS = list(typer.main.get_command(app).commands)


def test_help_loads_no_scientific_library():
    script = f"""
import contextlib, sys
from aafms.cli.app import main
for arguments in [[], *([name] for name in {COMMANDS})]:
    with contextlib.suppress(SystemExit):
        main([*arguments, "--help"])
loaded = {{"numpy", "scipy", "pandas", "matplotlib", "simpy"}} & set(sys.modules)
sys.exit(" ".join(loaded) or 0)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_has_an_example(cli, command):
    assert f"aafms {command}" in cli(command, "--help").out.partition("Example")[2]


def test_every_public_name_loads_and_is_documented():
    for name in aafms.__all__:
        assert getattr(aafms, name).__name__ == name
        assert getattr(aafms, name).__doc__
    assert not hasattr(aafms, "nothing")
