"""A sheet whose dates or years run across the top, turned so that they run down the side."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from aafms.records.importing.cells.date_spellings import parts_of_date, year_in
from aafms.records.importing.cells.numbers import is_figure
from aafms.records.importing.files.sheets import Cells, Sheet

_TOP_ROWS = 20


def transpose_if_needed(sheet: Sheet, is_heading: Callable[[str], bool]) -> Sheet:
    """The sheet with a row for each date or year. Most are so already."""
    n_dated = 0
    for at, row in enumerate(sheet.cells[:_TOP_ROWS]):
        if n_dated > 1:  # the dates run down, and a row of sums such as 2015 holds no years
            break
        n_dated += any(map(_is_date, row)) and any(map(is_figure, row))
        below = sheet.cells[at + 1 : at + _TOP_ROWS]
        first = int(np.argmax((below != "").any(axis=0)))
        if key := _key_across(row[first:], below[:, first:], is_heading):
            body = sheet.cells[at:, first:]
            body = body[(body[:, 1:] != "").any(axis=1)].T
            cells = np.full((first + len(body), body.shape[1]), "", dtype=object)
            cells[first:] = body
            cells[first, 0] = key
            return replace(
                sheet,
                file=f"{sheet.file} (its columns read as rows)",
                cells=cells,
                widths=np.full(len(cells), cells.shape[1]),
                titles=(
                    *sheet.titles,
                    *(" ".join(one).strip() for one in sheet.cells[:at] if any(one)),
                ),
            )
    return sheet


def _is_date(text: str) -> bool:
    return bool(parts_of_date(text)) and not text.isdigit()  # 20170624 may be fish


def _key_across(row: Cells, below: Cells, is_heading: Callable[[str], bool]) -> str | None:
    written = [text for text in row[1:] if text]
    if len(written) < 2 or len(written) < (below[:, 1:] != "").sum(axis=1).max(initial=0):
        return None
    labels = [text for text in below[:, 0] if text]

    def fills_row(test: Callable[[str], object]) -> bool:  # but for a total or a mean at its end
        return not test(row[0]) and all(map(test, written[: max(2, len(written) - 2)]))

    if labels and fills_row(_is_date) and not any(map(_is_date, below.ravel())):
        return "date"
    are_words = all(text[0].isalpha() and not parts_of_date(text) for text in labels)
    # A last row of counts such as 2106 and 2056 has only a remark beneath it.
    has_figures = any(
        is_heading(one[0]) and any(map(is_figure, one[1:])) for one in below if one[0]
    )
    return "year" if fills_row(year_in) and are_words and has_figures else None
