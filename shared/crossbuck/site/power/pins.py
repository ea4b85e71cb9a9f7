"""The pins of the supplies."""

from collections.abc import Iterator

from crossbuck.site.model import Site
from crossbuck.site.pin import Pin


def extras_pin(supply: str) -> str:
    return f"{supply}.extras"


def of_site(site: Site) -> Iterator[Pin]:
    meaning = "1 powers what safety does not need; 0 sheds it"
    return (Pin(extras_pin(name), name, "out", meaning) for name in site.power)
