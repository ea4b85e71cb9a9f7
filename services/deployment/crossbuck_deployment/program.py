"""What a host runs, in terms that suit both Compose and systemd."""

import hashlib
import re
from dataclasses import dataclass, field

from crossbuck.runtime.logins import Login, LoginFile
from crossbuck.site.fields import Endpoint
from crossbuck_deployment.devices import Devices

Files = dict[str, bytes]
"""By path within a folder."""

LOGIN = "login.json"
STATE = "STATE-FOLDER"
"""In a command, it stands for the folder that the program may write to."""


@dataclass(frozen=True)
class Program:
    name: str
    command: tuple[str, ...]
    files: Files
    """It starts in a folder that holds these, and it can read no other program's."""
    keys: tuple[str, ...] = ()
    """Those of the files that it looks for in its state folder."""
    devices: Devices = field(default_factory=Devices)
    is_station: bool = False
    """Its logic feeds a watchdog."""
    metrics_at: tuple[str, int] | None = None

    @property
    def is_broker(self) -> bool:
        return self.command[0] == "mosquitto"

    @property
    def folder(self) -> str:
        return f"services/{slug(self.name)}"

    def command_with(self, state_folder: str) -> list[str]:
        return [state_folder if word == STATE else word for word in self.command]


@dataclass
class Host:
    name: str
    """A slug. It names the host's folder."""
    programs: list[Program] = field(default_factory=list)
    files: Files = field(default_factory=dict)
    """For people and equipment, and not for any program."""
    notes: list[str] = field(default_factory=list)


def slug(name: str) -> str:
    """Fit for a service, a unit or a file anywhere, and different for different names."""
    plain = re.sub(r"[^a-z0-9.-]+", "-", name.lower()).strip("-")
    if plain == name:
        return name
    return f"{plain}-{hashlib.sha256(name.encode()).hexdigest()[:6]}".lstrip("-")


def login_file(logins: dict[Endpoint, Login]) -> bytes:
    content = LoginFile(brokers={str(broker): login for broker, login in logins.items()})
    return f"{content.model_dump_json(indent=2, exclude_none=True)}\n".encode()
