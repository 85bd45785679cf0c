"""A script that was written against commit f70d38f. It prints all that a program could rely on.

`surface-f70d38f.json` is what it printed there, when run in this folder.
"""

import inspect
import json
import warnings

import typer

import aafms
from aafms.cli.app import app


def flags(command, path=""):
    own = {
        path: sorted(flag for one in command.params for flag in (*one.opts, *one.secondary_opts))
    }
    own[path] = [flag for flag in own[path] if flag.startswith("-")]
    for name, inner in getattr(command, "commands", {}).items():
        own |= flags(inner, f"{path} {name}".strip())
    return own


def names():
    found = {}
    for module in (aafms, aafms.timing, aafms.cohort):
        for name in module.__all__:
            one = getattr(module, name)
            is_error = isinstance(one, type) and issubclass(one, BaseException)
            has_arguments = callable(one) and not is_error
            arguments = [*inspect.signature(one).parameters.values()] if has_arguments else []
            found[f"{module.__name__}.{name}"] = {
                "positional": [p.name for p in arguments if p.kind == p.POSITIONAL_OR_KEYWORD],
                "named": [p.name for p in arguments],
            }
    return found


def columns():
    as_of, known = "2002-07-01", {"calibration": "record/calibration.toml"}
    plan = aafms.plan_in_full("record", as_of, **known)
    stress = aafms.stress(
        "scenario.toml", rules="rules.py:mine", policies="rules.py:weekly", seasons=2
    )
    rows = aafms.replay(2002, record="record", rules=["kalman", "rules.py:mine"], **known)
    assert rows["total"].notna().all()
    assert stress.failures.empty
    tables = {
        "replay": rows,
        "scores": aafms.score_replay(rows),
        "forecast": aafms.forecast("record", as_of, by_district=True, **known),
        "arrivals": aafms.forecast("record", as_of, arrivals=True, **known),
        "policies": aafms.replay_policies("record", 2002, policies="tracking"),
        "check": aafms.check("record"),
        "timing": aafms.run_timing("record"),
        "truth": aafms.simulate("scenario.toml", seasons=1).truth,
        **{
            name: getattr(plan, name)
            for name in ("periods", "districts", "rivers", "fans", "tradeoff")
        },
        **{
            name: getattr(stress, name)
            for name in ("rows", "seasons", "ranking", "worst", "failures")
        },
    }
    return {name: list(table.columns) for name, table in tables.items()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", aafms.AafmsWarning)
    surface = {"flags": flags(typer.main.get_command(app)), "names": names(), "columns": columns()}
    print(json.dumps(surface))
