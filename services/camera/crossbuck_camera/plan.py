"""The camera's plan, from a site."""

from crossbuck.site.model import Site
from crossbuck_camera.vital.logic import CameraLogic, CameraPlan


def make_logic(site: Site, station: str, stored: bytes | None = None) -> CameraLogic:
    return CameraLogic(make_plan(site, station), stored)


def make_plan(site: Site, station: str) -> CameraPlan:
    assert site.camera
    return CameraPlan(site.camera.timeout_s, site.camera.reports_per_s, site.timing.lease_s)
