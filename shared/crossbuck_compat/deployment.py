"""The parts of a deployment, which took a `vault`."""

from crossbuck_compat.arguments import with_old_name
from crossbuck_deployment import brokers, centre, crossing, mosquitto

program = with_old_name(brokers.program, "vault", "secrets")
logins = with_old_name(brokers.logins, "vault", "secrets")
broker = with_old_name(mosquitto.broker, "vault", "secrets")


class Centre(centre.Centre):
    __init__ = with_old_name(centre.Centre.__init__, "vault", "secrets")
    admit = with_old_name(centre.Centre.admit, "site_vault", "site_secrets")


class Crossing(crossing.Crossing):
    __init__ = with_old_name(crossing.Crossing.__init__, "vault", "secrets")
