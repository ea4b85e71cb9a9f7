"""The pins section of a site file."""

from typing import Literal

from pydantic import Field

from crossbuck.site.fields import BrokerUrl, Name, Settings
from crossbuck.site.pins.modules import Address, Gpio, Module

HEARTBEAT = ".heartbeat"
RECHECK_S = 0.25
"""How often a GPIO chip's levels are compared with its edges."""


def heartbeat_pin(station: str) -> str:
    return station + HEARTBEAT


class Pins(Settings):
    """How the stations reach their wires."""

    driver: Literal["sim", "mqtt", "gpio", "modbus"] = "mqtt"
    """With `mqtt`, a pin that has no address is a topic. With `gpio` or `modbus`, each needs an
    address, on any kind of module. `sim` joins the simulated field, as `demo` always does."""
    modules: dict[Name, Module] = Field({}, max_length=64)
    """The chips and I/O modules, by name."""
    addresses: dict[str, Address] = Field({}, max_length=1000)
    """Where each pin is wired, by pin name. Give `STATION.heartbeat` one for a watchdog relay."""
    broker: BrokerUrl | None = None
    """A broker for the pins alone, so that counting goes on while the stations' broker is down."""
    timeout_s: float = Field(1, ge=0.1, le=3)
    """An `mqtt` input that is not refreshed within this time has failed."""
    topics: dict[str, str] = {}
    """Topics to use in place of the usual ones, by pin name."""

    @property
    def heartbeats(self) -> tuple[str, ...]:
        """The stations that have a heartbeat pin."""
        named = dict.fromkeys([] if self.driver == "sim" else [*self.addresses, *self.topics])
        return tuple(pin.removesuffix(HEARTBEAT) for pin in named if pin.endswith(HEARTBEAT))

    @property
    def delay_s(self) -> float:
        """The longest that an input's change or failure can go unnoticed, and an output unsent."""
        inputs_s, outputs_s = [self.timeout_s if self._has_topics else 0], [0.0]
        for pin, module in self._wired.items():
            delay_s = module.delay_s + RECHECK_S * isinstance(module, Gpio)
            (inputs_s if self.addresses[pin].coil is None else outputs_s).append(delay_s)
        return max(inputs_s) + max(outputs_s)

    @property
    def times_edges(self) -> bool:
        """Edges that are polled, or cross a network, lose their spacing, so they give no speed."""
        stamped = (isinstance(each, Gpio) and not each.expander for each in self._wired.values())
        return not self._has_topics and all(stamped)

    def is_topic(self, pin: str) -> bool:
        by_mqtt = self.driver == "mqtt" or (self.driver != "sim" and pin in self.topics)
        return by_mqtt and pin not in self.addresses

    def module_name(self, pin: str) -> str | None:
        """The module that a pin's address names, or else the only one that it could mean."""
        if self.driver == "sim" or not (address := self.addresses.get(pin)):
            return None
        fitting = [n for n, each in self.modules.items() if set(address.places) & set(each.places)]
        return address.module or (fitting[0] if len(fitting) == 1 else None)

    def module_of(self, pin: str) -> Module | None:
        return self.modules.get(self.module_name(pin) or "")

    def address_of(self, pin: str) -> str | None:
        """Where a pin is wired, for people. A topic or a simulated pin has no address."""
        if not (name := self.module_name(pin)):
            return None
        address = self.addresses[pin]
        return f"{name} {address}" + ", active low" * address.active_low

    @property
    def _has_topics(self) -> bool:
        return self.driver == "mqtt" or any(map(self.is_topic, self.topics))

    @property
    def _wired(self) -> dict[str, Module]:
        return {pin: module for pin in self.addresses if (module := self.module_of(pin))}
