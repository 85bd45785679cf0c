"""Reading the data frames and matrices in R's .rds and .rda files. No R code is ever run."""

import re
import warnings
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from aafms.errors import InputError
from aafms.records.importing.files.sheets import Sheet, check_size, frame_sheet
from aafms.records.limits import MAX_NESTING, check_limit

R_MARK = re.compile(rb"(RD[XA][23]\n)?(X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n)")
_SECONDS_A_DAY = 86_400


def r_sheets(content: bytes, path: Path) -> list[Sheet]:
    """A sheet for each table in the file, named as it is in R."""
    tables = dict(_tables(_objects(content, path), "", 0, path))
    if not tables:
        cause = "holds no data frame or matrix. Save one from R with saveRDS() or write.csv()."
        raise InputError(cause, file=path)
    return [
        frame_sheet(frame, f"{path}, sheet '{name}'" if len(tables) > 1 else str(path), name)
        for name, frame in tables.items()
    ]


def _objects(content: bytes, path: Path) -> Any:
    try:
        import rdata
    except ImportError:
        cause = "is an R data file. To read it, first run: pip install 'aafms[r]'"
        raise InputError(cause, file=path) from None

    def sequence(expand: Any, state: Any) -> Any:
        check_limit("cells", int(state.value[0]), str(path))  # 1:1e12 takes a few bytes
        return expand(state)

    compact = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    for name in (b"compact_intseq", b"compact_realseq"):
        compact[name] = partial(sequence, compact[name])
    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _dates, "POSIXct": _times}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of each class that it has no rule for
            parsed = rdata.parser.parse_data(content, altrep_constructor_dict=compact)
            return rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
    except InputError:
        raise
    except RecursionError:
        raise _too_deep(path) from None
    except Exception as error:  # the library has no error of its own for a damaged file
        cause = "cannot be read as R data: it is broken, cut off, or holds more than tables."
        raise InputError(f"{cause} Save the table again with saveRDS().", file=path) from error


def _tables(value: Any, name: str, depth: int, path: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    if depth > MAX_NESTING:
        raise _too_deep(path)
    if hasattr(value, "to_pandas") and value.ndim == 2:  # a matrix with names
        value = value.to_pandas()
    if isinstance(value, pd.DataFrame):
        check_size(*value.shape, str(path))
        has_row_names = not pd.api.types.is_integer_dtype(value.index)
        frame = value.rename_axis(None)
        yield name, frame.reset_index(names="") if has_row_names else frame
    elif isinstance(value, Mapping | list):
        items = value.items() if isinstance(value, Mapping) else enumerate(value, start=1)
        for key, inner in items:
            yield from _tables(inner, f"{name}${key}".removeprefix("$"), depth + 1, path)


def _dates(days: Any, _attributes: Mapping[str, Any]) -> Any:
    return _times(np.floor(_floats(days)) * _SECONDS_A_DAY, {})


def _times(seconds: Any, attributes: Mapping[str, Any]) -> Any:
    """Local time in the zone that the column names. Without one, the seconds are left to tell."""
    zone = next(iter(attributes.get("tzone", [])), "") if attributes else "UTC"
    if not zone:
        return _floats(seconds)
    times = pd.to_datetime(_floats(seconds), unit="s", utc=True)
    return times.tz_convert(str(zone)).tz_localize(None).to_numpy()


def _floats(values: Any) -> Any:
    return np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)


def _too_deep(path: Path) -> InputError:
    return InputError(f"is nested deeper than the limit of {MAX_NESTING} levels.", file=path)
