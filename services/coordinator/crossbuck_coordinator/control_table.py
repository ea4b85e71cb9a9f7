"""The coordinator's plan in words, for the engineer who checks it."""

from collections.abc import Iterator

from crossbuck_coordinator.vital.plan import CoordinatorPlan

MEANINGS = {
    "closes_at_once": "the road shuts at the strike-in, and not at the last safe moment",
    "has_train_stop": "a home stays clear until the train's tail is past the berth",
    "clear_delay_s": "from the last reason to be shut until the road may open",
    "reopening_s": "a shut road stays shut for a train that is due within this",
    "overdue_s": "a train short of the berth that passes no sensor for this long loses its signal",
    "shut_alarm_s": "a road that is shut for longer raises an alarm",
    "reaction_s": "the longest that news takes from one station to another",
    "must_hear": "the road is shut while any of these is silent",
    "advisers": "stations with no home, whose silence only raises an alarm",
    "at_rest": "what it must report for the road to open",
    "counts_ends": "its sensors count the ends of trains, and not axles",
    "is_strike_in": "trains are first counted here",
    "berth": "the section, from 0, that holds the home",
    "waiting": "the farthest section, from 0, in which a train may be held for it",
    "onward": "the sensor at the section's inner end",
    "has_beams": "its counts are believed only if a train could have made them",
    "running_s": "the least time to the onward sensor",
    "to_road_m": "from a train's front, when counted, to the road's edge",
    "warning_s": "the full warning, and the time-outs before it can start",
    "to_sight_m": "from there to where the driver must find the signals clear",
    "clearing_s": "from the count until they can be",
}


def controls(plan: CoordinatorPlan) -> Iterator[tuple[str, list[str]]]:
    at_rest = [
        f"{signal.name} reports {signal.at_rest}"
        + ", or is silent" * (signal.station in plan.advisers)
        for signal in plan.signals
    ]
    released = f"(one that is overdue is not, after {plan.approach_locking_s:g} s of stop)"
    yield (
        "The road may open",
        [
            f"these are heard: {', '.join(plan.must_hear)}",
            "no isolated track has a train counted in its island",
            "every other track is in order and heard, with its island clear and no train due",
            *[released] * bool(plan.signals),
            "no route over the road is locked",
            *at_rest,
            f"all this has held for {plan.clear_delay_s:g} s, and it is not closed by hand",
        ],
    )
    for way in (way for track in plan.tracks for way in track.approaches if way.home):
        is_free = [
            f"{', '.join(plan.must_hear)} and its own track's sensors are heard",
            "its own track is not isolated, and there is no local control",
            *[f"lever {way.lever} has locked its route"] * (way.lever is not None),
        ]
        due = f"a train is due from {way.sensors[0]}"
        due += ", or the island is clear" * (way.lever is not None)
        trusted = "its track is in order, and no train on it is overdue"
        yield f"{way.name} may proceed", [*is_free, trusted, due]
        yield (
            f"{way.name} may show caution",
            [*is_free, "its track is in doubt, disturbed or unswept"],
        )
