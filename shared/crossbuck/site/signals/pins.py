"""The pins of the signals."""

from collections.abc import Iterator

from crossbuck.site.model import Site
from crossbuck.site.pin import Pin, read_back
from crossbuck.site.signals.keys import Signal


def of_site(site: Site) -> Iterator[Pin]:
    for name, signal in site.signals.items():
        relays = list(_relays(name, signal))
        yield from relays
        yield from map(read_back, relays if signal.proved else ())


def _relays(name: str, signal: Signal) -> Iterator[Pin]:
    if signal.type == "distant":
        yield Pin(f"{name}.proceed", signal.station, "out", "1 shows proceed; 0 shows caution")
        return
    for aspect in ("proceed", "caution"):
        meaning = f"1 shows {aspect}; with both of its pins at 0 the signal shows stop"
        if signal.proved and aspect == "caution":
            meaning = "1 shows caution, unless proceed is 1 too; with both at 0 it shows stop"
        yield Pin(f"{name}.{aspect}", signal.station, "out", meaning)
