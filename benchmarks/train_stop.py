"""Where a train stop leaves sleeping drivers, over every speed, brake and odometer that it allows.

It runs in simulated time, so the figures are the same on any computer. Exits 1 on any miss.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import NamedTuple

from crossbuck.files.columns import table
from crossbuck.site.load import load_site
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.virtual import Simulation

SITE = "train-stop"
SLOWEST_KMH = 20
BRAKING = (0.8, 1, 1.2)
ODOMETER_ERRORS = (-0.02, 0.02)
STALLED = [{"at_s": 0}]
HEALTHY = "Healthy and clear"
CASES: dict[str, dict[str, object]] = {
    "A stalled car": {"obstacles": STALLED},
    "The same, with 30 % of frames lost": {
        "obstacles": STALLED,
        "faults": [{"at_s": 0, "kind": "loss", "target": "radio", "rate": 0.3}],
    },
    "A dead transmitter": {
        "faults": [{"at_s": 0, "for_s": 3600, "kind": "restart", "target": "radio-signal.module"}]
    },
    HEALTHY: {},
}


class Run(NamedTuple):
    short_m: float | None
    is_right: bool


def run(case: str, speed_kmh: int, braking: float, error: float, seed: int) -> Run:
    site = load_site(SITE)
    train = {"id": "a", "at_s": 1, "speed_kmh": speed_kmh, "length_m": 100, "driver": "asleep"}
    train |= {"braking": braking, "odometer_error": error}
    for_s = 6000 / speed_kmh if case == HEALTHY else 3800 / speed_kmh + 50
    plan = {"site": SITE, "duration_s": for_s, "seed": seed, "trains": [train]}
    scenario = Scenario.model_validate(plan | CASES[case])
    simulation = Simulation(site, scenario, every_message=False)
    simulation.run(scenario.duration_s)
    standing = [each for each in simulation.world.railway.trains if not each.speed_m_s]
    short_m = standing[0].home_m - standing[0].front_m if standing else None
    report = simulation.play.finish()
    assert site.train_stop
    if case == HEALTHY:
        is_right = [passage.was_slowed for passage in report.passages] == [False]
    else:
        is_right = site.train_stop.nearest_m <= (short_m or 0) <= site.train_stop.farthest_m
    return Run(short_m, is_right and not report.violations)


def _row(case: str, runs: list[Run]) -> tuple[object, ...]:
    stops_m = [each.short_m for each in runs if each.short_m is not None]
    spread = f"{min(stops_m):.0f} to {max(stops_m):.0f} m" if stops_m else ""
    return case, len(runs), sum(each.is_right for each in runs), spread


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every-kmh", type=int, default=5)
    fastest_kmh = int(load_site(SITE).line.speed_kmh)
    speeds_kmh = range(fastest_kmh, SLOWEST_KMH - 1, -parser.parse_args().every_kmh)
    trains = list(product(speeds_kmh, BRAKING, ODOMETER_ERRORS))
    with ProcessPoolExecutor() as pool:
        jobs = {
            case: [pool.submit(run, case, *train, seed) for seed, train in enumerate(trains)]
            for case in CASES
        }
        runs = {case: [job.result() for job in each] for case, each in jobs.items()}
    heading = ("Case", "Trains", "In the band, or not slowed", "Stopped short by")
    print(table(heading, [_row(case, each) for case, each in runs.items()]))
    sys.exit(not all(each.is_right for case in CASES for each in runs[case]))


if __name__ == "__main__":
    main()
