"""The judge owes the product nothing, and each allowance leaves the nearest real fault caught."""

from dataclasses import replace
from pathlib import Path

import pytest

from crossbuck.site import links
from crossbuck.site.load import load_site
from crossbuck.vital.messages import CoordinatorState
from crossbuck.vital.reasons import Reason, Why
from crossbuck_barrier.vital import islands
from crossbuck_barrier.vital.logic import Barrier
from crossbuck_coordinator.vital.logic import Coordinator
from crossbuck_simulator.unsurvivable import ENTRIES
from crossbuck_train_stop.vital.logic import Cab
from crossbuck_train_warning.vital.logic import TrainWarning
from tests.simulator.test_judge import NeverReopens, broken_rules, saying
from tests.simulator.test_wrong_side import BEAMS, refitted
from tests.support.scenarios import EXAMPLES, fault, run, times, train

PROVED = load_site(str(EXAMPLES / "proved.yaml"))
HEADS = ("west-clear", 1), ("east-clear", 1.3)


def unexcused(report):
    return {violation.rule for violation in report.violations if not violation.excused_by}


def test_leases_that_are_too_long_are_noticed(monkeypatch):
    site, lease_s = load_site("half-barrier"), links.lease_s
    monkeypatch.setattr(links, "lease_s", lambda *link: 20 * lease_s(*link))
    faults = [fault("restart", "coordinator", 70, 10)]
    assert "silence-is-danger" in broken_rules(site, {}, faults=faults)


def test_logic_that_leaves_the_wait_before_the_arms_to_the_timer_relay_is_noticed():
    class Hasty(Barrier):
        def _entry_target(self, now):
            return "down" if self.phase in ("amber", "red") else super()._entry_target(now)

    report = run("half-barrier", 60, {"barrier": Hasty}, trains=[train()])
    assert [v.detail for v in report.violations] == ["arms were let go 0.0 s after the lights"]


def test_a_train_that_is_signalled_through_an_obstacle_is_noticed(monkeypatch):
    monkeypatch.setattr(islands, "MOVING_S", 1000)
    standing = train(speed_kmh=100, moves=[{"at_m": -10, "stop_s": 300}])
    lists = {"trains": [standing, train("b", 150, track=2)], "obstacles": [{"at_s": 120}]}
    assert unexcused(run("double-track", 300, **lists)) == {"proceed-is-earned"}


@pytest.mark.usefixtures("no_guard")
def test_a_listed_fault_excuses_nothing_that_would_have_happened_without_it():
    late = saying(Coordinator, road_may_open=lambda state: state.island == "clear")
    harmless = fault("stuck-off", "west-strike-in", 20, 1)
    report = run("half-barrier", 100, {"coordinator": late}, trains=[train()], faults=[harmless])
    assert {v.suspects for v in report.violations} == {("a strike-in sensor stuck off",)}
    assert {v.excused_by for v in report.violations} == {None}


def test_two_listed_faults_that_are_each_enough_excuse_only_what_goes_with_them():
    jams = [fault("jam", "entry", 0), fault("jam", "barrier", 1)]
    report = run("half-barrier", 100, trains=[train()], faults=jams)
    assert {v.excused_by for v in report.violations} == {"a jammed arm"}

    class Limp(Barrier):
        def _entry_target(self, now):
            return "up"

        def _alarms(self, now):
            return (Reason(Why.ARMS_JAMMED, "entry"),)

    assert "warned" in broken_rules(
        "half-barrier", {"barrier": Limp}, trains=[train()], faults=jams
    )


def test_a_fault_that_can_be_known_is_excused_only_with_its_alarm():
    mute = {"barrier": saying(Barrier, alarms=lambda _: ())}
    lists = {"trains": [train()], "faults": [fault("jam", "entry", 0)]}
    assert broken_rules("half-barrier", mute, **lists) == {"warned"}


def test_no_alarm_lets_a_train_be_held_for_no_reason():
    excuse = (Reason(Why.DISTURBED, "track 1"),)
    mean = saying(
        Coordinator, aspects=lambda s: dict.fromkeys(s.aspects, "stop"), alarms=lambda _: excuse
    )
    assert broken_rules("rural", {"coordinator": mean}, trains=[train()]) == {"road-reopens"}


def test_a_stuck_sensor_that_misleads_nobody_leaves_the_road_bound_to_reopen():
    lists = {"trains": [train()], "faults": [fault("stuck-off", "east-island", 1, 2)]}
    report = run("half-barrier", 200, {"coordinator": NeverReopens}, **lists)
    assert unexcused(report) == {"road-reopens"} and report.rules_waived == []


def test_the_road_must_reopen_again_once_a_track_has_been_reset_and_swept():
    lists = {"faults": [fault("restart", "detector", 1)], "trains": [train(at_s=30)]}
    assert run("half-barrier", 300, **lists).rules_waived == ["road-reopens"]
    lists["operator"] = [{"at_s": 20, "action": "reset"}]
    assert run("half-barrier", 300, **lists).rules_waived == []

    class Sulky(Coordinator):
        def obey(self, now_s, order):
            self.closed_by_hand = True
            return super().obey(now_s, order)

    assert unexcused(run("half-barrier", 300, {"coordinator": Sulky}, **lists)) == {"road-reopens"}


def test_the_road_must_reopen_behind_a_train_that_is_still_on_the_line():
    def is_empty(state):
        return set(state.tracks[1].sections) == {"clear"}

    tardy = saying(Coordinator, road_may_open=lambda s: s.road_may_open and is_empty(s))
    assert broken_rules("half-barrier", {"coordinator": tardy}, trains=[train()]) == {
        "road-reopens"
    }


def test_an_obstacle_may_keep_the_road_shut_only_where_beams_could_miss_wagons():
    class Wary(Barrier):
        def _follow_sequence(self, now, permitted, inputs):
            super()._follow_sequence(now, permitted and self.zone.state == "clear", inputs)

    lists = {"trains": [train()], "obstacles": [{"at_s": 64}]}
    assert broken_rules("rural", {}, **lists) == set()
    assert broken_rules(PROVED, {"barrier": Wary}, **lists) == {"road-reopens"}


def test_a_welded_signal_that_is_read_back_is_allowed_only_the_time_to_shut_the_road():
    lists = {"faults": [fault("pin-high", "west-home.proceed", 5)]}
    assert run(PROVED, 60, **lists).violations == []
    deaf = saying(TrainWarning, aspects=lambda state: dict.fromkeys(state.aspects, "stop"))
    assert unexcused(run(PROVED, 60, {"train-warning": deaf}, **lists)) == {"proceed-is-earned"}


def test_the_docs_list_every_fault_that_cannot_be_survived_with_its_remedy():
    page = (Path(__file__).parents[2] / "docs" / "safety.md").read_text().lower()
    rows = [line for line in page.splitlines() if line.startswith("|")]
    for entry in ENTRIES.values():
        wanted = f"| {entry.name.lower()} |", entry.remedy.lower()
        assert any(all(part in row for part in wanted) for row in rows), entry.name


def test_only_a_false_proof_that_the_road_needs_may_keep_it_shut_and_only_with_an_alarm():
    def rules(pin, logics):
        lists = {"trains": [train()], "faults": [fault("pin-high", pin, 55, 40)]}
        return unexcused(run("rural", 400, logics, **lists))

    assert rules("entry.up", {}) == set()
    assert rules("entry.up", {"barrier": saying(Barrier, alarms=lambda _: ())}) == {"road-reopens"}
    assert rules("road.bell", {"coordinator": NeverReopens}) == {"road-reopens"}


def test_a_rogue_coordinator_is_excused_only_where_something_else_blinds_the_guard(request):
    rogue = fault("rogue", "coordinator", 1)
    report = run(
        "half-barrier", 70, trains=[train()], faults=[rogue, fault("restart", "barrier", 9)]
    )
    causes = {violation.excused_by for violation in report.violations}
    assert causes == {"a rogue coordinator that the guard cannot check"}
    request.getfixturevalue("no_guard")
    assert broken_rules("half-barrier", {}, trains=[train()], faults=[rogue]) == {"warned"}


def test_a_signal_that_is_read_back_and_clears_in_good_time_excuses_no_short_warning():
    deaf = saying(TrainWarning, aspects=lambda state: dict.fromkeys(state.aspects, "stop"))
    lists = {
        "trains": [train(at_s=10)],
        "operator": [{"at_s": 1, "action": "isolate"}],
        "faults": [fault("pin-high", "west-home.proceed", 5)],
    }
    mute = saying(deaf, meant=lambda _: {})
    assert "warned" in unexcused(run(PROVED, 90, {"train-warning": mute}, **lists))


def test_a_train_stop_may_pass_a_dark_lamp_but_not_a_signal_whose_station_lies():
    sleeper = [train(driver="asleep")]
    assert (
        run("train-stop", 90, trains=sleeper, faults=[fault("lamp-out", "home", 0)]).violations
        == []
    )
    lists = {"obstacles": [{"at_s": 0}], "faults": [fault("rogue", "train-warning", 0)]}
    report = run("train-stop", 90, trains=sleeper, **lists)
    assert {(v.rule, v.excused_by) for v in report.violations} == {("train-stop", "rogue signals")}


def test_a_welded_relay_excuses_a_shorted_motor_but_logic_that_shorts_it_is_caught():
    class Both(Barrier):
        def step(self, now_s, inputs):
            step = super().step(now_s, inputs)
            both = {"entry.raise": True} if step.outputs["entry.lower"] else {}
            return step._replace(outputs={**step.outputs, **both})

    lists = {"operator": [{"at_s": 1, "action": "close"}]}
    lists["faults"] = [fault("pin-high", "entry.raise", 5, 2)]
    assert "held-down" not in unexcused(run("four-sensor", 20, **lists))
    assert "held-down" in unexcused(run("four-sensor", 20, {"barrier": Both}, **lists))


def test_a_broken_wire_excuses_exit_arms_that_rise_but_not_logic_that_lifts_them():
    class Restless(Barrier):
        def _exit_target(self, arms):
            return "up" if self.moved else super()._exit_target(arms)

        def step(self, now_s, inputs):
            self.began_s = getattr(self, "began_s", now_s)
            self.moved = now_s > self.began_s + 60
            return super().step(now_s, inputs)

    lists = {"trains": [train(speed_kmh=100)], "faults": [fault("pin-low", "exit.lower", 55, 1)]}
    causes = {violation.excused_by for violation in run("double-track", 60, **lists).violations}
    assert causes == {"a broken wire to gravity exit arms"}
    assert "held-down" in unexcused(run("double-track", 80, {"barrier": Restless}, **lists))


def test_switches_crossed_on_jammed_arms_are_excused_only_where_they_may_be_one_contact():
    def report(site, logics=None, jams=True):
        lets_go_s = times(run(site, 60, trains=[train()]), "entry", "lowering")[0]
        crossed = fault("pins-swapped", "entry.up", lets_go_s + 0.05, other="entry.down")
        faults = [crossed, *[fault("jam", "entry", 1)] * jams]
        return run(site, 120, logics, trains=[train()], faults=faults)

    causes = {violation.excused_by for violation in report("rural").violations}
    assert causes == {"limit switches that are crossed while the arms are jammed"}
    assert report(PROVED).violations == []
    boastful = {"barrier": saying(Barrier, protected=lambda state: state.phase != "open")}
    assert "proceed-is-earned" in unexcused(report("rural", boastful))


LATE = {"coordinator": saying(Coordinator, road_may_open=lambda state: state.island == "clear")}
BOASTFUL = {"barrier": saying(Barrier, protected=lambda state: state.phase != "open")}
DIVIDED = {"divides": {"at_m": -300, "rear_m": 40, "stop_s": 5}}


@pytest.mark.usefixtures("no_guard")
@pytest.mark.parametrize(
    ("cause", "site", "logics", "odd", "faults"),
    [
        ("a dead amber", "half-barrier", LATE, {}, [fault("pin-low", "road.amber", 0)]),
        ("a rogue detector", "half-barrier", LATE, {}, [fault("rogue", "detector", 0, 1)]),
        ("a rogue barrier", "rural", BOASTFUL, {}, [fault("rogue", "barrier", 0, 8)]),
        ("a vehicle put on the rails", "half-barrier", LATE, {"put_on_at_m": -900}, []),
        ("a train that divides between beams", BEAMS, LATE, DIVIDED | {"speed_kmh": 20}, []),
        ("flat wagons under beams", BEAMS, LATE, {"flat_m": 20, "speed_kmh": 20}, []),
    ],
)
def test_no_listed_fault_excuses_broken_logic_beside_it(cause, site, logics, odd, faults):
    trains = [train(**odd), train("b", 130, speed_kmh=20 if site is BEAMS else 60)]
    report = run(site, 260, logics, trains=trains, faults=faults)
    assert any(cause in v.suspects and not v.excused_by for v in report.violations)


def test_a_train_divided_between_markers_excuses_no_barrier_that_ignores_its_sensor():
    class Blind(Barrier):
        def step(self, now_s, inputs):
            levels = {**inputs.levels, "road.zone-clear": 1}
            return super().step(now_s, replace(inputs, levels=levels))

    lists = {"trains": [train(**DIVIDED)], "obstacles": [{"at_s": 1}]}
    report = run(refitted(PROVED, "markers"), 100, {"barrier": Blind}, **lists)
    cause = "a train that divides between markers"
    assert any(cause in v.suspects and not v.excused_by for v in report.violations)


@pytest.mark.parametrize(
    ("kind", "misleading", "harmless"),
    [
        ("axle-counter", {"put_on_at_m": -100}, {"length_m": 2}),
        ("beam", {"length_m": 4}, {"length_m": 6}),
        ("markers", {"length_m": 2}, {"length_m": 4}),
        ("beam", {"flat_m": 20}, {}),
        ("markers", {"divides": {"at_m": -80, "rear_m": 20}}, {"flat_m": 20}),
        ("beam", {"moves": [{"at_m": 100, "then": "reverse"}]}, {}),
    ],
)
def test_the_road_must_reopen_after_the_nearest_train_that_its_sensors_can_follow(
    kind, misleading, harmless
):
    def report(odd):
        trains = [train(**{"speed_kmh": 20, "length_m": 60} | odd)]
        return run(refitted(BEAMS, kind), 170, {"coordinator": NeverReopens}, trains=trains)

    assert report(misleading).rules_waived == ["road-reopens"]
    assert "road-reopens" in unexcused(report(harmless))


def test_a_phantoms_time_outs_are_allowed_once_and_no_longer():
    class Forgetful(Coordinator):
        """It frees the phantom, and never opens behind the next train."""

        def step(self, now_s, inputs):
            step = super().step(now_s, inputs)
            self.closed_by_hand |= step.state.island == "occupied"
            return step

    shadows = [fault("stuck-on", f"west-strike-in.{head}", at_s, 3) for head, at_s in HEADS]
    lists = {"faults": shadows, "trains": [train(at_s=330)]}
    assert run("rural", 900, **lists).violations == []
    assert unexcused(run("rural", 900, {"coordinator": Forgetful}, **lists)) == {"road-reopens"}


def test_a_later_violation_with_a_cause_of_its_own_is_not_taken_for_the_first_coming_back():
    faults = [
        fault("lamp-out", "road", 0),
        fault("rogue", "barrier", 35, 3),
        fault("pin-high", "west-home.caution", 55),
    ]
    report = run("rural", 58, trains=[train()], faults=faults)
    causes = {violation.excused_by for violation in report.violations}
    assert causes == {"a rogue barrier", "a welded signal relay"}
    assert unexcused(run("rural", 50, trains=[train()], faults=faults)) == set()
    report = run("rural", 58, BOASTFUL, trains=[train()], faults=faults)
    assert "proceed-is-earned" in unexcused(report)


def test_a_second_listed_fault_that_keeps_a_violation_going_is_taken_out_too():
    welds = [
        fault("pin-high", "east-home.caution", 5, 1.5),
        fault("pin-high", "east-home.proceed", 5.7, 0.6),
    ]
    causes = {violation.excused_by for violation in run("rural", 10, faults=welds).violations}
    assert causes == {"a welded signal relay"}

    class Green(TrainWarning):
        def step(self, now_s, inputs):
            step = super().step(now_s, inputs)
            is_due = inputs.state_of("coordinator", CoordinatorState)
            is_due = bool(is_due and is_due.aspects["1-west"] == "proceed")
            return step._replace(outputs=step.outputs | {"west-home.proceed": is_due})

    report = run("rural", 30, {"train-warning": Green}, trains=[train(at_s=0)], faults=welds)
    assert "proceed-is-earned" in unexcused(report)


@pytest.mark.parametrize(("rogue", "rules"), [("barrier", set()), ("coordinator", {"warned"})])
def test_only_a_rogue_barrier_may_keep_dark_lights_to_itself(rogue, rules):
    mute = {"barrier": saying(Barrier, alarms=lambda _: ())}
    faults = [fault("lamp-out", "road", 0), fault("rogue", rogue, 1)]
    assert broken_rules("half-barrier", mute, trains=[train()], faults=faults) == rules


def test_a_herd_in_the_islands_beams_excuses_a_clear_signal_but_a_person_does_not():
    class Blind(Barrier):
        def step(self, now_s, inputs):
            levels = {**inputs.levels, "road.zone-clear": 1}
            return super().step(now_s, replace(inputs, levels=levels))

    def report(logics, **walker):
        waiting = train(length_m=150, moves=[{"at_m": -325, "stop_s": 60}])
        walkers = [{"at_s": 70, "from_m": -17, "to_m": 28} | walker]
        return run("rural", 90, logics, trains=[waiting], walkers=walkers)

    causes = {v.excused_by for v in report({}, speed_kmh=8, length_m=15).violations}
    assert causes == {"a herd that comes through the island's beams"}
    assert unexcused(report({"barrier": Blind}, speed_kmh=4, length_m=0.5)) == {"proceed-is-earned"}


def test_a_dead_amber_excuses_a_dark_road_in_a_silence_only_while_the_barrier_asks_for_it():
    faults = [fault("pin-low", "road.amber", 0), fault("freeze", "detector-island", 5, 20)]
    found = {(v.rule, v.excused_by) for v in run("half-barrier", 20, faults=faults).violations}
    assert found == {("silence-is-danger", "a dead amber")}
    careless = {"coordinator": saying(Coordinator, road_may_open=lambda _: True)}
    assert unexcused(run("half-barrier", 20, careless, faults=faults)) == {"silence-is-danger"}


def test_a_train_stop_may_pass_a_broken_wire_only_while_its_station_asks_for_proceed():
    lists = {"trains": [train(driver="asleep")], "faults": [fault("pin-low", "home.proceed", 0)]}
    assert run("train-stop", 90, **lists).violations == []

    class Deaf(Cab):
        def _heard(self, signal, inputs):
            return "proceed"

    report = run("train-stop", 90, {"train-stop": Deaf}, obstacles=[{"at_s": 0}], **lists)
    assert "train-stop" in unexcused(report)
