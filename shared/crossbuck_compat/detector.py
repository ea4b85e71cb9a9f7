"""The detector as it was released: it took a site, and each counter a sensor."""

from crossbuck.site.model import Site
from crossbuck.site.sensors.axle_counter import AxleCounter
from crossbuck.site.sensors.beam import Beam
from crossbuck.site.sensors.geophones import Geophones
from crossbuck.site.sensors.markers import Markers
from crossbuck.vital.names import Side
from crossbuck_detector import plan
from crossbuck_detector.vital import axles, beams, geophones, logic


class Detector(logic.Detector):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        super().__init__(plan.make_plan(site, station), stored)


class AxleCount(axles.AxleCount):
    def __init__(self, sensor: AxleCounter | Markers, standing_s: float) -> None:
        super().__init__(plan.axle_plan("sensor", sensor, standing_s))
        self.spacing_m, self.standing_s = sensor.spacing_m, standing_s


class BeamPair(beams.BeamPair):
    def __init__(self, sensor: Beam, standing_s: float, sole_guard: bool) -> None:
        super().__init__(plan.beam_pair_plan("sensor", sensor, standing_s, sole_guard))
        self.gap_s, self.standing_s, self.sole_guard = sensor.gap_s, standing_s, sole_guard


class SingleBeam(beams.SingleBeam):
    def __init__(self, sensor: Beam, heading: Side) -> None:
        super().__init__(plan.single_beam_plan("sensor", sensor, heading))
        self.gap_s, self.heading = sensor.gap_s, heading


class GeophoneCounter(geophones.GeophoneCounter):
    def __init__(self, sensor: Geophones, heading: Side) -> None:
        super().__init__(plan.geophone_plan("sensor", sensor, heading))
        self.sensor, self.heading = sensor, heading
