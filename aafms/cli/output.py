"""Printing a command's result: as text, CSV or JSON, and on request as a page too."""

from __future__ import annotations

import functools
import inspect
import json
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from aafms.cli import options
from aafms.cli.options import Format
from aafms.errors import collected_warnings
from aafms.text import csv_text, for_terminal, iso_text

if TYPE_CHECKING:
    import pandas as pd

    from aafms.pages.description import Page


@dataclass(frozen=True)
class Output:
    """What a command returns."""

    rows: pd.DataFrame
    """What CSV and JSON hold."""
    describe: Callable[[], Page] | None = None
    """What the terminal and the page say. It is called only if one of them is wanted."""
    print_rows: bool = False
    """Whether the terminal gets the rows as they are, even though there is a description."""
    account: Sequence[str] = ()
    """Lines that come first: on standard error if a program is reading standard output."""
    remark: str = ""
    """A last line, for standard error."""


def prints(function: Callable[..., Output | None], report: bool = False) -> Callable[..., None]:
    """Make a command of `function`: add --format, gather its warnings, and emit its output."""

    @functools.wraps(function)
    def command(output_format: Format, report: Path | None = None, **given: Any) -> None:
        try:
            with collected_warnings() as warnings:
                if output := function(**given):
                    _emit(output, output_format, report, warnings, given)
        except KeyboardInterrupt as interrupt:
            tell(" ".join(["Interrupted.", *getattr(interrupt, "__notes__", ())]))
            raise  # typer exits 130

    added = [
        ("output_format", options.OutputFormat, Format.TABLE),
        ("report", options.Report, None),
    ]
    parameters = list(inspect.signature(function).parameters.values())
    for name, annotation, default in added[: 1 + report]:
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(name, kind, default=default, annotation=annotation))
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def reports(function: Callable[..., Output]) -> Callable[..., None]:
    """As `prints`, with --report too."""
    return prints(function, report=True)


def tell(text: str) -> None:
    """Print a remark on standard error, apart from the data."""
    sys.stdout.flush()
    print(for_terminal(text), file=sys.stderr)


def _emit(
    output: Output,
    output_format: Format,
    report: Path | None,
    warnings: Sequence[str],
    given: Mapping[str, object],
) -> None:
    from aafms.pages.description import Page, Section, Table
    from aafms.pages.render.terminal import as_text

    to_read = output_format is Format.TABLE
    page = None
    if output.describe and (report or (to_read and not output.print_rows)):
        page = output.describe()
        page = replace(page, warnings=warnings, inputs={**_inputs(given), **page.inputs})
    if page and report:
        from aafms.pages.render.html import write_page

        write_page(page, report)
    for line in output.account:
        print(for_terminal(line), file=sys.stdout if to_read else sys.stderr)
    if to_read:
        if page is None or output.print_rows:
            page = Page("", "", [Section("", [Table.plain("", output.rows)])])
        if text := as_text(page):
            print(text)
    elif output_format is Format.CSV:
        sys.stdout.write(csv_text(output.rows))
    else:
        print(json.dumps({"rows": _json_rows(output.rows), "warnings": warnings}, allow_nan=False))
    for warning in warnings:
        tell(f"Warning: {warning}")
    if output.remark:
        tell(output.remark)


def _inputs(given: Mapping[str, object]) -> dict[str, str]:
    """The command's arguments, for the foot of its page."""

    def said(value: object) -> str:
        if isinstance(value, list):
            return ", ".join(map(said, value))
        return "yes" if value is True else f"{value:.15g}" if type(value) is float else str(value)

    return {
        name.replace("_", " ").capitalize(): said(value)
        for name, value in given.items()
        if value is not None and value is not False
    }


def _json_rows(rows: pd.DataFrame) -> object:
    dated = {
        str(name): iso_text(column) for name, column in rows.items() if column.dtype.kind == "M"
    }
    return json.loads(rows.assign(**dated).to_json(orient="records", double_precision=12))
