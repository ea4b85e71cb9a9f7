"""The passwords and access lists of a simulated site in containers, as strict as a real one's."""

from pathlib import Path

from crossbuck.site.model import Site
from crossbuck_deployment import access, brokers, folder
from crossbuck_deployment.program import login_file, slug
from crossbuck_deployment.secret_store import SecretStore


def make_keys(site: Site, keys: Path) -> Path:
    """Write `brokers/NODE/` and `logins/NAME.json`, and return the field's own login file."""
    secrets, grants = SecretStore(keys / "secrets"), access.of_simulated_site(site)
    for own in brokers.by_broker(grants):
        name = slug(own[0].node or site.name)
        folder.write(keys / "brokers" / name, brokers.program(name, own, secrets).files)
    users = {grant.rights.user for grant in grants}
    logins = {f"{slug(u)}.json": login_file(brokers.logins(u, grants, secrets)) for u in users}
    folder.write(keys / "logins", logins)
    return keys / "logins" / f"{access.FIELD}.json"
