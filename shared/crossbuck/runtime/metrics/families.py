"""Every metric. A name that ends in `_total` is a counter, and an unknown value is NaN."""

from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any, NamedTuple, cast

PREFIX = "crossbuck_"
CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"

FAMILIES = {
    "site_up": "1 while the centre hears a site.",
    "site_heard_timestamp_seconds": "When the centre last heard a site.",
    "record_ok": "1 while the event record is being kept.",
    "station_up": "1 while a station is heard.",
    "loop_lag_seconds": "The latest that a process has woken in the last half minute.",
    "ignored_total": "Messages that a station has ignored.",
    "alarms": "The alarms that stand, by cause.",
    "trains_total": "Trains that have reached the island while it was clear.",
    "warning_seconds": "From the first light until the last train reached the island.",
    "warning_minimum_seconds": "The site's least warning.",
    "short_warnings_total": "Trains that reached the island with less.",
    "closures_total": "Closures of the road.",
    "road_closed_seconds_total": "Time from the first light until the arms are up.",
    "closure_seconds": "The length of this closure so far, or 0 while the road is open.",
    "closure_limit_seconds": "The site's longest usual closure.",
    "arm_travel_seconds": "The last unbroken travel of a pair of arms.",
    "arm_planned_seconds": "The travel time in the site file.",
    "camera_verdict": "1 for what the camera says of the danger zone.",
    "camera_blind": "1 for the cause of a verdict of unknown.",
    "levers": "The levers in each position.",
    "routes_locked": "The routes that are locked, by how.",
    "lever_signals_clear": "The signals that the lever frame allows to clear.",
    "points_undetected": "The sets of points that are detected neither way.",
    "circuits_occupied": "The track circuits that are not proved clear.",
    "cab_in_range": "1 while a cab is heard. Cabs come and go, so 0 is no fault.",
    "cab_mode": "1 for what a train stop is doing.",
    "cab_speed_meters_per_second": "A train's speed, by its odometer.",
    "cab_to_signal_meters": "From a train to the home that it is running towards.",
    "cab_power_step": "The power that a train stop allows, from 0 for none.",
    "cab_braking": "1 while a train stop has the brake on.",
    "cab_late_stops_total": "The times in its life that a cab lost proceed too late.",
    "radio_up": "1 while a node is heard.",
    "radio_duty_ratio": "The share of the last hour for which a node transmitted.",
    "radio_noise_total": "Damaged or foreign frames from no known neighbour.",
    "radio_sent_total": "Frames sent to a neighbour.",
    "radio_delivered_total": "Frames that a neighbour acknowledged.",
    "radio_retries_total": "Repeated tries, by the bridge or its module.",
    "radio_rejected_total": "Frames from a neighbour that were rejected, by cause.",
    "radio_rssi_dbm": "The strength of a neighbour's signal.",
    "radio_round_trip_seconds": "From the last frame to its acknowledgement.",
    "radio_route": "1 for the neighbour that leads to the hub now.",
    "battery_level": "2 is normal, 1 is low and 0 is critical.",
    "battery_volts": "The battery's voltage.",
    "battery_charge_ratio": "The share of its capacity that a battery holds.",
    "battery_left_seconds": "Until a battery is critical, with no sun.",
    "load_watts": "The power that a supply's loads take.",
    "solar_watts": "The power from a supply's panel.",
    "daily_energy_joules": "The energy used in a day, at the recent rate.",
}


class Sample(NamedTuple):
    name: str
    """A key of FAMILIES."""
    labels: dict[str, str]
    value: float


def render(samples: Iterable[Sample]) -> bytes:
    from prometheus_client import Metric, generate_latest  # a station that is not asked needs none

    families: dict[str, Metric] = {}
    for name, labels, value in samples:
        if name not in families:
            kind = "counter" if name.endswith("_total") else "gauge"
            families[name] = Metric(PREFIX + name.removesuffix("_total"), FAMILIES[name], kind)
        families[name].add_sample(PREFIX + name, labels, value)
    return generate_latest(cast(Any, SimpleNamespace(collect=families.values)))
