"""The timing section of a site file."""

from typing import Literal

from pydantic import Field, model_validator

from crossbuck.site.fields import Settings

Preset = Literal["us", "uk"]
PRESETS: dict[str, dict[str, float]] = {
    "us": {"warning_s": 20, "arms_down_s": 5, "amber_s": 0, "red_s": 3},
    "uk": {"warning_s": 27, "amber_s": 3, "red_s": 5, "least_open_s": 10, "shut_alarm_s": 180},
}


class Timing(Settings):
    """The closing sequence and the time-outs."""

    preset: Preset | None = None
    """Start from US or UK practice. Any key that is also given takes its place."""
    warning_s: float = Field(27, ge=20, le=300)
    """The least warning that the road gets before a train."""
    arms_down_s: float = Field(5, ge=5, le=60)
    """The least time that the arms are down before a train."""
    amber_s: float = Field(3, ge=0, le=10)
    """Steady amber, before the reds."""
    red_s: float = Field(4, ge=3, le=30)
    """Flashing reds, before the arms start down."""
    clear_delay_s: float = Field(2, ge=0, le=120)
    """The wait between a train leaving and the road opening."""
    least_open_s: float = Field(10, ge=0, le=120)
    """The arms stay down for a second train unless the road could open for this long."""
    close: Literal["last-safe-moment", "strike-in"] = "last-safe-moment"
    """Close when the train could be near enough to need it, or as soon as it is detected."""
    overdue_s: float = Field(120, ge=30, le=3600)
    """A train that passes no sensor for this long, with the road shut for it, loses its signal."""
    approach_locking_s: float = Field(120, ge=30, le=3600)
    """The road stays shut this long after a signal is taken back from a train."""
    shut_alarm_s: float = Field(180, ge=30, le=3600)
    """A road shut for longer raises an alarm."""
    heartbeat_s: float = Field(0.25, ge=0.05, le=0.3)
    """How often each station repeats its state."""
    lease_s: float = Field(0.95, ge=0.2, le=1)
    """How long a message on a wire counts for, from the moment that it proves."""

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        return PRESETS.get(str(given.get("preset")), {}) | given

    @property
    def standing_s(self) -> float:
        """An input that should have changed, and has not for this long, may be stuck."""
        return max(1, self.lease_s)
