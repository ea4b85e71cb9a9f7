"""One bridge: what it queues, what it leaves out, and what it may spend."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.site.agreement import fingerprint
from crossbuck.site.links import node_of
from crossbuck.site.load import load_site
from crossbuck.site.radio.bits import Reader
from crossbuck.vital import wire
from crossbuck.vital.logic import Now
from crossbuck.vital.messages import (
    DetectorState,
    Message,
    PinTiming,
    SensorState,
    TrainWarningState,
)
from crossbuck_radio_bridge.bridge import OVERLOADED, Bridge
from crossbuck_radio_bridge.duty_cycle import HOUR_S, DutyCycle
from crossbuck_radio_bridge.modem import Received, Sent

SITE = load_site("zigbee-chain")
SOURCE, FAR, NEAR, GATE = (f"radio-{name}" for name in ("source", "far", "near", "gate"))
ADDRESS = {name: int(node.address, 16) for name, node in SITE.nodes.items()}
DELIVERED, FAILED = Sent(True, 0, ""), Sent(False, 0, "no MAC ack")


def bridge(node, site=SITE):
    return Bridge(site, node, "key", random.Random(node), 0)


def lamp(aspect, seq, boot=1):
    state = TrainWarningState(aspects={"source-lamp": aspect})
    envelope = {"station": "lamp-source", "boot": boot, "seq": seq, "clock_ms": 0, "echo": {}}
    return wire.encode(Message(site=fingerprint(SITE), state=state, **envelope))


def drain(sender, now_s, outcome=DELIVERED):
    frames = []
    while outgoing := sender.channel.speak(Now(now_s)):
        frames.append(outgoing)
        sender.channel.sent(now_s, outcome)
    return frames


def test_a_failed_hop_is_skipped_and_then_tried_again():
    frames = drain(bridge(SOURCE), 0, FAILED)
    assert [frame.address for frame in frames] == [ADDRESS[FAR], ADDRESS[NEAR], ADDRESS[FAR]]


def test_a_relay_passes_on_only_the_newest_frame_of_a_journey():
    source, relay = bridge(SOURCE), bridge(FAR)
    drain(relay, 0)
    made = [source.ends.frame_for(0, GATE, None) for _ in range(3)]
    for index in (0, 2, 1):
        relay.channel.hear(0, Received(made[index], ADDRESS[SOURCE], None))
    assert drain(relay, 0) == [(ADDRESS[NEAR], made[2])]


def test_a_report_rides_behind_an_unchanged_state_and_never_with_a_change():
    source = bridge(SOURCE)
    source.ends.links[GATE].session.accepted_s = 0

    def size(aspect, seq):
        source.receive(0, lamp(aspect, seq))
        return len(source.ends.frame_for(0, GATE, lambda: source.channel.health(0)))

    changing = [size(("stop", "proceed")[seq % 2], seq) for seq in range(1, 21)]
    assert len(set(changing)) == 1
    assert size("stop", 21) > changing[0] == size("stop", 22)


def test_a_station_that_is_silent_or_runs_twice_is_left_out_and_named():
    source = bridge(SOURCE)
    source.receive(0, lamp("stop", 1))
    assert list(source.ends.local.speaking(0.9)) == ["lamp-source"]
    assert source.ends.local.speaking(1) == {}
    source.receive(2, lamp("stop", 1, boot=2))
    source.receive(2, lamp("proceed", 2))
    assert source.ends.local.speaking(2) == {}
    assert source.health(2).trouble == "Two stations are both running as lamp-source."


@pytest.mark.parametrize(("count", "trouble"), [(2**48, None), (2**62, OVERLOADED)])
def test_counts_too_large_for_a_greeting_are_left_out_of_it(count, trouble):
    sensor = dict.fromkeys(("east", "west", "lapses", "doubts"), count)
    stations = dict.fromkeys(("berth", "source"), "detector-source")
    sensors = {
        name: s.model_copy(update={"station": stations.get(name, s.station)})
        for name, s in SITE.sensors.items()
    }
    site = SITE.model_copy(update={"sensors": sensors})
    source = bridge(SOURCE, site)
    state = DetectorState(sensors=dict.fromkeys(stations, sensor))
    envelope = {"station": "detector-source", "boot": 1, "seq": 1, "clock_ms": 0, "echo": {}}
    source.receive(0, wire.encode(Message(site=fingerprint(site), state=state, **envelope)))
    assert len(source.ends.frame_for(0, GATE, None)) < 32
    assert source.health(0).trouble == trouble


def test_a_restart_earns_no_airtime():
    assert not DutyCycle(0.1, 1, 0).permits(Now(10))


@given(st.sampled_from(["zigbee-chain", "lora-camera"]), st.binary(max_size=40), st.integers(0, 31))
def test_any_frame_is_counted_and_publishes_nothing(name, junk, header):
    site = load_site(name)
    hub = bridge(GATE if name == "zigbee-chain" else "radio-signal", site)
    payload = bytes([header, 0x80]) + junk
    hub.channel.hear(0, Received(payload, ADDRESS[NEAR], None))
    health = hub.channel.health(0)
    assert health.noise + sum(sum(hop.rejected.values()) for hop in health.hops.values()) == 1
    assert hub.take_messages() == {}


@given(st.floats(0.001, 1), st.lists(st.floats(0, 2 * HOUR_S), min_size=1, max_size=3))
def test_no_hour_holds_more_airtime_than_the_limit(limit, pauses_s):
    frame_s = max(1, 20 * limit)
    duty_cycle, now_s, sends_s = DutyCycle(limit, frame_s, 0), 0, []
    for pause_s in pauses_s:
        now_s = start_s = now_s + pause_s
        while now_s < start_s + 1.1 * HOUR_S:
            if duty_cycle.permits(now := Now(now_s)):
                duty_cycle.spend(now_s, frame_s)
                sends_s.append(now_s)
            else:
                now_s = now.next_deadline_s
    too_many = int(limit * HOUR_S / frame_s) + 1
    assert all(
        b - a >= HOUR_S - 1e-6 for a, b in zip(sends_s, sends_s[too_many - 1 :], strict=False)
    )


@pytest.mark.parametrize(
    ("pins", "speed_m_s"),
    [
        (None, 5),
        (PinTiming(delay_ms=0, times_edges=True), 5),
        (PinTiming(delay_ms=0, times_edges=False), None),
    ],
)
def test_a_speed_crosses_the_radio_only_from_pins_that_time_their_edges(pins, speed_m_s):
    name, sensor = next((n, s) for n, s in SITE.sensors.items() if node_of(SITE, s.station) != GATE)
    state = DetectorState(sensors={name: SensorState(east=2, speed_m_s=5)})
    envelope = {"station": sensor.station, "boot": 1, "seq": 1, "clock_ms": 0, "echo": {}}
    said = Message(site=fingerprint(SITE), state=state, pins=pins, **envelope)
    link = bridge(node_of(SITE, sensor.station)).ends.links[GATE]
    items = link.outgoing.read(Reader(link.load({sensor.station: said}).finish()))
    assert items[sensor.station].state.sensors[name] == SensorState(east=2, speed_m_s=speed_m_s)
