"""What the analysis finds, on a line so short that a passage is soon over."""

import functools
from dataclasses import replace
from pathlib import Path

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.site.load import load_site
from crossbuck_barrier.vital.logic import Barrier
from crossbuck_coordinator.vital.logic import Coordinator
from crossbuck_simulator.fmea.analysis import Analysis, analyse
from crossbuck_simulator.fmea.effects import effect_in, effects_of
from crossbuck_simulator.fmea.modes import Mode
from crossbuck_simulator.fmea.passages import passages
from crossbuck_simulator.fmea.remedies import UNEXPLAINED
from crossbuck_simulator.fmea.trials import trials
from crossbuck_simulator.unsurvivable import ENTRIES
from crossbuck_simulator.virtual import Simulation
from evidence.fmea import unlisted, unproved
from tests.support.planned import in_place, planned

pytestmark = pytest.mark.slow
FILE = str(Path(__file__).parents[1] / "processes" / "short-line.yaml")
SITE = load_site(FILE)


@functools.cache
def sound():
    return passages(SITE, FILE)


@functools.cache
def row(target, kind, **logics):
    return analyse(SITE, FILE, [Mode(target, kind)], logics=in_place(logics)).rows[0]


class Trusting(Barrier):
    """It takes the reds to be lit whenever it has switched them on."""

    reds_off = True

    def step(self, now_s, inputs):
        levels = {**inputs.levels, "road.reds-lit": not self.reds_off}
        step = super().step(now_s, replace(inputs, levels=levels))
        self.reds_off = step.outputs["road.reds-off"]
        return step


def test_a_fault_is_tried_lasting_and_brief_in_each_phase():
    tried = {(t.phase, t.duration) for t in trials(SITE, Mode("entry", "jam"), sound())}
    phases = "before approaching lights lowering down crossing raising"
    assert tried == {(p, d) for p in phases.split() for d in ("lasting", "brief")}


def test_a_sensor_also_fails_under_the_train_and_just_behind_its_tail():
    found = trials(SITE, Mode("strike-in.west-clear", "pin-low"), sound()[:1])
    front_s, middle_s, tail_s, behind_s = (t.fault.at_s for t in found if t.duration == "flicker")
    # It enters at 10 s, 5 m short of the sensor, and its 40 m take nearly 5 s to pass.
    assert 10.6 < front_s < 11 and front_s + 4 < tail_s < behind_s < tail_s + 0.3
    assert middle_s == pytest.approx((front_s + tail_s) / 2, abs=0.1)


def test_a_jam_is_safe_behind_signals_and_a_person_is_told():
    jam = row("entry", "jam")
    assert (jam.outcome, jam.alarmed, jam.hidden, jam.remedy) == ("safe", True, False, "")
    assert "entry arms" in jam.alarm and 0 < jam.told_after_s < jam.told_within_s


def test_a_dead_bell_is_hidden_and_its_remedy_is_a_key():
    bell = row("road.bell", "pin-low")
    assert (bell.outcome, bell.alarmed, bell.hidden) == ("safe", False, True)
    assert "barrier.proved" in bell.remedy


def test_arms_that_are_driven_up_are_unsafe_only_once_a_train_cannot_be_held():
    welded = row("entry.raise", "pin-high")
    assert welded.outcome == "unsafe" and "held-down" in welded.rules
    assert "crossing" in welded.phases and "before" not in welded.phases


def test_an_obstacle_sensor_is_tried_with_an_obstacle_and_gets_its_listed_remedy():
    blind = row("obstacle-sensor", "stuck-off")
    assert (blind.outcome, blind.unexplained) == ("unsafe", False)
    assert blind.remedy.startswith(ENTRIES[blind.causes[0]].remedy)


def test_broken_logic_makes_a_safe_row_unsafe_with_no_cause():
    assert row("road", "lamp-out").outcome == "safe"
    assert row("entry", "jam", barrier=Trusting).outcome == "safe"
    dark = row("road", "lamp-out", barrier=Trusting)
    assert (dark.outcome, dark.unexplained) == ("unsafe", True)
    assert UNEXPLAINED in dark.remedy and "proceed-is-earned" in dark.rules


@pytest.mark.parametrize(
    "mode",
    [
        Mode("entry.raise", "pin-high"),
        Mode("entry.down", "pin-low"),
        Mode("entry.up", "pins-swapped", "entry.down"),
        Mode("berth.west-clear", "pin-high"),
        Mode("barrier", "freeze"),
    ],
    ids=lambda mode: f"{mode.target} {mode.kind}",
)
def test_a_trial_that_is_skipped_moved_or_branched_ends_as_it_would_if_run_whole(mode):
    def ending(effect):
        first = {danger.rule: danger.t_s for danger in reversed(effect.dangers)}
        return first | ({effect.alarm.text: effect.alarm.t_s} if effect.alarm else {})

    found = list(trials(SITE, mode, sound()))
    assert any(not trial.run or trial.run.fault != trial.fault for trial in found)
    for trial in found:
        passage = trial.passage
        (thrifty,) = effects_of(SITE, None, [trial.run]) if trial.run else [None]
        trains = (*passage.scenario.trains, thrifty and thrifty.second_train)
        changes = {"faults": (trial.fault,), "trains": tuple(filter(None, trains))}
        whole = Simulation(SITE, passage.scenario.model_copy(update=changes), every_message=False)
        whole.run(2 * passage.ends_s + 300)
        expected = ending(effect_in(whole.play.recorder.finish(), passage))
        assert (ending(thrifty) if thrifty else {}) == pytest.approx(expected, abs=0.3), trial.fault


def test_a_fault_that_is_ridden_out_is_run_once_and_one_that_is_not_is_run_in_each_phase():
    class Jumpy(Barrier):
        """One edge too many on a contact has it lift the arms."""

        edges = 0

        def step(self, now_s, inputs):
            self.edges += sum(reading.pin == "road.zone-clear" for reading in inputs.readings)
            step = super().step(now_s, inputs)
            lifts = {"entry.raise": True} if self.edges > 5 else {}
            return step._replace(outputs={**step.outputs, **lifts})

    done = []
    mode = Mode("obstacle-sensor", "bounce")
    (calm,) = analyse(SITE, FILE, [mode], progress=lambda *both: done.append(both)).rows
    assert calm.outcome == "safe" and done[-1] == (calm.trials, calm.trials)
    jumpy = row("obstacle-sensor", "bounce", barrier=Jumpy)
    assert "crossing" in jumpy.phases and 0 < jumpy.unsafe_trials < jumpy.trials


def test_a_site_that_lets_no_train_through_is_not_called_safe():
    class Obstinate(Coordinator):
        def step(self, now_s, inputs):
            step = super().step(now_s, inputs)
            return step._replace(state=step.state.model_copy(update={"aspects": {}}))

    with pytest.raises(BadInput, match="never gets through"):
        analyse(SITE, FILE, logics={"coordinator": planned(Obstinate)})


def test_the_evidence_wants_each_cause_on_the_safety_page():
    blind = row("obstacle-sensor", "stuck-off")
    analysis = Analysis(SITE, [blind])
    assert list(unlisted(analysis, " ".join(blind.causes).upper())) == []
    assert "does not list" in next(unlisted(analysis, "Nothing can go wrong."))
    analysis.rows = [replace(blind, unexplained=True, causes=[])]
    assert "no listed cause" in next(unlisted(analysis, ""))


@pytest.mark.parametrize(
    "changes, findings",
    [
        ({}, 0),
        ({"fault": "pin-low"}, 1),
        ({"target": "entry.down"}, 1),
        ({"target": "coordinator", "fault": "rogue"}, 1),
        ({"outcome": "safe", "hidden": True, "is_proof": True}, 1),
        ({"outcome": "safe", "hidden": True}, 0),
    ],
)
def test_the_evidence_allows_a_proved_site_only_an_output_that_comes_on(changes, findings):
    changed = replace(row("entry.raise", "pin-high"), **changes)
    assert len(list(unproved(Analysis(SITE, [changed])))) == findings


def test_crossed_pins_that_change_at_one_moment_are_still_tried():
    path = str(Path(__file__).parents[2] / "examples" / "proved.yaml")
    site = load_site(path)
    mode = Mode("west-home.proceed-dropped", "pins-swapped", "west-home.caution-dropped")
    first = next(trials(site, mode, passages(site, path)))
    assert first.is_throughout and first.run is not None
