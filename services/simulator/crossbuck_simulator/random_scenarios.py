"""Random scenarios. Faults are aimed at the moments when they would do most harm."""

import random
from typing import Any

from crossbuck.site import layout
from crossbuck.site.lever_frame import yard
from crossbuck.site.model import Site
from crossbuck.vital import motion
from crossbuck_simulator import targets
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.train import sensed_from_m

Entry = dict[str, Any]
MOST_TRAINS = 4
TIME_TO_FINISH_S = 900
LAST_LOOK_S = 20
ODDITIES = ("walker", "walker", "short", "flat", "divides", "put on")
PASS_BY_THEMSELVES = {*targets.LINK_FAULTS, "jam", "lamp-out", "bounce", "disk-full"}


class RandomScenarios:
    def __init__(self, site: Site, seed: str) -> None:
        self.site = site
        self.chance = random.Random(seed)
        self._timings: list[tuple[float, float]] = []
        """When each train enters, and about when it should reach the road."""

    def scenario(self, site_name: str, trains: int, spare: int = 0) -> Scenario:
        """Where a person may be needed one comes, and sweeps with the `spare` or last trains."""
        chance, tracks = self.chance, self.site.tracks
        kinds = chance.choices(targets.KINDS, k=chance.choice((0, 0, 1, 2, 3, 4, 6)))
        oddities = chance.choices(ODDITIES, k=chance.choice((0, 0, 0, 0, 1, 1, 2)))
        needs_a_person = oddities or not set(kinds) <= PASS_BY_THEMSELVES
        sweeps = len(tracks) if needs_a_person and trains + spare > len(tracks) else 0
        trains -= max(0, sweeps - spare)
        plans = [self._train(f"t{number}") for number in range(1, trains + 1)]
        faults = [self._fault(kind) for kind in kinds]
        for fault in faults[1::2]:
            fault["at_s"] = round(faults[0]["at_s"] + chance.uniform(0, faults[0]["for_s"]), 1)
        walkers = [self._walker() for oddity in oddities if oddity == "walker"]
        for oddity in oddities:
            self._make_odd(chance.choice(plans), oddity)
        obstacles = [self._spell() for _ in range(chance.choice((0, 0, 0, 1, 2)))]
        orders = [order for _ in range(chance.choice((0, 0, 0, 1))) for order in self._orders()]
        running_s = sum(2 * (arrives_s - at_s) for at_s, arrives_s in self._timings)
        duration_s = round(self._timings[-1][0] + running_s + TIME_TO_FINISH_S)
        if needs_a_person:
            ends_s = [fault["at_s"] + fault["for_s"] for fault in faults]
            first_s = round(max(ends_s, default=self._timings[-1][1]) + 5, 1)
            stops = [move for plan in plans for move in plan["moves"]]
            stops += [plan["divides"] for plan in plans if "divides" in plan]
            sweep_s = round(first_s + running_s + sum(stop.get("stop_s", 0) for stop in stops))
            for at_s in (first_s, sweep_s):
                reset = {"at_s": at_s, "action": "reset", "once_empty": True}
                orders += [reset | {"track": track} for track in tracks]
            plans += [self._sweep(n, sweep_s + LAST_LOOK_S) for n in list(tracks)[:sweeps]]
        return Scenario.model_validate(
            {
                "site": site_name,
                "duration_s": duration_s + TIME_TO_FINISH_S * bool(sweeps),
                "seed": chance.getrandbits(24),
                "vehicles_per_min": chance.choice((0, 0, 2, 10)),
                "trains": plans,
                "obstacles": obstacles,
                "walkers": walkers,
                "faults": faults,
                "operator": orders,
                "levers": self._levers(),
            }
        )

    def _sweep(self, track: int, at_s: float) -> Entry:
        side = self.chance.choice(self.site.tracks[track].trains_from)
        plan = {"id": f"sweep-{track}", "at_s": at_s, "track": track, "from": side}
        return plan | {"speed_kmh": self.site.line.speed_kmh, "length_m": 20}

    def _make_odd(self, plan: Entry, oddity: str) -> None:
        chance = self.chance
        from_m = sensed_from_m(self.site, plan["track"], plan["from"])
        at_m = round(chance.uniform(-chance.choice((50, 400, from_m)), 30))
        if oddity == "short" and "divides" not in plan:
            plan["length_m"] = chance.choice((2, 2.5, 4, 6))
        elif oddity == "put on":
            plan["put_on_at_m"] = chance.choice((2, at_m))
        elif oddity in ("flat", "divides"):
            plan["length_m"] = max(plan["length_m"], 45)
            rear_m = round(chance.uniform(1, plan["length_m"] - 20))
            division = {"at_m": at_m, "rear_m": rear_m, "stop_s": chance.choice((0, 30, 300))}
            plan |= {"flat_m": rear_m} if oddity == "flat" else {"divides": division}

    def _walker(self) -> Entry:
        chance = self.chance
        sensor = chance.choice(list(self.site.sensors.values()))
        way = chance.choice((-1, 1))
        return {
            "at_s": self._spell()["at_s"],
            "track": sensor.track,
            "from_m": sensor.at_m - 5 * way,
            "to_m": sensor.at_m + chance.choice((0, 5, 40)) * way,
            "speed_kmh": chance.choice((2, 4, 5, 8)),
            "length_m": chance.choice((0.5, 2, 6, 15)),
        }

    def _train(self, name: str) -> Entry:
        chance = self.chance
        way = chance.choice(layout.approaches(self.site))
        from_m = sensed_from_m(self.site, way.track, way.side)
        last_s, arrives_s = self._timings[-1] if self._timings else (5, 5)
        at_s = chance.choice((chance.uniform(last_s, arrives_s), arrives_s + chance.uniform(0, 60)))
        speed_kmh = self._speed_kmh()
        self._timings.append((at_s, at_s + from_m / motion.m_s(speed_kmh)))
        moves: list[Entry] = []
        for _ in range(chance.choice((0, 0, 0, 1, 1, 2))):
            reach_m = chance.choice((50, 400, from_m))
            move = chance.choice(
                (
                    {"speed_kmh": self.site.line.speed_kmh},
                    {"speed_kmh": self._speed_kmh()},
                    {"stop_s": chance.choice((2, 20, 60, 300))},
                    {"stop_s": chance.choice((2, 20)), "then": "reverse"},
                )
            )
            moves.append({"at_m": round(chance.uniform(-reach_m, reach_m)), **move})
        plan = {
            "id": name,
            "at_s": round(at_s, 1),
            "track": way.track,
            "from": way.side,
            "speed_kmh": speed_kmh,
            "length_m": chance.choice((10, 20, 45, 100, 150, 250, 400, 750)),
            "driver": "asleep" if chance.random() < 0.02 else "alert",
            "moves": sorted(moves, key=lambda move: move["at_m"]),
        }
        return plan | self._fitted() if self.site.train_stop else plan

    def _fitted(self) -> Entry:
        chance = self.chance
        return {
            "driver": chance.choice(("alert", "asleep")),
            "wakes_after_s": chance.choice((10, 60, 60, 600)),
            "braking": chance.choice((0.8, 1, 1.2)),
            "odometer_error": chance.choice((-0.02, 0, 0.02)),
        }

    def _levers(self) -> list[Entry]:
        """Someone sets routes, pulls levers at random, and now and then forces one."""
        frame, chance = self.site.lever_frame, self.chance
        moves = []
        for _ in range(chance.choice((0, 0, 1, 2, 4)) if frame else 0):
            assert frame
            route = chance.choice(yard.routes(self.site))
            in_order = [*(n for n, lie in route.points.items() if lie != "normal"), route.lever]
            at_random = chance.choices(list(frame.levers), k=chance.randint(1, 6))
            at_s = chance.choice((0, self._spell()["at_s"]))
            for lever in chance.choice((in_order, at_random)):
                at_s = round(at_s + chance.choice((0.3, 1.5, 1.5, 5)), 1)
                moves.append({"at_s": at_s, "lever": lever, "force": chance.random() < 0.15})
        return moves

    def _speed_kmh(self) -> float:
        fastest = self.site.line.speed_kmh
        return self.chance.choice((fastest, int(self.chance.uniform(fastest / 4, fastest))))

    def _spell(self) -> Entry:
        chance = self.chance
        enters_s, arrives_s = chance.choice(self._timings)
        at_s = chance.choice(
            (
                enters_s + chance.uniform(-5, 25),
                chance.uniform(enters_s, arrives_s),
                arrives_s + chance.uniform(-35, 25),
            )
        )
        for_s = chance.choice(
            (chance.uniform(0.2, 3), chance.uniform(3, 20), chance.uniform(20, 90))
        )
        return {"at_s": round(max(0, at_s), 1), "for_s": round(for_s, 1)}

    def _fault(self, kind: targets.Kind) -> Entry:
        chance, names = self.chance, list(targets.choices(self.site, kind))
        if kind == "pins-swapped":
            names = [name for name in names if self._neighbours(name)]
        target = chance.choice(names)
        fault = self._spell() | {"kind": kind, "target": target}
        if kind == "pins-swapped":
            fault["other"] = chance.choice(self._neighbours(target))
        elif kind == "delay":
            fault["by_s"] = chance.choice((0.1, 0.3, 0.45, 0.9, 2, 10))
        elif kind in targets.LINK_FAULTS:
            fault["rate"] = chance.choice((0.1, 0.3, 0.6, 1))
        return fault

    def _neighbours(self, pin: str) -> list[str]:
        """The wires that run to the same device."""
        device = pin.partition(".")[0] + "."
        return [other for other in targets.swappable(self.site, pin) if other.startswith(device)]

    def _orders(self) -> list[Entry]:
        spell, track = self._spell(), self.chance.choice(list(self.site.tracks))
        do, undo = self.chance.choice(
            (("close", "open"), ("local", "auto"), ("isolate", "restore"))
        )
        at_s, undo_s = spell["at_s"], round(spell["at_s"] + 4 * spell["for_s"], 1)
        if do == "isolate":
            at_s = self.chance.choice((0, at_s))
        orders = [
            {"at_s": at_s, "action": do, "track": track, "for_s": 200},
            {"at_s": round((at_s + undo_s) / 2, 1), "action": "open"},
        ]
        # The second try is for when a fault swallows the first, or a train has it refused.
        undone = {"at_s": undo_s, "action": undo, "track": track}
        return [*orders, undone, undone | {"at_s": round(undo_s + 100, 1)}]
