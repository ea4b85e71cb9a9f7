"""What lost frames cost each radio site, against the same site on wires.

The real bridges and drivers run on emulated modules in simulated time, so the figures are the same
on any computer. A train comes every ten minutes, and the road closes as soon as it is heard of.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from statistics import median

from crossbuck.files.columns import table
from crossbuck.site.load import load_site
from crossbuck_simulator.report import Report
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.virtual import simulate

SITES = ("zigbee-chain", "lora-camera")
LOSSES = (0, 0.1, 0.3, 0.5)
RUN_S = 7200
TRAIN_EVERY_S = 600
DAY_S = 86_400


@dataclass
class Run:
    delays_s: list[float]
    """From entering to the first light, for each train that found the road open."""
    needless: int
    shut_s: float
    violations: int


def run(name: str, loss: float | None, seed: int) -> Run:
    """With no `loss`, every station is on one broker."""
    site = load_site(name)
    timing = site.timing.model_copy(update={"close": "strike-in"})
    radio = None if loss is None else site.radio
    site = site.model_copy(update={"timing": timing, "radio": radio})
    trains = [
        {"id": f"t{at_s}", "at_s": at_s, "speed_kmh": site.line.speed_kmh, "length_m": 100}
        for at_s in range(60, RUN_S, TRAIN_EVERY_S)
    ]
    faults = [{"at_s": 0, "kind": "loss", "target": "radio", "rate": loss}] if loss else []
    plan = {"site": name, "duration_s": RUN_S, "seed": seed, "trains": trains, "faults": faults}
    return _read(simulate(site, Scenario.model_validate(plan)))


def _read(report: Report) -> Run:
    found = Run([], 0, report.road_closed_s, len(report.violations))
    is_open, coming, entered_s = True, 0, None
    for event in report.events:
        if event.state == "approaching":
            coming, entered_s = coming + 1, event.t_s if is_open else None
        elif event.state == "clear":
            coming -= 1
        elif event.what == "road":
            is_open = event.state == "open"
            if not is_open and entered_s is not None:
                found.delays_s.append(event.t_s - entered_s)
                entered_s = None
            found.needless += not is_open and not coming
    return found


def _row(name: str, loss: float, runs: list[Run], wired: Run) -> tuple[object, ...]:
    # On wires the light follows the detection by a few milliseconds, which dates the detection.
    delays_s = [s - median(wired.delays_s) for each in runs for s in each.delays_s]
    days = len(runs) * RUN_S / DAY_S
    return (
        name,
        f"{loss:.0%}",
        f"{24 * days:g}",
        f"{median(delays_s):.1f} / {max(delays_s):.1f}" if delays_s else "never open",
        f"{sum(each.needless for each in runs) / days:.1f}",
        f"{sum(each.shut_s for each in runs) / len(runs) / wired.shut_s:.2f}",
        sum(each.violations for each in runs),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, default=1, help="simulated at 10 percent loss (1)")
    long_runs = max(1, round(parser.parse_args().days * DAY_S / RUN_S))
    with ProcessPoolExecutor() as pool:
        wired = {name: pool.submit(run, name, None, 0) for name in SITES}
        jobs = {
            (name, loss): [
                pool.submit(run, name, loss, seed)
                for seed in range(long_runs if loss == 0.1 else 2)
            ]
            for name in SITES
            for loss in LOSSES
        }
        rows = [
            _row(name, loss, [job.result() for job in runs], wired[name].result())
            for (name, loss), runs in jobs.items()
        ]
    figures = ("Delay s, median / worst", "Needless closures a day", "Road shut, to wired")
    print(table(("Site", "Loss", "Hours", *figures, "Violations"), rows))


if __name__ == "__main__":
    main()
