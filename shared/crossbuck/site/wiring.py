"""Every pin of a site. Pins are energised to permit, so a cut wire reads as danger."""

from collections.abc import Iterable

from crossbuck.site.barrier import pins as barrier
from crossbuck.site.lever_frame import pins as lever_frame
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.pins.keys import heartbeat_pin
from crossbuck.site.power import pins as power
from crossbuck.site.radio import pins as radio
from crossbuck.site.sensors import pins as sensors
from crossbuck.site.sensors.pins import head_pins as head_pins
from crossbuck.site.signals import pins as signals
from crossbuck.site.train_stop import pins as train_stop

KINDS = (sensors, barrier, signals, lever_frame, train_stop, radio, power)


def pins(site: Site, station: str | None = None) -> list[Pin]:
    """The pins of one station, or of all."""
    found = [pin for kind in KINDS for pin in kind.of_site(site)]
    meaning = "toggles while the logic runs; a watchdog relay cuts the outputs' power when it stops"
    found += [Pin(heartbeat_pin(name), name, "out", meaning) for name in site.pins.heartbeats]
    return [pin for pin in found if station in (None, pin.station)]


def sensor_pins(site: Site, names: Iterable[str]) -> list[str]:
    return [pin for name in names for pin in head_pins(name, site.sensors[name])]
