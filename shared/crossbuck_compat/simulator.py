"""Released names of the simulator that it no longer needs."""

from crossbuck.site.sensors.keys import Sensor
from crossbuck_simulator.sensor_kinds import kind_of


def reach_m(sensor: Sensor) -> float:
    return kind_of(sensor).reach_m
