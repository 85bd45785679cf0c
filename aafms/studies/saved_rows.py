"""Rows that were saved as CSV or JSON and read back, so that their dates have become text."""

import pandas as pd

_DATES = ("date", "as_of", "closes", "mean_date", "mean_date_p10", "mean_date_p90")


def with_dates(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with their dates as dates again. A score's `MM-DD` is a label, and stays text."""
    texts = {name: rows[name] for name in _DATES if name in rows and rows[name].dtype.kind != "M"}
    dates = {
        name: pd.to_datetime(text, format="ISO8601")
        for name, text in texts.items()
        if text.dropna().astype(str).str.match(r"\d{4}-\d\d-\d\d").all()
    }
    return rows.assign(**dates)
