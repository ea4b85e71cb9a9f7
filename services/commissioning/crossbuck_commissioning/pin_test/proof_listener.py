"""Keeps the proof up from the broker, for as long as a test runs."""

import asyncio
import contextlib

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import TIMEOUT_S, Connection
from crossbuck.site.model import Site
from crossbuck_commissioning.doctor.echo import Echo
from crossbuck_commissioning.pin_test.proof import Proof
from crossbuck_commissioning.pin_test.results import Stopped

ECHOES_A_LEASE = 8


class ProofListener:
    def __init__(self, site: Site, station: str, broker: str, clock: Clock) -> None:
        self._clock = clock
        self._every_s = site.timing.lease_s / ECHOES_A_LEASE
        self._echo = Echo(site, "pin-test", station, clock)
        self.proof = proof = Proof(site, station, self._echo)
        self._connection = Connection(broker, "pin-test", proof.topics, self._hear)
        self._connection.on_lost = self._lose
        self._outputs = Connection(
            site.pins.broker or broker, "pin-test-outputs", proof.output_topics, proof.hear_output
        )
        self._is_proved = self._was_lost = False
        self._objected = asyncio.Event()

    async def run(self) -> None:
        """Raises Stopped as soon as the proof fails."""
        connected = asyncio.create_task(self._connection.run())
        try:
            while True:
                self._echo.send(self._connection)
                if self._is_proved or self.proof.objection:
                    self.insist()
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(self._every_s):
                        await self._objected.wait()
        finally:
            connected.cancel()

    async def prove(self) -> None:
        """Returns once the crossing has been silent for long enough."""
        proof, clock = self.proof, self._clock
        ends_s = clock.now_s() + TIMEOUT_S + proof.quiet_s
        outputs = asyncio.create_task(self._outputs.run()) if proof.output_topics else None
        try:
            while not proof.holds(now_s := clock.now_s()):
                if now_s > ends_s:
                    raise Stopped(self._why_not(now_s))
                await asyncio.sleep(self._every_s)
        finally:
            if outputs:
                outputs.cancel()
        self._is_proved, self._was_lost = True, False

    def insist(self) -> None:
        """Raises Stopped unless the proof has held without a break."""
        now_s = self._clock.now_s()
        if not self._is_proved or self._was_lost or not self.proof.holds(now_s):
            raise Stopped(self._why_not(now_s))

    def _why_not(self, now_s: float) -> str:
        if self.proof.objection:
            return self.proof.objection
        connection = self._connection
        if not connection.connected.is_set():
            return (
                f"The broker at {connection.address} cannot be reached "
                f"({connection.trouble or 'no answer'}), so nothing proves that the crossing is "
                "out of service. `crossbuck doctor` says how to mend that."
            )
        return self.proof.doubt(now_s) or "There was a gap in which a station could go unheard."

    def _hear(self, topic: str, payload: bytes, retained: bool) -> None:
        self.proof.hear(self._clock.now_s(), topic, payload, retained)
        if self.proof.objection:
            self._objected.set()

    def _lose(self) -> None:
        self._was_lost = True
