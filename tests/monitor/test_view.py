"""What the monitor makes of the messages that it hears, with no broker and no clock."""

import json

import pytest

from crossbuck.site import links, topics
from crossbuck.site.agreement import fingerprint
from crossbuck.site.load import BUNDLED, load_site
from crossbuck.vital.messages import SensorState, TrackState
from crossbuck.vital.reasons import Reason, Why
from crossbuck_monitor import view
from crossbuck_monitor.watch import Watch
from tests.monitor.quiet_crossing import payload, quiet_field, quiet_states

RURAL = load_site("rural")


class Crossing:
    def __init__(self, site=RURAL, **options):
        self.site = site
        self.watch = Watch(site, **options)
        self.states = quiet_states(site)

    def say(self, at_s, sender, changes=(), *, retained=False, **envelope):
        state = self.states[sender].model_copy(update=dict(changes))
        envelope = {"clock_ms": int(at_s * 1000)} | envelope
        message = payload(self.site, sender, envelope.pop("state", state), **envelope)
        self.watch.hear(at_s, topics.state(self.site, sender), message, retained)

    def all_say(self, at_s, but=None):
        for station in self.states.keys() - {but}:
            self.say(at_s, station)
        if hub := links.hub(self.site):
            nodes = {name: {} for name in self.site.nodes if name not in links.cab_nodes(self.site)}
            health = {"site": fingerprint(self.site), "bridge": hub, "nodes": nodes}
            self.watch.hear(at_s, topics.radio_health(self.site, hub), json.dumps(health), False)
        return self

    def seen(self, at_s, connected=True):
        return view.snapshot(self.watch.at(at_s, connected=connected))

    def health(self, at_s, station="barrier"):
        return self.seen(at_s)["stations"][station]["health"]


@pytest.fixture
def crossing():
    return Crossing().all_say(0)


@pytest.mark.parametrize("name", BUNDLED)
def test_a_crossing_at_rest_is_open_with_no_alarms(name):
    seen = Crossing(load_site(name)).all_say(0).seen(0)
    assert seen["road"]["headline"] == "Road open"
    assert seen["road"]["because"] == ["No train is due."]
    assert seen["alarms"] == []


def test_a_silent_station_is_named_and_its_last_words_are_dropped(crossing):
    seen = crossing.all_say(3, but="barrier").seen(3)
    assert seen["stations"]["barrier"]["health"] == "silent"
    assert seen["stations"]["barrier"]["quiet_s"] == 3
    assert (seen["road"]["state"], seen["road"]["arms"]) == ("unknown", None)
    assert [alarm["text"] for alarm in seen["alarms"]] == ["Nothing fresh is heard from barrier."]


def test_nothing_is_known_without_the_broker(crossing):
    seen = crossing.seen(0, connected=False)
    assert {station["health"] for station in seen["stations"].values()} == {"unknown"}
    for part in ("tracks", "sensors", "signals"):
        assert set(seen[part].values()) == {None}
    assert ["broker" in alarm["text"] for alarm in seen["alarms"]] == [True]


@pytest.mark.parametrize(
    ("cause", "envelope"),
    [
        ("retained", {"retained": True}),
        ("repeated", {"seq": 0}),
        ("other-site", {"site": "00000000"}),
        ("misplaced", {"station": "coordinator"}),
        ("misplaced", {"state": quiet_states(RURAL)["coordinator"]}),
        ("malformed", {"clock_ms": 2**64}),
    ],
)
def test_an_ignored_message_is_counted_and_renews_nothing(crossing, cause, envelope):
    crossing.say(5, "barrier", **envelope)
    station = crossing.seen(5)["stations"]["barrier"]
    assert station["health"] != "live"
    assert station["ignored_by_monitor"] == {cause: 1}


def test_rubbish_is_counted_and_leaves_the_last_good_message(crossing):
    for rubbish in (b"", b"\xff{", b"x" * 100_000):
        crossing.watch.hear(0.1, topics.state(RURAL, "barrier"), rubbish, False)
    station = crossing.seen(0.1)["stations"]["barrier"]
    assert station["health"] == "live"
    assert station["ignored_by_monitor"] == {"malformed": 2, "oversized": 1}


def test_a_station_with_another_site_file_is_told_from_a_silent_one(crossing):
    crossing.all_say(5, but="barrier").say(5, "barrier", site="00000000")
    assert "different site file" in crossing.seen(5)["alarms"][0]["text"]


def test_messages_that_sat_in_a_queue_are_not_live(crossing):
    crossing.say(10, "barrier", clock_ms=250)
    assert crossing.health(10) == "late"
    crossing.say(10.1, "barrier", clock_ms=10_100)
    assert crossing.health(10.1) == "live"


def test_a_slightly_slow_clock_never_makes_a_station_late(crossing):
    for at_s in range(1, 2000):
        crossing.say(at_s, "barrier", clock_ms=at_s * 999)
    assert crossing.health(1999) == "live"


def test_a_restart_is_not_a_clash(crossing):
    crossing.say(0.2, "barrier", boot=2, seq=1, clock_ms=0)
    assert crossing.health(0.2) == "live"


def test_two_boots_taking_turns_clash_until_one_stops(crossing):
    crossing.say(0.1, "barrier", boot=2)
    crossing.say(0.2, "barrier", boot=1)
    seen = crossing.seen(0.2)
    assert seen["road"]["state"] == "unknown"
    assert seen["alarms"][0]["text"] == "Two stations are both running as barrier."
    crossing.say(2, "barrier", boot=1)
    assert crossing.health(2) == "live"


def test_a_lease_keeps_its_real_length_in_a_fast_demo():
    crossing = Crossing(RURAL.simulated(10), speed=10).all_say(0)
    assert (crossing.health(0.9), crossing.health(1)) == ("live", "silent")


def test_the_field_is_shown_only_while_it_is_fresh_and_only_in_the_demo():
    field = quiet_field(RURAL).model_dump_json().encode()
    demo, real = Crossing(demo=True), Crossing()
    for crossing in (demo, real):
        crossing.watch.hear(0, topics.demo_field(RURAL), field, False)
    demo.watch.hear(2, topics.demo_field(RURAL), field, True)
    demo.watch.hear(2, topics.demo_field(RURAL), b"{", False)
    assert demo.seen(0.5)["field"]["lights"] == "off"
    assert demo.seen(2)["field"] is None
    assert real.seen(0.5)["field"] is None


def test_a_shut_road_gives_the_coordinators_reasons(crossing):
    crossing.say(0, "barrier", {"phase": "down", "entry": "down", "reds_lit": True})
    crossing.say(0, "coordinator", {"shut_because": (Reason(Why.TRAIN_COMING, "track 1"),)})
    seen = crossing.seen(0)
    assert seen["road"]["headline"] == "Road shut"
    assert seen["road"]["because"] == ["A train is coming on track 1."]
    assert (seen["road"]["arms"], seen["road"]["lights"]) == ({"entry": 1}, "red")
    assert seen["alarms"] == []


def test_an_open_road_tells_of_a_train_that_is_still_far_off(crossing):
    track = TrackState(status="in-order", sections=["approaching"] + ["clear"] * 4)
    crossing.say(0, "coordinator", {"tracks": {1: track}})
    assert crossing.seen(0)["road"]["because"] == ["A train is coming on track 1."]


def test_a_road_with_an_arm_stuck_across_it_is_not_called_open(crossing):
    crossing.say(0, "barrier", {"entry": "between", "alarms": (Reason(Why.ARMS_JAMMED, "entry"),)})
    road = crossing.seen(0)["road"]
    assert road["state"] == "blocked"
    assert road["because"] == ["The entry arms are not where they should be."]


def test_an_alarm_that_several_stations_raise_is_given_once_with_its_remedy(crossing):
    silent = Reason(Why.SILENT, "detector-west")
    crossing.all_say(5, but="detector-west")
    crossing.say(5, "coordinator", {"shut_because": (silent,), "alarms": (silent,)})
    assert crossing.seen(5)["alarms"] == [{"text": silent.text, "remedy": silent.remedy}]


def test_each_approach_says_why_its_signals_are_held(crossing):
    own = {"west-home": Reason(Why.NOT_PROTECTED), "east-home": Reason(Why.NO_TRAIN)}
    crossing.say(0, "train-warning", {"held_because": own})
    assert crossing.seen(0)["held_because"] == {
        "1-west": ["The crossing is not proved closed and clear."],
        "1-east": ["No train is due."],
    }


def test_a_failed_sensor_is_never_shown_as_clear(crossing):
    crossing.say(0, "detector-west", {"sensors": {"west-berth": SensorState(failed=True)}})
    sensors = crossing.seen(0)["sensors"]
    assert (sensors["west-berth"]["state"], sensors["west-strike-in"]) == ("failed", None)


def test_the_plan_holds_no_password():
    site = RURAL.model_copy(update={"broker": "mqtt://user:hunter2@127.0.0.1"})
    assert "hunter2" not in json.dumps(view.plan(site, demo=False, speed=1))


def test_a_signals_own_alarm_is_shown(crossing):
    welded = Reason(Why.OUTPUT_STUCK_ON, "west-home.proceed-dropped")
    crossing.say(0, "train-warning", {"alarms": (welded,)})
    assert crossing.seen(0)["alarms"] == [{"text": welded.text, "remedy": welded.remedy}]
