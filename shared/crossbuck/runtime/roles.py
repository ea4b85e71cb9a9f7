"""Finding the service that plays a role. Only that one is loaded, so a station carries no more.

The role `train-warning` is played by the package `crossbuck_train_warning`, and so on. There,
`station.assemble` puts it together. One with logic also has `plan` and `control_table`.
"""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType

from crossbuck.files.problems import BadInput
from crossbuck.site.model import MONITOR, POWER, RADIO_BRIDGE, Role, Site
from crossbuck.vital.logic import Logic

MakeLogic = Callable[[Site, str, bytes | None], Logic]
"""Takes the site, the station's name and what it last stored."""


def part_of(role: str, part: str) -> ModuleType:
    return import_module(f"crossbuck_{role.replace('-', '_')}.{part}")


def logic_for(role: Role) -> MakeLogic:
    make_logic: MakeLogic = part_of(role, "plan").make_logic
    return make_logic


def roles(site: Site) -> dict[str, str]:
    """Of everything that can be run there, by name."""
    bridges, watchers = dict.fromkeys(site.nodes, RADIO_BRIDGE), dict.fromkeys(site.power, POWER)
    return {**site.stations, **bridges, **watchers, MONITOR: MONITOR}


def chosen(site: Site, asked: list[str] | None) -> list[str]:
    """Each word is a name or a role. With none, every station and supply is meant."""
    known, names = roles(site), []
    for word in asked or (*site.stations, *site.power):
        found = [word] if word in known else [name for name, role in known.items() if role == word]
        if not found:
            raise BadInput(f"{site.name} has no station {word}. It has: {', '.join(known)}")
        names += found
    return list(dict.fromkeys(names))
