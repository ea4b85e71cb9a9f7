import pytest

from crossbuck.vital.logic import Inputs, Now, Reading
from crossbuck_barrier.plan import arms_plan
from crossbuck_barrier.vital.arms import Drive
from crossbuck_barrier.vital.lamps import LampProof
from tests.barrier.bench import FOUR_ARMS, MOTOR, make_site
from tests.barrier.wired import Wired

GRAVITY, DRIVEN, FOUR = make_site(), make_site(entry=MOTOR), make_site(**FOUR_ARMS)
DOWN, UP = ("switch-stuck", "entry.down"), ("switch-stuck", "entry.up")


def welded_while_open(site=GRAVITY, pin="entry.down"):
    bench = Wired.open(site)
    bench.set({pin: 1})
    bench.wait(5)
    return bench


def test_sound_arms_are_proved_as_they_arrive_and_nothing_is_stored():
    bench = Wired.lowering(DRIVEN)
    bench.after(8, "entry.down", 1)
    assert (bench.state.phase, bench.motor) == ("down", set())
    bench.wait(1)
    bench.reopen()
    bench.set({"entry.down": 0})
    bench.after(6, "entry.up", 1)
    assert (bench.state.phase, bench.motor) == ("open", set())
    assert not any(step.state.alarms or step.stored for _, step in bench.history)


@pytest.mark.parametrize("pin", ["entry.down", "exit.down"])
@pytest.mark.parametrize("level", [1, None])
def test_a_down_switch_that_fails_over_an_open_road_is_named_and_the_road_reopens(pin, level):
    bench = Wired.open(FOUR)
    bench.set({pin: level})
    assert bench.time_until(lambda: bench.alarms) == 1
    assert (bench.alarms, bench.state.phase) == ([("switch-stuck", pin)], "open")


def test_a_welded_down_switch_never_proves_the_arms_down_or_stops_their_motor():
    bench = welded_while_open(DRIVEN)
    bench.close()
    assert bench.time_until(lambda: not bench.motor) == 8 + 4
    assert not bench.is_ever_protected()


def test_a_welded_exit_switch_never_proves_the_arms_down():
    bench = welded_while_open(FOUR, "exit.down")
    bench.close()
    bench.after(8, "entry.down", 1)
    bench.set({"exit.up": 0})
    assert "exit.lower" in bench.on and not bench.is_ever_protected()


def test_exit_arms_with_crossed_switches_do_not_start_before_the_entry_arms_are_down():
    bench = Wired.open(FOUR)
    bench.set({"exit.up": 0, "exit.down": 1})
    bench.wait(5)
    bench.close()
    assert "exit.lower" not in bench.on


def test_a_switch_counts_again_once_it_is_seen_to_open():
    bench = welded_while_open()
    bench.set({"entry.down": 0})
    assert bench.alarms == []
    bench.close()
    bench.after(8, "entry.down", 1)
    assert bench.is_ever_protected()


def test_an_opening_between_two_steps_is_seen():
    bench = welded_while_open()
    bench.close()
    bench.wait(8)
    bench._step([Reading(bench.now_s, "entry.down", level) for level in (0, 1)])
    assert (bench.state.phase, bench.alarms) == ("down", [])


@pytest.mark.parametrize("at_s", [0.21, 1, 3.99])
def test_a_switch_that_makes_in_the_first_half_of_the_travel_is_stuck(at_s):
    bench = Wired.lowering(DRIVEN)
    bench.after(at_s, "entry.down", 1)
    assert bench.time_until(lambda: bench.alarms) == 1
    assert (bench.alarms, bench.motor) == ([DOWN], {"lower"})
    assert not bench.is_ever_protected()


def test_a_switch_that_makes_too_soon_is_not_believed_while_its_alarm_waits():
    bench = Wired.lowering(make_site(entry={"lower_s": 1}))
    bench.after(0.4, "entry.down", 1)
    assert not bench.is_ever_protected()
    assert "down" not in {step.state.entry for _, step in bench.history}


@pytest.mark.parametrize("at_s", [4, 6, 7.99])
def test_arms_that_seem_quick_are_driven_for_their_whole_time_and_then_proved(at_s):
    bench = Wired.lowering(DRIVEN)
    bench.after(at_s, "entry.down", 1)
    assert bench.motor == {"lower"}
    bench.after(8.3 - at_s, "road.zone-clear", 1)  # any other news
    assert bench.time_to("down") == 0.1
    assert (bench.motor, bench.alarms) == (set(), [])


@pytest.mark.parametrize("order", [1, -1])
def test_a_changeover_contact_can_stand_for_arms_which_still_get_their_time(order):
    bench = Wired.open(GRAVITY)
    for permitted, phase, end in ((False, "lowering", "down"), (True, "raising", "up")):
        bench.permit(permitted)
        bench.time_to(phase)
        for each in ("up", "down")[::order]:
            bench.after(0.19, f"entry.{each}", int(each == end))
        assert bench.time_until(lambda end=end: bench.state.entry == end) == 8.02
    assert not any(step.state.alarms for _, step in bench.history)


@pytest.mark.parametrize(
    ("start", "up", "alarm"), [(Wired.open, 0, DOWN), (Wired.protected, 1, UP)]
)
def test_switches_that_are_swapped_with_the_arms_at_rest_are_named(start, up, alarm):
    bench = start(GRAVITY)
    bench.set({"entry.up": up, "entry.down": 1 - up})
    assert bench.time_until(lambda: alarm in bench.alarms) == 1
    assert [each for each in bench.alarms if each[0] == "switch-stuck"] == [alarm]


@pytest.mark.parametrize(("arms", "wait_s"), [({}, 0), (FOUR_ARMS, 8.4)])
def test_a_changeover_to_down_is_believed_at_once_only_where_it_permits_nothing(arms, wait_s):
    bench = Wired.lowering(make_site(signals=False, **arms))
    bench.set({"entry.down": 1})
    assert bench.time_until(lambda: bench.state.entry == "down") == wait_s


@pytest.mark.parametrize("up", [0, 1])
def test_only_an_opposite_that_has_just_opened_makes_a_changeover(up):
    bench = Wired.lowering(GRAVITY)
    bench.wait(2)
    bench.set({"entry.up": up, "entry.down": 1})
    bench.wait(1)
    assert DOWN in bench.alarms


def test_arms_found_part_way_may_arrive_at_any_time():
    bench = Wired(DRIVEN, permitted=False, up=0, down=0)
    bench.time_to("lowering")
    bench.after(1, "entry.down", 1)
    assert (bench.time_to("down"), bench.alarms) == (7.4, [])


def test_a_drive_alone_runs_and_gives_its_switches_a_second():
    drive = Drive(arms_plan("entry", DRIVEN.barrier.entry))
    for at_s, down in ((0, 0), (1, 1), (2, 1)):
        drive.sense(Now(at_s), Inputs({"entry.up": 1, "entry.down": down}))
    assert drive.switches["down"].is_stuck
    assert drive.drive(Now(2), "down") == {"entry.raise": False, "entry.lower": True}


def test_reds_that_a_drooping_arm_lights_stay_on_for_a_second():
    bench = Wired.open(GRAVITY)
    bench.set({"entry.up": 0})
    bench.after(0.25, "entry.up", 1)
    assert bench.time_to("open") == 0.75


def test_a_spike_in_mid_travel_does_no_harm():
    bench = Wired.lowering(DRIVEN)
    bench.after(2, "entry.down", 1)
    bench.after(0.5, "entry.down", 0)
    bench.after(5.5, "entry.down", 1)
    assert bench.state.phase == "down"
    assert not any(step.state.alarms for _, step in bench.history)


@pytest.mark.parametrize(("lost_s", "level"), [(1, 0), (30, 0), (30, None)])
def test_arms_that_are_down_are_proved_again_as_soon_as_their_switch_is_back(lost_s, level):
    bench = Wired.protected(GRAVITY)
    bench.set({"entry.down": level})
    bench.after(lost_s, "entry.down", 1)
    assert bench.state.protected


def test_a_weld_that_began_with_the_arms_down_is_named_when_they_are_up():
    bench = Wired.protected(GRAVITY)
    bench.reopen()
    bench.after(8, "entry.up", 1)
    assert (bench.time_to("open"), bench.alarms) == (1, [DOWN])


@pytest.mark.parametrize("breaks", [False, True])
@pytest.mark.parametrize(("rising_s", "needs_s"), [(3, 4.4), (9, 8.4)])
def test_arms_that_turn_back_are_driven_as_far_as_they_may_have_risen(breaks, rising_s, needs_s):
    bench = Wired.protected(DRIVEN)
    bench.reopen()
    bench.set({"entry.down": int(not breaks)})
    bench.wait(rising_s)
    bench.permit(False)
    bench.time_until(lambda: bench.motor == {"lower"})
    bench.set({"entry.down": 1})
    assert (bench.time_to("down"), bench.alarms) == (needs_s, [])


def test_arms_that_ran_late_owe_no_less_when_they_turn_back():
    bench = Wired.lowering(DRIVEN)
    bench.wait(11)
    bench.reopen()
    bench.time_until(lambda: bench.motor == {"raise"})
    bench.wait(3)
    bench.permit(False)
    bench.time_until(lambda: bench.motor == {"lower"})
    bench.set({"entry.down": 1})
    assert bench.time_to("down") == 4.4


def test_an_up_switch_that_stays_made_is_named_when_the_arms_are_down():
    bench = Wired.open(GRAVITY)
    bench.permit(False)
    bench.time_to("lowering")
    bench.after(8, "entry.down", 1)
    assert (bench.time_until(lambda: bench.alarms), bench.alarms) == (1, [UP])
    assert not bench.is_ever_protected()


def test_a_welded_up_switch_never_puts_the_reds_out():
    bench = Wired.protected(DRIVEN)
    bench.set({"entry.up": 1})
    assert not bench.state.protected
    bench.wait(30)
    bench.reopen()
    bench.set({"entry.down": 0})
    bench.wait(60)
    assert bench.state.phase == "raising" and UP in bench.alarms and DOWN not in bench.alarms


def test_an_up_switch_that_welds_late_in_the_travel_does_not_stop_the_arms():
    bench = Wired.protected(DRIVEN)
    bench.reopen()
    bench.set({"entry.down": 0})
    bench.after(4, "entry.up", 1)
    assert (bench.motor, bench.time_to("open")) == ({"raise"}, 2.3)


def test_switches_that_are_swapped_as_the_arms_start_prove_nothing():
    bench = Wired.open(DRIVEN)
    bench.permit(False)
    bench.time_to("lowering")
    bench.set({"entry.up": 0, "entry.down": 1})
    assert bench.motor == {"lower"}
    bench.after(0.2, "entry.down", 0)
    bench.after(7.8, "entry.up", 1)
    assert not bench.is_ever_protected() and bench.alarms


def test_after_a_restart_a_down_switch_counts_only_once_the_arms_have_been_driven():
    bench = Wired.protected(DRIVEN)
    bench.restart()
    bench.time_to("lowering")
    assert (bench.motor, bench.time_to("down")) == ({"lower"}, 8.4)
    assert bench.is_ever_protected() and bench.alarms == []


@pytest.mark.parametrize(
    ("permitted", "alarm", "phase"), [(True, DOWN, "open"), (False, UP, "lowering")]
)
def test_two_switches_found_made_are_told_apart_by_driving_the_arms(permitted, alarm, phase):
    bench = Wired(GRAVITY, permitted, up=1, down=1)
    assert bench.time_until(lambda: bench.alarms) > 8
    assert (bench.alarms, bench.state.phase) == ([alarm], phase)


def test_a_restart_does_not_forget_a_stuck_switch_until_it_has_opened():
    bench = welded_while_open()
    bench.close()
    bench.restart()
    assert bench.alarms == [DOWN] and not bench.is_ever_protected()
    bench.set({"entry.down": 0})
    assert bench.last.stored == b'{"version":1,"stuck":[]}'
    bench.set({"entry.down": 1})
    bench.restart()
    assert bench.last.stored and bench.is_ever_protected()


def test_a_restart_does_not_forget_a_stuck_up_switch():
    bench = Wired(GRAVITY, stored=b'{"stuck":["entry.up"]}')
    bench.wait(5)
    assert (bench.alarms, bench.state.phase) == ([UP], "raising")


def test_a_restart_does_not_forget_a_stuck_lamp_input():
    bench = Wired.open(GRAVITY)
    bench.hold("road.reds-lit", 1)
    bench.wait(2)
    bench.permit(False)
    bench.restart()
    bench.wait(60)
    assert (bench.state.phase, bench.alarms) == ("halted", [("lights-dark", "")])


@pytest.mark.parametrize("stored", [b"", bytes(20), b'{"stuck": 3}'])
def test_stored_state_that_makes_no_sense_does_not_stop_the_barrier(stored):
    assert Wired(GRAVITY, stored=stored).time_to("open") == 1


def test_a_lamp_input_is_not_taken_to_be_stuck_without_cause():
    (lamps := LampProof(1)).sense(Now(0), True, True)
    assert lamps.lit


def test_arms_that_lose_their_proof_protect_nothing_for_a_second():
    bench = Wired.protected(GRAVITY)
    bench.set({"entry.down": 0})
    bench.after(0.25, "road.zone-clear", 1)  # any other news
    bench.after(0.25, "entry.down", 1)
    assert bench.time_until(lambda: bench.state.protected) == 0.5


@pytest.mark.parametrize("after_s", [0, 3, 7.9])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("apart_s", [0.1, 3.9])
def test_a_proved_barrier_takes_no_changeover_for_arms_that_have_come_down(after_s, order, apart_s):
    drive = Drive(arms_plan("entry", GRAVITY.barrier.entry))
    drive.switches["down"].may_change_over = False
    levels = {"entry.up": 1, "entry.down": 0}

    def step(at_s, *changes):
        levels.update(changes)
        drive.sense(Now(at_s), Inputs(levels, [Reading(at_s, *each) for each in changes]))
        drive.drive(Now(at_s), "down" if at_s >= 10 else "up")

    step(0, *levels.items())
    step(10)
    for place, change in enumerate([("entry.up", 0), ("entry.down", 1)][::order]):
        step(10 + after_s + place * apart_s, change)
    for at_s in (23, 25):
        step(at_s)
    assert drive.proved is None and drive.switches["down"].is_stuck


def test_a_proved_barrier_that_starts_with_its_arms_down_believes_them_in_time():
    drive = Drive(arms_plan("entry", GRAVITY.barrier.entry))
    drive.switches["down"].may_change_over = False
    levels = {"entry.up": 0, "entry.down": 1}
    for at_s, readings in ((0, levels.items()), (2, ()), (9, ())):
        drive.sense(Now(at_s), Inputs(levels, [Reading(0, *each) for each in readings]))
        drive.drive(Now(at_s), "down")
    assert drive.proved == "down"


@pytest.mark.parametrize("proved", [False, True])
def test_only_a_proved_barrier_needs_a_switch_at_each_end(proved):
    logic = Wired(make_site(proved=proved, **FOUR_ARMS)).logic
    downs = [drive.switches["down"] for drive in (logic.entry, logic.exit)]
    assert [switch.may_change_over for switch in downs] == [not proved] * 2


def test_entry_arms_that_leave_the_road_unasked_raise_the_alarm_until_they_are_back():
    bench = Wired.protected(GRAVITY)
    bench.set({"entry.down": 0})
    assert bench.alarms == [("arms-jammed", "entry")]
    bench.after(2, "entry.down", 1)
    bench.time_until(lambda: not bench.alarms)
    assert bench.state.entry == "down"


def test_a_proved_barrier_believes_arms_that_take_half_their_time_between_the_switches():
    drive = Drive(arms_plan("entry", GRAVITY.barrier.entry, is_proved=True))
    levels = {}
    story = (0, {"up": 1, "down": 0}), (10, {}), (14, {"up": 0}), (18, {"down": 1}), (20, {})
    for at_s, changes in story:
        readings = [Reading(at_s, f"entry.{end}", level) for end, level in changes.items()]
        levels |= {pin: level for _, pin, level in readings}
        drive.sense(Now(at_s), Inputs(levels, readings))
        drive.drive(Now(at_s), "down" if at_s >= 10 else "up")
    assert drive.proved == "down"
