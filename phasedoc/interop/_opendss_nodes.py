"""From the bus nodes of an OpenDSS line to the phase and circuit of each conductor."""

import itertools

from phasedoc.interop._opendss_engine import Layout

_PHASES = {1: "a", 2: "b", 3: "c"}
_NEUTRAL_NODE = 4

Role = tuple[str, int]  # phase and circuit


def roles(layout: Layout) -> list[Role]:
    """Return the role of each conductor. Those on the same nodes at both ends share one."""
    stated = [_stated(bus) for bus in layout.buses]
    ends = [
        tuple(nodes[k] if k < len(nodes) else k + 1 for nodes in stated)
        for k in range(layout.connected)
    ]
    found: dict[tuple[int, ...], Role] = {(0, 0): ("ground", 1)}

    def take(pair: tuple[int, ...], phases: str) -> None:
        slots = ((phase, circuit) for circuit in itertools.count(1) for phase in phases)
        found[pair] = next(slot for slot in slots if slot not in found.values())

    others = []
    for k, pair in enumerate(ends):
        if pair in found or pair in others:
            continue
        spare = 0 < layout.phases <= k  # a neutral, unless the script puts it on a phase's node
        named = [_PHASES[node] for node in pair if node in _PHASES]
        if named and not (spare and k >= max(map(len, stated))):
            take(pair, named[0])
        elif spare or 0 in pair:
            take(pair, "n")
        else:
            others.append(pair)
    phases = sum(phase in _PHASES.values() for phase, _ in found.values())
    lone = len(others) == 1 and phases and (_NEUTRAL_NODE in others[0] or phases % 3 == 0)
    for pair in sorted(others):
        take(pair, "n" if lone else "abc")
    reduced = [(0, 0)] * (len(layout.sheets) - layout.connected)
    return [found[pair] for pair in ends + reduced]


def _stated(bus: str) -> list[int]:
    """Return the nodes after a bus's name. The engine lists them itself only once it has solved."""
    nodes = bus.rstrip(".").split(".")[1:]
    if not all(node.isdecimal() for node in nodes):
        raise ValueError(f"a bus's nodes must be whole numbers, got {bus!r}")
    return [int(node) for node in nodes]
