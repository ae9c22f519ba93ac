"""Open conductors between two networks."""

from dataclasses import dataclass

import numpy as np

from phasedoc._checks import Array
from phasedoc._labels import Phases, indices
from phasedoc.networks import _bus, _tableau
from phasedoc.networks._bus import Equivalents


@dataclass(frozen=True, eq=False)
class SeriesSolution:
    """The RMS phasors at a break, from `open_conductors`. Each has shape `(..., n)`.

    Attributes:
        current: Amperes from the sending side to the receiving side; exactly zero in open phases.
        voltage: Volts across the break, sending less receiving; exactly zero in closed phases.
        sending_voltage: Phase-to-ground volts on the sending side.
        receiving_voltage: Phase-to-ground volts on the receiving side.

    Examples:
        >>> import numpy as np
        >>> from phasedoc import networks
        >>> source = networks.Equivalent(np.eye(2), emf=[120, -120])
        >>> broken = networks.open_conductors(source, networks.Equivalent(11 * np.eye(2)), "a")
        >>> broken.current.round(9), broken.voltage.round(9)
        (array([  0., -10.]), array([120.,   0.]))
    """

    current: Array
    voltage: Array
    sending_voltage: Array
    receiving_voltage: Array


def open_conductors(sending: Equivalents, receiving: Equivalents, phases: Phases) -> SeriesSolution:
    r"""Solve a series fault: two networks joined phase to phase, with some phases open.

    With $C$ the columns of the identity for the closed phases,

    $$ I = C \left[ C^\mathsf{T} (Z_s + Z_r)\, C \right]^{-1} C^\mathsf{T} (E_s - E_r) , $$

    though neither impedance matrix need exist. The two networks must meet only at the break and
    through ground: a second line that bypasses the break is beyond this model. The derivation is
    ours, by the connection tensors of Ku 1952.

    If both sides are ungrounded, the circuit does not fix their common voltage to ground. By
    convention the voltages on both sides then sum to zero together, as in `shunt_fault`.

    Args:
        sending: The `Equivalent` on one side of the break, or a list of them in parallel.
        receiving: The same for the other side. Leading axes broadcast.
        phases: The open phases, by label or by index, as in `shunt_fault`. The results have the
            rows of the first network.

    Raises:
        ValueError: For an unknown or repeated phase, sizes that do not match, or a current that is
            infinite or undetermined.

    Warns:
        IllConditionedWarning: If the circuit is nearly singular.
        DoubtfulInputWarning: As in `shunt_fault`.

    Examples:
        >>> import numpy as np
        >>> from phasedoc import networks
        >>> e_abc = 200 * np.exp(1j * np.radians([0, -120, 120]))
        >>> supply = networks.Equivalent(np.zeros((3, 3)), emf=e_abc)
        >>> delta = networks.Equivalent.from_sequence(z0=np.inf, z1=10)
        >>> broken = networks.open_conductors(supply, delta, "a")
        >>> abs(broken.current).round(2), abs(broken.voltage).round(2)
        (array([ 0.  , 17.32, 17.32]), array([300.,   0.,   0.]))
    """
    near, far = _bus.named("sending", sending), _bus.named("receiving", receiving)
    labels, picks = _bus.join(near | far)
    n, rows = len(labels), sorted(indices("phases", phases, labels))

    # A closed phase is one node; an open phase has a second node on the receiving side.
    nodes = np.eye(n + len(rows))
    far_nodes = np.arange(n)
    far_nodes[rows] = range(n, len(nodes))
    sides = [nodes[:n]] * len(near) + [nodes[far_nodes]] * len(far)
    parts = [
        (network._branches, pick @ side)
        for network, pick, side in zip((near | far).values(), picks, sides, strict=True)
    ]
    terminals = (nodes[:n] + nodes[far_nodes]).sum(axis=0)
    voltage, currents = _tableau.solve(
        parts, int(terminals.argmax()), terminals, "sending and receiving"
    )

    current = np.sum([currents[k] @ picks[k] for k in range(len(near))], axis=0)
    current[..., rows] = 0
    v_near, v_far = voltage[..., :n].copy(), voltage[..., far_nodes]
    return SeriesSolution(current, v_near - v_far, v_near, v_far)
