"""A sample of the faults of one wire of the barrier or a signal, on a whole crossing."""

import pytest

from tests.support.scenarios import EXAMPLES, fault, run_safely, states, times, train

PROVED = str(EXAMPLES / "proved.yaml")


def told(report):
    return " ".join(alarm.text for alarm in report.alarms)


@pytest.fixture(scope="module")
def lowering_s():
    report = run_safely(PROVED, 110, trains=[train()])
    assert report.alarms == [] and not report.passages[0].was_stopped
    assert states(report, "west-home") == ["proceed", "stop"]
    return times(report, "entry", "lowering")[0]


@pytest.mark.parametrize(
    ("kind", "pin", "other", "after_s", "named", "clears"),
    [
        ("pin-high", "entry.down", None, 2, "entry.down", False),
        ("pin-high", "entry.down", None, 6, "entry.down", True),
        ("pin-high", "entry.up", None, -2, "entry.up", False),
        ("pins-swapped", "entry.up", "entry.down", -10, "entry.down", False),
        ("pin-high", "entry.raise", None, -2, "entry.raise-dropped", False),
        ("pin-high", "road.reds-off", None, -10, "road.reds-off-dropped", False),
        ("pin-low", "road.amber", None, -10, "road.amber-picked", True),
        ("pin-high", "west-home.caution-dropped", None, -10, "west-home.caution-dropped", True),
    ],
)
def test_a_bad_wire_is_safe_and_named(lowering_s, kind, pin, other, after_s, named, clears):
    faults = [fault(kind, pin, lowering_s + after_s, other=other)]
    report = run_safely(PROVED, 110, trains=[train()], faults=faults)
    assert named in told(report)
    assert ("proceed" in states(report, "west-home")) == clears


def test_an_up_switch_crossed_with_the_lamps_does_not_make_the_reds_chatter():
    faults = [fault("pins-swapped", "entry.up", 1, other="road.reds-lit")]
    report = run_safely(PROVED, 60, trains=[train()], faults=faults)
    assert len(states(report, "road")) < 30 and report.alarms


def test_a_down_switch_crossed_with_a_read_back_does_not_make_the_signal_chatter(lowering_s):
    other = "west-home.proceed-dropped"
    faults = [fault("pins-swapped", "entry.down", lowering_s + 14, other=other)]
    report = run_safely(PROVED, 60, trains=[train()], faults=faults)
    assert len(states(report, "west-home")) < 100
