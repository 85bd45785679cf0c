"""A result, in the papers' symbols, with the assumption that closed it.

Once a method has found the first mortality, the maturities and each year at sea, survival,
abundance and the whole-life rates all follow from the model (Lander 1973, eqs 1-9). They are
worked out here, so that every method reports them alike.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from aafms.bounds import ROUND_OFF, figure
from aafms.cohort.model import Months, symbol
from aafms.cohort.sea_year import SeaYear
from aafms.errors import InputError, unknown_name

if TYPE_CHECKING:
    import pandas as pd

# By symbol, or by its letters where `{}` stands for its number.
_MEANINGS = {
    "m": "share maturing at return {}",
    "M1": "natural mortality a month, release to return 1",
    "M": "natural mortality a month, in the year before return {}",
    "F": "fishing mortality a month, while fished after return {}",
    "u": "share of the recruits caught after return {}",
    "s1": "survival from release to return 1",
    "s": "survival over the year before return {}",
    "s1s2": "survival of a fish that stays to the last return",
    "N": "fish left at sea after return {}",
    "Nr": "recruits alive when fishing starts after return {}",
    "Z": "total mortality a month, in the year before return {}",
    "Z_life": "the one mortality a month that the method assumes",
    "ZT": "total mortality a month, over the whole sea life",
    "MT": "natural mortality a month, over the whole sea life",
    "Mr": "natural mortality a month, release to recruitment",
    "E": "fish in return {}",
    "C": "offshore catch after return {}",
    "deaths": "natural deaths",
}
_SYMBOL = re.compile(r"(?P<name>.+?)(?P<share>/N0)?(?:_(?P<limit>min|max))?")


@dataclass(frozen=True)
class Solution:
    """Quantities by symbol, as `solution["M2"]`. None is NaN: what is not known is absent."""

    assumption: str
    quantities: Mapping[str, float]
    not_estimable: tuple[str, ...] = ()
    """Rates that the method gives as a rule, but that an empty return leaves open."""

    def __getitem__(self, name: str) -> float:
        if name in self.not_estimable:
            raise KeyError(f"{name} is not estimable, because a return is empty.")
        if name not in self.quantities:
            raise KeyError(unknown_name("quantity", name, self.quantities))
        return self.quantities[name]

    def __contains__(self, name: str) -> bool:
        return name in self.quantities

    def to_frame(self) -> pd.DataFrame:
        """Rows of `quantity`, `value`, `meaning` and `assumption`."""
        import pandas as pd

        names = [*self.quantities, *self.not_estimable]
        return pd.DataFrame(
            {
                "quantity": names,
                "value": pd.array([self.quantities.get(name) for name in names], dtype="Float64"),
                "meaning": [meaning(name) if name in self else "not estimable" for name in names],
                "assumption": self.assumption,
            }
        )


def meaning(quantity: str) -> str:
    """A symbol in words."""
    parts = _SYMBOL.fullmatch(quantity)
    assert parts
    letters = parts["name"].rstrip("0123456789")
    words = _MEANINGS.get(parts["name"]) or _MEANINGS[letters]
    limit = {"min": "lower limit: ", "max": "upper limit: ", None: ""}[parts["limit"]]
    share = ", per smolt" if parts["share"] else ""
    return limit + words.format(parts["name"].removeprefix(letters) or 1) + share


def first_mortality(smolts: float, alive: float, months: Months) -> float:
    """M1, from the fish alive at the first return."""
    if alive > smolts * (1 + ROUND_OFF):
        raise InputError(
            f"the assumption puts {figure(alive)} fish alive at the first return, but there can be "
            f"at most the {figure(smolts)} smolts (s1 <= 1). It does not suit this cohort."
        )
    return max(math.log(smolts / alive), 0.0) / months.first


def describe(
    smolts: float,
    months: Months,
    first_rate: float | None,
    maturities: Sequence[float],
    years: Sequence[SeaYear | None],
) -> dict[str, float]:
    """All that follows from M1, the maturities and the years at sea, as far as they are known."""
    ages = len(years) + 1
    found: dict[str, float | None] = {
        symbol("m", number, ages): maturity for number, maturity in enumerate(maturities, start=1)
    }
    known = {number: year for number, year in enumerate(years, start=1) if year}
    found["M1"] = first_rate
    found |= {f"M{number + 1}": year.natural for number, year in known.items()}
    found |= {symbol("F", number, ages): year.fishing for number, year in known.items()}
    found |= {symbol("u", number, ages): year.exploitation for number, year in known.items()}
    found["s1"] = None if first_rate is None else math.exp(-first_rate * months.first)
    found |= {f"s{number + 1}": year.survival(months) for number, year in known.items()}
    found |= {f"N{number}": year.opening for number, year in known.items()}
    found |= {symbol("Nr", number, ages): year.recruits(months) for number, year in known.items()}
    found |= {f"Z{number + 1}": year.total for number, year in known.items()}
    if first_rate is not None and len(known) == len(years):
        found |= _whole_life(smolts, months, first_rate, list(known.values()))
    return {name: value for name, value in found.items() if value is not None}


def _whole_life(
    smolts: float, months: Months, first_rate: float, years: Sequence[SeaYear]
) -> dict[str, float]:
    early = first_rate * months.first
    sea_life = months.to_return(len(years) + 1)
    decline = early + sum(year.total for year in years) * months.year
    found = {"ZT": decline / sea_life}
    natural = [year.natural for year in years if year.natural is not None]
    if natural:
        found["MT"] = (early + sum(natural) * months.year) / sea_life
    if len(years) == 1:
        if natural:
            found["Mr"] = (early + natural[0] * months.unfished) / (months.first + months.unfished)
        found["s1s2"] = math.exp(-decline)
        found["N1/N0"] = years[0].opening / smolts
        found["Nr/N0"] = years[0].recruits(months) / smolts
    return found


def complete(
    smolts: float, returns: Sequence[float], months: Months, years: Sequence[SeaYear]
) -> dict[str, float]:
    """`describe`, for an estimator that has found every year and so implies the rest."""
    alive = [fish + year.opening for fish, year in zip(returns, years, strict=False)]
    maturities = [fish / total for fish, total in zip(returns, alive, strict=False)]
    return describe(smolts, months, first_mortality(smolts, alive[0], months), maturities, years)
