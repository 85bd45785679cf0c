from pathlib import Path

import pandas as pd
import pytest

from aafms.records.importing.choices import Choices
from aafms.records.importing.pipeline import read_rows


@pytest.fixture
def save(tmp_path):
    """Save text or bytes under a name. In text, `|` ends a line."""

    def write(content, name="sheet.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            content = (content.replace("|", "\n") + "\n").encode()
        path.write_bytes(content)
        return path

    return write


@pytest.fixture
def read(save):
    """Read a file as an import would, to rows in the short form `06-24 4 12.5|...`."""

    def rows_of(content, kind="index", **choices):
        source = content if isinstance(content, Path | pd.DataFrame) else save(content)
        reading = read_rows(source, kind, Choices(**choices))
        reading.refuse_conflicts()
        rows = reading.rows.drop(columns="reported", errors="ignore")
        text = rows.to_csv(header=False, index=False, float_format="%.10g", na_rep="?")
        lines = [" ".join(line.replace(",", " ").split()) for line in text.splitlines()]
        return "|".join(line.removeprefix("2017-") for line in sorted(lines))

    return rows_of


@pytest.fixture
def folder(tmp_path, save):
    """Make a record from its files' texts."""

    def make(fishery=None, **tables):
        for kind, text in tables.items():
            save(text, f"record/{kind}.csv")
        if fishery is not None:
            save(fishery, "record/fishery.toml")
        return tmp_path / "record"

    return make


@pytest.fixture
def snapshot():
    """Every file under a folder, hidden ones too, with its bytes."""
    return lambda path: {
        str(file.relative_to(path)): file.read_bytes() for file in path.rglob("*") if file.is_file()
    }


@pytest.fixture(scope="session")
def fault():
    """The file or record in faults/ with that number. Each stands for a kind that agencies keep."""
    return lambda number: next(Path(__file__).with_name("faults").glob(f"{number:02}-*"))
