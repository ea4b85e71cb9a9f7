"""The bundled frame on a bench. Its blades follow each pulse unless a test jams them."""

from crossbuck.site import wiring
from crossbuck.site.lever_frame.sheet_reading import parse_sheet
from crossbuck.site.load import load_site
from crossbuck_lever_frame.vital.logic import SignalBox
from tests.support.logic_bench import LogicBench

SITE = load_site("lever-frame")
MOTORS = ("points-5-west", "points-5-east")
NONE_LOCKED = b'{"version":1,"locked":[]}'
STORED_ROUTE_2 = b'{"version":1,"locked":["2 to 3"]}'
OTHER = {"normal": "reversed", "reversed": "normal"}


def site_with(*rows, **settings):
    """The bundled site, with these rows for its locking sheet if there are any."""
    frame = SITE.lever_frame.model_copy(update=settings)
    if rows:
        text = "\n".join(("lever,name,kind,released_by,locks,locks_both_ways", *rows))
        frame = frame.with_locking(parse_sheet(text, "sheet"), text)
    return SITE.model_copy(update={"lever_frame": frame})


class Bench(LogicBench):
    def __init__(self, reversed_levers=(), stored=NONE_LOCKED, site=SITE, wait_s=3, **levels):
        self.jammed = set()
        self.crossed = set()
        """The motors whose two detection wires are crossed."""
        inputs = [pin.name for pin in wiring.pins(site, "lever-frame") if pin.direction == "in"]
        normal = {pin: int(not pin.endswith("reversed")) for pin in inputs}
        for lever in reversed_levers:
            normal |= {f"lever-{lever}.normal": 0, f"lever-{lever}.reversed": 1}
        super().__init__(SignalBox, site, "lever-frame", normal | levels, stored)
        self.wait(wait_s)

    def _step(self, readings):
        super()._step(readings)
        for motor in set(MOTORS) - self.jammed:
            for lie, other in OTHER.items():
                coil = f"{motor}.throw-{other if motor in self.crossed else lie}"
                if self.outputs[coil] and not self.levels[f"{motor}.{lie}"]:
                    self.set({f"{motor}.{lie}": 1, f"{motor}.{other}": 0})

    def lift(self, lever):
        """Begin a stroke, whether or not it is free, and return the end that it is going to."""
        to = "reversed" if self.levels[f"lever-{lever}.normal"] else "normal"
        self.set({f"lever-{lever}.{OTHER[to]}": 0})
        self.wait(0.5)
        return to

    def force(self, lever):
        self.set({f"lever-{lever}.{self.lift(lever)}": 1})
        self.wait(0.5)

    def pull(self, *levers):
        for lever in levers:
            assert lever in self.free, self.state.levers[lever].locked
            self.force(lever)

    def occupy(self, *circuits, for_s=2):
        """Only these."""
        names = self.site.lever_frame.circuits
        self.set({f"circuit-{name}.clear": int(name not in circuits) for name in names})
        self.wait(for_s)

    @property
    def free(self):
        return [lever for lever in range(1, 7) if self.outputs[f"lever-{lever}.free"]]

    @property
    def cleared(self):
        for lever in (3, 4, 6):
            assert self.outputs[f"signal-{lever}.proceed"] == (lever in self.state.cleared)
        return sorted(self.state.cleared)

    def lock_on(self, lever):
        return self.state.levers[lever].locked.text

    def waits_for(self, lever):
        waiting = self.state.levers[lever].waiting
        return waiting and waiting.text

    def pulses(self, coil):
        """When each began and ended."""
        edges_s = [at_s for at_s, _ in self.changes(lambda step: step.outputs[coil])]
        return list(zip(edges_s[::2], edges_s[1::2], strict=True))
