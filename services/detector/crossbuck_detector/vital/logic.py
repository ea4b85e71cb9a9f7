"""A detector: one counter for each sensor that is wired to it."""

from typing import NamedTuple

from crossbuck.vital.logic import Inputs, Logic, Now, Step
from crossbuck.vital.messages import DetectorState
from crossbuck_detector.vital.counter import SensorPlan


class DetectorPlan(NamedTuple):
    sensors: tuple[SensorPlan, ...]


class Detector(Logic):
    def __init__(self, plan: DetectorPlan, stored: bytes | None = None) -> None:
        self.counters = {sensor.name: sensor.counter() for sensor in plan.sensors}
        self.wiring = {
            pin: (self.counters[sensor.name], head)
            for sensor in plan.sensors
            for head, pin in enumerate(sensor.pins)
        }

    def step(self, now_s: float, inputs: Inputs) -> Step:
        for at_s, pin, value in inputs.readings:
            counter, head = self.wiring[pin]
            counter.read(at_s, head, value)
        now = Now(now_s)
        sensors = {name: counter.state(now) for name, counter in self.counters.items()}
        return Step({}, DetectorState(sensors=sensors), now.next_deadline_s)
