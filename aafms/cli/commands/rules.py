"""`aafms rules`."""

from aafms.cli.output import Output, prints


@prints
def command() -> Output:
    """List the rules that estimate the run.

    Give one to --rule by its name, or your own as path/to/file.py:name. 'aafms replay' also takes
    printed: the estimates that Mundy published for 1975-77.

    \b
    Example:
      aafms rules
    """
    import pandas as pd

    from aafms.estimators.registry import CATALOGUE
    from aafms.pages.description import Page, Section, Table

    rules = [(name, rule.method, rule.needs) for name, rule in CATALOGUE.items()]
    table = Table("", ["name", "description"], [rule[:2] for rule in rules])
    rows = pd.DataFrame(rules, columns=["name", "description", "needs"])
    return Output(rows, lambda: Page("", "", [Section("", [table])]))
