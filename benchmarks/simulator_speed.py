"""How much faster the simulator is than that of the first release, in processor time.

Both run in turn, in processes of their own. The release comes from this checkout's history.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median
from timeit import timeit

from crossbuck.site import layout
from crossbuck.site.load import BUNDLED, load_site
from crossbuck_simulator.buttons import usual_train
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.virtual import simulate

ROOT = Path(__file__).parents[1]
RELEASE = "6c24bd6"
DURATION_S = 1200
RUNS = 3
TRAIN_EVERY_S = 120
"""So often that the line is never empty."""
QUIET_TRAIN_EVERY_S = 600


def took_s(name: str, every_s: int) -> float:
    site = load_site(name)
    ways = layout.approaches(site)
    trains = [
        usual_train(site, f"t{n}", ways[n % len(ways)].track, ways[n % len(ways)].side)
        for n in range(DURATION_S // every_s)
    ]
    timed = [t.model_copy(update={"at_s": n * every_s}) for n, t in enumerate(trains)]
    simulate(site, Scenario(site=name, duration_s=1))  # it loads the stations' code
    scenario = Scenario(site=name, duration_s=DURATION_S, trains=tuple(timed))
    return timeit(partial(simulate, site, scenario), "gc.enable()", time.process_time, 1)


def measure(tree: Path, name: str, every_s: int) -> float:
    packages = [tree / "shared", tree / "cli", *(tree / "services").iterdir()]
    done = subprocess.run(
        [sys.executable, __file__, name, "--once", str(every_s)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, packages))},
        stdout=subprocess.PIPE,
        check=True,
    )
    return float(done.stdout)


def compare(release: Path, name: str, runs: int) -> list[str]:
    row = [name]
    for every_s in (QUIET_TRAIN_EVERY_S, TRAIN_EVERY_S):
        pairs = [[measure(tree, name, every_s) for tree in (release, ROOT)] for _ in range(runs)]
        row.append(f"{median(then_s / now_s for then_s, now_s in pairs):.1f}")
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", nargs="*", default=list(BUNDLED), metavar="SITE")
    parser.add_argument("--runs", type=int, default=RUNS)
    parser.add_argument("--once", type=int, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.once:
        print(took_s(args.sites[0], args.once))
        return
    from crossbuck.files.columns import table  # the release runs this file too, and has none

    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
        rows = [compare(Path(folder), name, args.runs) for name in args.sites]
    print(table(("Site", "A train every 10 minutes", "Every 2 minutes"), rows))


if __name__ == "__main__":
    main()
