"""A table in sections, each under a title that gives its year, species or place."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from aafms.records.importing.cells.date_spellings import parts_of_date, year_within
from aafms.records.importing.cells.headings import PLACE
from aafms.records.importing.cells.numbers import is_figure
from aafms.records.importing.cells.species_names import SPECIES
from aafms.records.importing.choices import one_of
from aafms.records.importing.table.finding import Table, quoted
from aafms.records.layout import COLUMNS, NAMES, Kind

_TITLE_WORDS = 8


def add_section_column(
    table: Table, kind: Kind, keys: Mapping[str, int], across: str | None
) -> dict[str, int]:
    """Add a column of what the titles of the sections say, and give its key. Remarks give none."""
    if kind == "seasons":
        return {}
    titles = _titles(table, next(iter(keys.values())))
    if not titles:
        return {}
    within = list(titles.values())
    dated = table.cells.index[table.per_cell(next(iter(keys.values())), _is_dated)]
    if dated[0] < min(titles):  # the first section's title stands above the headings
        titles = {0: table.margins[-1] if table.margins else "", **titles}

    labels: Sequence[object]
    if _differ_in_year_alone(within, list(titles.values())):
        key, labels = "year", [year_within(title) for title in titles.values()]
    elif all(SPECIES.fullmatch(re.sub(r"(?i) salmon|:", "", title)) for title in within):
        found = map(SPECIES.search, titles.values())
        key, labels = "species", [species and species[0] for species in found]
    elif _days_recur(table.cells.loc[dated, list(keys.values())], list(titles)):
        key = _place(table, kind, titles, across)
        labels = [re.sub(r"(?i)^station | district$|:$", "", title) for title in titles.values()]
    else:
        return {}
    if key in keys:
        return {}
    if not all(labels):
        cause = f"the sections below have a title, such as '{within[0]}', but this one has none."
        raise table.fault(f"{cause} Give it one.", dated[0])
    of_row = pd.Series(map(str, labels), list(titles)).reindex(table.cells.index, method="ffill")
    column = len(table.headings)
    table.headings.append("the titles of the sections")
    table.cells = table.cells.drop(index=list(titles), errors="ignore")
    table.cells[column] = of_row.fillna("").astype(object)
    return {key: column}


def _is_dated(text: str) -> bool:
    return bool(parts_of_date(text)) or (is_figure(text) and not year_within(text))


def _titles(table: Table, when: int) -> dict[int, str]:
    """The short texts that stand alone on a row, directly above a dated one."""
    dated = table.per_cell(when, _is_dated).astype(bool)
    above = table.cells[~dated & dated.shift(-1, fill_value=False)]
    above = above[(above != "").sum(axis=1) == 1]
    texts = {row: "".join(cells) for row, cells in zip(above.index, above.to_numpy(), strict=True)}
    return {
        row: text
        for row, text in texts.items()
        if len(text.split()) <= _TITLE_WORDS and not _is_dated(text)
    }


def _differ_in_year_alone(within: Sequence[str], titles: Sequence[str]) -> bool:
    def wordings(texts: Sequence[str]) -> set[str]:
        return {re.sub(r"\d{4}(.\d+)?|year|season|\W", "", text.casefold()) for text in texts}

    alike = wordings(within) == {""} or len(wordings(titles)) == 1 < len(titles)
    return alike and all(map(year_within, within))


def _days_recur(keys: pd.DataFrame, title_rows: Sequence[int]) -> bool:
    """Whether most sections give days again that an earlier one gave."""
    sections = pd.Index(title_rows).searchsorted(keys.index)
    recurring = keys.duplicated() & ~keys.assign(section=sections).duplicated()
    return len(set(sections[recurring])) >= len(title_rows) / 2


def _place(table: Table, kind: Kind, titles: Mapping[int, str], across: str | None) -> str:
    if across:
        return across
    if kind == "index" and all(re.match("(?i)station ", title) for title in titles.values()):
        return "station"
    if kind == "counts" and all(map(PLACE.search, titles.values())):
        is_river = all(title.casefold().endswith(("river", "creek")) for title in titles.values())
        return "river" if is_river else "district"
    raise table.question(
        f"the same days are given in the sections {quoted(list(titles.values()))}. If each is a "
        "place, say --across station, --across district or --across river. Otherwise keep one.",
        one_of("across", [name for name in NAMES if name in COLUMNS[kind]], "Each is a {}"),
        max(titles),
    )
