"""The radio section of a site file."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from crossbuck.site.fields import BrokerUrl, Name, Settings

MOST_NODES = 12
LONGEST_LEASE_S = 120


def _address(text: str) -> str:
    digits = re.sub(r"^0X|[\s:-]", "", text.upper())
    if not re.fullmatch("[0-9A-F]{16}", digits):
        raise ValueError("an XBee's address is SH then SL: 16 hex digits, like 0013A20040A1B2C3")
    return digits


class Node(Settings):
    """A place with a radio module, a radio bridge and a broker of its own."""

    at_m: float | None = Field(None, ge=-20_000, le=20_000)
    """Metres from the road, negative to the west. Only a node on an engine goes without."""
    stations: tuple[Name, ...] = ()
    """Those that stand here. Any that no node lists stands with the coordinator."""
    port: str = Field("/dev/ttyUSB0", min_length=1, max_length=256)
    """The module's serial port. A path under /dev/serial survives replugging."""
    address: Annotated[str, AfterValidator(_address)] | None = None
    """An XBee's 64-bit address, in hex."""
    broker: BrokerUrl | None = None
    """This place's broker, if its address is not the same as the site's `broker`."""

    @property
    def place_m(self) -> float:
        """An engine is reckoned to be at the road."""
        return self.at_m or 0


class BaseRadio(Settings):
    nodes: dict[Name, Node] = Field(min_length=2, max_length=MOST_NODES)
    """By the name of each one's bridge. One of them lists the coordinator."""
    baud: Literal[9600, 19200, 38400, 57600, 115200] = 9600
    """The speed of the serial ports."""
    range_m: float = Field(gt=0, le=20_000)
    """The longest hop that `crossbuck radio survey` has shown to work here."""


class XBee(BaseRadio):
    """Digi XBee ZigBee modules in a chain, each of which relays for those beyond it."""

    type: Literal["xbee"]
    api: Literal[1, 2] = 2
    """The modules' AP setting."""
    round_s: float = Field(1, ge=0.5, le=30)
    """How often each node's state is repeated. A change is sent at once."""
    status_timeout_s: float = Field(0.5, ge=0.3, le=5)
    """A hop that is not acknowledged within this time has failed."""
    lease_s: float = Field(8, ge=2, le=LONGEST_LEASE_S)
    """How long a message that crosses the radio counts for."""


class E32(BaseRadio):
    """Ebyte E32 LoRa modules. The coordinator's node calls each of the others in turn."""

    type: Literal["e32"]
    channel: int = Field(ge=0, le=31)
    """The frequency is 410 MHz plus this. What is allowed is a matter of national law."""
    power_dbm: Literal[10, 14, 17, 20] = 10
    """The transmitter's power."""
    air_rate_bps: Literal[300, 1200, 2400, 4800, 9600, 19200] = 9600
    """A lower rate reaches further, and makes every round longer."""
    fec: bool = True
    """Forward error correction."""
    duty_limit: float = Field(0.1, ge=0.001, le=1)
    """The share of any hour for which one module may transmit."""
    lease_s: float = Field(16, ge=2, le=LONGEST_LEASE_S)
    """How long a message that crosses the radio counts for."""


Radio = Annotated[XBee | E32, Field(discriminator="type")]
