"""A crossing whose home is worked from a signal box."""

from crossbuck.site.load import load_site
from crossbuck.vital.messages import LeverFrameState
from crossbuck.vital.reasons import Reason, Why
from tests.coordinator.bench import Bench

SITE = load_site("lever-frame")
ROUTE = "2 to 3"
LEVER_NORMAL = Reason(Why.LEVER_NORMAL, "2")


class BoxBench(Bench):
    def __init__(self):
        super().__init__(SITE)
        self.frame_says()
        self.time_to_open()

    def frame_says(self, **state):
        self.says_instead["lever-frame"] = LeverFrameState(levers={}, **state)
        self.step()

    def pull_the_home(self):
        self.frame_says(holds_road=(ROUTE,), asks=("1-west",))


def test_the_lever_shuts_the_road_and_clears_the_home_with_no_train_in_sight():
    bench = BoxBench()
    assert (bench.aspect, bench.held_because) == ("stop", LEVER_NORMAL)
    bench.pull_the_home()
    assert (bench.is_open, bench.aspect) == (False, "proceed")


def test_a_locked_route_keeps_the_road_shut_after_its_lever_is_put_back():
    bench = BoxBench()
    bench.pull_the_home()
    bench.frame_says(holds_road=(ROUTE,))
    bench.wait(100)
    assert bench.aspect == "stop"
    assert bench.state.shut_because == (Reason(Why.ROUTE_LOCKED, ROUTE),)
    assert bench.order("open") == "Route 2 to 3 is locked."
    bench.frame_says()
    assert bench.time_to_open() == SITE.timing.clear_delay_s


def test_a_train_waits_at_the_home_until_the_lever_is_pulled():
    bench = BoxBench()
    bench.count("strike-in", "berth", axles=2)
    assert (bench.aspect, bench.held_because) == ("stop", LEVER_NORMAL)
    bench.pull_the_home()
    assert bench.aspect == "proceed"


def test_the_lever_does_not_clear_the_home_towards_a_train_on_the_road():
    bench = BoxBench()
    bench.count("strike-in", "berth", "west-island", axles=2)
    bench.pull_the_home()
    assert bench.aspect == "stop"


def test_a_fault_at_the_crossing_holds_the_home_and_is_named_before_the_lever():
    bench = BoxBench()
    bench.hush("detector-west")
    assert bench.held_because == Reason(Why.SILENT, "detector-west")
    bench.pull_the_home()
    assert bench.aspect == "stop"


def test_a_silent_frame_shuts_the_road_and_holds_the_home():
    bench = BoxBench()
    bench.hush("lever-frame")
    assert (bench.is_open, bench.aspect) == (False, "stop")
    assert bench.held_because == Reason(Why.SILENT, "lever-frame")
