"""Settings that users write in TOML: the base type, and reading and checking such a file."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from aafms.decoding import decode, read_bytes
from aafms.errors import InputError, unknown_name
from aafms.season.calendar import COMMON_YEAR, date_in


class Settings(BaseModel):
    """Checked, unchangeable settings. An unknown key is refused, with the nearest known one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: object) -> object:
        if isinstance(given, Mapping):
            for key in given:
                if key not in cls.model_fields:
                    raise ValueError(unknown_name("setting", str(key), cls.model_fields))
        return given


def _month_day(text: object) -> str:
    if isinstance(text, str) and re.fullmatch(r"\d\d?-\d\d?", text.strip()):
        try:
            return date_in(COMMON_YEAR, text).strftime("%m-%d")
        except ValueError:
            pass
    raise ValueError(f"cannot read '{text}' as a month and day. Write it in quotes, as \"06-24\"")


MonthDay = Annotated[str, BeforeValidator(_month_day)]
SettingsT = TypeVar("SettingsT", bound=Settings)

_MAX_MEGABYTES = 5
_TOML_SLIPS = {
    "[\u2018\u2019\u201c\u201d]": 'Use straight quotes ("), not curly ones.',
    r"\d,\d{3}\b": "Write numbers without commas, as 500000 or 500_000.",
    r"=\s*\d+,\d": "Write a decimal point, not a comma.",
    r"[=\[,]\s*\d\d?[-/]\d\d?\b": 'Put a month and day in quotes, as "06-24".',
    r"^\s*\[[^\"]*\w \w": 'Put a name with spaces in quotes, as [districts."North Arm"].',
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true or false in small letters.",
    r"=\s*[^\W\d]": "Put text in quotes.",
    r"^\s*\w+\s*:": "Write name = value, with an equals sign.",
}


def read_toml(path: Path) -> dict[str, Any]:
    """The contents of a TOML file, as an editor saved it or as it was pasted from a page."""
    text = unicodedata.normalize("NFC", decode(read_bytes(path, _MAX_MEGABYTES), path))
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text.replace("\N{NO-BREAK SPACE}", " "))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(_toml_fault(str(error), text), file=path) from error


def _toml_fault(fault: str, text: str) -> str:
    place = re.search(r" \(at line (\d+), column \d+\)", fault)
    if not place:
        return f"is not valid TOML: {fault}. Look for a quote or bracket left open."
    line = text.split("\n")[int(place[1]) - 1].strip()
    remedy = next((hint for slip, hint in _TOML_SLIPS.items() if re.search(slip, line)), "")
    cause = fault[: place.start()]
    return f"line {place[1]} is not valid TOML ({cause}): {line[:80]}. {remedy}".rstrip()


def checked(kind: type[SettingsT], given: Mapping[str, Any], file: Path | str) -> SettingsT:
    """`given` as settings of that kind, or an error naming the file, the setting and the cause."""
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        setting = ".".join(str(part) for part in fault["loc"])
        cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
        if fault["type"] not in ("value_error", "missing"):
            cause += f", not {fault['input']!r}"
        raise InputError(f"{setting}: {cause}." if setting else f"{cause}.", file=file) from error
