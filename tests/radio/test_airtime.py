import pytest

from crossbuck.site.radio import airtime
from crossbuck_radio_bridge.e32 import framing


@pytest.mark.parametrize(
    ("arguments", "expected_ms"),
    [
        ((1, 12, 500_000, 5, 8), 206.848),
        ((64, 12, 500_000, 5, 12), 649.216),
        ((3, 8, 125_000, 6, 8), 66.048),
    ],
)
def test_lora_airtime_matches_the_check_values(arguments, expected_ms):
    assert airtime.lora_s(*arguments) * 1000 == pytest.approx(expected_ms)


def test_sixteen_bytes_at_the_default_air_rate_take_what_is_estimated():
    assert 0.25 <= airtime.e32_packet_s(16, 2400) <= 0.29


def test_the_framing_that_is_budgeted_is_the_framing_that_is_sent():
    for size in range(framing.MOST_PAYLOAD_BYTES + 1):
        for byte in (b"\x00", b"\xff"):
            assert len(framing.encode(byte * size)) == size + airtime.E32_FRAMING_BYTES


def test_a_payload_over_one_packet_pays_for_a_second():
    full_s = airtime.e32_packet_s(58, 9600)
    assert airtime.e32_airtime_s(54, 9600) == full_s
    assert airtime.e32_airtime_s(55, 9600) == full_s + airtime.e32_packet_s(1, 9600)


def test_faster_air_rates_and_no_fec_take_less_air():
    times_s = [airtime.e32_airtime_s(32, rate) for rate in sorted(airtime.E32_MODULATIONS)]
    assert times_s == sorted(set(times_s), reverse=True)
    assert airtime.e32_airtime_s(32, 9600, fec=False) < airtime.e32_airtime_s(32, 9600)
