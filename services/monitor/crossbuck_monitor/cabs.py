"""What each train stop tells its driver."""

from typing import Any

from crossbuck.site.model import Site
from crossbuck.vital.messages import CabMode, CabState
from crossbuck_monitor.watch import Moment

Json = dict[str, Any]

MODES: dict[CabMode, str] = {
    "running": "The driver has control.",
    "slowing": "No proceed is heard, so the train stop is stopping the train.",
    "creeping": "The train is held to a low speed until it has passed the signal.",
    "emergency": "The train stop is braking fully.",
    "stopped": "The train is held. Only the driver can restart it.",
}


def plan(site: Site) -> Json | None:
    shown = {"cabs", "markers_m", "nearest_m", "farthest_m", "power_steps_v"}
    return site.train_stop.model_dump(mode="json", include=shown) if site.train_stop else None


def snapshot(moment: Moment) -> Json:
    """Only the cabs that are heard."""
    return {
        name: cab.model_dump(exclude={"role", "alarms"}) | {"doing": MODES[cab.mode]}
        for name in moment.site.cabs
        if (cab := moment.state_of(name, CabState))
    }
