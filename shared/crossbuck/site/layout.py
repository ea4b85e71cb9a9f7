"""Where things stand along each track.

    strike-in          berth  home            island            home  berth          strike-in
  ------o----------------o-----|-----------o--=road=--o-----------|-----o----------------o------
        '--------- the west approach ------'          '------ the east approach ---------'

Sensors divide a track into sections. The one over the road is the island.
"""

from dataclasses import dataclass

from crossbuck.site.model import Site
from crossbuck.site.signals.keys import Signal
from crossbuck.vital.names import Side


@dataclass(frozen=True)
class Approach:
    """One side of one track."""

    track: int
    side: Side
    sensors: tuple[str, ...]
    """From the strike-in to the island."""
    signals: dict[str, Signal]
    """From the farthest to the nearest."""

    @property
    def name(self) -> str:
        return approach_name(self.track, self.side)

    @property
    def home(self) -> Signal | None:
        return next((s for s in self.signals.values() if s.type == "home"), None)

    @property
    def first_sight_m(self) -> float:
        """How far from the road a driver first reads one of its signals."""
        return max(s.distance_m + s.sighting_m for s in self.signals.values())


def approach_name(track: int | str, side: Side) -> str:
    return f"{track}-{side}"


def sensors_along(site: Site, track: int) -> list[str]:
    """A track's sensors from west to east."""
    names = [name for name, sensor in site.sensors.items() if sensor.track == track]
    return sorted(names, key=lambda name: site.sensors[name].at_m)


def approach(site: Site, track: int, side: Side) -> Approach:
    along = sensors_along(site, track)
    if side == "west":
        sensors = [name for name in along if site.sensors[name].at_m < 0]
    else:
        sensors = [name for name in reversed(along) if site.sensors[name].at_m >= 0]
    signals = [(n, s) for n, s in site.signals.items() if (s.track, s.side) == (track, side)]
    signals.sort(key=lambda item: -item[1].distance_m)
    return Approach(track, side, tuple(sensors), dict(signals))


def approaches(site: Site) -> list[Approach]:
    """Every approach that trains come by."""
    return [
        approach(site, number, side)
        for number, track in site.tracks.items()
        for side in dict.fromkeys(track.trains_from)
    ]


def strike_ins(site: Site) -> set[str]:
    return {way.sensors[0] for way in approaches(site) if way.sensors}
