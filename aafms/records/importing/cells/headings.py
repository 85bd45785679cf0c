"""What the words of a heading say about its column."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from aafms.records.importing.cells.date_spellings import with_starting_years
from aafms.records.layout import Kind
from aafms.text import from_spreadsheet

RAISED_MARKS = "*\u2020\u2021\xb9\xb2\xb3\u2070-\u2079\u1d43-\u1d9c"  # of footnotes
PLACE = re.compile(r"\w (river|creek|lake|bay|inlet|arm|sound|district)$", re.I)

# Keys are matched against the whole heading, in this order.
_NAMED = "( (name|id|code|no|num|number))?"
_TIME_KEYS = {
    "day_of_year": r"j ?date|j ?day|doy|y ?day|(julian|ordinal)( date| day)?|day of (the )?year",
    "reported": r"reported( on| date)?|report(ing)? date|date reported|as of( date)?",
    "date": r"(.* )?(dates?|datum|fecha)( .*)?|month day|day month|mm dd|mo day|timestamp|datetime",
    "day": r"m? ?day|day of (the )?month|dd",
    "month": r"month|mon?|mm",
    "year": r"((return|run|calendar|sample|count|survey) )?(year|yr|yyyy)",
    "season": r"season",
}
_SPECIES_KEY = {"species": f"(species|spp?){_NAMED}"}
_KEYS: Mapping[Kind, Mapping[str, str]] = {
    "index": {**_TIME_KEYS, **_SPECIES_KEY, "station": f"(station|stn|sta|site|location){_NAMED}"},
    "counts": {
        **_TIME_KEYS,
        **_SPECIES_KEY,
        "district": f"(fishing )?(district|dist|area){_NAMED}",
        "river": f"(river|stream|(river )?system|site|station|location){_NAMED}",
    },
    "seasons": {"year": _TIME_KEYS["year"], "season": "season", **_SPECIES_KEY},
}

# Figures are matched by any one word, in this order.
_WEIGHT = {"mean_weight_kg": "weight wt"}
_FIGURES: Mapping[Kind, Mapping[str, str]] = {
    "index": {**_WEIGHT, "index": "index indices cpue ccpue"},
    "counts": {
        "hours_open": "hours hrs",
        "catch": "catch catches caught harvest harv charv landings",
        "escapement": "escapement escapements esc escape spawners tower weir sonar",
        "count": "count counts passage fish run",
    },
    "seasons": {
        **_WEIGHT,
        "preseason": "preseason forecast fcst",
        "total": "run return returns abundance n total actual",
    },
}
_RUNNING = {"cumulative", "cum", "cumul", "accum", "accumulated", "running", "ccpue", "charv"}
_RUNNING |= {"cumm", "cume", "cummulative", "ytd"}
_UNITS = {
    **dict.fromkeys(
        ["thousand", "thousands", "000", "000s", "1000", "1000s", "x1000"], "thousands"
    ),
    **dict.fromkeys(["million", "millions", "mil", "mill"], "millions"),
    **dict.fromkeys(["lb", "lbs", "pounds"], "pounds"),
    **dict.fromkeys(["g", "grams"], "grams"),
    **dict.fromkeys(["kg", "tonnes", "tons"], "kg"),
}
_SUMMARIES = {"total", "totals", "sum", "mean", "avg", "average", "all", "combined", "overall"}
_FILLERS = {"daily", "number", "numbers", "no", "of", "in", "the", "x", "fish", "points", "open"}
_FILLERS |= {"size", "district", "station", "stn", "sta"}
_ANCILLARY = re.compile(
    r"\b(cv|sd|se|percent|pct|prop|proportion|error|bound|limit|ci|(lower|upper)$|goal|last|previous|historical?"
    r"|temp|temperature|flow|discharge|gau?ge|level|depth|turbidity|secchi|tide|wind|effort|boats"
    r"|permits|deliveries|minutes|sets|drifts|length|week|id|row|unnamed|notes?|comments?|remarks?"
    r"|var|variance|quality|flag|code|lat|latitude|lon|longitude|k?cfs|height|visibility|clarity|rpm"
    r"|weather|precip\w*|rain\w*|morts?|mortalit\w+|recap\w*|tags?|crew|observers?|objectid|fid)\b"
    r"|^(x ?\d?|obs|hour|hr|time|shift|period|drift|set|stratum|record)( no| num| number)?$"
    r"|hours (counted|sampled|operated)|\b\d+ ?(yr|year)s? (avg|average|mean)|\b\d{4} (\d\d){1,2}\b"
)
_NOT_A_COUNT = re.compile(r"\b(per|rate|timing|days|type|method)\b")
# Databases run their words together, as in FISHCOUNT.
_WORD = re.compile(
    r"(?i)cumulative|escapement|location|species|station|district|sockeye|chinook|harvest|passage"
    r"|number|sample|count|catch|daily|total|river|index|date|fish|year|name|code|site|cpue|coho"
    r"|chum|pink|cum|run|id|\d+"
)
_RUN_TOGETHER = re.compile(rf"(?i)\b(?=[a-z])(?>{_WORD.pattern[4:]}){{2,}}\b")
_PART_OF_A_RUN = re.compile(r"\b(catch|harvest|escapement|esc|spawners)\b")


@dataclass(frozen=True)
class Heading:
    """`Egegik cum. catch (thousands)` has the label `Egegik`, the role `catch`, and so on."""

    column: int
    text: str
    role: str | None = None
    is_key: bool = False
    label: str = ""
    year: int | None = None
    running: bool | None = None
    unit: str | None = None
    is_summary: bool = False
    """It says `total` or `mean`, so it may be worked out from the other columns."""
    is_ancillary: bool = False
    """It names something that is neither fish nor index, such as a temperature or an error."""
    parts: tuple["Heading", ...] = ()
    """The columns that are added up to make it, if it is a sum."""

    @property
    def sources(self) -> tuple["Heading", ...]:
        return self.parts or (self,)


@lru_cache(maxsize=4096)
def read_heading(kind: Kind, column: int, text: str) -> Heading:
    plain = plain_words(text)
    outside = re.sub(r"[(\[].*?[)\]]", " ", plain)
    phrase = " ".join(re.findall(r"[^\W_]+", outside.casefold()))
    for role, pattern in _KEYS[kind].items():
        if re.fullmatch(pattern, phrase):
            return Heading(column, text, role, is_key=True)

    words, all_words = set(phrase.split()), set(re.findall(r"[^\W_]+", plain.casefold()))
    figures = _FIGURES[kind]
    figure = next((role for role, known in figures.items() if words & set(known.split())), None)
    years = [int(word) for word in words if re.fullmatch(r"(18|19|2\d)\d\d", word)]
    vocabulary = {*_RUNNING, *_UNITS, *_SUMMARIES, *_FILLERS, *map(str, years)}
    if figure:
        vocabulary.update(" ".join(figures.values()).split())
    is_ancillary = (
        not text or "%" in text or bool(_ANCILLARY.search(phrase) and not PLACE.search(text))
    )
    if kind == "seasons":  # `Total catch` is not the run, and a small n counts samples
        is_ancillary |= len(_PART_OF_A_RUN.findall(phrase)) == 1 or text == "n"
    elif years and figure is None:
        is_ancillary |= bool(words & {"avg", "average", "mean", "median"})
    elif kind == "counts" and figure != "hours_open":
        is_ancillary |= bool(_NOT_A_COUNT.search(phrase)) and "per day" not in phrase
    return Heading(
        column,
        text,
        figure,
        label=_label(text, plain, vocabulary),
        year=years[0] if len(years) == 1 else None,
        running=True if all_words & _RUNNING else False if "daily" in all_words else None,
        unit=unit_named(plain),
        is_summary=bool(words & _SUMMARIES),
        is_ancillary=is_ancillary,
    )


def is_known(kind: Kind, text: str) -> bool:
    """Whether a cell reads as a heading of that kind of table."""
    return read_heading(kind, 0, text).role is not None


def unit_named(text: str) -> str | None:
    """The unit that some word in the text names, other than single fish."""
    words = re.findall(r"[^\W_]+", text.casefold().replace("1,000", "1000"))
    return next((_UNITS[word] for word in words if word in _UNITS), None)


def plain_words(text: str) -> str:
    """A heading with its words set apart, and without footnote marks."""
    text = re.sub(f"[{RAISED_MARKS}]", "", text[:200])
    text = unicodedata.normalize("NFKC", text).replace("_", " ")
    text = re.sub(r"(?i)\(k( fish)?\)", "(thousands)", text)
    text = re.sub(r"\(MM?( fish)?\)", "(millions)", text)
    text = re.sub(r"^X(?=\d{4}$)", "", with_starting_years(text))  # R writes 2017 as X2017
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    text = _RUN_TOGETHER.sub(lambda words: " ".join(_WORD.findall(words[0])), text)
    text = re.sub(r"(?i)\b(year[ -])?to[ -]date\b|\bseason total\b", "cumulative", text)
    text = re.sub(r"(?i)\bpre[ -]season\b", "preseason", text)
    return re.sub(r"(?i)\bcatch per unit (of )?effort\b", "cpue", text)


def _label(text: str, plain: str, vocabulary: set[str]) -> str:
    """What is left of a heading without the words that are understood."""
    if station := re.fullmatch(r"(?i)(?:station|stn|sta|st|s|site)\W*(\d+)", plain):
        return station[1]
    kept, n_understood = [], 0
    for word in re.findall(r"[^\s()\[\]]+", plain):
        parts = re.findall(r"[^\W_]+", word.casefold())
        if set(parts) <= vocabulary:
            n_understood += bool(parts)
        else:
            kept.append(word.strip(",:"))
    return " ".join(kept) if n_understood else from_spreadsheet(text)
