"""States and reports as bits."""

import contextlib
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.runtime.metrics.stations import Vitals
from crossbuck.runtime.supplies import PowerReport
from crossbuck.site.load import load_site
from crossbuck.site.power.keys import Supply
from crossbuck.site.radio import budget, packing, routes
from crossbuck.site.radio.bits import Reader, Writer
from crossbuck.site.radio.payload import Item, Payload
from crossbuck.vital import messages
from crossbuck.vital.reasons import Reason, Why
from crossbuck.vital.wire import Ignored
from crossbuck_radio_bridge.health import REJECTIONS, HopHealth, NodeHealth
from crossbuck_radio_bridge.reports import Reports

SITE = load_site("lora-camera")
INWARD = Payload(SITE, "radio-barrier", "radio-signal")
OUTWARD = Payload(SITE, "radio-signal", "radio-barrier")

counts = st.integers(0, 2**40)
aspects = st.sampled_from(get_args(messages.Aspect))
sensors = st.builds(
    messages.SensorState,
    **dict.fromkeys(("east", "west", "lapses", "doubts"), counts),
    **dict.fromkeys(("occupied", "failed", "unsure"), st.booleans()),
)
detectors = st.builds(
    messages.DetectorState,
    sensors=st.fixed_dictionaries({"west-island": sensors, "east-island": sensors}),
)
barriers = st.builds(
    messages.BarrierState,
    exit=st.sampled_from((*get_args(messages.ArmPosition), None)),
    zone=st.sampled_from((*get_args(messages.Zone), None)),
    alarms=st.integers(0, 5).map(lambda n: packing.BARRIER_ALARMS[n:]),
    **dict.fromkeys(("reds_lit", "bell", "second_train"), st.booleans()),
)
coordinators = st.builds(
    messages.CoordinatorState,
    aspects=st.fixed_dictionaries({"1-west": aspects}),
    second_train=st.booleans(),
)
signals = st.builds(messages.TrainWarningState, aspects=st.fixed_dictionaries({"home": aspects}))
behind = st.none() | st.integers(0, 999)


def carried(payload, items):
    payload.write(out := Writer(), items)
    return payload.read(Reader(out.finish()))


@given(st.builds(Item, detectors, behind, st.integers(0, 2**31 - 1), counts), barriers, behind)
def test_a_detector_and_a_barrier_cross_whole(detector, barrier, behind):
    items = {"detector-island": detector, "barrier": Item(barrier, behind)}
    assert carried(INWARD, items) == items


@given(coordinators, signals)
def test_a_coordinator_and_signals_cross_whole(coordinator, signal):
    items = {"coordinator": Item(coordinator, 0), "train-warning": Item(signal, None)}
    assert carried(OUTWARD, items) == items


@given(st.floats(0, messages.LARGEST_NUMBER))
def test_a_speed_is_never_carried_as_lower_than_it_was(speed_m_s):
    state = messages.DetectorState(sensors={"west-island": {"speed_m_s": speed_m_s}})
    found = carried(INWARD, {"detector-island": Item(state, 0)})["detector-island"].state.sensors
    assert found["east-island"].failed
    assert (m_s := found["west-island"].speed_m_s) is None or m_s >= speed_m_s - 1e-9


@given(st.binary(max_size=80))
def test_any_bytes_read_as_something_that_can_be_written_or_are_ignored(data):
    with contextlib.suppress(Ignored):
        items = INWARD.read(Reader(data))
        assert carried(INWARD, items).keys() == items.keys()


@pytest.mark.parametrize("name", ["zigbee-chain", "lora-camera"])
def test_a_usual_frame_is_at_most_32_bytes_after_years_of_trains(name):
    site = load_site(name)
    for outpost in routes.outposts(site):
        ends = outpost, routes.hub(site)
        assert max(budget.frame_bytes(site, *way) for way in (ends, ends[::-1])) <= 32


def test_reports_bring_every_hop_station_and_supply_in_turn():
    site = load_site("zigbee-chain")
    site = site.model_copy(update={"power": {"battery": Supply(stations=["lamp-source"])}})
    near = HopHealth(sent=9, delivered=7, retries=3, rssi_dbm=-77, round_trip_s=0.065)
    far = HopHealth(rejected=dict(zip(REJECTIONS, range(1, 7), strict=True)))
    health = NodeHealth(
        duty=0.0741,
        noise=4,
        lag_ms=12,
        skipping=("radio-far",),
        hops={"radio-near": near, "radio-far": far},
        stations={"lamp-source": Vitals(lag_ms=3), "detector-source": Vitals(ignored=70)},
        power={"battery": PowerReport(level="low", volts=11.93, charge=0.355, solar_w=0)},
    )
    reports, known = Reports(site, "radio-source"), NodeHealth()
    for turn in range(5):
        reports.write(out := Writer(), health, turn)
        known = reports.read(Reader(out.finish()), known)
    assert known == health


def packed(site, station, state):
    packer = packing.Packer(site, station)
    packer.write(out := Writer(), state)
    return out.finish(), packer.read(Reader(out.finish()))


def barrier_with(*alarms):
    return messages.BarrierState(protected=False, phase="open", entry="up", alarms=alarms)


def test_in_version_1_a_stuck_switch_goes_as_jammed_arms():
    sent, heard = packed(SITE, "barrier", barrier_with(Reason(Why.SWITCH_STUCK, "exit.up")))
    assert (sent.hex(), heard.alarms) == ("026e80", (Reason(Why.ARMS_JAMMED, "exit"),))


def test_a_proved_barrier_sends_each_alarm_by_name():
    site = SITE.model_copy(update={"barrier": SITE.barrier.model_copy(update={"proved": True})})
    for alarm in (
        Reason(Why.SWITCH_STUCK, "entry.down"),
        Reason(Why.OUTPUT_DEAD, "road.bell-picked"),
        Reason(Why.OUTPUT_STUCK_ON, "entry.raise-dropped"),
        Reason(Why.LIGHTS_DARK),
    ):
        assert packed(site, "barrier", barrier_with(alarm))[1].alarms == (alarm,)


def test_a_proved_signal_sends_its_alarms_and_what_it_should_show():
    home = SITE.signals["home"].model_copy(update={"proved": True})
    site = SITE.model_copy(update={"signals": {"home": home}})
    alarms = (Reason(Why.OUTPUT_STUCK_ON, "home.proceed-dropped"),)
    for more in ({}, {"meant": {"home": "stop"}, "alarms": alarms}):
        state = messages.TrainWarningState(aspects={"home": "proceed"}, **more)
        assert packed(site, "train-warning", state)[1] == state
