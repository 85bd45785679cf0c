"""An evening's update beside iterative-ensemble-smoother's, on the same ensemble.

    python benchmarks/filter_speed.py

It checks that both move the members alike, and prints our time over the library's.
"""

import timeit

import numpy as np
from iterative_ensemble_smoother import ESMDA

from aafms.estimators.kalman.rule import Kalman
from aafms.estimators.kalman.settings import SETTINGS
from aafms.estimators.kalman.sums import take_sums
from aafms.estimators.kalman.update import kalman_update
from aafms.policies.tracking import Tracking
from aafms.studies.synthetic import calibration_for, play_season
from aafms.world.catalogue import find_scenario
from aafms.world.synthetic import draw_season


def main() -> None:
    scenario = find_scenario("baseline")
    calibration = calibration_for(scenario)
    day = round(calibration.timing.mean_day.mean)
    drawn = draw_season(scenario.settings, 1, 0)
    seen = play_season(drawn, calibration, {}, Tracking(), [day])[1].evenings[day].seen
    outlook = Kalman().outlook(seen, calibration)
    members, sums = outlook.members, take_sums(outlook.reported, outlook.members)
    predicted = np.log(sums.predicted + sums.floor[:, None])
    observed = np.log(sums.observed + sums.floor)
    error_sd = np.full(len(observed), SETTINGS.report_log_sd)
    noise = members.curves.noise[: len(observed)].astype(float)
    days_to_come = members.curves.daily[:-1, day:] * members.amount[:-1, None]

    def ours(wanted):
        return kalman_update(predicted, observed, error_sd, noise).moved(wanted)

    def theirs(wanted):
        smoother = ESMDA(error_sd**2, observed, alpha=1, seed=0)
        smoother.prepare_assimilation(
            Y=predicted, truncation=1.0, observation_perturbations=error_sd[:, None] * noise
        )
        return smoother.assimilate_batch(X=wanted)

    def seconds(update, wanted):
        return min(timeit.repeat(lambda: update(wanted), number=20, repeat=7))

    print(f"{SETTINGS.members} members and {len(observed)} sums\n")
    print("| Figures moved | Our time over the library's | Largest difference |\n|---|--:|--:|")
    for name, fish in (("Each district's rest", sums.rest), ("Every day's", days_to_come)):
        wanted = np.log(fish.reshape(-1, SETTINGS.members) + 1)
        ratio = seconds(ours, wanted) / seconds(theirs, wanted)
        print(f"| {name} | {ratio:.2f} | {np.abs(ours(wanted) - theirs(wanted)).max():.0e} |")


if __name__ == "__main__":
    main()
