"""Finding a table's headings among a sheet's first rows, and joining those on several rows."""

from collections.abc import Callable
from functools import cache

import numpy as np

from aafms.records.importing.cells.date_spellings import parts_of_date
from aafms.records.importing.files.sheets import FIGURE_OR_DATE, Cells

IsHeading = Callable[[str], bool]

_MAX_TITLE_ROWS = 100


def _is_datum(text: str) -> bool:
    return bool(FIGURE_OR_DATE.fullmatch(text) or parts_of_date(text))


def find_header(cells: Cells, is_heading: IsHeading) -> tuple[int, bool]:
    """The header's place in the sheet, and whether data follows under a known heading."""
    places = np.flatnonzero((cells[:_MAX_TITLE_ROWS] != "").any(axis=1))
    top = cells[places]
    is_datum = np.vectorize(cache(_is_datum), otypes=[bool])(top)
    merits = []
    for at, row in enumerate(top):
        n_filled = int((row != "").sum())
        # Years and stations may head columns, but no header holds a date or a fraction.
        could_be = all(text.isdigit() for text in row[is_datum[at]])
        known = [bool(could_be and text and is_heading(text)) for text in row]
        below = is_datum[at + 1 : at + 5, known]
        n_known = sum(known) if below.any() or at == len(top) - 1 else 0
        # A row of totals can look like a header, but it comes after the data.
        after_data = bool((is_datum[:at].sum(axis=1) > 1).any())
        merit = n_known - after_data, below[:1].any(), below.any(), n_filled
        merits.append((n_filled > 1 and could_be, *merit))
    if not merits:
        return 0, False
    best = max(merits)
    return int(places[merits.index(best)]), bool(best[0] and best[3])


def join_header_rows(
    cells: Cells, header: int, is_heading: IsHeading
) -> tuple[int, int, list[str]]:
    """The first and last rows of the header, and each column's heading."""
    first = last = header
    if header > 0 and _needs_upper_row(cells[header - 1], cells[header], is_heading):
        first -= 1
    elif header + 1 < len(cells) and _needs_lower_row(cells[header], cells[header + 1]):
        last += 1
    headings = list(cells[header]) if first == last else _joined(cells[first], cells[last])
    return first, last, headings


def _needs_upper_row(upper: Cells, header: Cells, is_heading: IsHeading) -> bool:
    """Headings that repeat belong to groups named above, as under merged cells."""
    named = [text for text in header if text]
    return any(upper[1:]) and (
        len(set(named)) < len(named) or (not header[0] and is_heading(upper[0]))
    )


def _needs_lower_row(header: Cells, lower: Cells) -> bool:
    """`Station` over `2`, `4` and `6` leaves headings empty that the next row fills."""
    first = int(np.argmax(header != ""))
    return not any(lower[: first + 1]) and bool(((header == "") & (lower != ""))[first:].any())


def _joined(upper: Cells, lower: Cells) -> list[str]:
    headings, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = (above or group) if below else ""
        headings.append(f"{group} {below}".strip() if below else above)
    return headings
