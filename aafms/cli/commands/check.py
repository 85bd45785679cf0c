"""`aafms check`."""

from aafms.cli import options
from aafms.cli.output import Output, prints


@prints
def command(record: options.Record) -> Output:
    """Say what a record holds and what looks wrong.

    It looks for gaps, duplicates, a season copied from another, slips of units, and totals that
    disagree with the counts. It changes nothing.

    \b
    Example:
      aafms check my-river
    """
    from aafms.pages.records import check_page
    from aafms.studies.records import check

    findings = check(record)
    return Output(findings, lambda: check_page(findings))
