"""The power section of a site file."""

from typing import Annotated, Literal

from pydantic import Field

from crossbuck.site.fields import Name, Settings

Chemistry = Literal["lead-acid", "lifepo4"]
PI_W = 3.5
"""An allowance for a lightly loaded Pi 4 and its converter, not a measurement."""
RECOVERY = 0.1
"""A level is left only when the charge is this far above it."""


class VeDirect(Settings):
    """A Victron charger or battery monitor on a serial port."""

    type: Literal["ve-direct"]
    port: str = Field("/dev/ttyUSB1", min_length=1, max_length=256)
    """Its serial port. A path under /dev/serial survives replugging."""


class Hwmon(Settings):
    """An INA219 or INA226 between the battery and the loads."""

    type: Literal["hwmon"]
    path: str = Field("/sys/bus/i2c/devices/1-0040", min_length=1, max_length=256)
    """The device's folder, or its hwmon folder, whose number can change at a restart."""


class Battery(Settings):
    """A battery, and the charges at which it is low and critical."""

    volts: Literal[12, 24, 48] = 12
    """Its nominal voltage."""
    chemistry: Chemistry = "lead-acid"
    """It decides what charge a voltage means."""
    capacity_ah: float | None = Field(None, ge=0.1, le=10_000)
    """Without it, the hours left are not known."""
    depth_of_discharge: float | None = Field(None, ge=0.1, le=1)
    """The share that days without sun may use. Usually 0.5 for lead-acid and 0.8 for LiFePO4."""
    low: float = Field(0.35, ge=0.05, le=0.85)
    """Below this charge, the extras are shed."""
    critical: float = Field(0.15, ge=0.01, le=0.8)
    """Below this charge, the stations fall silent: the road shuts and signals go to stop."""
    settle_s: int = Field(60, ge=2, le=600)
    """A charge must last this long to change the level, so that a motor's sag does not."""


class Load(Settings):
    """Something that draws on a battery. Give its watts or its amps."""

    watts: float | None = Field(None, ge=0.001, le=5000)
    """While it is on."""
    amps: float | None = Field(None, ge=0.0001, le=100)
    """While it is on, at the battery's voltage."""
    minutes_an_hour: float = Field(60, ge=0.01, le=60)
    """How long it is on for."""
    extra: bool = False
    """Safety does not need it, and it is wired through the supply's `extras` pin."""


class Supply(Settings):
    """A battery, and the watcher that reads its charger or sensor."""

    stations: tuple[Name, ...] = Field(min_length=1)
    """The stations and radio nodes that it feeds. They stand at one place."""
    sensor: Annotated[VeDirect | Hwmon, Field(discriminator="type")] = VeDirect(type="ve-direct")
    """What the watcher reads."""
    battery: Battery = Battery()
    """What is fitted."""
    panel_w: float | None = Field(None, ge=0.1, le=100_000)
    """The rating of the solar panel that is fitted."""
    loads: dict[Name, Load] = Field({"pi": Load(watts=PI_W)}, min_length=1, max_length=50)
    """By name, for `crossbuck power`. The default is one Pi."""
    add_pi_w: float = Field(0, ge=0, le=100)
    """For loads that include no Pi: `crossbuck power` also budgets them with this much more."""
    dark_days: float = Field(5, ge=1, le=60)
    """The days without sun that the battery should last."""
    refill_days: float = Field(10, ge=1, le=365)
    """The days of sun in which the panel should make those good."""
    sun_hours: float = Field(3, ge=0.1, le=12)
    """A day's sunshine in the worst month, as hours of full sun."""
