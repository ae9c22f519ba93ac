"""All that `phasedoc.lines` needs from inside this package: lines that end in networks."""

from collections.abc import Callable

import numpy as np

from phasedoc import _checks, _doubts, _labels
from phasedoc._checks import Array
from phasedoc._labels import Labels, Phases
from phasedoc.networks import _bus, _shunt
from phasedoc.networks._equivalent import Equivalent
from phasedoc.networks._shunt import FaultImpedance
from phasedoc.networks._tableau import Part
from phasedoc.networks._two_port import TwoPort, pi, series

__all__ = ["FaultImpedance", "end_law", "fault_between", "pi"]

_INSIDE = 1e-12  # of the line's length
_MISMATCH = 1.65  # a little under √3


def end_law(name: str, end: Equivalent, labels: Labels | None, size: int) -> list[Array]:
    """Return P, Q and E in P (V - E) = Q I, for the currents I that leave a line's conductors."""
    own, theirs, _ = _labels.junction(name, end.labels, labels, size)
    if not own == theirs == list(range(size)):
        end = end.through(series(np.zeros((size, size)), labels))
    a, b, taps, emf = end._branches
    return [a @ taps, b @ np.linalg.inv(taps).mT, emf]


def fault_between(
    sections: Callable[[Array], list[TwoPort]],
    ends: dict[str, Equivalent],
    labels: Labels | None,
    size: int,
    phases: Phases,
    grounded: bool,
    impedance: FaultImpedance,
) -> list[Array]:
    """Solve a fault between two sections of line, whose ends are open unless named in `ends`.

    `sections` makes them, given the least fraction of the line that each must have.
    Return I and V at the fault, then V and I (into the line) at each end.
    """
    joined = {name: _labels.junction(name, end.labels, labels, size) for name, end in ends.items()}
    names = joined[max(ends, key=lambda name: bool(ends[name]._labels))][2]
    if not labels:  # the line takes its names from the first end that has some
        joined = {
            name: _labels.junction(name, end.labels, names if end._labels else None, size)
            for name, end in ends.items()
        }
    _bus.review(ends)
    levels = [np.abs(end.emf).max(initial=0) for end in ends.values()]
    if min(levels) and max(levels) > _MISMATCH * min(levels):
        _doubts.warn(
            f"sending and receiving have emfs of {levels[0]:.4g} and {levels[1]:.4g} V: is a"
            " transformer missing, or is one of them line to line?"
        )
    sides = [joined.get(name, ([], list(range(size)), names)) for name in ("sending", "receiving")]
    counts = [max(own + line) + 1 for own, line, _ in sides]
    at_fault, *buses = np.split(np.eye(size + sum(counts)), [size, size + counts[0]])

    # Circuits that are tied at a bus and faulted together there would share the current in no
    # particular way. Just inside the line they share it as they do in the limit.
    rows = _labels.faulted(phases, grounded, names)
    tied = [len({line[row] for row in rows}) < len(rows) for _, line, _ in sides]
    parts: list[Part] = []
    halves = sections(_INSIDE * np.array(tied))
    for section, bus, (_, line, _) in zip(halves, buses, sides, strict=True):
        parts += section._between(bus[line], at_fault)
    stacks = {"position": np.broadcast_shapes(*(branches.stack for branches, _ in parts))}
    for name, bus, (own, _, _) in zip(("sending", "receiving"), buses, sides, strict=True):
        if name in ends:
            parts.append((ends[name]._branches, bus[own]))
            stacks[name] = ends[name]._branches.stack
    _checks.broadcast(**stacks)

    nodes, current, flows = _shunt.solve(
        parts, stacks, names, phases, grounded, impedance, 0, "the line, its ends and the fault"
    )
    results = [current, nodes[..., :size]]
    for k, (bus, (_, line, _)) in enumerate(zip(buses, sides, strict=True)):
        through, charging, _ = flows[3 * k : 3 * k + 3]
        results += [nodes @ bus[line].T, -(through + charging)]
    return results
