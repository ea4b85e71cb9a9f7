"""The monitor's snapshot as rows of text, with what matters most at the top."""

from collections.abc import Iterator

from crossbuck_monitor.view import Json
from crossbuck_terminal import diagram
from crossbuck_terminal.text import Row, Tone

ROAD: dict[str, Tone] = {"open": "good", "closing": "caution", "opening": "caution"}
ASPECTS: dict[str, Tone] = {"proceed": "good", "caution": "caution", "stop": "bad"}
VERDICTS: dict[str, Tone] = {"clear": "good", "occupied": "bad"}
HEALTH = {
    "clash": "running twice",
    "other-site": "on another site file",
    "out-of-range": "not in range",
}


def panels(plan: Json, state: Json, width: int) -> dict[str, list[Row]]:
    return {
        "Road": list(_road(state["road"])),
        "Alarms": [Row(f"{a['text']} {a['remedy']}", "bad") for a in state["alarms"]]
        or [Row("None")],
        "Tracks": diagram.tracks(plan, state, width),
        "Signals": list(_signals(plan, state)),
        "Camera": list(_camera(plan, state)),
        "Levers": list(_levers(plan, state["lever_frame"])),
        "Cabs": list(_cabs(plan, state["cabs"])),
        "Stations": list(_stations(state["stations"])),
        "Radio": list(_radio(plan, state["radio"] or {})),
        "Power": [_battery(name, report) for name, report in state["power"].items()],
    }


def _road(road: Json) -> Iterator[Row]:
    yield Row(road["headline"].upper(), ROAD.get(road["state"], "bad"))
    if road["because"]:
        yield Row(" ".join(road["because"]))
    if road["facts"]:
        yield Row(". ".join(road["facts"]) + ".")


def _signals(plan: Json, state: Json) -> Iterator[Row]:
    for approach in plan["approaches"]:
        aspects = {s["name"]: state["signals"][s["name"]] for s in approach["signals"]}
        if aspects:
            shown = ", ".join(f"{name} {aspect or 'unknown'}" for name, aspect in aspects.items())
            why = " ".join(state["held_because"][approach["name"]])
            tones = (ASPECTS.get(aspect, "bad") for aspect in aspects.values())
            yield Row(f"{shown}. {why}", max(tones, key=list(ASPECTS.values()).index))


def _camera(plan: Json, state: Json) -> Iterator[Row]:
    if camera := state["camera"]:
        cause = f": {camera['cause'].replace('-', ' ')}" if camera["cause"] else ""
        yield Row(f"Zone {camera['verdict']}{cause}", VERDICTS.get(camera["verdict"], "caution"))
    elif "camera" in plan["stations"]:
        yield Row("Not heard here", "caution")


def _levers(plan: Json, frame: Json | None) -> Iterator[Row]:
    if not frame:
        yield from [Row("Unknown", "caution")] * bool(plan["lever_frame"])
        return
    levers = frame["levers"]
    for position in ("normal", "reversed", "moving"):
        if numbers := [str(n) for n, lever in levers.items() if lever["position"] == position]:
            yield Row(f"{position.capitalize()}: {' '.join(numbers)}")
    yield from (Row(f"{n} waits: {at['waiting']}") for n, at in levers.items() if at["waiting"])
    yield from (Row(f"Route {name}: {lock}") for name, lock in frame["routes"].items())
    if points := frame["points"].items():
        yield Row("Points: " + ", ".join(f"{n} {lie or 'not detected'}" for n, lie in points))
    if frame["occupied"]:
        yield Row(f"Occupied: {', '.join(frame['occupied'])}")


def _cabs(plan: Json, cabs: Json) -> Iterator[Row]:
    for name in plan["train_stop"]["cabs"] if plan["train_stop"] else ():
        if not (cab := cabs.get(name)):
            yield Row(f"{name}: not heard", "faint")
            continue
        facts = [f"{cab['speed_kmh']} km/h"]
        if cab["signal"]:
            facts.append(f"{cab['signal']} {cab['aspect'] or 'not heard'}")
        if cab["to_signal_m"] is not None:
            facts.append(f"{cab['to_signal_m']} m to go")
        tone: Tone = "plain" if cab["mode"] == "running" else "caution"
        yield Row(f"{name}: {', '.join(facts)}. {cab['doing']}", tone)


def _stations(stations: Json) -> Iterator[Row]:
    for health in sorted({station["health"] for station in stations.values()}):
        names = [name for name, station in stations.items() if station["health"] == health]
        tone: Tone = "plain" if health in ("live", "out-of-range") else "bad"
        yield Row(f"{HEALTH.get(health, health).capitalize()}: {', '.join(names)}", tone)


def _radio(plan: Json, nodes: Json) -> Iterator[Row]:
    for place in plan["radio"]["nodes"] if plan["radio"] else ():
        name = place["name"]
        if not (node := nodes.get(name)):
            yield Row(f"{name}: not heard", "faint" if place["at_m"] is None else "bad")
            continue
        facts = ["heard", *(f"has lost {other}" for other in node["skipping"])]
        hops = node["hops"].values()
        if sent := sum(hop["sent"] for hop in hops):
            facts.append(f"{sum(hop['delivered'] for hop in hops)} of {sent} delivered")
        if strengths := [hop["rssi_dbm"] for hop in hops if hop["rssi_dbm"] is not None]:
            facts.append(f"weakest {min(strengths)} dBm")
        if plan["radio"]["duty_limit"]:
            facts.append(f"duty {node['duty']:.1%}")
        yield Row(f"{name}: {', '.join(facts)}", "caution" if node["skipping"] else "plain")


def _battery(name: str, report: Json | None) -> Row:
    if not report:
        return Row(f"{name}: not heard", "caution")
    shapes = {"charge": "{:.0%}", "volts": "{:.1f} V", "hours_left": "{:.0f} h left"}
    facts = [shape.format(report[key]) for key, shape in shapes.items() if report[key] is not None]
    tone: Tone = "plain" if report["level"] == "normal" else "bad"
    return Row(f"{name}: {', '.join([report['level'], *facts])}", tone)
