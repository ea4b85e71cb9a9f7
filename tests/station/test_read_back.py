import pytest

from crossbuck.vital.logic import Inputs, Now
from crossbuck.vital.read_back import ReadBackPlan, ReadBacks

DROPPED, PICKED = "a.go-dropped", "a.lamp-picked"
PLANS = ReadBackPlan("a.go", DROPPED, when_on=False), ReadBackPlan("a.lamp", PICKED, when_on=True)
WELDED, DEAD = ("output-stuck-on", DROPPED), ("output-dead", DROPPED)


def reading(dropped, picked=0):
    return Inputs({DROPPED: dropped, PICKED: picked})


def run(*steps):
    """Each step is the time, whether the relay is switched on, and its back contact."""
    proofs = ReadBacks(PLANS, answer_s=1)
    for at_s, on, dropped in steps:
        alarms = proofs.compare(Now(at_s), reading(dropped), {"a.go": on, "a.lamp": False})
    return proofs, list(alarms)


@pytest.mark.parametrize(
    ("steps", "alarms"),
    [
        ([(0, False, 1), (5, True, 1), (5.9, True, 0), (9, False, 0), (9.9, False, 1)], []),
        ([(0, False, 0), (0.99, False, 0)], []),
        ([(0, False, 0), (1, False, 0)], [WELDED]),
        ([(0, False, None), (1, False, None)], [WELDED]),
        ([(0, True, 1), (1, True, 1)], [DEAD]),
        ([(0, True, 1), (1, False, 1)], [DEAD]),
        ([(0, True, None), (1, False, None), (2, False, None)], [WELDED, DEAD]),
        ([(0, True, 1), (0.9, False, 0), (1.8, False, 0)], []),
    ],
)
def test_an_output_has_its_time_to_answer_and_no_more(steps, alarms):
    assert run(*steps)[1] == alarms


@pytest.mark.parametrize(("on", "alarm"), [(False, WELDED), (True, DEAD)])
def test_an_alarm_stands_until_the_state_that_failed_is_seen_right(on, alarm):
    steps = [(0, on, int(on)), (1, on, int(on)), (2, not on, int(on)), (9, not on, int(on))]
    assert run(*steps)[1] == [alarm]
    assert run(*steps, (10, on, int(not on)))[1] == []


def test_it_asks_to_be_woken_when_an_answer_is_due():
    now = Now(5)
    ReadBacks(PLANS, 1).compare(now, reading(1), {"a.go": True, "a.lamp": False})
    assert now.next_deadline_s == 6


def test_a_cut_wire_shows_a_relay_on_and_a_warning_off():
    proofs = ReadBacks(PLANS, 1)
    assert proofs.shows(reading(0, 0), "a.go", on=True)
    assert proofs.shows(reading(0, 0), "a.lamp", on=False)
    assert not proofs.proves_off(reading(0, 0), "a.go")


def test_a_contact_that_was_not_seen_to_change_proves_nothing():
    assert run((0, True, 0), (1, False, 1))[0].proves_off(reading(1), "a.go")
    assert not run((0, True, 1), (1, False, 1))[0].proves_off(reading(1), "a.go")


def test_an_output_with_no_read_back_is_taken_on_trust():
    proofs = ReadBacks((), 1)
    assert proofs.proves_off(Inputs(), "a.go") and proofs.shows(Inputs(), "a.go", on=True)
    assert proofs.compare(Now(0), Inputs(), {"a.go": True}) == ()
