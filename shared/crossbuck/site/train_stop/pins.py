"""The pins of a train stop, on the engine."""

from collections.abc import Iterator

from crossbuck.site.model import Site
from crossbuck.site.pin import Pin, read_back
from crossbuck.site.train_stop.keys import TAG_M, TrainStop

ODOMETER = ("odometer-a", "odometer-b")
TAG = "tag"
RESTART = "restart"
BRAKE_OFF = "brake-off"
CLEAR_LAMP = "clear-lamp"


def power(step: int) -> str:
    return f"power-{step}"


def pins(cab: str, stop: TrainStop, line_speed_m_s: float) -> Iterator[Pin]:
    edge_s = stop.odometer_m / line_speed_m_s
    for name in ODOMETER:
        meaning = f"one channel of a quadrature odometer, with an edge every {stop.odometer_m:g} m"
        yield Pin(f"{cab}.{name}", cab, "in", meaning, shortest_s=edge_s)
    meaning = "the number of the marker's tag under the reader, or 0"
    yield Pin(f"{cab}.{TAG}", cab, "in", meaning, analogue=True, shortest_s=TAG_M / line_speed_m_s)
    yield Pin(f"{cab}.{RESTART}", cab, "in", "1 while the driver presses the restart button")
    relays = [
        Pin(f"{cab}.{power(step)}", cab, "out", f"1 allows the motors {volts:g} V")
        for step, volts in enumerate(reversed(stop.power_steps_v), 1)
    ]
    meaning = "1 holds the brake off; at 0 it is fully on"
    relays.append(Pin(f"{cab}.{BRAKE_OFF}", cab, "out", meaning))
    yield from relays
    yield from map(read_back, relays if stop.proved else ())
    yield Pin(f"{cab}.{CLEAR_LAMP}", cab, "out", "1 tells the driver that the next signal is clear")


def of_site(site: Site) -> Iterator[Pin]:
    if stop := site.train_stop:
        for cab in stop.cabs:
            yield from pins(cab, stop, site.line.speed_m_s)
