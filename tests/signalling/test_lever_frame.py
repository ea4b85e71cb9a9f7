"""The frame, the crossing and the trains together."""

import re

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.site.agreement import fingerprint
from crossbuck.site.load import BUNDLED, companions, load_site
from crossbuck_lever_frame.vital import route_locks
from crossbuck_lever_frame.vital.comparator import Comparator
from crossbuck_lever_frame.vital.levers import Levers
from crossbuck_lever_frame.vital.logic import SignalBox
from crossbuck_lever_frame.vital.points import Motor
from crossbuck_simulator.virtual import Simulation
from tests.support.scenarios import alarms, fault, run, run_safely, scenario, states, times, train

TEXT = BUNDLED["lever-frame"].read_text()


def pulls(*moves):
    moves = [{"at_s": at_s, "lever": abs(lever), "force": lever < 0} for at_s, lever in moves]
    return {"levers": moves, "signaller": "absent"}


def test_the_signaller_passes_two_trains_without_stopping_either():
    report = run_safely("lever-frame", 260, trains=[train(), train("b", 130)])
    assert [passage.was_stopped for passage in report.passages] == [False, False]
    assert states(report, "road") == ["warning", "open"] * 2


def test_the_home_clears_only_once_the_crossing_is_proved():
    report = run_safely("lever-frame", 30, **pulls((1, 2)))
    assert times(report, "home", "proceed")[0] >= times(report, "entry", "down")[0]
    jammed = run_safely("lever-frame", 60, **pulls((1, 2)), faults=[fault("jam", "entry", 0)])
    assert states(jammed, "home") == []


def test_the_road_cannot_open_while_its_route_is_locked():
    lists = pulls((1, 2), (30, 2)) | {"operator": [{"at_s": 60, "action": "open"}]}
    report = run_safely("lever-frame", 170, **lists)
    assert report.orders[0].refusal == "Route 2 to 3 is locked."
    assert 150 < times(report, "entry", "raising")[0] < 155


def test_a_train_waits_at_the_home_until_its_lever_is_pulled():
    report = run_safely("lever-frame", 150, trains=[train()], **pulls((120, 2)))
    assert times(report, "a", "stopped")[0] < 120 < times(report, "home", "proceed")[0] < 122


def test_a_forced_lever_takes_the_home_back_and_raises_the_alarm():
    report = run_safely("lever-frame", 35, **pulls((1, 2), (30, -5)))
    assert 30 < times(report, "home", "stop")[0] < 30.3
    assert alarms(report) == {"lever-forced"}


def test_a_silent_frame_shuts_the_road_and_stops_the_home():
    report = run_safely("lever-frame", 20, faults=[fault("freeze", "lever-frame", 5)])
    assert 5 < times(report, "road", "warning")[0] < 7


def test_the_engine_follows_the_points_out_and_back():
    site = load_site("lever-frame")
    moves = pulls((1, 5), (4, 4), (45, 4), (47, 6))
    simulation = Simulation(site, scenario(site, 100, **moves))
    engine = simulation.world.box.shunter
    simulation.run(44)
    assert (engine.line, round(engine.at_m), engine.is_moving) == ("1", 251, False)
    simulation.run(110)
    assert (engine.line, round(engine.at_m), engine.is_moving) == ("siding", 91, False)
    report = simulation.play.finish()
    assert report.violations == [] and states(report, "road") == []


def test_the_signaller_puts_the_engine_away_for_a_train():
    moves = pulls((1, 5), (4, 4))["levers"]
    report = run_safely("lever-frame", 190, trains=[train(at_s=40)], levers=moves)
    assert [passage.train for passage in report.passages] == ["a"]


FORCE_THE_POINTS = {"at_s": 9, "lever": 5, "force": True}


def allow_anything(comparator, _):
    comparator.is_lawful = True


@pytest.mark.parametrize(
    ("broken", "lists", "complaint"),
    [
        (
            (route_locks.Lock, "follow", lambda s, n, i, on, r: setattr(s, "is_over", not on)),
            pulls((1, 2), (25, 2)),
            "arms rise",
        ),
        ((SignalBox, "_held", lambda *_: None), pulls((1, 2), (25, 2), (27, 5)), "move with route"),
        (
            (Motor, "sense", lambda self, *_: setattr(self, "lie", "normal")),
            pulls((1, 5), (4, 5), (8, 2)),
            "no route proved",
        ),
        ((Comparator, "evaluate", allow_anything), pulls((1, 3), (4, 1)), "no route proved"),
        (
            (SignalBox, "_signal_ahead", lambda *_: None),
            pulls((1, 2), (3, 3), (5, 1)) | {"faults": [fault("stuck-on", "circuit-onward", 0)]},
            "distant is clear with signal 3 at stop",
        ),
        (
            (Levers, "_is_locked", lambda *_: False),
            {"levers": [{"at_s": 1, "lever": 2}, {"at_s": 4, "lever": 2}, FORCE_THE_POINTS]},
            "the buzzer is silent",
        ),
    ],
)
def test_the_judge_catches_a_broken_frame(monkeypatch, broken, lists, complaint):
    monkeypatch.setattr(*broken)
    report = run("lever-frame", 35, **lists)
    assert any(v.rule == "locking" and complaint in v.detail for v in report.violations)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("6w5R,   5", "7w5R,   5", r"lever_frame.sheet: row 5: .*7"),
        (", lever: 2}", "}", "a home needs its lever"),
        ("lever: 1}", "lever: 5}", "lever 5 is not of kind signal"),
        ("    - {at_m: 60, trains_from: east}\n", "", "leads over the road, as only a home may"),
        ("from_m: 105, to_m: 160", "from_m: 130, to_m: 160", "must cover its blades"),
        ("from_m: -315", "from_m: -330", "waits at signal 2 would stand on it"),
        ("from_m: -315", "from_m: 0", "one must cover the road"),
        ("    onward: {from_m: 265, to_m: 330}\n", "", "route 3 to the east needs one"),
        ("4: {line: siding", "4: {line: sideing", "the lines are 1, siding"),
        ("siding: {from_m: 40", "siding: {from_m: -40", "could not count it"),
        ("route_release_s: 120", "route_release_s: 20", "a train can take 36 s to stop"),
    ],
)
def test_check_refuses_a_frame_that_is_not_safe(tmp_path, old, new, complaint):
    assert old in TEXT
    (tmp_path / "site.yaml").write_text(TEXT.replace(old, new))
    with pytest.raises(BadInput, match=complaint):
        load_site("site.yaml", tmp_path)


def test_a_sheet_beside_the_site_file_is_the_same_as_one_inside_it(tmp_path):
    inline = re.search(r"sheet: \|\n((?:    .*\n)+)", TEXT)
    (tmp_path / "site.yaml").write_text(TEXT.replace(inline[0], "sheet: box.csv\n"))
    with pytest.raises(BadInput, match=r"box\.csv"):
        load_site("site.yaml", tmp_path)
    (tmp_path / "box.csv").write_text(inline[1].replace(",", ";"), encoding="utf-16")
    same = fingerprint(load_site("lever-frame"))
    assert fingerprint(load_site("site.yaml", tmp_path)) == same
    assert list(companions(tmp_path / "site.yaml")) == ["box.csv"]
    (tmp_path / "box.csv").write_text(inline[1].replace("5 6", "5"))
    assert fingerprint(load_site("site.yaml", tmp_path)) != same
