"""Why the road is shut or a signal is red, and what a person must do about it."""

from enum import StrEnum
from typing import NamedTuple


class Why(StrEnum):
    TRAIN_COMING = "train-coming"
    TRAIN_ON_CROSSING = "train-on-crossing"
    TRAIN_LEAVING = "train-leaving"
    APPROACH_LOCKED = "approach-locked"
    PHANTOM = "phantom"
    SILENT = "silent"
    CLASH = "clash"
    SENSOR_FAILED = "sensor-failed"
    SENSOR_UNSURE = "sensor-unsure"
    COUNTS_DISAGREE = "counts-disagree"
    IN_DOUBT = "in-doubt"
    DISTURBED = "disturbed"
    AWAITING_SWEEP = "awaiting-sweep"
    SIGNAL_NOT_AT_STOP = "signal-not-at-stop"
    CLOSED_BY_HAND = "closed-by-hand"
    LOCAL_CONTROL = "local-control"
    ISOLATED = "isolated"
    SHUT_TOO_LONG = "shut-too-long"
    NO_TRAIN = "no-train"
    NOT_PROTECTED = "not-protected"
    ARMS_JAMMED = "arms-jammed"
    SWITCH_STUCK = "switch-stuck"
    LIGHTS_DARK = "lights-dark"
    OUTPUT_STUCK_ON = "output-stuck-on"
    OUTPUT_DEAD = "output-dead"
    GUARD_OVERRULES = "guard-overrules"
    GUARD_DEAF = "guard-deaf"
    OBSTACLE = "obstacle"
    ZONE_UNKNOWN = "zone-unknown"
    ZONE_STUCK = "zone-stuck"
    NOT_STORING = "not-storing"
    PINS_DIFFER = "pins-differ"
    MAY_BE_CLOSED = "may-be-closed"
    MAY_BE_LOCAL = "may-be-local"
    CAB_FORGOT = "cab-forgot"
    CAMERA_BLIND = "camera-blind"
    LEVER_NORMAL = "lever-normal"
    LEVER_LOCKS = "lever-locks"
    LEVER_USED = "lever-used"
    LEVER_FORCED = "lever-forced"
    LEVER_LOST = "lever-lost"
    LEVER_MIDWAY = "lever-midway"
    LOCKING_DISAGREES = "locking-disagrees"
    ROUTE_LOCKED = "route-locked"
    NO_ROUTE = "no-route"
    CIRCUIT_OCCUPIED = "circuit-occupied"
    CIRCUIT_UNPROVED = "circuit-unproved"
    POINTS_MOVING = "points-moving"
    POINTS_FAILED = "points-failed"
    SIGNAL_AHEAD = "signal-ahead"
    TOO_LATE_TO_STOP = "too-late-to-stop"
    CAB_LOST = "cab-lost"
    BRAKE_FAILED = "brake-failed"
    BUTTON_STUCK = "button-stuck"


class Wording(NamedTuple):
    text: str
    remedy: str = ""
    """A reason with a remedy needs a person, so it is an alarm."""


WORDING = {
    Why.TRAIN_COMING: Wording("A train is coming on {}."),
    Why.TRAIN_ON_CROSSING: Wording("A train is on the crossing on {}."),
    Why.TRAIN_LEAVING: Wording("The road opens in a moment."),
    Why.APPROACH_LOCKED: Wording(
        "The signal on {} is held at stop. The road stays shut until any train must have stopped."
    ),
    Why.PHANTOM: Wording(
        "A train was counted on {} but has not reached the signal.",
        "If there is no train there, reset the track.",
    ),
    Why.SILENT: Wording("Nothing fresh is heard from {}.", "Check that station and the broker."),
    Why.CLASH: Wording("Two stations are both running as {}.", "Stop one of them."),
    Why.SENSOR_FAILED: Wording("Sensor {} cannot be read.", "Check it and its wiring."),
    Why.SENSOR_UNSURE: Wording(
        "Something is standing on sensor {}.", "If it is not a train, check the sensor."
    ),
    Why.COUNTS_DISAGREE: Wording("The counts on {} do not add up yet."),
    Why.IN_DOUBT: Wording(
        "Something on {} touched a sensor and was not counted.",
        "This clears once every train has left. If they all have, reset the track.",
    ),
    Why.DISTURBED: Wording(
        "Trains on {} may have been missed.",
        "See that the track is empty, then reset it.",
    ),
    Why.AWAITING_SWEEP: Wording(
        "The counts on {} have been reset, but are not proved yet.",
        "Send a train through at caution, past every sensor.",
    ),
    Why.SIGNAL_NOT_AT_STOP: Wording("Signal {} is not yet back at stop."),
    Why.CLOSED_BY_HAND: Wording("The road was closed by hand.", "Open it when the work is done."),
    Why.LOCAL_CONTROL: Wording(
        "The crossing is under local control, so trains are held.",
        "Return it to automatic when the work is done.",
    ),
    Why.ISOLATED: Wording(
        "Detection on {} is isolated, so its trains are held.",
        "Restore it when the work is done, or let the isolation expire.",
    ),
    Why.SHUT_TOO_LONG: Wording(
        "The road has been shut for a long time.",
        "Look at the line. If a train is counted where there is none, reset its track.",
    ),
    Why.NO_TRAIN: Wording("No train is due."),
    Why.NOT_PROTECTED: Wording("The crossing is not proved closed and clear."),
    Why.ARMS_JAMMED: Wording("The {} arms are not where they should be.", "Inspect them."),
    Why.SWITCH_STUCK: Wording(
        "Limit switch {} does not follow its arms.",
        "Look for a welded or crossed contact. It counts again once it is seen to open.",
    ),
    Why.LIGHTS_DARK: Wording(
        "The road's red lights are not proved lit.",
        "Inspect them. Their input road.reds-lit must also drop while they are off.",
    ),
    Why.OUTPUT_STUCK_ON: Wording(
        "An output is switched off, but {} does not prove it.",
        "Look for a welded relay, or a fault in that wire.",
    ),
    Why.OUTPUT_DEAD: Wording(
        "An output was switched on, but {} did not follow.",
        "Check the relay, its load and that wire. Then work it again, or restart its station.",
    ),
    Why.GUARD_OVERRULES: Wording(
        "The coordinator would have opened the road to a train, so the barrier overruled it.",
        "Restart the coordinator, and report it. If the line is empty, restart the barrier too.",
    ),
    Why.GUARD_DEAF: Wording(
        "The barrier does not hear {}, so it cannot check the coordinator.",
        "Check the broker's access list, and that every station runs the same release.",
    ),
    Why.OBSTACLE: Wording("Something is on the crossing.", "Clear it away."),
    Why.ZONE_UNKNOWN: Wording(
        "The danger zone cannot be proved clear.", "Look at the crossing and its obstacle sensor."
    ),
    Why.ZONE_STUCK: Wording(
        "The obstacle sensor's {} stayed clear under a train.",
        "Mend it, then walk through the danger zone to prove it.",
    ),
    Why.NOT_STORING: Wording("{} cannot save its state.", "Check its disk."),
    Why.PINS_DIFFER: Wording(
        "The site files of {} give the pins different timing, so they ignore each other.",
        "Give both the same `pins` section, and restart the one that had the wrong one.",
    ),
    Why.MAY_BE_CLOSED: Wording(
        "The stored state was lost, so the road may have been closed by hand.",
        "See that nobody needs it shut, then open it.",
    ),
    Why.MAY_BE_LOCAL: Wording(
        "The stored state was lost, so trains are held as if under local control.",
        "See that nobody is at work on the line, then return the crossing to automatic.",
    ),
    Why.CAB_FORGOT: Wording(
        "{} has lost its stored state, and cannot tell whether a signal held its train.",
        "See that none does. If the train will not restart, delete the cab's state file, "
        "and start the cab again.",
    ),
    Why.CAMERA_BLIND: Wording("The camera cannot judge: {}.", "Look at its picture."),
    Why.LEVER_NORMAL: Wording("The signal box has not cleared signal {}."),
    Why.LEVER_LOCKS: Wording("It is locked by lever {}."),
    Why.LEVER_USED: Wording("Lever {} must be put back and pulled again."),
    Why.LEVER_FORCED: Wording(
        "Lever {} was moved against the locking, so every signal is at stop.",
        "Put it back, then put back and pull each signal lever that is needed.",
    ),
    Why.LEVER_LOST: Wording(
        "The position of lever {} cannot be read, so every signal is at stop.",
        "Check its reed switches.",
    ),
    Why.LEVER_MIDWAY: Wording(
        "Neither {0}.normal nor {0}.reversed is made.",
        "Finish the lever's stroke, or check its reed switches.",
    ),
    Why.LOCKING_DISAGREES: Wording(
        "The two evaluations of the locking disagree, so every signal is at stop.",
        "Restart the lever frame, and report it.",
    ),
    Why.ROUTE_LOCKED: Wording("Route {} is locked."),
    Why.NO_ROUTE: Wording("The points set no route from signal {}."),
    Why.CIRCUIT_OCCUPIED: Wording("Track circuit {} is occupied."),
    Why.CIRCUIT_UNPROVED: Wording(
        "Input {} may have missed a train.",
        "See that its track is empty, then prove it with a shunt across the rails, or a train.",
    ),
    Why.POINTS_MOVING: Wording("Points {} are not detected."),
    Why.POINTS_FAILED: Wording(
        "Points {} do not follow their lever.", "Inspect them, then work the lever again."
    ),
    Why.SIGNAL_AHEAD: Wording("Signal {} is not clear."),
    Why.TOO_LATE_TO_STOP: Wording(
        "A train lost proceed too late to stop well short of signal {}, and braked fully.",
        "Speak to its driver.",
    ),
    Why.CAB_LOST: Wording(
        "{} cannot trust its position or its equipment.",
        "Speak to its driver. Check its odometer, tag reader, button and brake.",
    ),
    Why.BRAKE_FAILED: Wording(
        "A train does not slow with {} at 0, so its power is cut.",
        "Have its driver stop it. Check that relay and the brake.",
    ),
    Why.BUTTON_STUCK: Wording("The restart button of {} is stuck down.", "Check it and its wire."),
}


class Reason(NamedTuple):
    why: Why
    subject: str = ""

    @property
    def text(self) -> str:
        return WORDING[self.why].text.format(self.subject)

    @property
    def remedy(self) -> str:
        return WORDING[self.why].remedy

    @property
    def is_alarm(self) -> bool:
        return bool(self.remedy)
