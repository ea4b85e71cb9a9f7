"""A detector: one counter for each sensor that is wired to it."""

from crossbuck.logic import Inputs, Logic, Now, Step
from crossbuck.messages import DetectorState
from crossbuck.site import layout
from crossbuck.site.fields import opposite
from crossbuck.site.model import Site
from crossbuck.site.sensors import Beam, Geophones
from crossbuck.site.wiring import head_pins
from crossbuck_detector.axles import AxleCount
from crossbuck_detector.beams import BeamPair, SingleBeam
from crossbuck_detector.counter import Counter
from crossbuck_detector.geophones import GeophoneCounter


def _counter(site: Site, name: str) -> Counter:
    sensor = site.sensors[name]
    heading = opposite(site.tracks[sensor.track].trains_from[0])
    if isinstance(sensor, Geophones):
        return GeophoneCounter(sensor, heading)
    if not isinstance(sensor, Beam):
        return AxleCount(sensor, site.timing.standing_s, site.line)
    if sensor.tells_direction:
        # At a strike-in, only the coordinator knows whether a slow passage could cancel a train.
        is_strike_in = name in layout.strike_ins(site)
        walking_m_s = 0 if is_strike_in else site.line.walking_m_s
        sole_guard = is_strike_in and not site.signals
        return BeamPair(sensor, site.timing.standing_s, sole_guard, walking_m_s)
    return SingleBeam(sensor, heading)


class Detector(Logic):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        sensors = {name: s for name, s in site.sensors.items() if s.station == station}
        self.counters = {name: _counter(site, name) for name in sensors}
        self.wiring = {
            pin: (self.counters[name], head)
            for name, sensor in sensors.items()
            for head, pin in enumerate(head_pins(name, sensor))
        }

    def step(self, now_s: float, inputs: Inputs) -> Step:
        for at_s, pin, value in inputs.readings:
            counter, head = self.wiring[pin]
            counter.read(at_s, head, value)
        now = Now(now_s)
        sensors = {name: counter.state(now) for name, counter in self.counters.items()}
        return Step({}, DetectorState(sensors=sensors), now.next_deadline_s)
