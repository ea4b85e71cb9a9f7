import math

import pytest

from crossbuck.site.model import Site
from crossbuck.vital.logic import Heard, Inputs
from crossbuck.vital.messages import BarrierState, CoordinatorState, LeverFrameState
from crossbuck.vital.reasons import Reason, Why
from crossbuck.vital.requests import Order
from crossbuck_train_warning.vital.logic import TrainWarning
from tests.support.planned import planned

SITE = Site.model_validate(
    {
        "name": "bench",
        "line": {"speed_kmh": 60},
        "sensors": {},
        "signals": {
            "distant": {"type": "distant", "side": "west", "distance_m": 900},
            "repeater": {"type": "repeater", "side": "west", "distance_m": 600},
            "home": {"side": "west", "distance_m": 300},
            "east-home": {"side": "east", "distance_m": 300, "station": "east-signals"},
        },
    }
)
AT_STOP = {"distant": "caution", "repeater": "stop", "home": "stop"}
PROTECTED = BarrierState(protected=True, phase="down", entry="down")
UNPROTECTED = BarrierState(protected=False, phase="down", entry="down")


def allowing(aspect, **more):
    return CoordinatorState(road_may_open=False, aspects={"1-west": aspect}, island="clear", **more)


def step(coordinator, barrier, station="train-warning"):
    states = {"coordinator": coordinator, "barrier": barrier}
    peers = {name: Heard(1, state) for name, state in states.items() if state}
    return planned(TrainWarning)(SITE, station).step(0, Inputs(peers=peers))


def lit(result):
    return {pin for pin, on in result.outputs.items() if on}


def test_signals_clear_when_the_coordinator_and_the_barrier_agree():
    result = step(allowing("proceed"), PROTECTED)
    assert result.state.aspects == dict.fromkeys(AT_STOP, "proceed")
    assert lit(result) == {"distant.proceed", "repeater.proceed", "home.proceed"}
    assert result.state.held_because == {}
    assert result.next_deadline_s == math.inf


def test_a_sweep_is_signalled_at_caution():
    why = Reason(Why.AWAITING_SWEEP, "track 1")
    result = step(allowing("caution", held_because={"1-west": why}), PROTECTED)
    assert result.state.aspects == dict.fromkeys(AT_STOP, "caution")
    assert lit(result) == {"repeater.caution", "home.caution"}
    assert result.state.held_because["home"] == why


NO_TRAIN = Reason(Why.NO_TRAIN)
OBSTACLE = Reason(Why.OBSTACLE)
OBSTRUCTED = UNPROTECTED.model_copy(update={"alarms": (OBSTACLE, Reason(Why.LIGHTS_DARK))})


@pytest.mark.parametrize(
    ("coordinator", "barrier", "why"),
    [
        (None, PROTECTED, Reason(Why.SILENT, "coordinator")),
        (PROTECTED, PROTECTED, Reason(Why.SILENT, "coordinator")),
        (allowing("proceed"), None, Reason(Why.SILENT, "barrier")),
        (allowing("proceed"), UNPROTECTED, Reason(Why.NOT_PROTECTED)),
        (allowing("caution"), UNPROTECTED, Reason(Why.NOT_PROTECTED)),
        (allowing("proceed"), OBSTRUCTED, OBSTACLE),
        (allowing("stop", held_because={"1-west": NO_TRAIN}), PROTECTED, NO_TRAIN),
        (allowing("stop", held_because={"1-west": NO_TRAIN}), UNPROTECTED, NO_TRAIN),
    ],
)
def test_signals_show_stop_and_say_why_unless_both_agree(coordinator, barrier, why):
    result = step(coordinator, barrier)
    assert (result.state.aspects, lit(result)) == (AT_STOP, set())
    assert result.state.held_because == dict.fromkeys(AT_STOP, why)


def test_an_approach_that_the_coordinator_does_not_mention_stays_at_stop():
    result = step(allowing("proceed"), PROTECTED, "east-signals")
    assert result.state.aspects == {"east-home": "stop"}
    assert result.outputs == {"east-home.proceed": False, "east-home.caution": False}


def step_with_levers(aspect, frame):
    """The distant has lever 1 and the home lever 2."""
    signals = {
        name: SITE.signals[name].model_copy(update={"lever": lever})
        for name, lever in (("distant", 1), ("home", 2))
    }
    coordinator = allowing(aspect, held_because={"1-west": NO_TRAIN} if aspect == "stop" else {})
    states = {"coordinator": coordinator, "barrier": PROTECTED, "lever-frame": frame}
    peers = {name: Heard(1, state) for name, state in states.items() if state}
    logic = planned(TrainWarning)(SITE.model_copy(update={"signals": signals}), "train-warning")
    return logic.step(0, Inputs(peers=peers))


@pytest.mark.parametrize(
    ("cleared", "lamps"),
    [((), set()), ((2,), {"home.proceed"}), ((1, 2), {"distant.proceed", "home.proceed"})],
)
def test_a_signal_with_a_lever_clears_only_when_the_frame_clears_it_too(cleared, lamps):
    assert lit(step_with_levers("proceed", LeverFrameState(levers={}, cleared=cleared))) == lamps


@pytest.mark.parametrize(
    ("aspect", "frame", "why"),
    [
        ("proceed", None, Reason(Why.SILENT, "lever-frame")),
        ("caution", None, Reason(Why.SILENT, "lever-frame")),
        ("caution", LeverFrameState(levers={}), Reason(Why.LEVER_NORMAL, "2")),
        ("stop", LeverFrameState(levers={}), NO_TRAIN),
        ("stop", LeverFrameState(levers={}, cleared=(1, 2)), NO_TRAIN),
    ],
)
def test_a_home_with_a_lever_says_whether_the_frame_or_the_crossing_holds_it(aspect, frame, why):
    state = step_with_levers(aspect, frame).state
    assert (state.aspects["home"], state.held_because["home"]) == ("stop", why)


def test_signals_take_no_orders():
    refusal = planned(TrainWarning)(SITE, "train-warning").obey(0, Order(action="open"))
    assert refusal == "This station takes no orders."
