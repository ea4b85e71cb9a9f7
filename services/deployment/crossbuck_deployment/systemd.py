"""A host as systemd units. Each runs as a user of its own, and is handed only its own files."""

import re

from crossbuck.runtime.logins import LOGIN_FILE
from crossbuck_deployment.program import LOGIN, STATE, Files, Host, Program, slug

INSTALLED = "/opt/crossbuck"
WATCHDOG_S = 5
"""It only restarts a hung station. Leases and watchdog relays have made the road safe by then."""

UNIT = """\
# Written by `crossbuck deploy`.
[Unit]
Description=Crossbuck {name} on {host}
# Protection does not wait for the network to be online. A failed start is tried again.
After=network.target
StartLimitIntervalSec=0

[Service]
{own}
Restart=always
RestartSec=1
LimitNOFILE=16384
DynamicUser=yes
CapabilityBoundingSet=
RestrictAddressFamilies=AF_INET AF_INET6 AF_UNIX AF_NETLINK

[Install]
WantedBy=multi-user.target
"""
STEPS = """\
It needs systemd 251 or later, Mosquitto with its own service disabled, and Crossbuck:

    sudo python3 -m venv {installed}
    sudo {installed}/bin/pip install {wheel}

Then copy this folder to `{folder}`, and in it:

    sudo cp *.service /etc/systemd/system/
    sudo systemctl daemon-reload
    sudo systemctl enable *.service
    sudo systemctl restart *.service"""


def steps(host: Host) -> str:
    extras = ",".join(extra for program in host.programs for extra in program.devices.extras)
    wheel = f'"$(ls crossbuck-*.whl)[{extras}]"' if extras else "crossbuck-*.whl"
    return STEPS.format(installed=INSTALLED, folder=_folder(host), wheel=wheel)


def files(host: Host) -> Files:
    return {f"{_name(host, each)}.service": _unit(host, each).encode() for each in host.programs}


def _folder(host: Host) -> str:
    return f"/etc/crossbuck/{host.name}"


def _name(host: Host, program: Program) -> str:
    return f"crossbuck-{host.name}-{slug(program.name)}"


def _unit(host: Host, program: Program) -> str:
    state = f"/var/lib/{_name(host, program)}"
    lines = [f"LoadCredential={n}:{_folder(host)}/{program.folder}/{n}" for n in program.files]
    if STATE in program.command:
        lines.append(f"StateDirectory={_name(host, program)}")
    if not program.is_broker:
        lines.append(f"Environment={LOGIN_FILE}={LOGIN}")
    lines += [f"ExecStartPre=/usr/bin/install -m 600 %d/{key} {state}/" for key in program.keys]
    first, *words = program.command_with(state)
    path = f"/usr/sbin/{first}" if program.is_broker else f"{INSTALLED}/bin/{first}"
    lines.append(f"ExecStart=/usr/bin/env --chdir=%d {path} {' '.join(map(_literal, words))}")
    groups = " ".join(program.devices.groups)
    lines.append(f"SupplementaryGroups={groups}" if groups else "PrivateDevices=yes")
    if program.is_station:
        lines += ["Type=notify", f"WatchdogSec={WATCHDOG_S}"]
    return UNIT.format(name=slug(program.name), host=host.name, own="\n".join(lines))


def _literal(word: str) -> str:
    if re.fullmatch(r"[\w./:=-]+", word, re.ASCII):
        return word
    escaped = re.sub(r'[\\"]', r"\\\g<0>", word).replace("%", "%%").replace("$", "$$")
    return f'"{escaped}"'
