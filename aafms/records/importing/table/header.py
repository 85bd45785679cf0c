"""Finding a table's headings among a sheet's first rows, and joining those on several rows."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from aafms.records.importing.cells.date_spellings import parts_of_date, year_in
from aafms.records.importing.files.sheets import FIGURE_OR_DATE, Cells

IsHeading = Callable[[str], bool]

_MAX_TITLE_ROWS = 100
_MAX_HEADER_ROWS = 5


def _is_datum(text: str) -> bool:
    return bool(FIGURE_OR_DATE.fullmatch(text) or parts_of_date(text))


def _may_head(datum: str) -> bool:
    """Years, stations and hours may head columns, but no header holds a date or a fraction."""
    return bool(re.fullmatch(r"\d+|\d\d?:\d\d(:00)?", datum) or year_in(datum))


def find_header(cells: Cells, is_heading: IsHeading) -> tuple[int, bool]:
    """The header's place in the sheet, and whether data follows under a known heading."""
    places = np.flatnonzero((cells[:_MAX_TITLE_ROWS] != "").any(axis=1))
    top = cells[places]
    is_datum = np.vectorize(cache(_is_datum), otypes=[bool])(top)
    merits = []
    for at, row in enumerate(top):
        n_filled = int((row != "").sum())
        could_be = all(map(_may_head, row[is_datum[at]]))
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
    headings = list(cells[header])
    for _ in range(_MAX_HEADER_ROWS - 1):
        lower = list(cells[last + 1]) if last + 1 < len(cells) else []
        if lower and _continues_below(headings, lower, is_heading):
            headings, last = _joined(headings, lower), last + 1
        elif first > 0 and _continues_above(list(cells[first - 1]), headings, is_heading):
            headings, first = _joined(list(cells[first - 1]), headings), first - 1
        else:
            break
    return first, last, headings


def _n_repeats(headings: Sequence[str]) -> int:
    named = [text for text in headings if text]
    return len(named) - len(set(named))


def _continues_above(upper: Sequence[str], headings: Sequence[str], is_heading: IsHeading) -> bool:
    """Headings that repeat belong to groups named above, as under merged cells."""
    return any(upper[1:]) and bool(
        _n_repeats(headings) or (not headings[0] and is_heading(upper[0]))
    )


def _continues_below(headings: Sequence[str], lower: Sequence[str], is_heading: IsHeading) -> bool:
    """`Station` over `2`, `4` and `6` leaves headings empty, or alike, that the next row fills."""
    if not all(_may_head(text) for text in lower if _is_datum(text)):
        return False
    first = next((at for at, text in enumerate(headings) if text), 0)
    if any(lower[: first + 1]) and not is_heading(next(filter(None, lower))):
        return False
    fills = any(
        below and not above for above, below in zip(headings[first:], lower[first:], strict=True)
    )
    return fills or _n_repeats(_joined(headings, lower)) < _n_repeats(headings)


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Each heading after the name of its group, which may stand anywhere above that group."""
    groups, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = (above or group) if below else ""
        groups.append(group if below else above)
    repeated = next((text for text in lower if text and lower.count(text) > 1), None)
    starts = [at for at, text in enumerate(lower) if text == repeated]
    blocks = list(pairwise([*starts, len(lower)]))
    names = [[text for text in upper[start:end] if text] for start, end in blocks]
    if all(len(name) == 1 for name in names) and not any(upper[start] for start in starts):
        is_centred = not upper[starts[0] - 1] if starts and starts[0] else True
        for (start, end), (name,) in zip(blocks * is_centred, names, strict=False):
            groups[start:end] = [name if below else "" for below in lower[start:end]]
    return [f"{group} {below}".strip() for group, below in zip(groups, lower, strict=True)]
