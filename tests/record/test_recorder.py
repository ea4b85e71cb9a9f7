"""What becomes an event."""

import pytest

from crossbuck.site.load import load_site
from crossbuck.vital.messages import Answer, SensorState
from crossbuck.vital.reasons import Reason, Why
from crossbuck_monitor.record import passages
from crossbuck_monitor.record.orders import UNHEARD
from tests.record.bench import KEY, Crossing, Listening, read, simulate
from tests.support.scenarios import states, train

DARK = Reason(Why.LIGHTS_DARK)
SILENT = Reason(Why.SILENT, "barrier")


@pytest.fixture
def crossing(tmp_path):
    return Crossing(tmp_path)


def summaries(folder):
    return read(folder, lambda reader: passages.recent(reader, 9))[::-1]


def test_a_passage_agrees_with_the_simulators_own_account(tmp_path):
    report = simulate(tmp_path, "rural", 150, trains=[train()])
    [summary] = summaries(tmp_path)
    assert (summary.trains, summary.is_whole) == (("track 1 from the west",), True)
    assert summary.warning_s == pytest.approx(report.passages[0].warning_s, abs=1)
    assert summary.shut_s == pytest.approx(report.road_closed_s, abs=0.5)
    events = [event for event in read(tmp_path) if event.passage]
    for name in ("entry", "west-home"):
        assert [e.state for e in events if e.subject == name] == states(report, name) != []


def test_axles_do_not_flood_the_record(tmp_path):
    crossing = Crossing(tmp_path, "half-barrier")
    name, fitted = next(iter(crossing.site.sensors.items()))
    for axles in range(200):
        crossing.now_s += 0.001
        for sensor in (SensorState(east=axles, occupied=True), SensorState(east=axles + 1)):
            crossing.say(fitted.station, sensors={name: sensor})
    crossing.wait(6)
    assert crossing.events("sensor")[-2:] == [(name, "counting"), (name, "quiet")]
    assert [e.detail for e in read(tmp_path) if e.subject == name] == ["", "", "200 eastwards"]


def test_a_beam_that_was_never_heard_to_be_broken_still_shows_its_counts(crossing):
    name, fitted = next(iter(crossing.site.sensors.items()))
    crossing.say(fitted.station, sensors={name: SensorState(west=2, doubts=1)})
    assert crossing.events("sensor")[-1] == (name, "clear")
    assert read(crossing.folder)[-1].detail == "2 westwards, 1 not counted"


def test_a_change_that_lasts_one_message_is_kept_and_heartbeats_are_not(crossing):
    crossing.say("barrier", zone="obstacle")
    crossing.say("barrier", zone="clear")
    assert crossing.events("zone") == [("", "clear"), ("", "obstacle"), ("", "clear")]
    count = len(read(crossing.folder))
    crossing.wait(10)
    assert crossing.events("alarm") == []
    assert len(read(crossing.folder)) == count


def test_changes_in_late_messages_are_kept(crossing):
    crossing.now_s += 60
    crossing.extras["barrier"] = {"clock_ms": 300}
    crossing.say("barrier", zone="obstacle")
    assert ("barrier", "late") in crossing.events("station")
    assert crossing.events("zone")[-1] == ("", "obstacle")


def test_a_silence_and_a_restart_are_kept_and_silence_clears_no_alarm(crossing):
    crossing.say("barrier", alarms=(DARK,))
    crossing.silent.add("barrier")
    crossing.wait(3)
    crossing.extras["barrier"] = {"boot": 2}
    crossing.say("barrier", alarms=())
    barrier = [state for name, state in crossing.events("station") if name == "barrier"]
    assert barrier == ["live", "silent", "live", "restarted"]
    assert crossing.events("alarm") == [
        (DARK.text, "raised"),
        (DARK.text, "unknown"),
        (SILENT.text, "raised"),
        (SILENT.text, "cleared"),
    ]


def test_two_stations_with_one_name_do_not_flood_the_record(crossing):
    for turn in range(100):
        crossing.extras["barrier"] = {"boot": 2 - turn % 2}
        crossing.say("barrier", bell=turn % 2 == 0)
    assert crossing.events("station")[-2:] == [("barrier", "restarted"), ("barrier", "clash")]
    assert len(crossing.events("bell")) == 2


def test_a_missing_broker_is_kept_once_there_has_been_time_to_connect(tmp_path):
    listening = Listening(tmp_path, load_site("rural"))
    listening.recorder.examine(0.1, connected=False)
    assert listening.events("broker") + listening.events("alarm") == []
    listening.recorder.examine(10, connected=False)
    assert listening.events("broker") == [("", "lost")]
    assert listening.events("monitor") == [("rural", "started")]


def test_each_order_is_kept_with_its_answer_and_without_its_signature(crossing):
    request = crossing.ask("a", action="isolate", track=1, for_s=900)
    crossing.ask("b", action="open")
    crossing.ask("c", action="close")
    crossing.ask("d", action="local", retained=True)
    crossing.recorder.hear_request(crossing.now_s, KEY.encode(), False)
    answers = [Answer(id=i, refusal=r) for i, r in [("b", "No."), ("a", None), ("z", None)]]
    crossing.extras["coordinator"] = {"answers": answers}
    crossing.wait(6)
    crossing.ask("a", action="reset")
    crossing.wait(0.2)
    assert crossing.events("order") == [
        ("isolate track 1 for 900 s", "asked"),
        ("open", "asked"),
        ("close", "asked"),
        ("open", "refused"),
        ("isolate track 1 for 900 s", "accepted"),
        (UNHEARD, "accepted"),
        ("close", "unanswered"),
        ("reset", "repeated"),
    ]
    stored = b"".join(path.read_bytes() for path in crossing.folder.iterdir())
    assert b"No." in stored
    assert KEY.encode() not in stored
    assert request.signature.encode() not in stored


def sections(crossing, *occupancy):
    track = crossing.states["coordinator"].tracks[1].model_copy(update={"sections": occupancy})
    crossing.say("coordinator", tracks={1: track})


def test_a_wagon_left_standing_does_not_join_later_trains_into_one_passage(crossing):
    for _ in range(2):
        sections(crossing, "approaching", "clear", "clear", "clear", "departing")
        crossing.say("barrier", phase="amber")
        crossing.wait(4)
        sections(crossing, "clear", "clear", "clear", "clear", "departing")
        crossing.say("barrier", phase="open")
        crossing.wait(4)
    assert [state for _, state in crossing.events("passage")] == ["began", "ended", "began"]
    found = [(s.number, s.shut_s, s.is_whole) for s in summaries(crossing.folder)]
    assert found == [(1, 4, True), (2, 4, False)]


def test_a_closure_with_no_train_is_no_passage(crossing):
    crossing.say("barrier", phase="amber")
    assert crossing.events("road") == [("", "open"), ("", "closing")]
    assert summaries(crossing.folder) == []


def test_nothing_that_is_heard_after_the_monitors_stop_is_recorded(crossing):
    crossing.recorder.stop(crossing.now_s)
    crossing.say("barrier", zone="obstacle")
    assert crossing.events("monitor")[-1] == ("rural", "stopped")
    assert read(crossing.folder)[-1].state == "stopped"
