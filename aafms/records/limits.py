"""How much one table may hold: far more than any real fishery's, and little enough to read."""

from aafms.errors import InputError

MAX_MEGABYTES = 50
MAX_UNPACKED_MEGABYTES = 500  # a workbook is a compressed archive
MAX_NESTING = 32  # of JSON and of R's lists
_MOST = {
    "rows": 1_000_000,
    "columns": 2_000,
    "cells": 20_000_000,
    "seasons": 1_000,
    "stations": 500,
    "districts": 500,
    "rivers": 500,
    "names": 500,
}


def check_limit(what: str, number: int, file: str) -> None:
    """Refuse a table with too many rows, seasons and so on."""
    if number > _MOST[what]:
        raise InputError(
            f"has {number:,} {what}, over the limit of {_MOST[what]:,}. "
            "Remove what is not needed, or split it.",
            file=file,
        )
