"""`aafms replay`."""

from pathlib import Path
from typing import Annotated

import typer

from aafms.cli.options import CalibrationOption, Format, FormatOption, ReportOption, RulesOption
from aafms.cli.output import emit
from aafms.errors import InputError, collected_warnings


def command(
    years: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[YEARS]...", help="Such as 1976 or 2005-2018. Default: those with an index."
        ),
    ] = None,
    record: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The fishery's record. Default: Mundy's 1975-77."),
    ] = None,
    rules: RulesOption = None,
    calibration: CalibrationOption = None,
    by_district: Annotated[
        bool, typer.Option("--by-district", help="Add each district's run.")
    ] = False,
    scores: Annotated[
        bool, typer.Option("--scores", help="Give scores by rule and date, not the daily rows.")
    ] = False,
    scored_dates: Annotated[
        str | None,
        typer.Option(metavar="MM-DD,...", help="Score on these dates, not the fishery's own."),
    ] = None,
    policies: Annotated[
        list[str] | None,
        typer.Option(
            "--policy",
            metavar="POLICY",
            help="Instead, show what this policy would have caught and let escape. Repeatable.",
        ),
    ] = None,
    risk: Annotated[
        float, typer.Option(help="With --policy risk: the accepted chance of missing a goal.")
    ] = 0.05,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Replay past seasons day by day, as each rule would have seen them.

    With no arguments: Bristol Bay 1975-77, with kalman beside Mundy's method and the estimates
    that he printed. Up to three seasons are shown day by day, and more as scores.

    \b
    Examples:
      aafms replay --report replay.html
      aafms replay 2005-2018 --record bristol-bay --rule kalman --rule preseason
    """
    if policies:
        others = {
            "--scores": scores,
            "--scored-dates": scored_dates,
            "a second --rule": (rules or [])[1:],
        }
        if unfit := [name for name, given in others.items() if given]:
            raise InputError(f"--policy does not go with {unfit[0]}. Leave one of them out.")
        _replay_policies(years, record, policies, rules, calibration, risk, output_format, report)
        return

    from aafms.cli.replay_tables import show_replay
    from aafms.studies.replay.score_tables import score_replay
    from aafms.studies.replay.study import run_replay

    dates = None if scored_dates is None else scored_dates.split(",")
    with collected_warnings() as warnings:
        results = run_replay(years or None, record, rules or None, calibration, by_district, dates)
    if report:
        from aafms.pages.render.page import write_page
        from aafms.pages.replay import replay_page

        inputs = {"Record": record or "Mundy (1979)", "Priors from": results.calibration_years}
        write_page(replay_page(results, warnings, inputs), report)
    rows = score_replay(results.rows) if scores else results.rows
    emit(rows, output_format, warnings, show=lambda: show_replay(results, scores_only=scores))


def _replay_policies(
    years: list[str] | None,
    record: Path | None,
    policies: list[str],
    rules: list[str] | None,
    calibration: str | None,
    risk: float,
    output_format: Format,
    report: Path | None,
) -> None:
    if record is None:
        raise InputError(
            "--policy needs catch and escapement by district, which the bundled seasons lack. "
            "Give --record; 'aafms fetch' builds one."
        )

    from aafms.cli.plan_tables import show_policy_replay
    from aafms.estimators.registry import DEFAULT_RULE
    from aafms.studies.plan.policy_replay import replay_policies

    rule = rules[0] if rules else DEFAULT_RULE
    with collected_warnings() as warnings:
        rows = replay_policies(
            record, years or None, policies=policies, rule=rule, calibration=calibration, risk=risk
        )
    if report:
        from aafms.pages.policy_replay import policy_replay_page
        from aafms.pages.render.page import write_page

        write_page(policy_replay_page(rows, warnings, {"Record": record, "Rule": rule}), report)
    emit(rows, output_format, warnings, show=lambda: show_policy_replay(rows))
