"""What a station says when it permits all that it can."""

from crossbuck.site.model import Site
from crossbuck.vital.messages import (
    BarrierState,
    CameraState,
    CoordinatorState,
    DetectorState,
    LeverFrameState,
    SensorState,
    State,
    TrackState,
    TrainWarningState,
)


def permit_all(site: Site, state: State) -> State:
    match state:
        case DetectorState():  # whatever came has gone back
            counts = {name: max(s.east, s.west) for name, s in state.sensors.items()}
            return DetectorState(
                sensors={n: SensorState(east=c, west=c) for n, c in counts.items()}
            )
        case CoordinatorState():
            tracks = {
                number: TrackState(status="in-order", sections=("clear",) * len(track.sections))
                for number, track in state.tracks.items()
            }
            aspects = dict.fromkeys(state.aspects, "proceed")
            return CoordinatorState.model_validate(
                {"road_may_open": True, "aspects": aspects, "island": "clear", "tracks": tracks}
            )
        case BarrierState():
            shut = {"phase": "down", "entry": "down", "exit": state.exit and "down"}
            proved = {"protected": True, "reds_lit": True, "zone": state.zone and "clear"}
            return BarrierState.model_validate(shut | proved)
        case TrainWarningState():
            # A cab goes on the word of proceed, and the road opens on the word of stop.
            aspects = {
                name: "proceed" if site.cabs else "caution" if signal.type == "distant" else "stop"
                for name, signal in site.signals.items()
                if name in state.aspects
            }
            return TrainWarningState.model_validate({"aspects": aspects})
        case CameraState():
            return CameraState(verdict="clear")
        case LeverFrameState():
            ways = tuple(f"{signal.track}-{signal.side}" for signal in site.signals.values())
            free = {"cleared": tuple(state.levers), "asks": ways, "holds_road": (), "alarms": ()}
            return state.model_copy(update=free)
    return state.model_copy(update={"alarms": ()})
