import json
import zlib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.site.agreement import fingerprint
from crossbuck.vital import requests, wire
from crossbuck.vital.wire import Ignored
from tests.station.bench import KEY, SITE, message

FIXTURES = Path(__file__).parent / "fixtures"
"""As the first release wrote them. Never edit them: every later release must still read them."""
GOOD = wire.encode(message(10))
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text("aé\0", max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("role"), inner),
    max_leaves=4,
)


def with_checksum(fields):
    rest = json.dumps(fields).encode()[1:]
    return b'{"crc":"%08x",' % zlib.crc32(rest) + rest


def outcome(payload):
    try:
        return wire.decode(payload)
    except Ignored as ignored:
        return ignored.cause


def test_version_1_messages_are_still_read():
    lines = (FIXTURES / "messages-version-1.jsonl").read_bytes().splitlines()
    detector, coordinator, barrier, signals = map(wire.decode, lines)
    assert (detector.boot, detector.seq, detector.echo) == (7, 3, {"coordinator": (100, 10_000)})
    assert detector.state.sensors["strike-in"].east == 2
    assert (coordinator.state.road_may_open, coordinator.state.island) == (False, "clear")
    assert coordinator.state.shut_because[0].text == "A train is coming on track 1."
    assert (barrier.state.protected, barrier.state.phase) == (True, "down")
    assert signals.state.aspects == {"home": "proceed"}


def test_a_version_1_request_is_still_read_and_its_signature_still_holds():
    request = requests.decode((FIXTURES / "request-version-1.json").read_bytes())
    assert request.order == requests.Order(action="isolate", track=1, for_s=600)
    assert request.is_signed_with(KEY)


def test_a_message_survives_the_wire_as_plain_json():
    assert wire.decode(GOOD) == message(10)
    assert json.loads(GOOD)["state"]["aspects"] == {"home": "stop"}


def test_a_flipped_bit_anywhere_is_noticed():
    flipped = (GOOD[:at] + bytes([GOOD[at] ^ 1]) + GOOD[at + 1 :] for at in range(len(GOOD)))
    assert set(map(outcome, flipped)) == {"malformed"}


@pytest.mark.parametrize("change", [{"version": 2}, {"state": {"role": "camera?"}}, {"seq": "x"}])
def test_a_good_checksum_does_not_excuse_a_bad_message(change):
    assert outcome(with_checksum(message(10).model_dump() | change)) == "malformed"


def test_keys_from_a_later_release_are_passed_over():
    assert outcome(with_checksum(message(10).model_dump() | {"new": 1})) == message(10)


@given(st.binary(max_size=64))
def test_noise_is_malformed(noise):
    assert outcome(noise) == "malformed"


@given(st.sampled_from(sorted(message(10).model_dump())), JSON)
def test_any_value_in_any_field_is_refused_or_survives_the_wire(field, value):
    result = outcome(with_checksum(message(10).model_dump() | {field: value}))
    assert result == "malformed" or wire.decode(wire.encode(result)) == result


def test_the_fingerprint_covers_timings_but_not_where_the_broker_is():
    moved = SITE.model_copy(update={"title": "Moved", "broker": "mqtt://127.0.0.1:1884"})
    slower = SITE.model_copy(update={"timing": SITE.timing.model_copy(update={"red_s": 5})})
    assert fingerprint(moved) == fingerprint(SITE) != fingerprint(slower)
