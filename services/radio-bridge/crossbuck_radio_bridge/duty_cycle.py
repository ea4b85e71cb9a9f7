"""A duty-cycle budget that holds over every hour, through restarts too."""

from crossbuck.vital.logic import Now

HOUR_S = 3600
SAVINGS = 0.01
"""The share of an hour's budget that can be saved up. The rest is earned evenly."""


class DutyCycle:
    """It starts one frame in debt, as an earlier start may have left it."""

    def __init__(self, duty_limit: float, longest_s: float, now_s: float) -> None:
        """`longest_s` is the airtime of the longest frame."""
        self._longest_s = longest_s
        self._most_saved_s = SAVINGS * duty_limit * HOUR_S
        # A frame is sent as soon as the balance is above nothing, so it can overdraw by one.
        self._rate = duty_limit - (self._most_saved_s + longest_s) / HOUR_S
        self._even_at_s = now_s + longest_s / self._rate

    def permits(self, now: Now) -> bool:
        return now.reached(self._even_at_s)

    def has_spare(self, now_s: float) -> bool:
        return (now_s - self._even_at_s) * self._rate >= min(self._longest_s, self._most_saved_s)

    def spend(self, now_s: float, airtime_s: float) -> None:
        from_s = max(self._even_at_s, now_s - self._most_saved_s / self._rate)
        self._even_at_s = from_s + airtime_s / self._rate
