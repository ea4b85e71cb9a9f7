"""What `crossbuck check` says of a site that has loaded."""

from dataclasses import asdict

from crossbuck.files.columns import table
from crossbuck.site import checks, margins, topics, wiring
from crossbuck.site.lever_frame import yard
from crossbuck.site.model import Site
from crossbuck.site.radio.budget import budget
from crossbuck.site.train_stop import markers


def text(site: Site) -> str:
    rows = [
        (".".join(map(str, m.key)), f"{m.has_m:g} m", f"{m.needs_m} m", m.purpose)
        for m in margins.margins(site)
    ]
    parts = [table(("Distance", "Has", "Needs", "For"), rows), *_radio_text(site)]
    parts += [*_routes_text(site), *_tags_text(site), _wiring_text(site), *checks.notes(site)]
    return "\n\n".join(parts)


def data(site: Site) -> dict[str, object]:
    found: dict[str, object] = {
        "pins": [
            asdict(pin)
            | {"topic": topics.pin(site, pin.name), "address": site.pins.address_of(pin.name)}
            for pin in wiring.pins(site)
        ],
        "margins": [asdict(m) | {"key": ".".join(map(str, m.key))} for m in margins.margins(site)],
        "notes": checks.notes(site),
        "routes": [asdict(route) for route in yard.routes(site)],
        "tags": [{"number": n} | tag._asdict() for n, tag in markers.tags(site).items()],
    }
    if site.radio:
        radio, lease_s = budget(site), site.radio.lease_s
        spare = {"lease_s": lease_s, "spare_rounds": radio.spare_rounds(lease_s)}
        found["radio"] = asdict(radio) | spare
    return found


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
