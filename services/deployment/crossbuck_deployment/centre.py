"""The centre: a TLS broker that admits every site deployed to one folder, and its watcher."""

import json
import ssl
from dataclasses import asdict
from pathlib import Path

from pydantic import ValidationError

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import store
from crossbuck.runtime.logins import Login
from crossbuck.site.fields import BrokerUrl, Endpoint, Name, Settings, endpoint
from crossbuck.site.model import Site
from crossbuck_deployment import access, mosquitto
from crossbuck_deployment.mosquitto import EVERY_INTERFACE, LOOPBACK
from crossbuck_deployment.program import LOGIN, STATE, Host, Program, login_file
from crossbuck_deployment.secret_store import SecretStore

PAGE_PORT = 8090
MEMBERSHIP = "centre.json"


class Member(Settings):
    """Kept among a site's secrets, so that to delete those is to turn the site away."""

    name: Name
    urls: tuple[BrokerUrl, ...]
    password: str


class Centre:
    def __init__(self, secrets: SecretStore, sites_folder: Path) -> None:
        self._secrets = secrets
        self._sites_folder = sites_folder
        self._given_ca = secrets.folder / "given-ca.crt"

    def trust(self, ca_file: Path) -> None:
        """From now on the centre has a broker of the railway's own, which this CA vouches for."""
        try:
            certificates = ssl.create_default_context(cafile=ca_file).get_ca_certs(binary_form=True)
        except OSError:
            certificates = []
        if not certificates:
            raise BadInput([Problem("it is not a CA's certificate in PEM", str(ca_file))])
        # Only the certificates, since such a file may hold the CA's key too.
        store.save(self._given_ca, "".join(map(ssl.DER_cert_to_PEM_cert, certificates)).encode())

    def admit(self, site: Site, site_secrets: SecretStore) -> dict[Endpoint, Login]:
        """Returns the logins of the site's monitor."""
        record = site_secrets.folder / MEMBERSHIP
        if not site.centre:
            record.unlink(missing_ok=True)
            return {}
        member = Member(name=site.name, urls=site.centre, password=site_secrets.key("centre.key"))
        login = Login(user=site.name, password=member.password, ca=self._ca())
        store.save(record, member.model_dump_json().encode())
        return {endpoint(url): login for url in site.centre}

    def host(self) -> Host | None:
        members = [_read(path) for path in sorted(self._sites_folder.glob(f"*/{MEMBERSHIP}"))]
        if not members:
            return None
        rights = access.at_centre(member.name for member in members)
        passwords = {access.CENTRE: self._secrets.password(access.CENTRE)}
        passwords |= {member.name: member.password for member in members}
        addresses = sorted({endpoint(url) for member in members for url in member.urls})
        host = Host("centre", notes=[f"The page is at http://{LOOPBACK}:{PAGE_PORT}/."])
        if self._given_ca.exists():
            accounts = [asdict(each) | {"password": passwords[each.user]} for each in rights]
            host.files["logins/accounts.json"] = json.dumps(accounts, indent=2).encode()
            host.notes.append("Give your own broker the accounts in `logins/accounts.json`.")
        else:
            listeners, names = _listeners(addresses), {at.host for at in addresses}
            host.programs.append(
                mosquitto.broker("broker", listeners, rights, passwords, self._secrets, names)
            )
            host.notes.append(f"Sites call this computer at {', '.join(map(str, addresses))}.")
            addresses = [listeners[0]._replace(host=listeners[0].host or LOOPBACK)]
        host.programs.append(self._watcher(addresses, passwords[access.CENTRE]))
        return host

    def _ca(self) -> str:
        if self._given_ca.exists():
            return self._given_ca.read_text()
        return self._secrets.authority.certificate()

    def _watcher(self, addresses: list[Endpoint], password: str) -> Program:
        login = Login(user=access.CENTRE, password=password, ca=self._ca())
        command = "crossbuck", "centre", "--state", STATE, "--listen", f"{LOOPBACK}:{PAGE_PORT}"
        return Program(
            "centre",
            (*command, *(f"--broker={at}" for at in addresses)),
            {LOGIN: login_file(dict.fromkeys(addresses, login))},
            metrics_at=(LOOPBACK, PAGE_PORT),
        )


def _listeners(addresses: list[Endpoint]) -> list[Endpoint]:
    """The address that sites call may be a router's, so only loopback is bound by name."""
    public = {at.port for at in addresses if not mosquitto.is_loopback(at.host)}
    hosts = [
        EVERY_INTERFACE if at.port in public else mosquitto.interface(at.host) for at in addresses
    ]
    return sorted({at._replace(host=host) for at, host in zip(addresses, hosts, strict=True)})


def _read(path: Path) -> Member:
    try:
        return Member.model_validate_json(path.read_bytes())
    except ValidationError:
        raise BadInput([Problem("it is damaged: deploy that site again", str(path))]) from None
