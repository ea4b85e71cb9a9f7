"""How long five trains shut the road at `half-barrier`, against closing at the strike-in.

All of it is simulated time, so the figures are the same on any computer.
"""

from statistics import mean

from crossbuck.files.columns import table
from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck_simulator.report import Report
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.soak import play_out
from crossbuck_simulator.virtual import Simulation

TRAINS = ((100, 100), (80, 150), (60, 200), (40, 400), (25, 300))
"""Speed in km/h, and length in metres."""


def half_barrier(close: str = "last-safe-moment", more_points: bool = False) -> Site:
    data = load_site("half-barrier").model_dump()
    data["timing"]["close"] = close
    if more_points:
        for at_m in range(820, 339, -80):
            data["sensors"][f"west-{at_m}"] = data["sensors"]["west-strike-in"] | {"at_m": -at_m}
    return Site.model_validate(data)


def passage(
    site: Site, speed_kmh: float, length_m: float, dash_at_m: float | None = None
) -> Report:
    """One train. From `dash_at_m` it accelerates as hard as it can, up to line speed."""
    moves = [] if dash_at_m is None else [{"at_m": dash_at_m, "speed_kmh": site.line.speed_kmh}]
    train = {"id": "a", "speed_kmh": speed_kmh, "length_m": length_m, "moves": moves}
    scenario = Scenario.model_validate({"site": site.name, "duration_s": 900, "trains": [train]})
    return play_out(Simulation(site, scenario, every_message=False), scenario.duration_s)


def shut_s(site: Site) -> list[float]:
    return [passage(site, *train).road_closed_s for train in TRAINS]


def least_warning_s(site: Site) -> float:
    """The worst that any of the trains gets by accelerating from just before any sensor."""
    points_m = [sensor.at_m - 3 for sensor in site.sensors.values() if sensor.at_m < -100]
    runs = [passage(site, *train, at_m) for train in TRAINS for at_m in points_m]
    return min(report.passages[0].warning_s for report in runs)


def main() -> None:
    sites = {
        "at the strike-in": half_barrier("strike-in"),
        "last safe moment": half_barrier(),
        "the same, a point every 80 m": half_barrier(more_points=True),
    }
    times = {name: shut_s(site) for name, site in sites.items()}
    baseline_s = mean(times["at the strike-in"])
    rows = [
        (
            name,
            *(f"{s:.1f}" for s in (*times[name], mean(times[name]))),
            f"{mean(times[name]) / baseline_s:.2f}",
            f"{least_warning_s(site):.1f}",
        )
        for name, site in sites.items()
    ]
    speeds = (f"{speed_kmh} km/h" for speed_kmh, _ in TRAINS)
    print(table(("Closing", *speeds, "Mean s", "Ratio", "Least warning s"), rows))


if __name__ == "__main__":
    main()
