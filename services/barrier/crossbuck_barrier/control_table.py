"""The barrier's plan in words, for the engineer who checks it."""

from collections.abc import Iterator

from crossbuck_barrier.vital.plan import BarrierPlan

MEANINGS = {
    "amber_s": "steady amber, before the reds",
    "red_s": "flashing reds, before the arms start down",
    "lit_for_s": "the reds are proved for this long before a signal may clear",
    "down_for_s": "and the arms for this long",
    "release_s": "by then every signal has heard that the road is not protected",
    "pause_within": "an obstacle pauses the arms in this share of their travel",
    "look_again_s": "a pause lasts this long",
    "is_motor": "they stay put without power",
    "lower_s": "their time to come down",
    "raise_s": "and to go up",
    "overrun_s": "arms this late are jammed",
    "retry_s": "a jammed motor rests this long",
    "may_change_over": "one changeover contact may serve as both limit switches",
    "has_sensor": "an obstacle sensor is fitted",
    "has_camera": "a camera is fitted",
    "misses_flat_wagons": "the island's sensors cannot see them",
    "island_news_s": "the longest until it hears of a train in the island",
    "train_gone_s": "the arms wait until the camera has seen no train for this long",
    "wagon_gap_s": "and, behind flat wagons, until the zone has been empty for this long",
    "spacing_m": "between its heads",
    "sensing_s": "its longest to count a train",
    "counts_axles": "otherwise it counts the ends of trains",
    "road_width_m": "along the track",
    "warning_s": "the least warning",
    "closing_s": "from the first light until every arm is down",
    "arms_down_s": "the least time that they are down before a train",
    "pin_delay_s": "the longest that the pins can hold up a change",
}


def controls(plan: BarrierPlan) -> Iterator[tuple[str, list[str]]]:
    pairs = " and ".join(arms.name for arms in (plan.entry, plan.exit) if arms)
    lanes = ", ".join(f"{lane.track}-{lane.side}" for lane in plan.guard.lanes)
    zone, waits = plan.zone, []
    is_watched = zone.has_sensor or zone.has_camera
    watched = ["the danger zone is empty, or holds only what is taken for a train"] * is_watched
    if is_watched and zone.misses_flat_wagons:
        waits.append(f"behind a train, the zone has been empty for {zone.wagon_gap_s:g} s")
    if zone.train_gone_s:
        waits.append(f"the camera has seen no train for {zone.train_gone_s:g} s")
    yield (
        "The entry arms start up",
        [
            "the coordinator is heard to say that the road may open",
            f"the guard counts no train that is due on {lanes}"
            if lanes
            else "(no guard can count)",
            *(f"{home.name} reports stop, or is silent" for home in plan.homes),
            f"it has not reported protection for {plan.release_s:g} s",
            *waits,
            f"(if that ends while they rise, they turn back after {plan.red_s:g} s of reds)",
        ],
    )
    yield "The reds go out", [f"the {pairs} arms are proved up"]
    if plan.exit:
        yield "The exit arms start down", ["the entry arms are proved down", *watched]
        yield "They stay down", ["no obstacle is seen", "the entry arms are wanted down"]
    yield (
        "It reports protection",
        [
            f"the {pairs} arms have been proved down for {plan.down_for_s:.1f} s",
            f"the reds have been proved lit for {plan.lit_for_s:.1f} s",
            *watched,
            *["no output that opens the road reads back as on"] * bool(plan.read_backs),
            "the coordinator is heard",
        ],
    )
