"""No number that comes off the wire can make a station raise."""

import json
from functools import reduce
from operator import getitem

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crossbuck.runtime.roles import logic_for
from crossbuck.site import wiring
from crossbuck.site.load import load_site
from crossbuck.vital import requests, wire
from crossbuck.vital.logic import Reading
from crossbuck.vital.messages import LARGEST_NUMBER, Message
from crossbuck_coordinator.plan import line_clear
from tests.station.bench import KEY
from tests.station.test_wire import with_checksum
from tests.support.planned import station_of

pytestmark = pytest.mark.slow
SITES = {name: load_site(name) for name in ("rural", "half-barrier")}
EXTREMES = [0, 1, 5e-324, LARGEST_NUMBER, 1e200, 1.7e308, 10**400, float("inf"), float("nan")]
NUMBERS = st.sampled_from([sign * n for n in EXTREMES for sign in (1, -1)]) | st.integers()


class Crossing:
    """Real logic in every station, each of which hears all the others."""

    def __init__(self, site):
        self.now_s, self.said, self.stations = 10.0, {}, {}
        for name, role in site.stations.items():
            stored = line_clear(site) if name == "coordinator" else None
            station = station_of(site, name, logic_for(role), lambda: 1, stored, KEY)
            for pin in wiring.pins(site, name):
                station.read(Reading(self.now_s, pin.name, 1))
            self.stations[name] = station
        self.run(4)

    def run(self, heartbeats):
        for _ in range(heartbeats):
            self.now_s += 0.25
            for name, station in self.stations.items():
                if payload := station.turn(self.now_s).payload:
                    self.said[name] = wire.decode(payload)
                    self.tell(payload)

    def tell(self, payload):
        for station in self.stations.values():
            station.receive(self.now_s, payload)


def places(value, path=()):
    """Where a number is, or could be."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))
    elif value is None or type(value) in (int, float):
        yield path


def spoil(fields, data):
    for *path, key in data.draw(st.lists(st.sampled_from(list(places(fields))), max_size=3)):
        reduce(getitem, path, fields)[key] = data.draw(NUMBERS)
    return fields


@settings(max_examples=400)
@given(st.sampled_from(sorted(SITES)), st.data())
def test_no_message_can_make_a_station_raise(site, data):
    crossing = Crossing(SITES[site])
    real = crossing.said[data.draw(st.sampled_from(sorted(crossing.said)))]
    fields = real.model_dump(mode="json") | {"seq": real.seq + 1}
    for sensor in fields["state"].get("sensors", {}).values():
        sensor |= {
            "east": data.draw(st.integers(0, 1)),
            "speed_m_s": data.draw(NUMBERS | st.none()),
        }
    crossing.tell(with_checksum(spoil(fields, data)))
    crossing.run(2)


@given(st.sampled_from(["close", "reset", "isolate"]), st.booleans(), st.data())
def test_no_request_can_make_the_coordinator_raise(action, is_signed, data):
    crossing = Crossing(SITES["rural"])
    real = requests.encode("a", requests.Order(action=action), crossing.said["coordinator"], KEY)
    payload = json.dumps(spoil(json.loads(real), data)).encode()
    if is_signed:
        try:
            payload = requests.decode(payload).signed_with(KEY).model_dump_json().encode()
        except wire.Ignored:
            return
    crossing.stations["coordinator"].receive_request(payload)
    crossing.run(2)


def test_a_request_with_an_endless_clock_is_malformed():
    crossing = Crossing(SITES["rural"])
    fields = {"id": "a", "order": {"action": "close"}, "boot": 1, "clock_ms": 10**400}
    crossing.stations["coordinator"].receive_request(json.dumps(fields).encode())
    crossing.run(1)
    assert crossing.said["coordinator"].ignored["malformed"] == 1


def numbers_in(schema):
    if isinstance(schema, dict):
        if schema.get("type") in ("integer", "number") and "const" not in schema:
            yield schema
        schema = list(schema.values())
    for part in schema if isinstance(schema, list) else ():
        yield from numbers_in(part)


@pytest.mark.parametrize("model", [Message, requests.Request])
def test_every_number_has_both_bounds(model):
    numbers = list(numbers_in(model.model_json_schema()))
    assert numbers
    for number in numbers:
        assert "maximum" in number and {"minimum", "exclusiveMinimum"} & number.keys(), number
