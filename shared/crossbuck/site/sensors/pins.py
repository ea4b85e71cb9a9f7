"""The pins of the sensors."""

from collections.abc import Iterator

from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.sensors.base import BaseSensor


def head_pins(name: str, sensor: BaseSensor) -> tuple[str, ...]:
    """A sensor's inputs, from west to east."""
    reading = "mm-s" if sensor.is_analogue else "clear"
    if sensor.head_count == 1:
        return (f"{name}.{reading}",)
    return f"{name}.west-{reading}", f"{name}.east-{reading}"


def of_site(site: Site) -> Iterator[Pin]:
    for name, sensor in site.sensors.items():
        for pin in head_pins(name, sensor):
            yield Pin(pin, sensor.station, "in", sensor.meaning, analogue=sensor.is_analogue)
