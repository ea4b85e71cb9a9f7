"""What one frame carries: the states of one node's stations, for another node."""

from collections.abc import Mapping
from typing import NamedTuple

from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.site.radio.bits import Reader, Writer
from crossbuck.site.radio.packing import Packer
from crossbuck.vital.messages import State

BOOT_BITS = 31


class Item(NamedTuple):
    state: State
    behind: int | None
    """It was said after the frame that is this many before the echoed one. None proves nothing."""
    boot: int = 0
    seq: int = 0
    """With `boot`, sent only for a detector, whose counts mean nothing without them."""


class Payload:
    def __init__(self, site: Site, origin: str, destination: str) -> None:
        listeners = links.stations_at(site, destination)
        wanted = {peer for name in listeners for peer in links.heard_by(site, name)}
        names = sorted(wanted.intersection(links.stations_at(site, origin)))
        self.packers = {name: Packer(site, name) for name in names}

    def write(self, out: Writer, items: Mapping[str, Item]) -> None:
        for name, packer in self.packers.items():
            out.flag(item := items.get(name))
            if item:
                out.number_or_none(item.behind)
                if packer.role == "detector":
                    out.bits(item.boot, BOOT_BITS)
                    out.number(item.seq)
                packer.write(out, item.state)

    def read(self, data: Reader) -> dict[str, Item]:
        items = {}
        for name, packer in self.packers.items():
            if data.flag():
                behind = data.number_or_none()
                life = (data.bits(BOOT_BITS), data.number()) if packer.role == "detector" else ()
                items[name] = Item(packer.read(data), behind, *life)
        return items
