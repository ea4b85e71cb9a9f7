"""The kinds of hardware that a pin can be wired to."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from crossbuck.site.fields import Name, Settings

Place = Literal["line", "input", "coil", "register", "channel"]
PLACES: tuple[Place, ...] = ("line", "input", "coil", "register", "channel")

LEAST_POLL_S = 0.005
INTERRUPT_S = 0.0005
EXPANDER_S = 0.01
"""How long the kernel may take to answer an edge. Both are allowances, not measurements."""
STRAGGLER_S = 0.02
"""Each line has a kernel thread of its own, so an edge is awaited this long after a later one."""


class Gpio(Settings):
    """A GPIO chip of the computer that the station runs on."""

    places: ClassVar[tuple[Place, ...]] = ("line",)

    type: Literal["gpio"]
    chip: str = Field(min_length=1, max_length=64)
    """Its label, as `gpiodetect` shows it. `*` stands for anything, as in `pinctrl-*` for a Pi."""
    expander: bool = False
    """It is behind I²C, SPI or USB, so its edges are stamped too late to give a speed."""

    @property
    def grain_s(self) -> float:
        """The shortest level that it is sure to see."""
        return EXPANDER_S if self.expander else INTERRUPT_S

    @property
    def delay_s(self) -> float:
        return self.grain_s + STRAGGLER_S

    def __str__(self) -> str:
        return self.chip


class Modbus(Settings):
    places: ClassVar[tuple[Place, ...]] = ("input", "coil", "register")

    unit: int = Field(1, ge=0, le=255)
    """Its Modbus address."""
    poll_s: float = Field(0.05, ge=LEAST_POLL_S, le=1)
    """The rest between readings. A change of output does not wait for it."""
    timeout_s: float = Field(0.2, ge=0.02, le=3)
    """A module that is not read again within this time is lost."""
    watchdog_s: float | None = Field(None, gt=0, le=60)
    """You have set the module itself to switch every coil off after this long with no request."""

    @property
    def delay_s(self) -> float:
        return self.timeout_s


class ModbusTcp(Modbus):
    """An I/O module on the network."""

    type: Literal["modbus-tcp"]
    host: str = Field(pattern=r"^[0-9A-Za-z_:-]{1,63}(\.[0-9A-Za-z_:-]{1,63}){0,8}$")
    """Its name or address."""
    port: int = Field(502, ge=1, le=65535)
    """Its TCP port."""

    def __str__(self) -> str:
        return f"{self.host}:{self.port} unit {self.unit}"


class ModbusRtu(Modbus):
    """An I/O module on a serial line, which the modules of one station can share."""

    type: Literal["modbus-rtu"]
    port: str = Field(max_length=200)
    """The serial port's path. One under /dev/serial/by-id keeps its name."""
    baud: int = Field(19200, ge=1200, le=1_000_000)
    """As set in the module."""
    parity: Literal["even", "odd", "none"] = "even"
    """As set in the module."""
    stop_bits: int = Field(1, ge=1, le=2)
    """As set in the module."""

    @property
    def byte_s(self) -> float:
        return (9 + (self.parity != "none") + self.stop_bits) / self.baud

    def __str__(self) -> str:
        return f"{self.port} unit {self.unit}"


class Iio(Settings):
    """An analogue converter that Linux shows under /sys/bus/iio."""

    places: ClassVar[tuple[Place, ...]] = ("channel",)

    type: Literal["iio"]
    device: str = Field(min_length=1, max_length=64)
    """Its name, such as `ads1015`, its label, or its place on a bus, such as `1-0048`."""
    window_s: float = Field(0.25, ge=0.02, le=1)
    """Each reading is the RMS of the samples taken over this time."""
    timeout_s: float = Field(1, ge=0.1, le=3)
    """A converter that is not read again within this time is lost."""

    @property
    def delay_s(self) -> float:
        return self.timeout_s

    def __str__(self) -> str:
        return self.device


Module = Annotated[Gpio | ModbusTcp | ModbusRtu | Iio, Field(discriminator="type")]


def identity(module: Module, station: str) -> tuple[str, ...]:
    """Equal for one piece of hardware. Each station may have a computer of its own."""
    on_the_network = isinstance(module, ModbusTcp)
    return module.type, str(module), "" if on_the_network else station


class Address(Settings):
    """Where one pin is wired. Give one of `line`, `input`, `coil`, `register` and `channel`."""

    module: Name | None = None
    """It can be left out if there is only one module of the kind."""
    line: int | None = Field(None, ge=0, le=65535)
    """A GPIO line. On a Pi, 17 is GPIO17, not the header's 17th pin."""
    input: int | None = Field(None, ge=0, le=65535)
    """A Modbus discrete input, counted from 0."""
    coil: int | None = Field(None, ge=0, le=65535)
    """A Modbus coil, counted from 0, for an output."""
    # A model already has a method called `register`.
    register_: int | None = Field(None, ge=0, le=65535, alias="register")
    """A Modbus input register, counted from 0 and unsigned, for an analogue input."""
    channel: str | None = Field(None, pattern=r"^[a-z][a-z0-9_-]{0,39}$")
    """An IIO channel, such as `voltage0` for the file `in_voltage0_raw`."""
    active_low: bool = False
    """For a `line`: low means 1."""
    bias: Literal["pull-up", "pull-down", "none"] | None = None
    """For an input `line`. Left out, it pulls towards 0, so that a cut wire reads as danger."""
    scale: float = Field(1, gt=0, le=1e6)
    """For an analogue input: mm/s for each count of a `register`, or each mV of a `channel`."""
    zero: float = Field(0, ge=-1e6, le=1e6)
    """For an analogue input: the counts or mV when the ground is still."""
    least: float | None = None
    """Fewer counts or mV than this is a cut wire, and the input fails. A geophone needs it."""

    @property
    def places(self) -> dict[Place, int | str]:
        """A checked address has exactly one."""
        given = self.line, self.input, self.coil, self.register_, self.channel
        return {place: at for place, at in zip(PLACES, given, strict=True) if at is not None}

    def __str__(self) -> str:
        return " ".join(f"{place} {at}" for place, at in self.places.items())
