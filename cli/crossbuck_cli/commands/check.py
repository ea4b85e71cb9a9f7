"""`crossbuck check`: a site's errors, findings, margins and wiring."""

import argparse
from dataclasses import asdict

from crossbuck import topics
from crossbuck.radio.budget import budget
from crossbuck.site import (
    camera_checks,
    margins,
    markers,
    pin_notes,
    sensor_notes,
    unproved,
    wiring,
    yard,
)
from crossbuck.site.load import findings_in, load_site
from crossbuck.site.model import Site
from crossbuck_cli import options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome, finding_data
from crossbuck_cli.tables import table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)


def run(args: argparse.Namespace) -> Outcome:
    site = load_site(args.site)
    findings = findings_in(args.site, site)
    pins = [
        asdict(pin)
        | {"topic": topics.pin(site, pin.name), "address": site.pins.address_of(pin.name)}
        for pin in wiring.pins(site)
    ]
    found = [
        asdict(margin) | {"key": ".".join(map(str, margin.key))} for margin in margins.margins(site)
    ]
    notes = [*sensor_notes.notes(site), *pin_notes.notes(site), *camera_checks.notes(site)]
    notes += unproved.notes(site)
    margin_rows = [
        (m["key"], f"{m['has_m']:g} m", f"{m['needs_m']} m", m["purpose"]) for m in found
    ]
    parts = [
        table(("Distance", "Has", "Needs", "For"), margin_rows),
        *_radio_text(site),
        *_routes_text(site),
        *_tags_text(site),
        _wiring_text(site),
        *notes,
        *map(str, findings),
        f"{site.name} is not safe as it stands." if findings else f"{site.name} has no problems.",
    ]
    data = {"problems": [], "pins": pins, "margins": found, "notes": notes}
    data["findings"] = [finding_data(finding) for finding in findings]
    status = SAFETY_FINDING if findings else ALL_WELL
    data["routes"] = [asdict(route) for route in yard.routes(site)]
    data["tags"] = [{"number": n} | tag._asdict() for n, tag in markers.tags(site).items()]
    if site.radio:
        radio = budget(site)
        spare = {
            "lease_s": site.radio.lease_s,
            "spare_rounds": radio.spare_rounds(site.radio.lease_s),
        }
        return Outcome("\n\n".join(parts), data | {"radio": asdict(radio) | spare}, status)
    return Outcome("\n\n".join(parts), data, status)


def _radio_text(site: Site) -> list[str]:
    if not site.radio:
        return []
    found, lease_s = budget(site), site.radio.lease_s
    heading = ("Radio node", "Hops", "Frame", "Airtime a round", "Duty", "Worst delay")
    rows = [
        (
            name,
            node.hops or "hub",
            f"{node.frame_bytes} bytes",
            f"{node.airtime_s * 1000:.0f} ms",
            f"{node.duty:.1%}",
            f"{node.delay_s:.1f} s" if node.hops else "",
        )
        for name, node in found.nodes.items()
    ]
    summary = (
        f"A round takes {found.round_s:.2f} s. The radio's lease of {lease_s:g} s covers those "
        f"delays and {found.spare_rounds(lease_s)} lost rounds in a row, and is counted in the "
        "time-outs above."
    )
    return [table(heading, rows), summary]


def _routes_text(site: Site) -> list[str]:
    rows = [
        (
            route.name,
            route.lever,
            ", ".join(f"{lever} {lie}" for lever, lie in route.points.items()),
            ", ".join(route.circuits),
            "yes" if route.approach else "",
        )
        for route in yard.routes(site)
    ]
    return [table(("Route", "Lever", "Points", "Circuits", "Over the road"), rows)] if rows else []


def _tags_text(site: Site) -> list[str]:
    rows = [(n, tag.signal, f"{tag.before_m:g} m") for n, tag in markers.tags(site).items()]
    return [table(("Tag", "Signal", "Before it"), rows)] if rows else []


def _wiring_text(site: Site) -> str:
    pins = wiring.pins(site)
    places = {
        pin: topics.pin(site, pin.name)
        if site.pins.is_topic(pin.name)
        else site.pins.address_of(pin.name)
        for pin in pins
    }
    if not any(site.pins.address_of(pin.name) for pin in pins):
        rows = [(p.station, p.direction, places[p] or p.name, p.meaning) for p in pins]
        return table(("Station", "Way", "Pin", "Meaning"), rows)
    wired = [(p.station, p.direction, p.name, places[p] or "not wired", p.meaning) for p in pins]
    return table(("Station", "Way", "Pin", "Address", "Meaning"), wired)
