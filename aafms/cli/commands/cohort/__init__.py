"""aafms cohort"""

import typer

from aafms.cli.commands.cohort import estimates, models

command = typer.Typer(
    help="""Estimate marine mortality and maturity from smolts, catches and returns.

    The counts alone never fix the rates, so each method states its assumption.

    \b
    Example:
      aafms cohort limit-mean --smolts 2293531 --jacks 7630 --catch 84645 \\
        --adults 20405 --months 6,7.5,4.5
    """,
    no_args_is_help=True,
    rich_markup_mode=None,
    subcommand_metavar="METHOD ...",
)
for _name in estimates.METHODS:
    command.command(_name)(estimates.command_for(_name))
for _function in (
    estimates.grid,
    models.forward,
    models.bias,
    models.survival,
    models.fit_survival,
    models.generate,
):
    command.command()(_function)
