"""Each rule can be broken: with one station sabotaged, the judge names the rule."""

from dataclasses import replace

import pytest

from crossbuck.site.load import load_site
from crossbuck.vital.logic import Heard
from crossbuck.vital.names import ZONE_CLEAR
from crossbuck_barrier.vital.logic import Barrier
from crossbuck_coordinator.vital.logic import Coordinator
from crossbuck_simulator.random_scenarios import RandomScenarios
from crossbuck_simulator.scenario import load_scenario
from crossbuck_simulator.shrink import as_yaml, shrink
from crossbuck_train_warning.vital.logic import TrainWarning
from tests.support.scenarios import fault, run, scenario, train


def saying(kind, **changes):
    """Logic that works, but whose message is changed whenever each function says so."""

    class Liar(kind):
        def step(self, now_s, inputs):
            step = super().step(now_s, inputs)
            lies = {key: change(step.state) for key, change in changes.items()}
            return step._replace(state=step.state.model_copy(update=lies))

    return Liar


def broken_rules(site, logics, **lists):
    report = run(site, 200, logics, **lists)
    return {violation.rule for violation in report.violations if not violation.excused_by}


@pytest.mark.usefixtures("no_guard")
def test_warned_is_broken_by_closing_late():
    late = saying(Coordinator, road_may_open=lambda state: state.island == "clear")
    assert "warned" in broken_rules("half-barrier", {"coordinator": late}, trains=[train()])


def test_proceed_is_not_earned_by_a_barrier_that_only_says_so():
    boastful = saying(Barrier, protected=lambda state: state.phase != "open")
    assert broken_rules("rural", {"barrier": boastful}, trains=[train()]) == {"proceed-is-earned"}


@pytest.mark.usefixtures("no_guard")
def test_held_down_is_broken_by_opening_behind_the_engine():
    hasty = saying(Coordinator, road_may_open=lambda s: s.road_may_open or s.island == "occupied")
    assert "held-down" in broken_rules("half-barrier", {"coordinator": hasty}, trains=[train()])


def test_someone_is_shut_in_by_a_barrier_that_ignores_its_sensor():
    class Blind(Barrier):
        def step(self, now_s, inputs):
            levels = {**inputs.levels, ZONE_CLEAR: 1}
            return super().step(now_s, replace(inputs, levels=levels))

    lists = {"trains": [train()], "obstacles": [{"at_s": 1, "for_s": 80}]}
    rules = broken_rules("double-track", {"barrier": Blind}, **lists)
    assert rules == {"nobody-shut-in", "proceed-is-earned"}


def test_silence_is_no_danger_to_logic_that_remembers_its_peers():
    def trusting(kind):
        class Trusting(kind):
            def step(self, now_s, inputs):
                self.heard: dict[str, Heard] = getattr(self, "heard", {}) | dict(inputs.peers)
                return super().step(now_s, replace(inputs, peers=self.heard))

        return Trusting

    for role, kind, at_s in (("barrier", Barrier, 2), ("train-warning", TrainWarning, 30)):
        lists = {"trains": [train()], "faults": [fault("restart", "broker", at_s, 5)]}
        assert "silence-is-danger" in broken_rules("rural", {role: trusting(kind)}, **lists)


class NeverReopens(Coordinator):
    def step(self, now_s, inputs):
        self.closed_by_hand |= self.tracks[1].island == "occupied"
        return super().step(now_s, inputs)


def test_a_crossing_that_only_stays_shut_does_not_pass():
    rules = broken_rules("half-barrier", {"coordinator": NeverReopens}, trains=[train()])
    assert rules == {"road-reopens"}


@pytest.mark.usefixtures("no_guard")
def test_a_fault_excuses_only_what_it_can_cause():
    hasty = saying(Coordinator, road_may_open=lambda s: s.road_may_open or s.island == "occupied")
    lists = {"trains": [train()], "faults": [fault("lamp-out", "barrier", 50, 5)]}
    assert broken_rules("half-barrier", {"coordinator": hasty}, **lists) == {"held-down", "warned"}


def test_a_failure_is_cut_down_to_a_small_file_that_still_fails(tmp_path):
    def play(scenario):
        lists = scenario.model_dump(by_alias=True, exclude={"site"})
        return run("half-barrier", logics={"coordinator": NeverReopens}, **lists)

    noise = {"faults": [fault("loss", "broker", 20, 5)], "obstacles": [{"at_s": 3, "for_s": 4}]}
    big = scenario("half-barrier", 500, trains=[train(speed_kmh=100), train("b", 400)], **noise)
    path = tmp_path / "failure.yaml"
    path.write_text(as_yaml(shrink(big, play(big).violations[0], play)))
    small, _ = load_scenario(path)
    assert (len(small.trains), small.faults, small.obstacles) == (1, (), ())
    assert [violation.rule for violation in play(small).violations] == ["road-reopens"]


def test_any_random_scenario_can_be_written_and_read_back(tmp_path):
    site, path = load_site("double-track"), tmp_path / "random.yaml"
    for seed in range(40):
        written = RandomScenarios(site, str(seed)).scenario(site.name, 3)
        path.write_text(as_yaml(written))
        assert load_scenario(path)[0] == written


def test_a_train_that_never_gets_its_signal_is_noticed():
    mean = saying(Coordinator, aspects=lambda state: dict.fromkeys(state.aspects, "stop"))
    assert broken_rules("rural", {"coordinator": mean}, trains=[train()]) == {"road-reopens"}


@pytest.mark.usefixtures("no_guard")
def test_held_down_is_broken_by_opening_on_a_train_that_saw_proceed():
    def is_local(state):
        return any(alarm.why == "local-control" for alarm in state.alarms)

    unlocked = saying(Coordinator, road_may_open=lambda s: s.road_may_open or is_local(s))
    lists = {"trains": [train(speed_kmh=100)], "operator": [{"at_s": 45, "action": "local"}]}
    assert "held-down" in broken_rules("double-track", {"coordinator": unlocked}, **lists)
