"""Saving a soak's failures, each as the smallest scenario that still shows it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from crossbuck.site.model import Site
from crossbuck_simulator.shrink import as_yaml, shrink
from crossbuck_simulator.soak import Failure
from crossbuck_simulator.virtual import simulate

MOST_FILES = 10


def save_failures(
    site: Site, failures: Sequence[Failure], seed: int, folder: Path, warn: Callable[[str], None]
) -> dict[int, str | None]:
    """Returns the file of each run. A scenario that cannot be written is given to `warn`."""
    firsts = {failure.run: failure for failure in reversed(failures)}
    return {
        run: _write(site, firsts[run], folder / f"{site.name}-seed-{seed}-run-{run}.yaml", warn)
        for run in sorted(firsts)[:MOST_FILES]
    }


def _write(site: Site, failure: Failure, path: Path, warn: Callable[[str], None]) -> str | None:
    small = shrink(failure.scenario, failure.violation, partial(simulate, site))
    content = f"# {failure.violation.rule}: {failure.violation.detail}\n{as_yaml(small)}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content, encoding="utf-8")
    except OSError as error:
        warn(f"cannot write {path}: {error.strerror}\n{content}")
        return None
    return str(path)
