"""The seven threats of EN 50159, against the two ends of one link."""

import json
import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.site.agreement import fingerprint
from crossbuck.site.load import load_site
from crossbuck.vital import wire
from crossbuck.vital.messages import BarrierState, Message
from crossbuck.vital.wire import Ignored
from crossbuck_radio_bridge import frames
from crossbuck_radio_bridge.ends import Ends

SITE = load_site("lora-camera")
HUB, FAR = "radio-signal", "radio-barrier"
LEASE_S = SITE.radio.lease_s


class Link:
    """A barrier's bridge and the hub, which have met."""

    def __init__(self, site=SITE, key="key", seed=1):
        self.site, self.key, self.chance = site, key, random.Random(seed)
        self.now_s, self.seq, self.ends = 0, 0, {}
        self.restart(HUB)
        self.restart(FAR)
        self.meet()

    def restart(self, node):
        self.ends[node] = Ends(self.site, node, self.key, self.chance)

    def meet(self):
        """Returns every frame that the barrier's bridge sent."""
        self.now_s += LEASE_S / 3
        sent = []
        for _ in range(3):
            self.deliver(self.call(), FAR)
            sent.append(self.report())
            outcome = self.deliver(sent[-1])
        assert outcome == "taken"
        return sent

    def call(self):
        return self.ends[HUB].frame_for(self.now_s, FAR, None)

    def report(self, protected=True):
        self.seq += 1
        state = BarrierState(protected=protected, phase="down", entry="down")
        envelope = {"station": "barrier", "boot": 7, "seq": self.seq, "clock_ms": 0, "echo": {}}
        message = Message(site=fingerprint(self.site), state=state, **envelope)
        self.ends[FAR].hear_station(self.now_s, wire.encode(message))
        return self.ends[FAR].frame_for(self.now_s, HUB, None)

    def deliver(self, payload, node=HUB):
        ends = self.ends[node]
        ends.outbox.clear()
        try:
            is_taken = ends.open(self.now_s, FAR if node == HUB else HUB, frames.parse(payload))
        except Ignored as ignored:
            assert not ends.outbox
            return ignored.cause
        return "taken" if is_taken else "greeting"

    @property
    def protected(self):
        return wire.decode(self.ends[HUB].outbox["barrier"]).state.protected


def test_repetition():
    link = Link()
    frame = link.report()
    assert [link.deliver(frame), link.deliver(frame)] == ["taken", "repeated"]


@pytest.mark.parametrize("lost", [1, 900, 5000])
def test_deletion_loses_nothing_that_the_next_frame_does_not_say(lost):
    link = Link()
    for _ in range(lost):
        link.report(protected=False)
        link.now_s += 0.25
    link.deliver(link.call(), FAR)
    link.deliver(link.report(protected=False))
    link.deliver(link.call(), FAR)
    assert link.deliver(link.report(protected=False)) == "taken" and not link.protected


@given(tail=st.binary(max_size=60), keep=st.integers(0, 12))
def test_insertion(tail, keep):
    link = Link()
    assert link.deliver(link.report()[:keep] + tail) not in ("taken", "greeting")
    assert link.deliver(link.report()) == "taken"


def test_resequencing():
    link = Link()
    older, newer = link.report(protected=True), link.report(protected=False)
    assert [link.deliver(newer), link.deliver(older)] == ["taken", "repeated"]


def test_corruption_of_any_bit():
    link = Link()
    frame = link.report()
    for bit in range(8 * len(frame)):
        changed = (int.from_bytes(frame) ^ 1 << bit).to_bytes(len(frame))
        assert link.deliver(changed) in ("unauthentic", "other-version", "malformed")
    assert link.deliver(frame) == "taken"


@pytest.mark.parametrize(("late_s", "outcome"), [(LEASE_S - 0.01, "taken"), (LEASE_S, "stale")])
def test_delay(late_s, outcome):
    link = Link()
    frame = link.report()
    link.now_s += late_s
    assert link.deliver(frame) == outcome


@pytest.mark.parametrize(
    "neighbour",
    [{"key": "another key"}, {"site": SITE.model_copy(update={"name": "next-crossing"})}],
    ids=["its-own-key", "the-same-key"],
)
def test_masquerade_by_a_neighbouring_crossing_even_with_the_same_counters(neighbour):
    ours, theirs = Link(), Link(**neighbour)
    assert {ours.deliver(frame) for frame in theirs.meet()} == {"unauthentic"}


def test_masquerade_by_sending_a_frame_back():
    link = Link()
    link.now_s += LEASE_S / 2
    assert link.deliver(link.call()) == "stale"


@pytest.mark.parametrize("restarted", [[HUB], [FAR], [HUB, FAR]], ids=["hub", "outpost", "both"])
def test_a_replay_after_a_restart(restarted):
    link = Link()
    recording = link.meet()
    link.now_s += LEASE_S / 3
    withheld = link.report()  # never delivered, and with its counters in full
    for node in restarted:
        link.restart(node)
    assert "taken" not in [link.deliver(frame) for frame in recording]
    link.meet()
    assert "taken" not in [link.deliver(frame) for frame in (*recording, withheld)]
    assert link.deliver(link.report(protected=False)) == "taken" and not link.protected


def test_a_link_outlasts_the_wrapping_of_its_short_counters():
    link = Link()
    for _ in range(2100):
        link.now_s += 1
        assert link.deliver(link.call(), FAR) == link.deliver(link.report()) == "taken"


def test_frames_of_version_1_stay_as_they_are():
    site = load_site(str(Path(__file__).with_name("fixtures") / "site-version-1.yaml"))
    fixture = Path(__file__).with_name("fixtures") / "frames-version-1.json"
    assert [frame.hex() for frame in Link(site).meet()] == json.loads(fixture.read_text())
