"""What a record holds, in a line for each part."""

from collections.abc import Iterator

from aafms.records.checks.findings import Finding
from aafms.records.folder import Contents
from aafms.records.importing.table.finding import quoted
from aafms.records.layout import SPLIT, figures_of, holds_only_hours, names_of
from aafms.season.calendar import describe_years


def describe_contents(contents: Contents) -> Iterator[Finding]:
    """Each table's extent, how it was read, its duplicates, and what the record lacks."""
    for kind, reading in contents.readings.items():
        rows = reading.rows
        parts = [f"{len(rows):,} rows"]
        for figure in figures_of(rows):
            if years := contents.record.years_of(rows)[rows[figure].notna()].unique().tolist():
                parts.append(f"{figure} for {describe_years(years)}")
        for name in names_of(rows):
            if found := [text for text in rows[name].unique() if text]:
                parts.append(f"{name}s {quoted(sorted(found, key=_numbers_in_order))}")
        if "date" in rows and len(dates := rows["date"][~holds_only_hours(rows)]):
            parts.append(f"last day {dates.max():%Y-%m-%d}")
        yield Finding("holds", kind, None, "; ".join(parts) + ".")
        for note in reading.notes:
            yield Finding("holds", kind, None, note)
        if reading.repeats.agreeing:
            yield Finding("duplicate", kind, None, reading.repeats.agreeing)
        for conflict in reading.repeats.conflicts:
            yield Finding("duplicate", kind, None, f"{conflict} Until then it cannot be used.")
    yield from _lacks(contents)


def _numbers_in_order(name: str) -> str:
    return name.zfill(9) if name.isdigit() else name


def _lacks(contents: Contents) -> Iterator[Finding]:
    record = contents.record
    observed = set(record.years_with("index", "counts"))
    if not observed:
        yield Finding("missing", "index", None, "There is no index and there are no counts.")
        return
    totalled = set(record.seasons["year"][record.seasons["total"].notna()])
    if years := observed - totalled - {max(observed)}:
        detail = f"No total for {describe_years(years)}. Past totals make a forecast better."
        yield Finding("missing", "seasons", None, detail)
    known = record.fish_counts.groupby(["district", "river"])[list(SPLIT)].count()
    for figure, other in (SPLIT, SPLIT[::-1]):
        if places := known.index[(known[figure] == 0) & (known[other] > 0)].tolist():
            where = quoted([river or district or "the fishery" for district, river in places])
            detail = f"The {figure} of {where} is always empty, so unknown. If none, write 0."
            yield Finding("missing", "counts", None, detail)
    counted = set(record.fish_counts["district"].unique()) - {""}
    listed = set(record.fishery.districts)
    if counted and (idle := listed - counted):
        detail = f"No counts for {quoted(sorted(idle))}, which fishery.toml names."
        yield Finding("missing", "counts", None, detail)
    if listed and (unlisted := counted - listed):
        detail = f"fishery.toml does not name {quoted(sorted(unlisted))}, so it has no lag or goal."
        yield Finding("missing", "fishery", None, detail)
