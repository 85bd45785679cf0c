"""Settings that users write in TOML: the base type, and reading and checking such a file."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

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


def read_toml(path: Path) -> dict[str, Any]:
    """The contents of a TOML file."""
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).", file=path) from error
    except ValueError as error:
        raise InputError(f"is not valid TOML: {error}.", file=path) from error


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
