"""The radio sites in virtual time: real stations, bridges and drivers on emulated modules."""

from statistics import median

import pytest

from crossbuck.site import links
from crossbuck.site.load import load_site
from crossbuck.site.radio.budget import budget
from crossbuck_simulator.virtual import Simulation
from tests.support.scenarios import alarms, fault, run_safely, scenario, states, times, train

pytestmark = pytest.mark.slow
SITES = ["zigbee-chain", "lora-camera"]
SOURCE, FAR, NEAR, GATE = (f"radio-{name}" for name in ("source", "far", "near", "gate"))


def start(name, **lists):
    return Simulation(load_site(name), scenario(name, 1000, **lists))


def hops(simulation, node):
    return simulation.bridges[node].bridge.health(simulation.now_s).nodes[node].hops


def record_frames(simulation):
    frames = []
    for host in simulation.bridges.values():
        speak = host.speak
        host.speak = lambda now, speak=speak: (out := speak(now)) and (frames.append(out) or out)
    return frames


@pytest.mark.parametrize("name", SITES)
def test_a_train_passes_unstopped_on_frames_no_larger_than_budgeted(name):
    simulation = start(name, trains=[train()])
    frames = record_frames(simulation)
    simulation.run(180)
    report = simulation.play.finish()
    assert (report.violations, report.alarms) == ([], [])
    assert states(report, "road") == ["warning", "open"] and not report.passages[0].was_stopped
    assert median(len(frame.payload) for frame in frames) <= 32
    assert simulation.airwaves.air.collisions == 0
    for node, planned in budget(simulation.world.site).nodes.items():
        used = simulation.airwaves.modules[node].airtime_s / simulation.now_s
        assert used == pytest.approx(planned.duty, rel=0.25)


@pytest.mark.parametrize(
    "at_s", [1.0, *(pytest.param(s, marks=pytest.mark.slow) for s in (1.3, 1.7))]
)
@pytest.mark.parametrize("part", [FAR, NEAR, f"{FAR}.module", f"{NEAR}.module"])
def test_the_crossing_stays_in_service_with_either_relay_dead(part, at_s):
    faults = [fault("restart", part, at_s, 200)]
    report = run_safely("zigbee-chain", 100, trains=[train(at_s=20)], faults=faults)
    assert states(report, "road") == ["warning", "open"]
    assert 20 < times(report, "road", "warning")[0] < 23 and not report.passages[0].was_stopped
    dark = part.removeprefix("radio-").removesuffix(".module")
    assert states(report, f"{dark}-lamp") == [] and alarms(report) == {"silent"}


@pytest.mark.parametrize("part", [FAR, f"{FAR}.module"])
def test_frames_go_back_through_a_relay_that_returns(part):
    simulation = start("zigbee-chain", faults=[fault("restart", part, 1, 20)])
    sent = []
    for t_s in (10, 20, 30, 40):
        simulation.run(t_s)
        sent.append({name: hop.delivered for name, hop in hops(simulation, SOURCE).items()})
    assert sent[1][NEAR] - sent[0][NEAR] >= 6 and sent[1][FAR] == sent[0][FAR]
    assert sent[3][FAR] - sent[2][FAR] >= 6 and sent[3][NEAR] == sent[2][NEAR]
    assert simulation.world.alarms == [] and states(simulation.play.finish(), "road") == []


@pytest.mark.parametrize(
    ("kind", "target", "more"),
    [
        ("loss", "radio", {}),
        ("corrupt", "radio", {}),
        ("delay", "radio", {"by_s": 20}),
        ("restart", "radio", {}),
        ("restart", "radio-bridge", {}),
        ("freeze", "radio-bridge", {}),
        ("restart", "broker", {}),
    ],
)
@pytest.mark.parametrize("name", SITES)
def test_a_dead_link_shuts_the_road_in_time_and_service_returns_by_itself(name, kind, target, more):
    report = run_safely(name, 130, faults=[fault(kind, target, 2, 45, **more)])
    assert states(report, "road") == ["warning", "open"]
    assert times(report, "road", "warning")[0] <= 2 + load_site(name).radio.lease_s


@pytest.mark.parametrize("name", SITES)
def test_a_train_that_entered_during_an_outage_is_still_counted(name):
    report = run_safely(name, 260, trains=[train(at_s=3)], faults=[fault("loss", "radio", 1, 60)])
    assert len(report.passages) == 1 and states(report, "road") == ["warning", "open"]
    assert "disturbed" not in alarms(report)


@pytest.mark.parametrize("name", SITES)
def test_a_far_detectors_restart_is_seen_through_the_radio(name):
    detector = next(iter(load_site(name).stations))
    report = run_safely(name, 60, faults=[fault("restart", detector, 5, 0.1)])
    assert states(report, "road") == ["warning"] and "disturbed" in alarms(report)


@pytest.mark.parametrize("kind", ["replay", "duplicate"])
@pytest.mark.parametrize("name", SITES)
def test_copies_of_every_frame_are_counted_and_change_nothing(name, kind):
    simulation = start(name, faults=[fault(kind, "radio", 0)])
    simulation.run(60)
    hub = links.hub(simulation.world.site)
    assert sum(hop.rejected.get("repeated", 0) for hop in hops(simulation, hub).values()) > 30
    assert simulation.play.finish().events == [] and simulation.airwaves.air.collisions == 0


def test_a_bridge_that_goes_on_sending_an_old_message_renews_no_lease():
    simulation = start("lora-camera", faults=[fault("freeze", "detector-ground", 1)])
    simulation.run(1)
    local = simulation.bridges["radio-ground"].bridge.ends.local
    last = local.speaking(simulation.now_s)
    local.speaking = lambda now_s: last
    simulation.run(1 + 16.5)
    assert [alarm.subject for alarm in simulation.world.alarms] == ["detector-ground"]


def test_the_duty_limit_holds_even_while_every_frame_is_a_long_one():
    site = load_site("lora-camera")
    site = site.model_copy(update={"radio": site.radio.model_copy(update={"duty_limit": 0.06})})
    simulation = Simulation(site, scenario(site, faults=[fault("loss", "radio", 0)]))
    simulation.run(300)
    used = simulation.airwaves.modules["radio-signal"].airtime_s / simulation.now_s
    assert 0.055 < used <= 0.06


@pytest.mark.parametrize("seed", range(3))
def test_replays_do_not_keep_a_restarted_bridge_from_meeting_the_hub(seed):
    faults = [fault("replay", "radio", 0), fault("restart", SOURCE, 10, 2)]
    simulation = start("zigbee-chain", seed=seed, faults=faults)
    simulation.run(28)
    assert simulation.world.alarms == []


@pytest.mark.parametrize(
    ("name", "declared"),
    [
        ("lora-camera", fault("loss", "radio", 1, 5)),
        ("zigbee-chain", fault("restart", NEAR, 1, 500)),
    ],
)
def test_the_judge_notices_a_link_that_stays_down_with_no_excuse(name, declared):
    simulation = start(name, faults=[declared])
    simulation.airwaves.air.range_m = 0
    simulation.run(130)
    assert {v.rule for v in simulation.play.finish().violations} == {"road-reopens"}


def test_geophones_feel_even_the_shortest_train_for_long_enough():
    report = run_safely("lora-camera", 180, trains=[train(length_m=10)])
    assert states(report, "road") == ["warning", "open"] and alarms(report) == set()
