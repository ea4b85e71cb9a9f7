"""Writing a whole deployment: a site's hosts, and the centre that its folder's sites share."""

from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.site.load import companions
from crossbuck.site.model import Site
from crossbuck_deployment import compose, folder, systemd
from crossbuck_deployment.centre import Centre
from crossbuck_deployment.crossing import Choices, Crossing
from crossbuck_deployment.program import Files, Host, slug
from crossbuck_deployment.secret_store import SecretStore

FORMATS = {"compose": (compose.files, compose.steps), "systemd": (systemd.files, systemd.steps)}


def deploy(
    site: Site,
    site_file: Path,
    root: Path,
    form: str,
    choices: Choices,
    centre_ca: Path | None = None,
) -> dict[Path, Host]:
    """`form` is one of FORMATS. Returns each host by the folder that was written for it."""
    site_files = {**companions(site_file), "site.yaml": site_file.read_bytes()}
    try:
        return _write(site, site_files, root, form, choices, centre_ca)
    except OSError as error:
        place = str(error.filename or root)
        raise BadInput([Problem(f"cannot write here: {error.strerror}", place)]) from None


def _write(
    site: Site, site_files: Files, root: Path, form: str, choices: Choices, centre_ca: Path | None
) -> dict[Path, Host]:
    sites = root / "secrets" / "sites"
    secrets, centre_secrets = (
        SecretStore(sites / slug(site.name)),
        SecretStore(root / "secrets" / "centre"),
    )
    crossing = Crossing(site, site_files, secrets, choices)
    folder.claim(root)
    centre = Centre(centre_secrets, sites)
    if centre_ca:
        centre.trust(centre_ca)

    hosts = crossing.hosts(centre.admit(site, secrets))
    files = {f"{h.name}/{name}": data for h in hosts for name, data in _files(h, form).items()}
    folder.replace(root / "hosts", files, secrets.folder / "written")
    written = {root / "hosts" / host.name: host for host in hosts}

    host = centre.host()
    folder.replace(
        root / "centre", _files(host, form) if host else {}, centre_secrets.folder / "written"
    )
    return written | {root / "centre": host} if host else written


def _files(host: Host, form: str) -> Files:
    render, steps = FORMATS[form]
    files = render(host) | host.files
    for program in host.programs:
        files |= {f"{program.folder}/{name}": data for name, data in program.files.items()}
    notes = list(host.notes)
    if any(name.startswith("logins/") and ".io" in name for name in files):
        notes.append("Give each station's I/O modules the account in `logins/STATION.io.json`.")
    readme = "\n\n".join([f"# {host.name}", steps(host), *notes])
    return files | {"README.md": f"{readme}\n".encode()}
