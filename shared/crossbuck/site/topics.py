"""Every MQTT topic."""

from crossbuck.site.model import Site


def state(site: Site, station: str) -> str:
    return f"crossbuck/{site.name}/state/{station}"


def every_state(site: Site) -> str:
    return state(site, "+")


def echo(site: Site) -> str:
    """Among the states, so that an account which hears it hears them. No name has a dot."""
    return state(site, "installer.echo")


def request(site: Site) -> str:
    return f"crossbuck/{site.name}/request"


def pin(site: Site, name: str) -> str:
    return site.pins.topics.get(name) or f"crossbuck/{site.name}/pin/{name.replace('.', '/')}"


def pin_echo(site: Site, station: str) -> str:
    return f"crossbuck/{site.name}/pin-echo/{station}"


def demo_field(site: Site) -> str:
    return f"crossbuck/{site.name}/demo/field"


def demo_control(site: Site) -> str:
    return f"crossbuck/{site.name}/demo/control"


def camera_picture(site: Site) -> str:
    return f"crossbuck/{site.name}/camera/picture"


def camera_request(site: Site) -> str:
    return f"crossbuck/{site.name}/camera/request"


def radio_health(site: Site, node: str) -> str:
    return f"crossbuck/{site.name}/radio/{node}"


def power(site: Site, supply: str) -> str:
    return f"crossbuck/{site.name}/power/{supply}"
