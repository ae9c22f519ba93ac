"""Equivalents in parallel: which node each of their rows is on, and whether they make sense."""

import reprlib
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from phasedoc import _checks, _doubts, _labels
from phasedoc._checks import Array
from phasedoc._labels import Labels
from phasedoc.networks._branches import rounding_grounds
from phasedoc.networks._equivalent import Equivalent, network_of
from phasedoc.networks._network import Network
from phasedoc.networks._ratings import same_frequency
from phasedoc.networks._solution import Feed
from phasedoc.networks._tableau import Part

Equivalents = Equivalent | Iterable[Equivalent]


class Bus(NamedTuple):
    """Networks in parallel, each with the node of each of its rows."""

    labels: Labels
    networks: dict[str, Network]
    nodes: list[list[int]]

    @property
    def parts(self) -> list[Part]:
        """Each network's branches, and the matrix that picks its rows from the bus's."""
        pairs = zip(self.networks.values(), self.nodes, strict=True)
        return [(network.branches, np.eye(len(self.labels))[nodes]) for network, nodes in pairs]

    def only(self, some: slice) -> "Bus":
        """Return the same nodes with only some of the networks."""
        return Bus(self.labels, dict([*self.networks.items()][some]), self.nodes[some])

    def contributions(self, currents: list[Array]) -> Array:
        """Return what each network delivers by its own rows, as `(..., networks, nodes)`."""
        pairs = zip(currents, self.parts, strict=True)
        return np.stack([current @ pick for current, (_, pick) in pairs], axis=-2)

    def feeds(self, voltage: Array, currents: list[Array]) -> list[Feed]:
        """Return what each network delivers, given the bus's voltage."""
        each = zip(self.networks.values(), self.nodes, currents, strict=True)
        return [Feed(network.path, voltage[..., nodes], i) for network, nodes, i in each]


def named(name: str, equivalents: Equivalents) -> dict[str, Network]:
    """Check one equivalent or several, and return them under names for errors."""
    given: dict[str, object] = {name: equivalents}
    if not isinstance(equivalents, Equivalent) and _checks.ordered(equivalents):
        given = {f"{name}[{k}]": item for k, item in enumerate(equivalents)}
    if not given:
        raise ValueError(f"{name} must hold at least one Equivalent, got none")
    networks = {}
    for label, item in given.items():
        if not isinstance(item, Equivalent):
            expected = "an Equivalent or a list of them" if label == name else "an Equivalent"
            raise ValueError(f"{label} must be {expected}, got {reprlib.repr(item)}")
        networks[label] = network_of(item)
    return networks


def join(networks: dict[str, Network]) -> Bus:
    """Join networks by name. The first gives the bus its rows, and the others may tie them."""
    (name, first), *others = networks.items()
    _checks.broadcast(**{name: network.branches.stack for name, network in networks.items()})
    same_frequency({name: network.frequency for name, network in networks.items()})
    labelled = [network.labels for _, network in others if network.names]
    alike = [labels for labels in labelled if len(labels) == first.size]
    if not first.names and alike and not _labels.find(alike[0], first.labels):
        first = first._replace(names=alike[0])
    four_wire = bool(_labels.neutrals(first.labels))
    for labels in labelled:
        first = first.meeting(name, labels) if len(labels) > first.size else first

    bus = Bus(first.labels, {name: first}, [list(range(first.size))])
    for name, network in others:
        if not network.names:
            network = network._replace(names=_names_on(bus.labels, name, network.size))
        if not (four_wire and networks[name].names):  # or its labels have left the neutral out
            network = network.meeting(name, bus.labels)
        joint = _labels.joined(bus.labels, network.labels, network.size)
        if joint is None:
            raise ValueError(f"{name} must have labels among {bus.labels}, got {network.labels}")
        nodes = [[joint.rows[node] for node in nodes] for nodes in bus.nodes]
        bus = Bus(joint.nodes, bus.networks | {name: network}, [*nodes, joint.conductors])
    return bus


def _names_on(bus: Labels, name: str, size: int) -> Labels:
    """Return the names of a network that has none. It must take every phase of the bus."""
    joint = _labels.joined(bus, None, size)
    if joint is None or any(
        not _labels.is_neutral(label) and node not in joint.conductors
        for node, label in enumerate(joint.nodes)
    ):
        raise ValueError(f"{name} must have {len(bus)} phases like the first network, got {size}")
    return joint.labels


def review(networks: dict[str, Network]) -> None:
    """Warn if nothing drives the networks, or if only a typist's rounding grounds them."""
    if not any(network.branches.emf.any() for network in networks.values()):
        _doubts.warn(
            f"nothing in {', '.join(networks)} has an emf, so every result is zero: pass it by"
            " name, as in from_sequence(z0, z1, emf=e), whose third argument is z2"
        )
    earthed = [name for name, net in networks.items() if net.earthed]
    if earthed and all(rounding_grounds(networks[name].branches) for name in earthed):
        _doubts.warn(
            f"the admittance of {earthed[0]} looks like an ungrounded one typed to a few places,"
            " and nothing else is grounded, so rounding decides the neutral's voltage: make each"
            " diagonal element minus the sum of the rest of its row"
        )
