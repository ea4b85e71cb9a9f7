import pytest

from crossbuck.vital.messages import TrainWarningState
from crossbuck_train_warning.vital.logic import TrainWarning
from tests.support.wired_bench import WiredBench
from tests.train_warning.test_signals import AT_STOP, PROTECTED, SITE, allowing

PROVED = SITE.model_copy(
    update={"signals": {n: s.model_copy(update={"proved": True}) for n, s in SITE.signals.items()}}
)


def signals(aspect="stop"):
    bench = WiredBench(TrainWarning, PROVED, "train-warning", {})
    bench.hear("barrier", PROTECTED)
    bench.hear("coordinator", allowing(aspect))
    return bench


def home(bench):
    return {pin.removeprefix("home.") for pin in bench.on if pin.startswith("home.")}


@pytest.mark.parametrize(
    ("aspect", "relays"),
    [("stop", set()), ("caution", {"caution"}), ("proceed", {"proceed", "caution"})],
)
def test_a_sound_signal_reports_its_aspect_and_works_both_relays_for_proceed(aspect, relays):
    bench = signals(aspect)
    bench.wait(60)
    assert (bench.state.aspects["home"], home(bench)) == (aspect, relays)
    assert (bench.state.meant, bench.alarms) == ({}, [])


@pytest.mark.parametrize(
    ("pin", "level", "shown"),
    [
        ("home.proceed", 1, "proceed"),
        ("home.caution", 1, "caution"),
        ("home.proceed-dropped", 0, "proceed"),
        ("home.caution-dropped", None, "caution"),
    ],
)
def test_a_signal_that_is_not_proved_at_stop_is_reported_off_but_allows_nothing(pin, level, shown):
    bench = signals()
    bench.hold(pin, level)
    assert bench.state.aspects == AT_STOP | {"home": shown}
    assert (bench.state.allows("home"), home(bench)) == ("stop", set())
    assert bench.time_until(lambda: bench.alarms) == 1
    assert bench.alarms == [("output-stuck-on", f"home.{shown}-dropped")]
    bench.mend()
    assert (bench.state.aspects, bench.alarms) == (AT_STOP, [])


def test_a_welded_distant_leaves_its_home_working():
    bench = signals()
    bench.hold("distant.proceed", 1)
    bench.wait(5)
    assert bench.state.aspects == AT_STOP | {"distant": "proceed"}
    bench.hear("coordinator", allowing("proceed"))
    assert bench.state.allows("home") == "proceed" and "proceed" in home(bench)


@pytest.mark.parametrize("relay", ["proceed", "caution"])
def test_a_read_back_that_did_not_change_proves_no_stop_until_it_has(relay):
    bench = signals()
    bench.hold(f"home.{relay}-dropped", 1)
    bench.hear("coordinator", allowing("proceed"))
    bench.wait(1)
    assert (bench.alarms, bench.state.aspects["home"]) == (
        [("output-dead", f"home.{relay}-dropped")],
        "proceed",
    )
    bench.hear("coordinator", allowing("stop"))
    bench.mend()
    assert bench.state.aspects["home"] == relay
    bench.hear("coordinator", allowing("proceed"))
    bench.hear("coordinator", allowing("stop"))
    assert (bench.state.aspects, bench.alarms) == (AT_STOP, [])


def test_the_caution_relay_waits_for_the_proceed_relay():
    bench = signals()
    bench.hold("home.proceed", 0)
    bench.hear("coordinator", allowing("proceed"))
    assert (home(bench), bench.state.aspects["home"]) == ({"proceed"}, "proceed")


def test_a_signal_that_is_not_reported_allows_nothing():
    assert TrainWarningState(aspects={}).allows("home") is None
