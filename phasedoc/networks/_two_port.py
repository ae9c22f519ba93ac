"""Things that stand between two buses."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from phasedoc import _checks, _doubts, _labels
from phasedoc._checks import Array
from phasedoc._labels import Labels
from phasedoc.networks._branches import Branches, from_admittance, from_impedance
from phasedoc.networks._tableau import Part


class Windings(NamedTuple):
    """A transformer's turns ratio, and its primary's rated volts, line to line."""

    ratio: Array
    primary: Array


class TwoPort:
    """A passive element between two buses, for `Equivalent.through`. It is immutable.

    Make one with `series`, `transformer` or `phasedoc.lines.Propagation.two_port`.

    Examples:
        >>> from phasedoc import networks
        >>> networks.series([[2j]], labels="b")
        <TwoPort (b): series impedance>
    """

    __slots__ = ("_elements", "_kind", "_labels", "_size", "_windings")

    def __init__(
        self,
        kind: str,
        elements: list[Part],
        labels: Labels | None,
        windings: Windings | None = None,
    ) -> None:
        # Each element's joints run over the near terminals, then the far ones. A transformer's
        # are referred to its secondary, by the turns ratio.
        self._kind, self._elements, self._labels = kind, elements, labels
        self._windings = windings
        self._size: int = elements[0][1].shape[-1] // 2

    def __repr__(self) -> str:
        stack = f", stack {self._stack}" if self._stack else ""
        return f"<TwoPort ({', '.join(self.labels)}): {self._kind}{stack}>"

    @property
    def labels(self) -> tuple[str, ...]:
        """The name of each conductor; a, b, c, ... unless it was given others.

        Examples:
            >>> from phasedoc import networks
            >>> networks.series([[2j, 1j], [1j, 2j]], labels="bc").labels
            ('b', 'c')
        """
        return self._labels or _labels.default(self._size)

    @property
    def _stack(self) -> _checks.Shape:
        return np.broadcast_shapes(*(branches.stack for branches, _ in self._elements))

    def _between(self, near: Array, far: Array) -> list[Part]:
        """Return the elements, joined to the nodes that `near` and `far` pick."""
        return [(branches, joints @ np.vstack([near, far])) for branches, joints in self._elements]


def series(z: ArrayLike, labels: Iterable[str | int] | None = None) -> TwoPort:
    r"""Return coupled series impedances, $V_\text{near} - V_\text{far} = Z I$.

    That is a reactor, or a line short enough to have no charging current.

    Args:
        z: $Z$ in ohms (not per metre), `(..., n, n)`. It may be zero, as for a switch.
        labels: The name of each row, such as `"bc"` or a line's `labels`.

    Examples:
        >>> import numpy as np
        >>> from phasedoc import networks
        >>> source = networks.Equivalent.from_sequence(z0=5, z1=2)
        >>> source.through(networks.series(np.eye(2), "bc")).impedance.round(9)
        array([[4., 1.],
               [1., 4.]])
    """
    matrix = _checks.frozen(_checks.matrices("z", z))
    n = matrix.shape[-1]
    names = _labels.checked("labels", labels, n)
    _doubts.one_triangle("z", matrix)
    _labels.compare_index("z", z, names or _labels.default(n))
    return TwoPort("series impedance", [_across(matrix)], names)


def pi(z: Array, y: Array, labels: Labels | None) -> TwoPort:
    """Return the series impedance `z` with the admittance `y` to ground at each end."""
    shunt = from_admittance(y, np.zeros(y.shape[-1]))
    near, far = np.split(np.eye(2 * y.shape[-1]), 2)
    return TwoPort("line", [_across(z), (shunt, near), (shunt, far)], labels)


def _across(z: Array) -> tuple[Branches, Array]:
    n = z.shape[-1]
    return from_impedance(z, np.zeros(n)), np.hstack([np.eye(n), -np.eye(n)])
