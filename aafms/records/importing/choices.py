"""What a user can say about a file to settle what it leaves open."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from aafms.errors import InputError
from aafms.season.settings import Settings

Answers = Mapping[str, Mapping[str, object]]
"""The options that settle a question, under a label for each possible answer."""
ANY_VALUE = "*"


class AmbiguousFileError(InputError):
    """A file that can be read in several ways.

    Attributes:
        choices: A label for each way, with the keywords of `import_file` that choose it. Add them
            to those already given, and import again.
    """

    def __init__(
        self,
        cause: str,
        answers: Answers | None = None,
        *,
        file: str | PathLike[str] | None = None,
        row: int | None = None,
    ) -> None:
        super().__init__(cause, file=file, row=row)
        self.choices = [(label, dict(options)) for label, options in (answers or {}).items()]


def one_of(
    option: str, values: Iterable[object], label: str = "{}"
) -> dict[str, dict[str, object]]:
    """The answers that give one option each of those values."""
    return {label.format(value): {option: value} for value in values}


def _values_by_column(given: object) -> object:
    """From `gear=sonar`, a list of those, or a mapping of columns to a value or several."""
    if isinstance(given, Mapping):
        return {
            column: [str(one) for one in (values if isinstance(values, list | tuple) else [values])]
            for column, values in given.items()
        }
    wanted: dict[str, list[str]] = {}
    for text in given if isinstance(given, list | tuple) else [given] * (given is not None):
        column, equals, value = str(text).partition("=")
        if not (equals and column.strip()):
            raise ValueError(f"cannot read '{text}'. Write COLUMN=VALUE, such as gear=sonar")
        wanted.setdefault(column.strip(), []).append(value.strip())
    return wanted


def _sums(given: object) -> object:
    """From `A,B`, a list of columns, or a list of either of those."""
    if not isinstance(given, list | tuple):
        return [given] * (given is not None)
    if len(given) > 1 and not all(
        isinstance(one, list | tuple) or "," in str(one) for one in given
    ):
        given = [given]
    return [",".join(map(str, one)) if isinstance(one, list | tuple) else one for one in given]


class Choices(Settings):
    """The options of `aafms import`. None leaves the matter to the file."""

    year: int | None = Field(default=None, ge=1800, le=9998)
    column: str | None = None
    sum: Annotated[tuple[str, ...], BeforeValidator(_sums)] = ()
    where: Annotated[dict[str, tuple[str, ...]], BeforeValidator(_values_by_column)] = {}
    species: str | None = None
    sheet: str | None = None
    cells: str | None = None
    day_first: bool | None = None
    leap_days: bool | None = None
    epoch: Literal[1900, 1904, 1960, 1970] | None = None
    decimal: Literal["point", "comma"] | None = None
    running: bool | None = None
    combine: Literal["sum", "mean"] | None = None
    keep_part_days: bool = False
    blank_catch_is_zero: bool = False
    units: Literal["fish", "thousands", "millions"] | None = None
    figure: Literal["catch", "escapement", "count"] | None = None
    across: Literal["station", "district", "river"] | None = None
    station: str | None = None
    district: str | None = None
    river: str | None = None
