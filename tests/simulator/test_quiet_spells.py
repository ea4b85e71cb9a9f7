"""Leaving heartbeats out, and jumping the world, changes no event."""

from collections import defaultdict

import pytest

from crossbuck.site.load import BUNDLED, load_site
from crossbuck.site.radio.budget import budget
from crossbuck.vital import wire
from crossbuck_simulator.random_scenarios import RandomScenarios
from crossbuck_simulator.virtual import Simulation
from tests.support.scenarios import fault, scenario, train

STEP_S = 0.101


def story(site, script, every_message):
    """What each thing did, and when."""
    simulation = Simulation(site, script, every_message=every_message)
    simulation.run(script.duration_s)
    report, told = simulation.play.recorder.finish(), defaultdict(list)
    for event in report.events:
        told[event.what, event.id].append((event.state, event.t_s))
    for violation in report.violations:
        told["violation", violation.rule].append((violation.rule, violation.t_s))
    for alarm in report.alarms:
        told["alarm", alarm.text].append((alarm.why, alarm.t_s))
    return told


def assert_same_story(site, script, within_s):
    slow, fast = (story(site, script, every_message) for every_message in (True, False))
    assert slow and slow.keys() == fast.keys()
    for key, changes in slow.items():
        assert fast[key] == [(state, pytest.approx(t_s, abs=within_s)) for state, t_s in changes]


def cases(names, seeds, quick):
    return [
        pytest.param(name, seed, marks=[pytest.mark.slow] * (seed > 0 or name != quick))
        for name in names
        for seed in range(seeds)
    ]


RADIO = [name for name in BUNDLED if load_site(name).radio]


@pytest.mark.parametrize(
    ("name", "seed"), cases([n for n in BUNDLED if n not in RADIO], 3, "rural")
)
def test_a_wired_site_gives_the_same_events_to_within_a_step(name, seed):
    site = load_site(name)
    script = RandomScenarios(site, f"spells {seed}").scenario(name, 3)
    assert_same_story(site, script.model_copy(update={"duration_s": 200}), STEP_S)


@pytest.mark.parametrize(("name", "seed"), cases(RADIO, 2, "lora-camera"))
def test_a_radio_site_gives_the_same_events_to_within_two_rounds(name, seed):
    """A change may just catch a round or just miss it, and so may the answer."""
    site = load_site(name)
    script = RandomScenarios(site, f"spells {seed}").scenario(name, 2)
    # The frames differ, so chance would strike other ones.
    certain = tuple(each for each in script.faults if each.rate == 1)
    script = script.model_copy(update={"duration_s": 120, "faults": certain})
    assert_same_story(site, script, 2 * budget(site).round_s)


@pytest.mark.parametrize(
    "blow",
    [
        fault("restart", "coordinator", 30.07, 9),
        fault("freeze", "barrier", 41.3, 0.6),
        fault("loss", "broker", 22.9, 8, rate=0.5),
        fault("loss", "train-warning", 50.01, 20),
        fault("power-cut", "site", 33.33, 12),
    ],
)
def test_a_fault_after_a_quiet_spell_finds_the_heartbeats_where_they_would_have_been(blow):
    site = load_site("rural")
    assert_same_story(site, scenario(site, 80, trains=[train()], faults=[blow]), 1e-3)


def test_an_idle_crossing_sends_next_to_nothing(monkeypatch):
    sent, encode = [], wire.encode
    monkeypatch.setattr(wire, "encode", lambda message: sent.append(message) or encode(message))
    simulation = Simulation(load_site("zigbee-chain"), scenario("zigbee-chain"), None, False)
    simulation.run(20)
    sent.clear()
    simulation.run(86_400)
    assert len(sent) < 20 and simulation.world.road_open
