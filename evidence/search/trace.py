"""One tick of a path to a broken rule: the world, then what the stations made of it."""

from crossbuck.vital.messages import BarrierState, CoordinatorState
from evidence.search.machine import Node
from evidence.search.road import DOWN, Road
from evidence.search.roadside import Roadside
from evidence.search.world import World


def line(tick: int, world: World, coordinator: Node, roadside: Roadside) -> str:
    parts = (
        _world(world, roadside.road),
        f"coordinator: {_said(coordinator)}",
        f"barrier: {_said(roadside.barrier)}",
        f"on: {' '.join(sorted(roadside.pins)) or 'nothing'}",
    )
    return f"{tick:3}  {' | '.join(parts)}"


def _world(world: World, road: Road) -> str:
    parts = [f"train at {t.front_m} m{' backing' * t.backing}" for t in world.traffic.trains]
    parts.append(f"entry arms {road.entry}/{DOWN} down")
    parts += [f"exit arms {road.exit}/{DOWN} down"] * bool(road.exit)
    parts += ["obstacle"] * world.obstacle
    parts += ["counts lost"] * (world.counts_lost_for is not None)
    parts += [f"{name} out" for name in sorted(world.outage.stations)]
    return ", ".join(parts)


def _said(node: Node) -> str:
    match node.said and node.said.heard.state:
        case CoordinatorState(road_may_open=may_open, aspects=aspects, island=island):
            road = "may open" if may_open else "shut"
            return ", ".join([f"road {road}", f"island {island}", *aspects.values()])
        case BarrierState(phase=phase, protected=protected):
            return f"{phase}{', protected' * protected}"
    return "silent"
