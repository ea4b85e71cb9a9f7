"""The XBee driver against the emulator, in virtual time."""

import pytest

from crossbuck.site.radio import airtime
from crossbuck_radio_bridge.modem import Received, Sent
from crossbuck_radio_bridge.xbee.driver import XBeeModem
from crossbuck_simulator.radios.air import rssi_dbm
from tests.radio.test_emulators import Field

ESCAPES = 0x7E7D11137E7D1100
DELIVERED = Sent(True, 0, "")


@pytest.fixture
def field():
    return Field()


@pytest.mark.parametrize("api", [1, 2])
@pytest.mark.parametrize("explicit", [False, True])
@pytest.mark.parametrize("size", [1, 32, 84])
def test_an_xbee_delivers_within_its_calculated_latency(field, api, explicit, size):
    one, other = field.xbee(0, ESCAPES + 0x11, api), field.xbee(200, ESCAPES + 0x13, api)
    other.module.explicit = explicit
    for _ in range(260):  # every frame id, and round again
        start_s = field.run(0.6)
        one.send(other.module.address, b"\x7e" * size)
        field.run(0.6)
        assert 0 < other.received_s - start_s <= airtime.xbee_latency_s(size, api=api)
    assert one.sent == [DELIVERED] * 260
    assert other.received[-1] == Received(b"\x7e" * size, one.module.address, -75)
    assert one.modem.ignored == other.modem.ignored == {}


def test_signal_strength_follows_the_range_trial_and_belongs_to_its_sender(field):
    assert [rssi_dbm(m) for m in (25, 50, 125, 400, 800)] == [-60, -66, -71, -86, -92]
    middle, near, far = field.xbee(0, 1), field.xbee(50, 2), field.xbee(-400, 3)
    for turn in range(40):
        field.run(0.7)
        near.send(1, b"near")
        field.run(turn * 0.002)
        far.send(1, b"far")
    readings = {(event.source, event.rssi_dbm) for event in middle.received if event.rssi_dbm}
    assert readings == {(2, -66), (3, -86)}


@pytest.mark.parametrize(("at_m", "powered"), [(401, True), (100, False)])
def test_a_unicast_to_a_distant_or_dead_xbee_fails_slowly(field, at_m, powered):
    one, other = field.xbee(0, 1), field.xbee(at_m, 2)
    other.module.power(0, powered)
    start_s = field.run(1)
    one.send(2, b"anyone?")
    field.run(6)
    assert one.sent == [Sent(False, 2, "address not found")]
    assert one.sent_s - start_s == pytest.approx(4.85, abs=0.05)


def test_a_late_status_is_not_taken_for_the_next_send(field):
    one, other = field.xbee(0, 1, status_timeout_s=0.5), field.xbee(100, 2)
    field.run(1)
    one.send(9, b"nobody")
    field.run(4.79)
    one.send(2, b"somebody")
    field.run(1)
    assert one.sent == [Sent(False, 0, "no status"), DELIVERED]
    assert (other.payloads, one.modem.ignored) == ([b"somebody"], {"late status": 1})


def test_loss_takes_frames_and_acks_but_never_feigns_success(field):
    one, other = field.xbee(0, 1), field.xbee(100, 2)
    field.air.loss = 0.3
    field.run(1)
    for number in range(400):
        one.send(2, number.to_bytes(2))
        field.run(0.3)
    acked = {number.to_bytes(2) for number, sent in enumerate(one.sent) if sent.delivered}
    assert len(one.sent) == 400
    assert len(other.payloads) == pytest.approx(280, abs=30)
    assert acked < set(other.payloads)


def test_a_broadcast_is_never_reported_as_delivered(field):
    one, other = field.xbee(0, 1), field.xbee(100, 2)
    field.run(1)
    one.send(None, b"all")
    field.run(1)
    assert (one.sent, other.payloads) == ([Sent(None, 0, "")], [b"all"])


@pytest.mark.parametrize(
    ("api", "setting", "value", "words"),
    [
        (2, "api", 1, "API mode 1, not 2"),
        (1, "api", 2, "API mode 2, not 1"),
        (2, "api", 0, "does not answer"),
        (2, "joined", False, "has not joined"),
    ],
)
def test_an_xbee_that_is_set_wrongly_says_so_until_mended(field, api, setting, value, words):
    host = field.xbee(0, 1, api)
    right = getattr(host.module, setting)
    setattr(host.module, setting, value)
    field.run(3)
    assert not host.modem.ready
    assert words in host.modem.trouble
    setattr(host.module, setting, right)
    field.run(2)
    assert (host.modem.ready, host.modem.trouble) == (True, None)


def test_a_reset_ends_the_send_and_has_the_mode_checked_again(field):
    host = field.xbee(0, 1)
    field.run(1)
    host.send(9, b"nobody")
    host.module.power(field.run(1), False)
    host.module.api = 1
    host.module.power(field.air.now_s, True)
    field.run(10)
    assert host.sent == [Sent(False, 0, "module reset")]
    assert "API mode 1" in host.modem.trouble


def test_an_xbee_that_dies_is_noticed_and_comes_back(field):
    host = field.xbee(0, 1)
    host.module.power(field.run(1), False)
    host.send(2, b"lost")
    host.module.power(field.run(7), True)
    assert host.sent == [Sent(False, 0, "no status")]
    assert "does not answer" in host.modem.trouble
    field.run(1.5)
    assert host.modem.ready


def test_a_frame_behind_a_false_length_waits_only_for_a_short_silence():
    modem = XBeeModem(1)
    step = modem.step(0, bytes.fromhex("7e00ff90 7e000d90 0000000000000001 0000 01 41 2c"), None)
    assert (step.events, step.wake_s) == ([], 0.1)
    assert modem.step(0.1, b"", None).events == [Received(b"A", 1, None)]


@pytest.mark.parametrize("add", [lambda field: field.xbee(0, 1), lambda field: field.e32(0)])
def test_a_payload_that_is_too_large_fails_and_one_send_goes_at_a_time(field, add):
    host = add(field)
    field.run(1)
    host.send(2, bytes(300))
    with pytest.raises(RuntimeError, match="not ready"):
        host.send(2, b"second")
    field.run(0.001)
    assert (host.sent, host.modem.ready) == ([Sent(False, 0, "too large")], True)
