"""The secrets of one site, or of the centre. Each is made once and then kept."""

from pathlib import Path

from crossbuck.runtime import store
from crossbuck_deployment.certificates import Authority
from crossbuck_deployment.program import slug


class SecretStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.authority = Authority(folder / "tls")

    def key(self, name: str) -> str:
        store.make_key(self.folder / name)
        return store.read_key(self.folder / name)

    def password(self, user: str) -> str:
        return self.key(f"passwords/{slug(user)}.key")
