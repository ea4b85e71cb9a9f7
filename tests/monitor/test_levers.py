"""What the monitor makes of a lever frame, with no browser."""

import json
import random

import pytest

from crossbuck.site.lever_frame.sheet_reading import parse_sheet
from crossbuck.site.load import load_site
from crossbuck.vital.locking_sheet import Condition, Lever, Sheet, Term
from crossbuck.vital.messages import LeverState
from crossbuck.vital.reasons import Reason, Why
from crossbuck_lever_frame.vital.engine import Locking
from crossbuck_monitor import levers
from crossbuck_monitor.pull_orders import pull_order
from tests.monitor.big_frame import big_frame
from tests.monitor.test_view import Crossing

SITE = load_site("lever-frame")


def seen(**changes):
    crossing = Crossing(SITE).all_say(0)
    standing = crossing.states["lever-frame"].levers
    crossing.say(0, "lever-frame", changes | {"levers": standing | changes.get("levers", {})})
    return crossing.seen(0)


def locking(*rows):
    return Locking(parse_sheet("\n".join(["lever,released_by,locks,locks_both_ways", *rows]), "s"))


def test_the_bundled_frame_has_its_two_routes_and_its_colours():
    plan = levers.plan(SITE)
    pulls = {route["name"]: route["pull"] for route in plan["routes"]}
    assert plan["distants"] == [{"lever": 1, "pull": [[2, 3], [1]]}]
    assert (pulls["4 to 3"], pulls["6 to siding west"]) == ([[5], [4]], [[5], [6]])
    assert [lever["kind"] for lever in plan["levers"]][::2] == ["distant", "signal", "points"]
    json.dumps(plan, allow_nan=False)


def test_points_that_hold_other_points_are_pulled_after_them():
    assert pull_order(locking("1,,,2", "2,,,", "3,,,"), 3, [1, 2]) == [[2], [1], [3]]


def test_a_route_that_the_locking_forbids_has_no_pull_order():
    assert pull_order(locking("1,2,,", "2,,,"), 1, left_normal=[2]) is None
    assert pull_order(locking("1,,2,", "2,,,"), 1, [2]) is None
    assert pull_order(locking("1,2,,", "2,1,,"), 1) is None


def test_any_pull_order_can_be_followed_with_each_stage_in_any_order():
    dice, followed = random.Random(7), 0

    def terms():
        when = [Condition(dice.randint(1, 7), dice.choice(["normal", "reversed"]))]
        count = dice.choice([0, 0, 0, 1, 1, 2])
        return tuple(
            Term(dice.randint(1, 7), tuple(when[: dice.randint(0, 1)])) for _ in [0] * count
        )

    for _ in range(800):
        rows = tuple(Lever(n, "", "", terms(), terms(), terms()) for n in range(1, 8))
        frame = Locking(Sheet(rows))
        if stages := pull_order(frame, 1, [2, 3], [4]):
            at = dict.fromkeys(range(1, 8), "normal")
            for lever in (n for stage in stages for n in dice.sample(stage, len(stage))):
                assert frame.refusal(at, lever) is None, (rows, stages)
                at[lever] = "reversed"
            assert [at[n] for n in (1, 2, 3, 4)] == ["reversed"] * 3 + ["normal"]
            followed += 1
    assert followed > 50


def test_sidings_that_overlap_never_share_a_row(tmp_path):
    site = big_frame(tmp_path, sidings=5)
    rows = levers.rows(site, site.lever_frame)
    assert list(rows.values()) == [2, 1, 0, 1, 0, 1]


@pytest.mark.parametrize(
    ("reason", "words", "by"),
    [
        (Reason(Why.LEVER_LOCKS, "2"), "Lever 5 (Crossover) is locked by 2 (Home): 2 locks 5.", 2),
        (Reason(Why.LEVER_LOCKS, "3"), "Lever 5 (Crossover) is held. It is locked by lever 3.", 3),
        (
            Reason(Why.LEVER_LOCKS, "x"),
            "Lever 5 (Crossover) is held. It is locked by lever x.",
            None,
        ),
        (Reason(Why.ROUTE_LOCKED, "4 to 3"), "is held. Route 4 to 3 is locked.", None),
    ],
)
def test_a_lock_is_explained_in_the_frames_own_terms(reason, words, by):
    changed = {2: LeverState(position="reversed"), 5: LeverState(position="normal", locked=reason)}
    lever = seen(levers=changed)["lever_frame"]["levers"][5]
    assert lever["locked"].endswith(words) and lever["locked_by"] == by


def test_route_clear_waits_for_the_signal_and_not_only_the_lever():
    for green in (False, True):
        home = LeverState(position="reversed", green=green)
        assert seen(levers={2: home}, cleared=(2,))["lever_frame"]["route_clear"] == green


def test_a_forced_lever_sounds_the_buzzer_and_is_an_alarm():
    forced = Reason(Why.LEVER_FORCED, "5")
    assert not seen()["lever_frame"]["buzzer"]
    state = seen(alarms=(forced,))
    assert state["lever_frame"]["buzzer"]
    assert [alarm["text"] for alarm in state["alarms"]] == [forced.text]


def test_a_silent_frame_is_unknown_and_an_alarm():
    state = Crossing(SITE).all_say(0).all_say(5, but="lever-frame").seen(5)
    assert state["lever_frame"] is None
    assert [alarm["text"] for alarm in state["alarms"]] == [Reason(Why.SILENT, "lever-frame").text]
