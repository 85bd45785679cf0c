from pathlib import Path

import pandas as pd
import pytest

from aafms.cohort import Cohort

TABLES = Path(__file__).parent / "tables"


@pytest.fixture(scope="session")
def table():
    """A table from the papers, by its file's name."""
    return lambda name: pd.read_csv(TABLES / f"{name}.csv")


@pytest.fixture(scope="session")
def tables_folder():
    return TABLES


@pytest.fixture(scope="session")
def reproduce(table):
    """Check that `compute(row)` gives every testable row's `recomputed` value, or refuses it."""
    from aafms.errors import InputError

    def check(name, compute):
        rows = table(name).query("status != 'not_reproducible'")
        assert len(rows)
        for row in rows.itertuples():
            if pd.isna(row.recomputed):
                with pytest.raises(InputError):
                    compute(row)
            else:
                assert compute(row) == pytest.approx(row.recomputed, rel=2e-5, abs=1e-9), row

    return check


@pytest.fixture(scope="session")
def coho_releases(table):
    return pd.concat([table("landerhenry1973_table1"), table("landerhenry1973_table2")])


@pytest.fixture(scope="session")
def coho(coho_releases):
    """Lander & Henry's marked coho, by brood and river section."""

    def cohort(brood, section="Combined"):
        rows = coho_releases[coho_releases["brood"] == int(brood)]
        if section != "Combined":
            rows = rows[rows["section"] == section]
        jacks, adults = (rows[rows["age"] == age].sum() for age in (2, 3))
        return Cohort(
            jacks.released, (jacks.river_total, adults.river_total), (adults.ocean_catch,)
        )

    return cohort


@pytest.fixture(scope="session")
def chinook(table):
    """Henry's marked fall chinook, by brood and hatchery group."""
    groups = table("henry1978_table1").set_index(["brood", "group"])

    def cohort(brood=1962, group="general"):
        row = groups.loc[brood, group]
        return Cohort(row.N0, (row.E1, row.E2, row.E3, row.E4), (row.C1, row.C2, row.C3))

    return cohort
