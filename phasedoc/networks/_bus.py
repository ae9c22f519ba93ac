"""Equivalents in parallel: which node each of their rows is on, and whether they make sense."""

import reprlib
from collections.abc import Iterable

import numpy as np

from phasedoc import _checks, _doubts, _labels
from phasedoc._checks import Array
from phasedoc._labels import Labels
from phasedoc.networks._branches import rounding_grounds
from phasedoc.networks._equivalent import Equivalent

Equivalents = Equivalent | Iterable[Equivalent]


def named(name: str, equivalents: Equivalents) -> dict[str, Equivalent]:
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
        networks[label] = item
    return networks


def join(networks: dict[str, Equivalent]) -> tuple[Labels, list[Array]]:
    """Return the bus's labels, and the matrix that picks each network's rows from the bus's.

    The first network gives the bus its rows. If it has no labels, it takes those of the first
    network of its size that has some, unless they are a, b, c in another order.
    """
    first = next(iter(networks.values()))
    labels, n = first.labels, len(first.labels)
    others = [net.labels for net in networks.values() if net._labels and len(net.labels) == n]
    if others and not _labels.find(others[0], labels):
        labels = others[0]
    picks = []
    for name, network in networks.items():
        rows = _labels.find(network.labels, labels)
        if not network._labels:
            if len(network.labels) != n:
                raise ValueError(
                    f"{name} must have {n} phases like the first network, got {len(network.labels)}"
                )
            rows = rows or list(range(n))
        if rows is None:
            raise ValueError(f"{name} must have labels among {labels}, got {network.labels}")
        picks.append(np.eye(n)[rows])
    _checks.broadcast(**{name: network._branches.stack for name, network in networks.items()})
    review(networks)
    return labels, picks


def review(networks: dict[str, Equivalent]) -> None:
    """Warn if nothing drives the networks, or if only a typist's rounding grounds them."""
    if not any(network.emf.any() for network in networks.values()):
        _doubts.warn(
            f"nothing in {', '.join(networks)} has an emf, so every result is zero: pass it by"
            " name, as in from_sequence(z0, z1, emf=e), whose third argument is z2"
        )
    earthed = [name for name, net in networks.items() if net._branches.a.any(axis=-2).all()]
    if earthed and all(rounding_grounds(networks[name]._branches) for name in earthed):
        _doubts.warn(
            f"the admittance of {earthed[0]} looks like an ungrounded one typed to a few places,"
            " and nothing else is grounded, so rounding decides the neutral's voltage: make each"
            " diagonal element minus the sum of the rest of its row"
        )
