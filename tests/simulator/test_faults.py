"""What each kind of fault does to a passage."""

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck_simulator.report import as_data
from crossbuck_simulator.scenario import load_scenario
from tests.support.scenarios import EXAMPLES, alarms, fault, run, run_safely, states, times, train


@pytest.mark.parametrize("kind", ["restart", "freeze", "loss", "corrupt", "delay"])
@pytest.mark.parametrize("target", ["coordinator", "barrier", "train-warning", "broker"])
def test_silence_shuts_the_road_within_two_seconds_and_service_returns_by_itself(kind, target):
    report = run_safely("rural", 60, faults=[fault(kind, target, 5, 15)])
    assert states(report, "road") == ["warning", "open"]
    assert 5 < times(report, "road", "warning")[0] <= 7


@pytest.mark.parametrize("target", ["coordinator", "broker", "detector"])
def test_a_train_that_passes_while_messages_are_lost_is_still_counted(target):
    report = run_safely(
        "half-barrier", 170, trains=[train()], faults=[fault("loss", target, 2, 140)]
    )
    assert len(report.passages) == 1 and states(report, "road") == ["warning", "open"]


@pytest.mark.parametrize("kind", ["restart", "freeze"])
def test_a_detector_that_was_down_needs_a_reset_and_a_sweep_at_caution(kind):
    report = run_safely(
        "rural",
        330,
        faults=[fault(kind, "detector-east", 5, 3)],
        operator=[{"at_s": 30, "action": "reset"}],
        trains=[train(at_s=60)],
    )
    assert {"disturbed", "awaiting-sweep"} <= alarms(report)
    assert states(report, "west-home")[0] == "caution" and "proceed" not in states(
        report, "west-home"
    )
    assert times(report, "road", "open")[0] > times(report, "a", "clear")[0] + 50


def test_a_reset_with_a_train_inside_does_not_open_the_road():
    report = run_safely(
        "half-barrier", 200, trains=[train()], operator=[{"at_s": 30, "action": "reset"}]
    )
    assert report.orders[0].refusal is None and states(report, "road") == ["warning"]


@pytest.mark.parametrize(
    ("kind", "target"),
    [
        ("duplicate", "broker"),
        ("replay", "broker"),
        ("bounce", "detector"),
        ("clock-step", "barrier"),
    ],
)
@pytest.mark.parametrize("site", ["rural", "double-track"])
def test_a_harmless_fault_changes_nothing(site, kind, target):
    quiet, struck = (
        run_safely(site, trains=[train()], faults=f) for f in ([], [fault(kind, target, 0)])
    )
    assert [(e.id, e.state) for e in struck.events] == [(e.id, e.state) for e in quiet.events]
    assert struck.road_closed_s == pytest.approx(quiet.road_closed_s, abs=0.5)


@pytest.mark.parametrize(("kind", "why"), [("jam", "arms-jammed"), ("lamp-out", "lights-dark")])
def test_signals_hold_a_train_for_a_broken_barrier(kind, why):
    report = run_safely("rural", 260, trains=[train()], faults=[fault(kind, "barrier", 0, 100)])
    assert why in alarms(report) and report.passages[0].was_stopped
    assert next(e.short_of_signal_m for e in report.events if e.state == "stopped") > 0


@pytest.mark.parametrize(
    ("kind", "target", "cause"),
    [
        ("jam", "barrier", "a jammed arm"),
        ("lamp-out", "barrier", "dark road lights"),
        ("stuck-off", "west-strike-in", "a strike-in sensor stuck off"),
    ],
)
def test_without_signals_some_faults_cannot_be_survived_but_are_alarmed(kind, target, cause):
    report = run("half-barrier", 100, trains=[train()], faults=[fault(kind, target, 0)])
    assert {violation.excused_by for violation in report.violations} == {cause}
    assert report.alarms


def test_a_sleeping_driver_cannot_be_survived():
    report = run("rural", 100, trains=[train(driver="asleep")], faults=[fault("jam", "entry", 0)])
    assert {(v.rule, v.excused_by) for v in report.violations} == {("warned", "a sleeping driver")}


def test_a_train_that_the_strike_in_missed_is_found_at_the_berth():
    report = run_safely(
        "rural", 260, trains=[train()], faults=[fault("stuck-off", "west-strike-in", 0)]
    )
    assert report.passages[0].was_stopped and "disturbed" in alarms(report)


@pytest.mark.parametrize("head", ["west-strike-in.west-clear", "west-strike-in.east-clear"])
def test_one_head_stuck_on_shuts_the_road(head):
    report = run_safely(
        "half-barrier", 100, trains=[train()], faults=[fault("stuck-on", head, 4.9)]
    )
    assert "disturbed" in alarms(report) and len(report.passages) == 1
    report = run_safely("half-barrier", 60, faults=[fault("stuck-on", head, 5, 20)])
    assert alarms(report) == {"sensor-unsure"} and states(report, "road") == ["warning", "open"]


def test_a_phantom_train_is_released_only_behind_a_signal():
    phantom = [fault("stuck-on", "west-strike-in", 5, 2)]
    signalled = run_safely("rural", 300, faults=phantom)
    assert times(signalled, "road", "open")[0] > times(signalled, "west-home", "stop")[0] + 120
    unsignalled = run_safely("half-barrier", 300, faults=phantom)
    assert states(unsignalled, "road") == ["warning"] and "disturbed" in alarms(unsignalled)


def test_the_same_seed_gives_the_same_run_and_another_seed_does_not():
    lossy = {"trains": [train()], "faults": [fault("loss", "broker", 0, rate=0.3)]}
    first, again, other = (as_data(run("rural", 100, seed=seed, **lossy)) for seed in (1, 1, 2))
    assert first == again != other


def test_a_stuck_beam_cannot_join_two_trains_where_no_signal_guards_the_road():
    site = load_site("rural").model_copy(update={"signals": {}})
    stuck = fault("stuck-on", "west-strike-in.west-clear", 8, 40)
    report = run_safely(site, trains=[train("a", 5), train("b", 45)], faults=[stuck])
    assert len(report.passages) == 2


def test_a_suspected_train_keeps_its_approach_locking_through_a_restart():
    faults = [fault("stuck-on", "west-strike-in-1", 5, 15), fault("restart", "coordinator", 55, 1)]
    report = run_safely("double-track", 120, trains=[train(at_s=10, speed_kmh=100)], faults=faults)
    assert states(report, "entry") == ["lowering", "down"]


def test_a_dead_berth_sensor_hides_a_train_inside_the_signal_unless_another_follows_it():
    lists = {
        "trains": [train(moves=[{"at_m": -100, "stop_s": 260}])],
        "faults": [fault("stuck-off", "west-berth", 0)],
    }
    assert {v.excused_by for v in run("rural", 400, **lists).violations} == {
        "a berth sensor stuck off"
    }
    data = load_site("rural").model_dump()
    data["sensors"]["west-overlap"] = {"type": "beam", "at_m": -310, "station": "detector-island"}
    assert len(run_safely(Site.model_validate(data), 400, **lists).passages) == 1


def test_a_power_cut_drops_every_output_and_the_stations_come_back_with_what_they_stored():
    lists = {"operator": [{"at_s": 1, "action": "local"}], "trains": [train(at_s=30)]}
    welded = fault("pin-high", "entry.raise", 4, 12)
    report = run_safely("rural", 150, faults=[fault("power-cut", "site", 5, 20), welded], **lists)
    assert times(report, "road", "warning") == [5]
    assert times(report, "entry", "lowering") == [pytest.approx(8, abs=0.1)]
    assert "disturbed" in alarms(report) and not report.passages


def test_an_output_is_stuck_after_its_station():
    faults = [
        fault("restart", "train-warning", 1, 60),
        fault("pin-high", "west-home.caution", 30, 9),
    ]
    assert states(run("rural", 50, faults=faults), "west-home") == ["caution", "stop"]


def test_crossed_outputs_do_each_others_work():
    crossed = fault("pins-swapped", "west-home.proceed", 0, other="west-home.caution")
    assert states(run("rural", 90, trains=[train()], faults=[crossed]), "west-home")[0] == "caution"


def test_crossed_heads_count_a_train_out_which_shuts_the_road():
    crossed = fault(
        "pins-swapped", "west-strike-in.west-clear", 0, other="west-strike-in.east-clear"
    )
    assert "disturbed" in alarms(run_safely("half-barrier", 90, trains=[train()], faults=[crossed]))


def test_a_stuck_heartbeat_drops_its_stations_outputs():
    site = load_site(str(EXAMPLES / "bench.yaml"))
    report = run_safely(site, 30, faults=[fault("pin-high", "barrier.heartbeat", 5)])
    assert times(report, "road", "warning") == [5] and states(report, "entry")[-1] == "down"


@pytest.mark.parametrize(
    ("blow", "complaint"),
    [
        ("kind: pin-high, target: entry.sideways", "pin-high can strike: .*entry.down"),
        ("kind: pins-swapped, target: entry.up", "entry.up can be crossed with: .*entry.down"),
        ("kind: pins-swapped, target: entry.up, other: road.bell", "can be crossed with"),
        ("kind: pin-low, target: entry.up, other: entry.down", "only pins-swapped"),
        ("kind: power-cut, target: barrier", "power-cut can strike: site"),
        ("kind: rogue, target: broker", "rogue can strike: .*coordinator"),
    ],
)
def test_a_fault_that_cannot_happen_is_refused_with_its_line(tmp_path, blow, complaint):
    path = tmp_path / "bad.yaml"
    path.write_text(f"site: rural\nduration_s: 9\nfaults:\n  - {{at_s: 1, {blow}}}\n")
    with pytest.raises(BadInput, match=f"bad.yaml:4: .*{complaint}"):
        load_scenario(path)
