"""The year's run: smolts of several broods, thinned at sea, returning by age."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from aafms.cohort.generator import LifeHistory, brood_returns
from aafms.season.arrays import Floats
from aafms.world.draws.chance import Chance
from aafms.world.scenario import Run, Smolts


@dataclass(frozen=True)
class Returns:
    """The run, and what was forecast for it, in whole fish."""

    by_age: dict[str, float]
    """Ages are written `1.2`: years in fresh water, then at sea."""
    mean_weight_kg: float
    preseason: float | None
    elsewhere: float
    """Those that pass the test fishery, but are bound for waters that nobody fishes or counts."""

    @property
    def total(self) -> float:
        return sum(self.by_age.values())


def draw_returns(run: Run, chance: Chance) -> Returns:
    """Each age comes from its own smolts; ages that went to sea together share its luck.

    The forecaster has counted the smolts, but takes their survival to be the usual one.
    """
    ages, ocean_ages, weights_g, usual = zip(
        *(
            (f"{freshwater_age}.{nth + 1}", nth, smolts.ocean_weights_g[nth], fish)
            for freshwater_age, smolts in sorted(run.smolts.items())
            for nth, fish in enumerate(_usual_returns(int(freshwater_age), smolts))
        ),
        strict=True,
    )
    foreseen = run.smolt_factor * chance.factors(run.smolt_log_sd, (len(ages),)) * usual
    survival = run.survival_factor * chance.factors(run.survival_log_sd, (1 + max(ocean_ages),))
    fish = np.ceil(foreseen * survival[list(ocean_ages)])
    growth = run.weight_factor * chance.factors(run.weight_log_sd)
    forecast = foreseen.sum() * chance.factors(run.forecast_log_sd)
    away = run.elsewhere_share * float(chance.factors(run.elsewhere_log_sd))
    return Returns(
        dict(zip(ages, fish.tolist(), strict=True)),
        float(growth * fish @ weights_g / fish.sum() / 1000),
        float(np.ceil(forecast)) if run.has_forecast else None,
        float(fish.sum() * away // (away + 1 - run.elsewhere_share)),
    )


@lru_cache(maxsize=64)
def _usual_returns(freshwater_age: int, smolts: Smolts) -> Floats:
    """(ocean age,): under McGurk's (1996) weight-dependent mortality."""
    life = LifeHistory(freshwater_age, smolts.weight_g, smolts.ocean_weights_g, smolts.maturities)
    return brood_returns(smolts.count, life)
