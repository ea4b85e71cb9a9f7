"""What the stations of one site must agree on, or else ignore one another."""

import hashlib
from typing import Any

from crossbuck.site.camera.keys import Camera
from crossbuck.site.model import Site
from crossbuck.site.power.keys import Supply
from crossbuck.vital.messages import PinTiming

CAMERA_TIMINGS = {"timeout_s", "frozen_s", "reports_per_s", "train_gone_s"}


def fingerprint(site: Site) -> str:
    """Stations work together only if they agree on the layout and the timings."""
    own_to_a_host: dict[str, Any] = dict.fromkeys(("title", "broker", "pins", "centre"), True)
    own_to_a_host["radio"] = {"nodes": {"__all__": {"port", "broker"}}}
    # A radio's reports name a supply by its place among its node's.
    own_to_a_host["power"] = {"__all__": Supply.model_fields.keys() - {"stations"}}
    own_to_a_host["camera"] = Camera.model_fields.keys() - CAMERA_TIMINGS
    settings = site.model_dump_json(exclude=own_to_a_host, exclude_defaults=True)
    return hashlib.sha256(settings.encode()).hexdigest()[:8]


def pin_timing(site: Site) -> PinTiming:
    """Each host may wire its pins in its own way, but all must reckon with the same delays."""
    return PinTiming(delay_ms=round(site.pins.delay_s * 1000), times_edges=site.pins.times_edges)
