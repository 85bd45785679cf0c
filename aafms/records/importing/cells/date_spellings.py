"""One cell's date, taken apart without deciding anything that the cell leaves open."""

import datetime as dt
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_MONTHS = "january february march april may june july august september october november december"
_CLOCK = re.compile(
    r"(?:t|,? |(?<=\d{4}):)\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)?"
    r" ?(?:z|utc|gmt|[a-z]{1,2}[sd]t|[-+][\d:]+)?$"
)
_WEEKDAY = re.compile(
    r"\(?\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?\)?"
)
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|\bof\b|[*\u2020\u2021]+$| [a-e]$")
_DAYS_OF_A_MONTH = re.compile(r"\d\d? ?- ?\d\d? [a-z]+\.?|[a-z]+\.? \d\d? ?- ?\d\d?")
_TWO_YEARS = re.compile(r"(?<![\d.,/-])((?:19|20)\d\d)[-\u2013/](\d\d(?:\d\d)?)(?![-/]?\d)")


class DateParts(NamedTuple):
    """If `either_order`, `month` and `day` are only the first and second numbers written."""

    year: int | None
    month: int
    day: int
    either_order: bool = False


def month_number(text: str) -> int | None:
    """The month that a name, or its first three letters or more, stands for."""
    name = text.casefold().rstrip(".")
    months = enumerate(_MONTHS.split(), start=1)
    return next((n for n, month in months if len(name) >= 3 and month.startswith(name)), None)


def full_year(digits: str) -> int:
    """A year of two digits is the latest such that is at most ten years ahead."""
    latest = dt.date.today().year + 10
    return int(digits) if len(digits) > 2 else latest - (latest - int(digits)) % 100


def with_starting_years(text: str) -> str:
    """The text with each season that crosses New Year, such as 2021-22, as its first year."""
    return _TWO_YEARS.sub(
        lambda both: both[1] if str(int(both[1]) + 1).endswith(both[2]) else both[0], text
    )


def year_in(text: str) -> int | None:
    """The year in a cell of its own, which may carry a footnote's mark."""
    match = re.fullmatch(r"(\d{4})(\.0+|\W?[a-e*\u2020\u1d43-\u1d9c])?", with_starting_years(text))
    return int(match[1]) if match else None


def year_within(text: str) -> int | None:
    """The year in a title or a sheet's name, if it names just one."""
    text = with_starting_years(text)
    years = set(re.findall(r"(?<!\d)(?<!\d[.,\u2013/-])(?:19|20)\d\d(?!\d|[-\u2013/]\d)", text))
    return int(years.pop()) if len(years) == 1 else None


@lru_cache(maxsize=2**16)
def parts_of_date(text: str) -> DateParts | None:
    """The date in a cell, which may not exist in the calendar. None if it is not written as one."""
    if match := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", text):
        return DateParts(int(match[1]), int(match[2]), int(match[3]))
    text = unicodedata.normalize("NFKC", text[:60]).casefold().replace("\u2013", "-")
    text = _ORDINAL.sub("", _WEEKDAY.sub("", _CLOCK.sub("", text))).strip(" ,")
    match = re.fullmatch(r"(\d{4})([-/. ]?)(\d\d?)\2(\d\d?)", text)
    if match and (match[2] or re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", text)):
        return DateParts(int(match[1]), int(match[3]), int(match[4]))
    match = re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)(?:\2 ?(\d{4}|\d\d)|(\.))?", text)
    if match and (match[2] != "." or match[4] or match[5]):  # 6.1 may have been 6.10
        year = full_year(match[4]) if match[4] else None
        return DateParts(year, int(match[1]), int(match[3]), either_order=True)
    return _with_month_name(text)


def is_written_date(text: str) -> bool:
    """Whether a cell is a date that could not be taken for a number."""
    return not text.isdigit() and bool(parts_of_date(text))


def is_several_days(text: str) -> bool:
    """Whether a cell gives a stretch of days, such as `12-14 July` or `7/12 to 7/14`."""
    for mark in re.finditer(r"(?i) ?(?:[-\u2013&+,]|\b(?:to|and|thru|through)\b) ?", text[:60]):
        ends = text[: mark.start()], text[mark.end() :]
        if any(map(parts_of_date, ends)) and all(
            parts_of_date(end) or (end.isdigit() and len(end) <= 2) for end in ends
        ):
            return True
    return False


def _with_month_name(text: str) -> DateParts | None:
    if not re.fullmatch(r"[a-z\d ,./-]+", text) or _DAYS_OF_A_MONTH.fullmatch(text):
        return None
    names, numbers = re.findall("[a-z]+", text), re.findall(r"\d+", text)
    month = month_number(names[0]) if len(names) == 1 else None
    if month is None:
        return None
    match [len(number) for number in numbers]:
        case [1 | 2]:
            return DateParts(None, month, int(numbers[0]))
        case [1 | 2, 2 | 4]:
            return DateParts(full_year(numbers[1]), month, int(numbers[0]))
        case [4, 1 | 2]:
            return DateParts(int(numbers[0]), month, int(numbers[1]))
    return None
