"""The only clock that a station reads. It is monotonic, so setting the date changes nothing."""

import sys
import time


class Clock:
    def __init__(self, speed: float = 1) -> None:
        self.speed = speed

    def now_s(self) -> float:
        if sys.platform == "linux":
            # This one counts a suspend too, so that a lease cannot outlast one.
            return time.clock_gettime(time.CLOCK_BOOTTIME) * self.speed
        return time.monotonic() * self.speed

    def real_s_until(self, at_s: float) -> float:
        return max(0, at_s - self.now_s()) / self.speed
