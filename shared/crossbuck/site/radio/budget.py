"""A site's airtime, duty cycle and delays, calculated for frames of the usual size."""

import math
from dataclasses import dataclass

from crossbuck.site.model import Site
from crossbuck.site.radio import airtime, routes
from crossbuck.site.radio.bits import Writer
from crossbuck.site.radio.keys import E32, XBee
from crossbuck.site.radio.payload import Item, Payload
from crossbuck.vital.messages import (
    BarrierState,
    CabState,
    CoordinatorState,
    DetectorState,
    SensorState,
    State,
    TrainWarningState,
)

LARGEST_FRAME_BYTES = 84
ENVELOPE_BYTES = 12
"""A frame's header and its authentication code."""
INTRODUCTION_BYTES = 14
"""What a frame grows by while its counters are written in full."""
ONE_PACKET_BYTES = airtime.E32_PACKET_BYTES - airtime.E32_FRAMING_BYTES
WELL_USED_COUNT = 50_000
A_YEAR_OF_MESSAGES = 130_000_000
PLANNED_DUTY = 0.9
"""The share of the limit that rounds are planned to use. The rest is for reports and restarts."""
ANSWER_S = 0.1
"""For a bridge to answer a call."""
XBEE_SERIAL_BYTES = 35
"""Around each payload: the transmit request, its status, and the usual number of escapes."""


@dataclass(frozen=True)
class NodeBudget:
    frame_bytes: int
    """The largest that it usually sends."""
    airtime_s: float
    """In one round, relaying included."""
    duty: float
    busy: float
    """The share of the time that its module cannot take another frame."""
    hops: int
    delay_s: float
    """The longest that a change takes between it and the hub, with nothing lost."""
    oldest_s: float
    """The greatest age that a lease must cover, with nothing lost."""


@dataclass(frozen=True)
class Budget:
    round_s: float
    nodes: dict[str, NodeBudget]

    @property
    def oldest_s(self) -> float:
        return max(node.oldest_s for node in self.nodes.values())

    def spare_rounds(self, lease_s: float) -> int:
        """How many rounds in a row can be lost before a lease runs out."""
        return math.floor((lease_s - self.oldest_s) / self.round_s)


def frame_bytes(site: Site, origin: str, destination: str) -> int:
    payload, out = Payload(site, origin, destination), Writer()
    items = {n: Item(_well_used(site, n), 1, seq=A_YEAR_OF_MESSAGES) for n in payload.packers}
    payload.write(out, items)
    out.flag(False)  # no report follows
    return ENVELOPE_BYTES + len(out.finish())


def _well_used(site: Site, station: str) -> State:
    sensors = {}
    for name, sensor in site.sensors.items():
        both_ways = len(set(site.tracks[sensor.track].trains_from)) > 1
        sensors[name] = SensorState(
            east=WELL_USED_COUNT,
            west=WELL_USED_COUNT * both_ways,
            speed_m_s=site.line.speed_m_s if sensor.has_overlapping_heads else None,
        )
    states: list[State] = [
        DetectorState(sensors=sensors),
        CoordinatorState(road_may_open=True, aspects={}, island="clear"),
        BarrierState(protected=False, phase="open", entry="up"),
        TrainWarningState(aspects={}),
        CabState(mode="running", to_signal_m=1000, speed_kmh=100, power_step=4),
    ]
    # A role that cannot cross the radio is refused by its own check.
    return next((state for state in states if state.role == site.stations[station]), states[-1])


def budget(site: Site) -> Budget:
    hub = routes.hub(site)
    sent: dict[str, list[int]] = {name: [] for name in site.nodes}
    for outpost in routes.outposts(site):
        for origin, destination in ((hub, outpost), (outpost, hub)):
            for sender in routes.path(site, origin, destination)[:-1]:
                sent[sender].append(frame_bytes(site, origin, destination))
    assert site.radio
    if isinstance(site.radio, XBee):
        return _chain(site, site.radio, sent)
    return _turns(site, site.radio, sent)


def _chain(site: Site, radio: XBee, sent: dict[str, list[int]]) -> Budget:
    def sending_s(size: int) -> float:
        serial_s = airtime.uart_s(size + XBEE_SERIAL_BYTES, radio.baud)
        return serial_s + airtime.xbee_airtime_s(size) + 2 * airtime.XBEE_MODULE_S

    def hop_s(sender: str) -> float:
        """At worst, every other frame of the round is queued ahead."""
        *others, largest = sorted(sent[sender])
        return sum(map(sending_s, others)) + airtime.xbee_latency_s(largest, radio.baud, radio.api)

    nodes = {}
    for name, sizes in sent.items():
        way = [name] if name == routes.hub(site) else routes.path(site, name, routes.hub(site))
        in_s, out_s = sum(map(hop_s, way[:-1])), sum(map(hop_s, way[1:]))
        airtime_s = sum(map(airtime.xbee_airtime_s, sizes))
        nodes[name] = NodeBudget(
            frame_bytes=max(sizes),
            airtime_s=airtime_s,
            duty=airtime_s / radio.round_s,
            busy=sum(map(sending_s, sizes)) / radio.round_s,
            hops=len(way) - 1,
            delay_s=max(in_s, out_s),
            oldest_s=2 * radio.round_s + in_s + out_s + 2 * site.timing.heartbeat_s,
        )
    return Budget(radio.round_s, nodes)


def _turns(site: Site, radio: E32, sent: dict[str, list[int]]) -> Budget:
    """A turn is a call and its answer, and has room for the longest of each."""
    hub = routes.hub(site)

    def longest_s(sizes: list[int]) -> float:
        size = max(ONE_PACKET_BYTES, max(sizes) + INTRODUCTION_BYTES)
        return airtime.e32_latency_s(size, radio.air_rate_bps, radio.baud)

    airtimes_s = {
        name: sum(airtime.e32_airtime_s(size, radio.air_rate_bps, radio.fec) for size in sizes)
        for name, sizes in sent.items()
    }
    outposts = routes.outposts(site)
    turn_s = longest_s(sent[hub]) + ANSWER_S + max(longest_s(sent[name]) for name in outposts)
    affordable_s = max(airtimes_s.values()) / (PLANNED_DUTY * radio.duty_limit)
    round_s = max(turn_s * len(outposts), affordable_s)
    nodes = {
        name: NodeBudget(
            frame_bytes=max(sizes),
            airtime_s=airtimes_s[name],
            duty=airtimes_s[name] / round_s,
            busy=airtimes_s[name] / round_s,
            hops=int(name != hub),
            delay_s=(round_s + turn_s) * (name != hub),
            # An answer is sent before its stations have heard the call, so it proves the last one.
            oldest_s=2 * round_s + turn_s + 2 * site.timing.heartbeat_s,
        )
        for name, sizes in sent.items()
    }
    return Budget(round_s, nodes)
