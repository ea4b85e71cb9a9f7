"""The barrier section of a site file."""

from typing import Literal

from pydantic import Field

from crossbuck.site.fields import Settings


class Arms(Settings):
    """The entry arms or the exit arms, driven and proved as a pair."""

    drive: Literal["gravity", "motor"] = "gravity"
    """Without power, gravity entry arms fall, gravity exit arms rise, and motors stay put."""
    lower_s: float = Field(8, ge=1, le=60)
    """The time that they take to come down."""
    raise_s: float = Field(8, ge=1, le=60)
    """The time that they take to go up."""
    overrun_s: float = Field(4, gt=0, le=60)
    """Arms this late are jammed: an alarm is raised and a motor is switched off."""
    retry_s: float = Field(10, ge=1, le=3600)
    """A jammed motor rests this long before it tries again."""


class Pause(Settings):
    """Motor-driven entry arms that wait for an obstacle early in their travel."""

    steps: int = Field(16, ge=1, le=1000)
    """The travel is divided into this many equal steps."""
    during_first: int = Field(8, ge=1, le=1000)
    """An obstacle pauses the arms during this many of them."""
    look_again_s: float = Field(2, gt=0, le=60)
    """A pause lasts this long before the sensor is read again."""


class Barrier(Settings):
    """What protects the road."""

    entry: Arms = Arms()
    """The arms across the lanes that lead onto the crossing."""
    exit: Arms | None = None
    """The arms across the lanes that lead off it. They need an obstacle sensor."""
    obstacle_sensor: bool = False
    """A sensor that proves the danger zone clear."""
    pause: Pause | None = None
    """Pause the entry arms for an obstacle. This needs train signals."""
    second_train_sign: bool = False
    """A sign that says another train is coming."""
    green_light: bool = False
    """A green road light while the road is open."""
    proved: bool = False
    """Each output is read back by an input, and each limit switch is a contact of its own."""
