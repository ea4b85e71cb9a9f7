"""What would remove an unsafe fault, or bring a hidden one to light."""

from crossbuck.site import wiring
from crossbuck.site.lever_frame import pins as frame_pins
from crossbuck.site.model import Site
from crossbuck.site.unproved import unproved
from crossbuck.vital.names import LIES, REDS_LIT, ZONE_CLEAR
from crossbuck_simulator.fmea.modes import Mode
from crossbuck_simulator.targets import LINK_FAULTS, OBSTACLE_SENSOR, PIN_FAULTS
from crossbuck_simulator.unsurvivable import ENTRIES

UNEXPLAINED = (
    "This is a fault in Crossbuck: no listed cause explains it. Report it with its scenario."
)
PERIODIC_TESTS = {
    "lamp-out": "Look at each of its lamps, lit, at every inspection.",
    "bounce": "It is filtered out. Look for a loose contact at every inspection.",
    "disk-full": "Run `crossbuck doctor` on its computer at every inspection.",
    "rogue": "Compare the software on its computer with the release at every inspection.",
    "jam": "Work it to both ends at every inspection.",
}
MESSAGES_TEST = "Watch the counts of ignored and lost messages in the stations' metrics."
STATION_TEST = "See that `crossbuck status` shows it at every inspection."
SENSOR_TEST = "Work the sensor, with `crossbuck pin-test`, at every inspection."
NO_OBSTACLE = (
    f"It was tried with no obstacle. For what it does to one, see the rows of {OBSTACLE_SENSOR}."
)


def is_proof(site: Site, mode: Mode) -> bool:
    """It strikes an input that shows whether an output did as it was told."""
    proofs = {REDS_LIT}
    proofs |= {f"{arms}.{end}" for arms in ("entry", "exit") for end in ("up", "down")}
    proofs |= {pin.name for pin in wiring.pins(site) if pin.reads_back}
    if frame := site.lever_frame:
        motors = [motor for lever in frame.points for motor in frame.motors(lever)]
        proofs |= {frame_pins.detection(motor, lie) for motor in motors for lie in LIES}
    return mode.kind in PIN_FAULTS and mode.target in proofs


def remedy(site: Site, mode: Mode, causes: list[str], unexplained: bool, hidden: bool) -> str:
    said = [UNEXPLAINED] * unexplained + [ENTRIES[name].remedy for name in causes]
    if hidden:
        said.append(_revealed_by(site, mode))
    if mode.target == ZONE_CLEAR:
        said.append(NO_OBSTACLE)
    return " ".join(dict.fromkeys(said))


def _revealed_by(site: Site, mode: Mode) -> str:
    if mode.kind in PIN_FAULTS:
        test = f"prove {mode.target} with `crossbuck pin-test` at every inspection."
        key = next((each.key for each in unproved(site) if mode.target in each.outputs), None)
        return f"To reveal it, set `{key}: true`, or {test}" if key else f"To reveal it, {test}"
    if mode.kind in LINK_FAULTS:
        return MESSAGES_TEST
    if mode.kind in ("stuck-on", "stuck-off"):
        return SENSOR_TEST
    return PERIODIC_TESTS.get(mode.kind, STATION_TEST)
