"""The sensors section of a site file."""

from typing import Annotated

from pydantic import Field

from crossbuck.site.sensors.axle_counter import AxleCounter
from crossbuck.site.sensors.beam import Beam
from crossbuck.site.sensors.geophones import Geophones
from crossbuck.site.sensors.markers import Markers

Sensor = Annotated[Beam | AxleCounter | Markers | Geophones, Field(discriminator="type")]
