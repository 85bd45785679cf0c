"""`aafms import`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from aafms.cli.options import option
from aafms.cli.output import Output, prints


def _name(help_text: str) -> Any:
    return typer.Option(metavar="NAME", help=help_text)


@prints
def command(
    file: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="CSV, TSV, xlsx, xls, ods, JSON or R files, or a folder of them.",
        ),
    ],
    kind: Annotated[
        Literal["index", "counts", "seasons", "districts", "covariates", "tides"],
        typer.Option("--as", help="Which of the record's tables the file belongs in."),
    ],
    output: Annotated[Path, option("RECORD", "The record's folder.", "--output", "-o")],
    year: Annotated[
        int | None,
        option("YEAR", "The year of dates without one, or the one year to take.", "--year"),
    ] = None,
    column: Annotated[str | None, _name("The column that holds the figures.")] = None,
    sums: Annotated[
        list[str] | None,
        option(
            "COLUMN,COLUMN", "Add these columns into one figure. FIRST..LAST is a range.", "--sum"
        ),
    ] = None,
    where: Annotated[
        list[str] | None,
        option("COLUMN=VALUE", "Take only the rows that match. It may be repeated.", "--where"),
    ] = None,
    species: Annotated[str | None, _name("The species to take, of several.")] = None,
    sheet: Annotated[str | None, _name("The workbook's sheet to read.")] = None,
    cells: Annotated[
        str | None, option("A3:D40", "The table to read, of several on one sheet.", "--cells")
    ] = None,
    day_first: Annotated[
        bool | None, typer.Option("--day-first/--month-first", help="How to read 01/07.")
    ] = None,
    leap_days: Annotated[
        bool | None,
        typer.Option(
            "--leap-days/--no-leap-days", help="Whether days of the year count 29 February."
        ),
    ] = None,
    epoch: Annotated[
        int | None,
        option(
            "YEAR", "The year from which numbered dates count: 1900, 1904, 1960 or 1970.", "--epoch"
        ),
    ] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, typer.Option(help="The decimal mark.")
    ] = None,
    running: Annotated[
        bool | None, typer.Option("--running/--daily", help="Whether the figures are running sums.")
    ] = None,
    combine: Annotated[
        Literal["sum", "mean"] | None,
        typer.Option(help="What to make of a day's several rows, such as hours or drifts."),
    ] = None,
    keep_part_days: Annotated[
        bool, typer.Option("--keep-part-days", help="Keep a day's sum although hours are missing.")
    ] = False,
    blank_catch_is_zero: Annotated[
        bool, typer.Option("--blank-catch-is-zero", help="An empty catch means no fishing.")
    ] = False,
    units: Annotated[
        Literal["fish", "thousands", "millions"] | None, typer.Option(help="How fish are counted.")
    ] = None,
    figure: Annotated[
        Literal["catch", "escapement", "count"] | None,
        typer.Option(help="What the counts are, if their headings do not say."),
    ] = None,
    across: Annotated[
        Literal["station", "district", "river"] | None,
        typer.Option(help="What the headings name, if each place has a column or section."),
    ] = None,
    station: Annotated[str | None, _name("The station that the whole file is for.")] = None,
    district: Annotated[str | None, _name("The district that the whole file is for.")] = None,
    river: Annotated[str | None, _name("The river that the whole file is for.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would change, and write nothing.")
    ] = False,
) -> Output:
    """Add your own files to a record, creating it if need be.

    It says what it understood. Where the file is ambiguous it stops and names the option that
    settles it. Importing again adds the new days and lists the changed ones.

    \b
    Example:
      aafms import test-fishery.xlsx --as index --year 2024 -o my-river
      aafms import yearly-counts/ --as counts --where gear=sonar -o my-river
    """
    from aafms.pages.records import changes_page
    from aafms.studies.records import import_file

    imported = import_file(
        file,
        kind,
        output,
        dry_run=dry_run,
        year=year,
        column=column,
        sum=sums,
        where=where,
        cells=cells,
        epoch=epoch,
        keep_part_days=keep_part_days,
        blank_catch_is_zero=blank_catch_is_zero,
        species=species,
        sheet=sheet,
        day_first=day_first,
        leap_days=leap_days,
        decimal=decimal,
        running=running,
        combine=combine,
        units=units,
        figure=figure,
        across=across,
        station=station,
        district=district,
        river=river,
    )
    changes = imported.changes
    return Output(changes, lambda: changes_page(changes), account=imported.account)
