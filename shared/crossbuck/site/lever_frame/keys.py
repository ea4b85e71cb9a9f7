"""The lever frame section of a site file: its locking sheet, and the track that it works."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

from pydantic import Field, PrivateAttr

from crossbuck.site.fields import Name, Settings
from crossbuck.vital.names import Side

if TYPE_CHECKING:
    from crossbuck.vital.locking_sheet import Lever, Sheet

Metres = Annotated[float, Field(ge=-20_000, le=20_000)]


class Stretch(Settings):
    """A length of one line."""

    from_m: Metres
    """Its west end."""
    to_m: Metres
    """Its east end."""


class Circuit(Stretch):
    """A track circuit."""

    line: Name = "1"
    """A track's number, or a siding's name."""


class Place(Settings):
    """A place on one line."""

    line: Name = "1"
    """A track's number, or a siding's name."""
    at_m: Metres
    """Metres from the middle of the road: negative to the west, positive to the east."""


class Post(Place):
    """A signal or a stop board."""

    trains_from: Side
    """It faces trains from this side."""


class Points(Settings):
    """A connection between two lines. Trains take it while its lever is reversed."""

    west: Place
    """Where its west end leaves a line."""
    east: Place
    """Where its east end joins another."""


class LeverFrame(Settings):
    """A signal box. Its routes follow from where its signals and points stand."""

    sheet: str = Field(min_length=1, max_length=100_000)
    """The locking sheet: a CSV file beside the site file, or its rows written here."""
    sidings: dict[Name, Stretch] = Field({}, max_length=50)
    """By name. Each has a buffer stop at both ends."""
    points: dict[int, Points] = Field({}, max_length=200)
    """By lever."""
    signals: dict[int, Post] = Field({}, max_length=200)
    """By lever, those that do not protect the road. The others are the site's own `signals`."""
    stop_boards: tuple[Post, ...] = Field((), max_length=200)
    """No route goes past one."""
    circuits: dict[Name, Circuit] = Field({}, max_length=200)
    """By name. They show that a train has passed."""
    debounce_s: float = Field(0.01, ge=0.001, le=0.1)
    """A lever has begun to move once its reed switch has been open for this long."""
    bounce_s: float = Field(0.02, ge=0.001, le=0.5)
    """Its stroke has ended once a reed switch has been closed for longer than this."""
    pulse_s: float = Field(0.05, ge=0.01, le=0.5)
    """How long a point motor's coil is on."""
    rest_s: float = Field(2, ge=0.5, le=60)
    """How long the motor rests after each pulse."""
    route_release_s: float = Field(120, ge=10, le=3600)
    """A route that no train has used stays locked this long after its signal is put back."""
    proved: bool = False
    """The relay of each of its own signals is read back, so that a welded or dead one is found."""
    _locking: "Sheet | None" = PrivateAttr(None)

    @property
    def locking(self) -> "Sheet":
        assert self._locking, "load_site reads the sheet"
        return self._locking

    @property
    def levers(self) -> Mapping[int, "Lever"]:
        return self.locking.levers

    def with_locking(self, locking: "Sheet", text: str) -> "LeverFrame":
        """`text` takes the place of a file's name, so that the fingerprint covers the locking."""
        frame = self.model_copy(update={"sheet": text})
        frame._locking = locking
        return frame

    def motors(self, lever: int) -> dict[str, Place]:
        """An end that is also the end of its siding has no blades."""
        points, found = self.points[lever], {}
        for side, end in (("west", points.west), ("east", points.east)):
            siding = self.sidings.get(end.line)
            if not siding or siding.from_m < end.at_m < siding.to_m:
                found[f"points-{lever}-{side}"] = end
        return found
