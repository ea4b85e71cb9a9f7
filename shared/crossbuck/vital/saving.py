"""What is not saved has not happened: the gate between a station and the world. It does no I/O.

While a save is under way, outputs can go off but not on, and the message waits. If the save fails,
the logic gives up what a restart would lose, and the station speaks again, with an alarm. What
cannot be given up, such as a disturbed track, makes the old file a danger. That file is then
emptied, which needs no room, and a restart from an empty file assumes the worst.
"""

from collections.abc import Mapping

from crossbuck.vital.station import Station, Turn

EMPTIED = b""


class SaveGate:
    """Whoever drives it tries to save each turn's `store`, says how that went, and turns again."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._on_disk = station.stored
        self._unsaved: bytes | None = None
        self._is_waiting = False
        """For the first try to save the latest state."""
        self._has_started = False
        self._unsaid: bytes | None = None
        self._outputs: Mapping[str, bool] = {}

    def turn(self, now_s: float) -> Turn:
        station = self._station
        outputs, payload, store = station.turn(now_s)
        if not self._has_started:
            # Even an unchanged state is saved, so that a bad disk is known before it matters.
            self._has_started, store = True, station.stored
        if store:
            self._unsaved, self._is_waiting = store, True
        elif payload and not self._is_waiting:
            store = self._unsaved  # a failed save is tried again with each message
        if self._is_waiting or (self._unsaved and not station.may_forget(self._on_disk)):
            outputs = {pin: on and self._outputs.get(pin, False) for pin, on in outputs.items()}
        self._outputs, payload = outputs, self._unsaid if payload is None else payload
        self._unsaid = payload if self._is_waiting else None
        return Turn(outputs, None if self._is_waiting else payload, store)

    def note_saved(self, content: bytes) -> None:
        self._on_disk = content
        if content == self._unsaved:
            self._unsaved, self._is_waiting = None, False
            self._station.note_saved()

    def note_failed(self) -> bool:
        """Say whether the old file must now be emptied."""
        station = self._station
        if self._is_waiting:
            self._is_waiting, self._unsaid = False, None
            station.note_unsaved(self._on_disk)
        is_outdated = self._on_disk is not None and not station.may_forget(self._on_disk)
        return is_outdated and station.may_forget(EMPTIED)

    def note_emptied(self) -> None:
        self._on_disk = EMPTIED
