"""The pins of radio modules. Only an E32 has any."""

from collections.abc import Iterator

from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.radio.keys import E32


def of_site(site: Site) -> Iterator[Pin]:
    for node in site.nodes if isinstance(site.radio, E32) else ():
        for name in ("m0", "m1"):
            meaning = f"the E32's {name.upper()}: 1 only to configure it"
            yield Pin(f"{node}.{name}", node, "out", meaning)
        yield Pin(f"{node}.aux", node, "in", "the E32's AUX, which may be left unwired")
