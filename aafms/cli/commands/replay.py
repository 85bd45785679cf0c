"""`aafms replay`."""

from pathlib import Path
from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, reports
from aafms.errors import InputError


@reports
def command(
    years: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[YEARS]...", help="Such as 1976 or 2005-2018. Default: those with an index."
        ),
    ] = None,
    record: Annotated[
        Path | None, option("DIR", "The fishery's record. Default: Mundy's 1975-77.")
    ] = None,
    rules: options.Rules = None,
    calibration: options.Calibration = None,
    by_district: options.ByDistrict = False,
    scores: Annotated[
        bool, typer.Option("--scores", help="Give scores by rule and date, not the daily rows.")
    ] = False,
    scored_dates: Annotated[
        str | None, option("MM-DD,...", "Score on these dates, not the fishery's own.")
    ] = None,
    policies: options.Policies = None,
    risk: options.Risk = 0.05,
) -> Output:
    """Replay past seasons day by day, as each rule would have seen them.

    With no arguments: Bristol Bay 1975-77, with kalman beside Mundy's method and the estimates
    that he printed. Up to three seasons are shown day by day, and more as scores. With --policy,
    it shows instead what that policy would have caught and let escape.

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
        return _replay_policies(years, record, policies, rules, calibration, risk)

    from aafms.pages.replay import replay_page
    from aafms.studies.replay.score_tables import score_replay
    from aafms.studies.replay.study import run_replay

    dates = None if scored_dates is None else scored_dates.split(",")
    results = run_replay(years or None, record, rules or None, calibration, by_district, dates)
    rows = score_replay(results.rows) if scores else results.rows
    return Output(rows, lambda: replay_page(results, scores_only=scores))


def _replay_policies(
    years: list[str] | None,
    record: Path | None,
    policies: list[str],
    rules: list[str] | None,
    calibration: str | None,
    risk: float,
) -> Output:
    if record is None:
        raise InputError(
            "--policy needs catch and escapement by district, which the bundled seasons lack. "
            "Give --record; 'aafms fetch' builds one."
        )

    from aafms.estimators.registry import DEFAULT_RULE
    from aafms.pages.policy_replay import policy_replay_page
    from aafms.studies.plan.policy_replay import replay_policies

    rule = rules[0] if rules else DEFAULT_RULE
    rows = replay_policies(
        record, years or None, policies=policies, rule=rule, calibration=calibration, risk=risk
    )
    return Output(rows, lambda: policy_replay_page(rows))
