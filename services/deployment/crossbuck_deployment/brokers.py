"""A crossing's own brokers, and the logins for them, from a list of grants."""

from collections.abc import Sequence

from crossbuck.runtime.logins import Login
from crossbuck.site.fields import Endpoint
from crossbuck_deployment import mosquitto
from crossbuck_deployment.access import Grant
from crossbuck_deployment.program import Program
from crossbuck_deployment.secret_store import SecretStore


def by_broker(grants: Sequence[Grant]) -> list[list[Grant]]:
    groups: dict[tuple[Endpoint, str | None], list[Grant]] = {}
    for grant in grants:
        node = grant.node if mosquitto.is_loopback(grant.broker.host) else None
        groups.setdefault((grant.broker, node), []).append(grant)
    return list(groups.values())


def program(name: str, grants: Sequence[Grant], secrets: SecretStore) -> Program:
    at, rights = grants[0].broker, [grant.rights for grant in grants]
    passwords = {each.user: secrets.password(each.user) for each in rights}
    listener = at._replace(host=mosquitto.interface(at.host))
    names = {grant.broker.host for grant in grants}
    return mosquitto.broker(name, [listener], rights, passwords, secrets, names)


def logins(user: str, grants: Sequence[Grant], secrets: SecretStore) -> dict[Endpoint, Login]:
    return {
        grant.broker: Login(
            user=user,
            password=secrets.password(user),
            ca=secrets.authority.certificate() if grant.broker.tls else None,
        )
        for grant in grants
        if grant.rights.user == user
    }
