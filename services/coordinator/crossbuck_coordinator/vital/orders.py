"""An operator's orders for one track. Each returns the reason for refusing, or None."""

import math

from crossbuck.vital.requests import USUAL_ISOLATION_S
from crossbuck_coordinator.vital.track import Track

LONGEST_ISOLATION_S = 8 * 3600
NO_SIGNALS = "There are no train signals here, so trains could not be held."


def reset(track: Track) -> str | None:
    if track.blind:
        return track.blind[0].text
    for name, seen in track.seen.items():
        if seen.sensor.occupied:
            return f"Something is on sensor {name}."
    if track.counts.status == "in-order" and not any(track.counts.sections):
        return f"Nothing is counted on {track.label}, so there is nothing to reset."
    track.counts.reset(track.seen)
    return None


def isolate(track: Track, now_s: float, for_s: float | None) -> str | None:
    if not track.has_signals:
        return NO_SIGNALS
    if for_s and for_s > LONGEST_ISOLATION_S:
        return f"An isolation lasts {LONGEST_ISOLATION_S // 3600} hours at most."
    if not track.isolated and (track.shut_because() or any(track.counts.sections)):
        return f"There may be a train on {track.label}."
    track.isolated_until_s = now_s + (for_s or USUAL_ISOLATION_S)
    return None


def restore(track: Track) -> str | None:
    if not track.isolated:
        return f"Detection on {track.label} is not isolated."
    track.isolated_until_s = -math.inf
    return None
