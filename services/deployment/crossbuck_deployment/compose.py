"""A host as a Compose file."""

import yaml

from crossbuck.runtime.logins import LOGIN_FILE
from crossbuck_deployment.program import LOGIN, STATE, Files, Host, Program, slug

IMAGE = "${CROSSBUCK_IMAGE:-crossbuck:local}"
CAMERA_IMAGE = "${CROSSBUCK_CAMERA_IMAGE:-crossbuck:camera}"
MOSQUITTO_IMAGE = "${MOSQUITTO_IMAGE:-eclipse-mosquitto:2.0.22}"
USER = "10001:10001"
FILES = "/etc/crossbuck"
STATE_FOLDER = "/var/lib/crossbuck"

STEPS = f"""\
Build the image from Crossbuck's source, on this computer or for it:

    docker build -f deploy/Dockerfile -t crossbuck:local .

Then copy this folder here, and in it:

    sudo chown -R {USER} services
    docker compose up -d --force-recreate --remove-orphans

`CROSSBUCK_IMAGE` and `MOSQUITTO_IMAGE` choose other images."""
CAMERA_STEPS = """ The camera has a larger one,
`CROSSBUCK_CAMERA_IMAGE`. Build that first too:

    docker build -f deploy/Dockerfile -t crossbuck:camera --build-arg EXTRAS=camera ."""


def steps(host: Host) -> str:
    needs_more = any(program.devices.extras for program in host.programs)
    return STEPS + CAMERA_STEPS * needs_more


def files(host: Host) -> Files:
    content = {
        "services": {slug(program.name): _service(program) for program in host.programs},
        "volumes": {_volume(program): {} for program in host.programs if STATE in program.command},
    }
    text = yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
    return {"docker-compose.yml": f"# Written by `crossbuck deploy`.\n{text}".encode()}


def _service(program: Program) -> dict[str, object]:
    volumes = [f"./{program.folder}:{FILES}:ro"]
    if STATE in program.command:
        volumes.append(f"{_volume(program)}:{STATE_FOLDER}")
    volumes += [f"./{program.folder}/{key}:{STATE_FOLDER}/{key}:ro" for key in program.keys]
    volumes += [f"{path}:{path}:ro" for path in map(_literal, program.devices.files)]
    image = CAMERA_IMAGE if program.devices.extras else IMAGE
    check = ["mosquitto_sub", "-E", "-t", "health"]
    if program.metrics_at:
        check = ["python", "-m", "crossbuck_deployment.probe", *map(str, program.metrics_at)]
    service: dict[str, object] = {
        "image": MOSQUITTO_IMAGE if program.is_broker else image,
        "command": [_literal(word) for word in program.command_with(STATE_FOLDER)],
        "working_dir": FILES,
        "environment": {"XDG_CONFIG_HOME": FILES} if program.is_broker else {LOGIN_FILE: LOGIN},
        "volumes": volumes,
        # So the site file's addresses mean the same inside a container as outside.
        "network_mode": "host",
        "user": USER,
        "read_only": True,
        "tmpfs": ["/tmp"],
        "cap_drop": ["ALL"],
        "security_opt": ["no-new-privileges"],
        "restart": "unless-stopped",
        "healthcheck": {"test": ["CMD", *check], "interval": "30s", "timeout": "10s"},
        "logging": {"driver": "json-file", "options": {"max-size": "5m", "max-file": "3"}},
    }
    return service | program.devices.for_compose


def _volume(program: Program) -> str:
    return f"state-{slug(program.name)}"


def _literal(text: str) -> str:
    return text.replace("$", "$$")
