"""Search every state of the miniature crossings. Exits 1 with a trace if a rule can be broken."""

import argparse
import gc
import sys
import time
from collections.abc import Mapping, Sequence

from crossbuck.runtime.roles import MakeLogic
from crossbuck.site.model import Role
from evidence.search.bounds import FULL, QUICK, Bounds
from evidence.search.crossing import REAL, Crossing
from evidence.search.explore import Search


def report(searches: Sequence[Bounds], logics: Mapping[Role, MakeLogic] = REAL) -> int:
    total = 0
    for bounds in searches:
        print(f"{bounds.name}: {bounds}", flush=True)
        began_s = time.process_time()
        result = Search(Crossing(bounds, logics)).run()
        if result.breach:
            print(*result.trace, f"{result.breach.rule}: {result.breach.detail}", sep="\n")
            return 1
        total += result.states
        print(
            f"  {result.states:,} states, {result.depth} ticks deep, in "
            f"{time.process_time() - began_s:.0f} s; {result.on_road:,} with a train on the road, "
            f"{result.reopened:,} reopened; always reopens within {result.slowest_reopening} ticks"
        )
        gc.collect()
    print(f"No rule is broken in {total:,} states.")
    return 0


def main() -> int:
    known = {bounds.name: bounds for bounds in FULL + QUICK}
    parser = argparse.ArgumentParser(prog="python -m evidence.search", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="the test suite's reduced searches")
    parser.add_argument("--only", choices=known, help="one search")
    args = parser.parse_args()
    gc.disable()  # it would walk millions of live states again and again
    return report([known[args.only]] if args.only else QUICK if args.quick else FULL)


if __name__ == "__main__":
    sys.exit(main())
