"""A detector's plan, from a site."""

from typing import assert_never

from crossbuck.site import layout
from crossbuck.site.line import Line
from crossbuck.site.model import Site
from crossbuck.site.sensors.axle_counter import AxleCounter
from crossbuck.site.sensors.beam import Beam
from crossbuck.site.sensors.geophones import Geophones
from crossbuck.site.sensors.markers import Markers
from crossbuck.site.sensors.pins import head_pins
from crossbuck.vital.names import Side, opposite
from crossbuck_detector.vital.axles import AxlePlan
from crossbuck_detector.vital.beams import BeamPairPlan, SingleBeamPlan
from crossbuck_detector.vital.counter import SensorPlan
from crossbuck_detector.vital.geophones import GeophonePlan
from crossbuck_detector.vital.logic import Detector, DetectorPlan


def make_logic(site: Site, station: str, stored: bytes | None = None) -> Detector:
    return Detector(make_plan(site, station), stored)


def make_plan(site: Site, station: str) -> DetectorPlan:
    names = (name for name, sensor in site.sensors.items() if sensor.station == station)
    return DetectorPlan(tuple(_sensor(site, name) for name in names))


def _sensor(site: Site, name: str) -> SensorPlan:
    sensor, standing_s = site.sensors[name], site.timing.standing_s
    heading = opposite(site.tracks[sensor.track].trains_from[0])
    match sensor:
        case AxleCounter() | Markers():
            return axle_plan(name, sensor, standing_s, site.line)
        case Geophones():
            return geophone_plan(name, sensor, heading)
        case Beam() if not sensor.tells_direction:
            return single_beam_plan(name, sensor, heading)
        case Beam():
            # At a strike-in, only the coordinator knows if a slow passage could cancel a train.
            is_strike_in = name in layout.strike_ins(site)
            walking_m_s = 0 if is_strike_in else site.line.walking_m_s
            sole_guard = is_strike_in and not site.signals
            return beam_pair_plan(name, sensor, standing_s, sole_guard, walking_m_s)
    assert_never(sensor)


def axle_plan(
    name: str, sensor: AxleCounter | Markers, standing_s: float, line: Line | None = None
) -> AxlePlan:
    return AxlePlan(
        name,
        head_pins(name, sensor),
        sensor.spacing_m,
        sensor.debounce_s,
        standing_s,
        has_one_chance=not sensor.counts_axles,
        outwards="west" if sensor.at_m < 0 else "east",
        line=line.plan if line else None,
    )


def beam_pair_plan(
    name: str, sensor: Beam, standing_s: float, sole_guard: bool, walking_m_s: float = 0
) -> BeamPairPlan:
    figures = sensor.spacing_m, sensor.debounce_s, sensor.gap_s, standing_s
    return BeamPairPlan(name, head_pins(name, sensor), *figures, sole_guard, walking_m_s)


def single_beam_plan(name: str, sensor: Beam, heading: Side) -> SingleBeamPlan:
    return SingleBeamPlan(name, head_pins(name, sensor), sensor.debounce_s, sensor.gap_s, heading)


def geophone_plan(name: str, sensor: Geophones, heading: Side) -> GeophonePlan:
    figures = sensor.threshold_mm_s, sensor.confirm_s, sensor.gap_s
    return GeophonePlan(name, head_pins(name, sensor), *figures, heading)
