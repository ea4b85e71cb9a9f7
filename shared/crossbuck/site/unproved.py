"""The outputs that a site does not read back, and the key that would prove each."""

from collections.abc import Iterator
from typing import NamedTuple

from crossbuck.site import wiring
from crossbuck.site.model import Site


class Unproved(NamedTuple):
    key: str
    """To be set to `true`."""
    outputs: tuple[str, ...]


def unproved(site: Site) -> list[Unproved]:
    """Found by setting each key, so that this cannot drift from the wiring."""
    proved = {"proved": True}
    changes: dict[str, dict[str, object]] = {
        f"signals.{name}.proved": {"signals": {name: signal.model_copy(update=proved)}}
        for name, signal in site.signals.items()
    }
    for key, section in site:
        if hasattr(section, "proved"):
            changes[f"{key}.proved"] = {key: section.model_copy(update=proved)}
    already = set(_read_back(site))
    found = []
    for key, change in changes.items():
        gained = (o for o in _read_back(site.model_copy(update=change)) if o not in already)
        found.append(Unproved(key, tuple(gained)))
    return [each for each in found if each.outputs]


def notes(site: Site) -> Iterator[str]:
    found = unproved(site)
    if found:
        lines = (f"  {each.key}: true  reads back {', '.join(each.outputs)}" for each in found)
        heading = "A welded or dead relay can go unnoticed until its output is read back:"
        yield "\n".join([heading, *lines])


def _read_back(site: Site) -> list[str]:
    return [pin.reads_back for pin in wiring.pins(site) if pin.reads_back]
