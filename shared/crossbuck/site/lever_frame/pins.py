"""The pins of a lever frame."""

from collections.abc import Iterator

from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin, read_back
from crossbuck.vital.names import LEVER_FRAME, LIES, Lie

ROUTE_CLEAR = "frame.route-clear"
BUZZER = "frame.buzzer"


def reed(lever: int, end: Lie) -> str:
    return f"lever-{lever}.{end}"


def lock_coil(lever: int) -> str:
    return f"lever-{lever}.free"


def lamp(lever: int) -> str:
    return f"lever-{lever}.green"


def signal(lever: int) -> str:
    return f"signal-{lever}.proceed"


def throw(motor: str, to: Lie) -> str:
    return f"{motor}.throw-{to}"


def detection(motor: str, lie: Lie) -> str:
    return f"{motor}.{lie}"


def circuit(name: str) -> str:
    return f"circuit-{name}.clear"


def pins(frame: LeverFrame) -> Iterator[Pin]:
    for lever in frame.levers:
        for end in LIES:
            yield Pin(reed(lever, end), LEVER_FRAME, "in", f"1 while lever {lever} is fully {end}")
        yield Pin(lock_coil(lever), LEVER_FRAME, "out", f"1 frees lever {lever}; at 0 it is locked")
        meaning = f"1 shows green at lever {lever}; 0 shows red"
        yield Pin(lamp(lever), LEVER_FRAME, "out", meaning)
    for lever in frame.signals:
        relay = Pin(signal(lever), LEVER_FRAME, "out", "1 shows proceed; 0 shows stop")
        yield from (relay, read_back(relay)) if frame.proved else (relay,)
    for motor in (motor for lever in frame.points for motor in frame.motors(lever)):
        for lie in LIES:
            meaning = f"a pulse of 1 throws the blades {lie}"
            yield Pin(throw(motor, lie), LEVER_FRAME, "out", meaning, pulse_s=frame.pulse_s)
            yield Pin(detection(motor, lie), LEVER_FRAME, "in", f"1 while the blades lie {lie}")
    for name in frame.circuits:
        yield Pin(circuit(name), LEVER_FRAME, "in", "1 while nothing stands on this track circuit")
    yield Pin(ROUTE_CLEAR, LEVER_FRAME, "out", "1 lights the display while a signal shows proceed")
    yield Pin(BUZZER, LEVER_FRAME, "out", "1 sounds the buzzer")


def of_site(site: Site) -> Iterator[Pin]:
    return pins(site.lever_frame) if site.lever_frame else iter(())
