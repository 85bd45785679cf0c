"""`aafms rules`."""

from aafms.cli.options import Format, FormatOption
from aafms.cli.output import emit, print_table


def command(output_format: FormatOption = Format.TABLE) -> None:
    """List the rules that estimate the run.

    Give one to --rule by its name, or your own as path/to/file.py:name. 'aafms replay' also takes
    printed: the estimates that Mundy published for 1975-77.

    \b
    Example:
      aafms rules
    """
    import pandas as pd

    from aafms.estimators.registry import CATALOGUE

    rules = [(name, rule.method, rule.needs) for name, rule in CATALOGUE.items()]
    emit(
        pd.DataFrame(rules, columns=["name", "description", "needs"]),
        output_format,
        show=lambda: print_table(["name", "description"], [rule[:2] for rule in rules]),
    )
