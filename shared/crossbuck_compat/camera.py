"""The camera as it was released."""

import argparse

from crossbuck.runtime.runner import Runner
from crossbuck.site.model import Site
from crossbuck.vital.names import CAMERA
from crossbuck_camera import plan
from crossbuck_camera.vital import logic


class CameraLogic(logic.CameraLogic):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        super().__init__(plan.make_plan(site, station), stored)


def service(site: Site, args: argparse.Namespace) -> Runner:
    from crossbuck_camera import station
    from crossbuck_cli.hardware import host_of
    from crossbuck_simulator import painted_camera

    assemble = painted_camera.assemble if args.field else station.assemble
    return assemble(host_of(site, args), CAMERA)
