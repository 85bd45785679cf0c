"""Results that an earlier aafms saved. Its world and its rules are gone, so they are only read."""

import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from aafms.errors import InputError, warn
from aafms.season.fishery import Fishery
from aafms.studies.stress.result import Tables, no_warnings, tables_of
from aafms.studies.stress.saved import TABLE_FILES, batch_file, is_whole, load_batch
from aafms.studies.stress.tally import Lineup, Tally
from aafms.studies.stress.trial import Batch
from aafms.text import from_spreadsheet

_WORDS = ("scenario", "rule", "policy", "date", "metric", "kind", "cause", "command", "warning")


def old_tables(folder: Path, fisheries: Mapping[str, Fishery], lineup: Lineup) -> Tables:
    """The tables as they were saved, or else those of the batches that were finished."""
    files = [folder / name for name in TABLE_FILES]
    if all(file.exists() for file in files[:-1]):
        tables = Tables(*(_read(file) if file.exists() else no_warnings() for file in files))
    else:
        tallies = {
            name: tally
            for trial, (name, fishery) in enumerate(fisheries.items())
            if (tally := _tally(folder, trial, fishery, lineup))
        }
        if not tallies:
            raise InputError(
                "holds a stress test that an earlier aafms began, with no season finished. "
                "Choose another folder.",
                file=folder,
            )
        tables = tables_of(tallies)
    played = len(tables.seasons.drop_duplicates(["scenario", "season"]))
    warn(
        f"These results are old: an earlier aafms saved these {played:,} seasons in {folder}, with "
        "its own simulated world and its own rules. Nothing was run, and nothing was added. "
        "For new results, choose another folder."
    )
    return tables


def _read(file: Path) -> pd.DataFrame:
    try:
        table = pd.read_csv(file, converters=dict.fromkeys(_WORDS, from_spreadsheet))
        if not {"scenario", "rule", "policy"} <= set(table):
            raise ValueError("its columns have changed")
    except (OSError, ValueError) as error:
        raise InputError(f"is no longer as it was saved ({error}).", file=file) from error
    return table


def _tally(folder: Path, trial: int, fishery: Fishery, lineup: Lineup) -> Tally | None:
    """Of the seasons from the first up to any gap."""
    last_by_first: dict[int, int] = {}
    for file in folder.glob(f"batches/scenario{trial + 1}-*.npz"):
        if (seasons := re.search(r"seasons(\d+)-(\d+)$", file.stem)) and is_whole(file):
            first, last = map(int, seasons.groups())
            last_by_first[first] = max(last, last_by_first.get(first, 0))
    batches, first = [], 1
    while last_by_first.get(first, 0) >= first:
        batches.append(Batch(trial, range(first, last_by_first[first] + 1)))
        first = batches[-1].seasons.stop
    tally = Tally(fishery, lineup, None, first - 1)
    for batch in batches:
        outcomes = load_batch(batch_file(folder, batch))
        dates, districts = outcomes.estimates.shape[3], outcomes.districts.shape[3]
        if (dates, districts) != (len(fishery.scored_dates), len(fishery.districts)):
            raise InputError("holds a stress test of other districts or dates.", file=folder)
        tally.add(batch.seasons, outcomes)
    return tally if batches else None
