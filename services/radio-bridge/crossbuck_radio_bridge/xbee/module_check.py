"""Asks an XBee for its API mode and whether it has joined, until both answers are right."""

import math

from crossbuck_radio_bridge.xbee.frames import AtCommand, AtResponse

MODE = b"AP"
ASSOCIATION = b"AI"
# With this id the mode query and its reply need no escapes, so they work in the wrong mode too.
FRAME_ID = 1
ASK_AGAIN_S = 1.0
NO_ANSWER = (
    "the XBee does not answer: check its power, wiring and baud rate, and that it is in API mode"
)
NOT_JOINED_CAUSES = {
    0x21: "it found no network",
    0x22: "it found no network with its PAN ID",
    0x23: "the network does not allow joining",
    0xFF: "it is still searching",
}


class ModuleCheck:
    def __init__(self, api: int) -> None:
        self.api = api
        self.passed = False
        self.trouble: str | None = None
        self.wake_s = -math.inf
        self._question = MODE
        self._unanswered = False

    def repeat(self) -> None:
        """Check again soon. The last verdict stands meanwhile."""
        if not self._unanswered:
            self._question, self.wake_s = MODE, -math.inf

    def restart(self, trouble: str) -> None:
        """Check again at once, and trust nothing meanwhile."""
        self._fail(trouble)
        self.wake_s = -math.inf

    def ask(self, now_s: float) -> AtCommand | None:
        if now_s < self.wake_s:
            return None
        if self._unanswered:
            self._fail(NO_ANSWER)
        self._unanswered = True
        self.wake_s = now_s + ASK_AGAIN_S
        return AtCommand(FRAME_ID, self._question)

    def hear(self, reply: AtResponse) -> None:
        if not self._unanswered or reply.command != self._question:
            return
        self._unanswered = False
        value = int.from_bytes(reply.value)
        if reply.status or not reply.value:
            self._fail(f"the XBee refuses AT{reply.command.decode()}: it needs ZigBee firmware")
        elif reply.command == MODE and value != self.api:
            self._fail(f"the XBee is in API mode {value}, not {self.api}: set AP={self.api} on it")
        elif reply.command == MODE:
            self._question, self.wake_s = ASSOCIATION, -math.inf
        elif value:
            cause = NOT_JOINED_CAUSES.get(value, f"ATAI gives {value:02X}")
            self._fail(f"the XBee has not joined a network: {cause}")
        else:
            self.passed, self.trouble, self.wake_s = True, None, math.inf

    def _fail(self, trouble: str) -> None:
        self.passed, self.trouble = False, trouble
        self._question, self._unanswered = MODE, False
