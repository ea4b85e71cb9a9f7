"""The E32 driver against the emulator, in virtual time."""

import pytest

from crossbuck.site.radio import airtime
from crossbuck_radio_bridge.e32.driver import E32Modem
from crossbuck_radio_bridge.e32.settings import AIR_RATES_BPS, E32Settings
from crossbuck_radio_bridge.modem import Received, Sent
from tests.radio.test_emulators import SETTINGS, Field


@pytest.fixture
def field():
    return Field()


@pytest.mark.parametrize("air_rate_bps", AIR_RATES_BPS)
@pytest.mark.parametrize("baud", [1200, 9600, 115200])
def test_an_e32_delivers_within_its_calculated_airtime_and_latency(field, air_rate_bps, baud):
    settings = E32Settings(3, air_rate_bps, 10, baud)
    one, other = field.e32(0, settings), field.e32(300, settings)
    for size in (0, 32, 54, 55, 250):
        start_s, before_s = field.run(1), one.module.airtime_s
        one.send(None, b"\x01" * size)
        field.run(40)
        assert other.received[-1] == Received(b"\x01" * size, None, None)
        assert other.received_s - start_s <= airtime.e32_latency_s(size, air_rate_bps, baud)
        used_s = one.module.airtime_s - before_s
        assert used_s == pytest.approx(airtime.e32_airtime_s(size, air_rate_bps))
    assert one.sent == [Sent(None, 0, "")] * 5
    assert (one.modem.trouble, one.modem.port_baud) == (None, baud)


def test_the_channel_is_free_once_a_send_is_reported(field):
    one, other = field.e32(0), field.e32(300)
    field.run(1)
    one.send(None, bytes(100))
    while not one.sent:
        field.run(0.001)
    other.send(None, b"reply")
    field.run(1)
    assert (one.payloads, other.payloads) == ([b"reply"], [bytes(100)])


@pytest.mark.parametrize("aux_wired", [True, False])
@pytest.mark.parametrize("stray", [b"", b"\x00", b"\xff\xc0\xc0"])
def test_an_e32_is_configured_once_despite_stray_bytes(field, aux_wired, stray):
    host = field.e32(0, aux_wired=aux_wired)
    host.module.stray = stray
    for _ in range(2):
        host.modem, host.wake_s = E32Modem(SETTINGS), 0
        field.run(2)
        assert (host.modem.ready, host.modem.trouble) == (True, None)
    assert host.module.saved == bytes.fromhex("00 00 1c 03 47")
    assert (host.module.saves, host.module.airtime_s) == (1, 0)


def test_a_board_that_ignores_settings_is_never_used(field):
    host = field.e32(0)
    host.module.ignores_settings = True
    field.run(60)
    assert not host.modem.ready
    assert "sent 00 00 1C 03 47, read 00 00 1A 17 44" in host.modem.trouble
    host.module.ignores_settings = False
    field.run(12)
    assert (host.modem.ready, host.modem.trouble) == (True, None)


def test_unwired_mode_pins_are_reported_and_take_little_air(field):
    host = field.e32(0)
    host.module.set_pins = lambda now_s, pins: None
    field.run(600)
    assert "M0 and M1" in host.modem.trouble
    assert host.module.airtime_s < 0.02 * 600


@pytest.mark.parametrize("after_s", [0, 0.1, 0.2, 0.3, 0.4, 5])
def test_an_e32_that_loses_power_is_noticed_and_comes_back(field, after_s):
    one, other = field.e32(0), field.e32(100)
    one.module.power(field.run(after_s), False)
    field.run(7)
    assert not one.modem.ready
    assert "holds AUX low" in one.modem.trouble
    one.module.power(field.air.now_s, True)
    field.run(2)
    one.send(None, b"back")
    field.run(1)
    assert (other.payloads, one.modem.trouble) == ([b"back"], None)


@pytest.mark.parametrize("values", [(32, 9600, 10), (3, 9000, 10), (3, 9600, 12), (3, 300, 10, 1)])
def test_settings_that_the_module_lacks_are_refused(values):
    with pytest.raises(ValueError, match="an E32's"):
        E32Settings(*values)
