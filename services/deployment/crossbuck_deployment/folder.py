"""The folder that deployments are written to. One holds any number of sites and their centre.

```text
secrets/   kept from run to run, and never copied anywhere
hosts/     a folder for each computer at a crossing
centre/    the same for the centre
```
"""

import contextlib
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import store
from crossbuck_deployment.program import Files

PARTS = ("secrets", "hosts", "centre")
IGNORE = b"# Written by `crossbuck deploy`. Everything here is secret.\n*\n"


def claim(root: Path) -> None:
    """Refuse to write among someone else's files, and keep git and other users out of ours."""
    for part in (root / name for name in PARTS):
        marker = part / ".gitignore"
        is_ours = marker.is_file() and marker.read_bytes() == IGNORE
        if part.exists() and not is_ours and any(part.iterdir()):
            raise BadInput([Problem("it holds files that `deploy` did not write", str(part))])
    for part in (root / name for name in PARTS):
        part.mkdir(mode=0o700, parents=True, exist_ok=True)
        store.save(part / ".gitignore", IGNORE)


def write(folder: Path, files: Files) -> None:
    for name, content in files.items():
        path = folder / name
        if not (path.is_file() and path.read_bytes() == content):
            store.save(path, content)


def replace(folder: Path, files: Files, manifest: Path) -> None:
    """Write files, and take away those of the last run that are no longer wanted."""
    before = manifest.read_text(errors="replace").splitlines() if manifest.exists() else []
    write(folder, files)
    for name in set(before) - files.keys():
        path = folder / name
        if name and folder.resolve() in path.resolve().parents:
            path.unlink(missing_ok=True)
            with contextlib.suppress(OSError):  # it stops at the first that is not empty
                for parent in Path(name).parents[:-1]:
                    (folder / parent).rmdir()
    store.save(manifest, "\n".join(files).encode())
