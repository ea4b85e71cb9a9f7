"""The signals section of a site file."""

from typing import Literal

from pydantic import Field

from crossbuck.site.fields import Name, Settings
from crossbuck.vital.names import Side


class Signal(Settings):
    """A signal for train drivers."""

    type: Literal["home", "distant", "repeater"] = "home"
    """Trains stop at a home. A repeater copies it; a distant shows caution until it clears."""
    track: int = 1
    """The track that it applies to."""
    side: Side
    """The side of the road that it stands on, facing trains from that side."""
    distance_m: float = Field(gt=0, le=20_000)
    """From the middle of the road."""
    sighting_m: float = Field(300, ge=10, le=2000)
    """How far before it a driver can read it."""
    station: Name = "train-warning"
    """The station that it is wired to."""
    lever: int | None = None
    """At a site with a lever frame, the lever that must be pulled for it."""
    proved: bool = False
    """Each of its relays is read back by an input, so that a welded or dead one is found."""
