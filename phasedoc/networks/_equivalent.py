"""A network seen from one bus."""

import reprlib
from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from phasedoc import _checks
from phasedoc._checks import Array
from phasedoc._linear import SINGULAR, invert
from phasedoc.networks import _branches


class Equivalent:
    r"""A linear network seen from a bus, in phase quantities. It is immutable.

    It feeds the bus the current $I = Y(E - V)$, so that $V = E - ZI$ (Thévenin's theorem). Give
    the matrix that exists: an ideal source has only $Z = 0$, and an ungrounded network has only a
    $Y$. Neither need be symmetric or invertible. Leading axes make a stack of networks.

    Phases whose rows and columns of $Y$ sum to zero within rounding (one part in $10^{13}$) are
    taken to be exactly ungrounded. A larger remainder is a path to ground, however weak, and may
    alone decide the voltages to ground. So if you type in an ungrounded $Y$ from rounded figures,
    compute its diagonal from the other elements.

    Args:
        impedance: $Z$ in ohms, `(..., n, n)`.
        admittance: $Y$ in siemens, `(..., n, n)`, instead of `impedance`.
        emf: $E$, the open-circuit voltages to ground in volts, `(..., n)`. A passive load has none.

    Raises:
        ValueError: Unless exactly one matrix is given, and it is finite and matches `emf`.

    Examples:
        >>> import numpy as np
        >>> from phasedoc import networks
        >>> e_abc = 230 * np.exp(1j * np.radians([0, -120, 120]))
        >>> source = networks.Equivalent(impedance=2 * np.eye(3), emf=e_abc)
        >>> delta_load = networks.Equivalent(admittance=(3 * np.eye(3) - 1) / 54)
        >>> abs(networks.prefault([source, delta_load]).voltage).round(6)
        array([207., 207., 207.])
    """

    __slots__ = ("_admittance", "_branches", "_impedance")

    def __init__(
        self,
        impedance: ArrayLike | None = None,
        admittance: ArrayLike | None = None,
        emf: ArrayLike | None = None,
    ) -> None:
        self._impedance: Array | None = None
        self._admittance: Array | None = None
        kind, given = _checks.one_of(impedance=impedance, admittance=admittance)
        matrix = _checks.frozen(_checks.matrices(kind, given))
        e = _emf(emf, matrix.shape[-1], **{kind: matrix.shape[:-2]})
        if kind == "impedance":
            self._impedance, self._branches = matrix, _branches.from_impedance(matrix, e)
        else:
            self._admittance, self._branches = matrix, _branches.from_admittance(matrix, e)

    @classmethod
    def from_sequence(
        cls, z0: ArrayLike, z1: ArrayLike, z2: ArrayLike | None = None, emf: ArrayLike | None = None
    ) -> Self:
        r"""Build a balanced three-phase network from its sequence impedances.

        $Z = T \operatorname{diag}(Z_0, Z_1, Z_2)\, T^{-1}$, with Fortescue's $T$ (Ku 1952, eq. 1).
        Each value is in ohms and may be zero or `np.inf`. Every axis of an array is a stack axis.

        Args:
            z0: Zero sequence; `np.inf` for an ungrounded star or a delta.
            z1: Positive sequence.
            z2: Negative sequence; by default `z1`, as in anything that does not rotate.
            emf: Open-circuit *phase* voltages in volts, `(..., 3)`.

        Examples:
            >>> import numpy as np
            >>> from phasedoc import networks
            >>> networks.Equivalent.from_sequence(z0=5, z1=2).impedance.round(9)
            array([[3., 1., 1.],
                   [1., 3., 1.],
                   [1., 1., 3.]])
            >>> networks.Equivalent.from_sequence(z0=np.inf, z1=1 / 3).admittance.round(9)
            array([[ 2., -1., -1.],
                   [-1.,  2., -1.],
                   [-1., -1.,  2.]])
        """
        zero, positive = _sequence_value("z0", z0), _sequence_value("z1", z1)
        negative = positive if z2 is None else _sequence_value("z2", z2)
        e = _emf(emf, 3, z0=zero.shape, z1=positive.shape, z2=negative.shape)
        equivalent = cls.__new__(cls)
        equivalent._impedance = equivalent._admittance = None
        equivalent._branches = _branches.from_sequence(zero, positive, negative, e)
        return equivalent

    def __repr__(self) -> str:
        kind = "source" if self.emf.any() else "passive"
        stack = f", stack {self._branches.stack}" if self._branches.stack else ""
        return f"<Equivalent ({self.emf.shape[-1]}-phase, {kind}){stack}>"

    @property
    def impedance(self) -> Array:
        """$Z = Y^{-1}$ in ohms, `(..., n, n)`, read-only.

        Raises:
            ValueError: If there is none, as for an ungrounded network.

        Examples:
            >>> from phasedoc import networks
            >>> networks.Equivalent(admittance=[[0.25]]).impedance
            array([[4.]])
        """
        if self._impedance is None:
            a, b, taps, _ = self._branches
            back = np.linalg.inv(taps)
            self._impedance = back @ _inverse(a, "admittance", "impedance") @ b @ back.mT
        return _checks.read_only(self._impedance).view()

    @property
    def admittance(self) -> Array:
        """$Y = Z^{-1}$ in siemens, `(..., n, n)`, read-only.

        Raises:
            ValueError: If there is none, as for an ideal source.

        Examples:
            >>> from phasedoc import networks
            >>> networks.Equivalent(impedance=[[4]]).admittance
            array([[0.25]])
        """
        if self._admittance is None:
            a, b, taps, _ = self._branches
            self._admittance = taps.mT @ _inverse(b, "impedance", "admittance") @ a @ taps
        return _checks.read_only(self._admittance).view()

    @property
    def emf(self) -> Array:
        """$E$ in volts, `(..., n)`, read-only; zero for a passive network.

        Examples:
            >>> from phasedoc import networks
            >>> networks.Equivalent.from_sequence(z0=5, z1=2).emf
            array([0., 0., 0.])
        """
        return _checks.read_only(self._branches.emf).view()


Equivalents = Equivalent | Iterable[Equivalent]


def branches_of(
    name: str, equivalents: Equivalents, size: int | None = None
) -> dict[str, _branches.Branches]:
    """Check one equivalent or several of one size; return their branches under names for errors."""
    named: dict[str, object] = {name: equivalents}
    if not isinstance(equivalents, Equivalent) and _checks.ordered(equivalents):
        named = {f"{name}[{k}]": item for k, item in enumerate(equivalents)}
    if not named:
        raise ValueError(f"{name} must hold at least one Equivalent, got none")
    branches = {}
    for label, item in named.items():
        if not isinstance(item, Equivalent):
            expected = "an Equivalent or a list of them" if label == name else "an Equivalent"
            raise ValueError(f"{label} must be {expected}, got {reprlib.repr(item)}")
        n = item.emf.shape[-1]
        size = size or n
        if n != size:
            raise ValueError(f"{label} must have {size} phases like the first network, got {n}")
        branches[label] = item._branches
    return branches


def _emf(emf: ArrayLike | None, size: int, **stacks: _checks.Shape) -> Array:
    array = np.zeros(size) if emf is None else _checks.vectors("emf", emf, size)
    _checks.broadcast(**stacks, emf=array.shape[:-1])
    return _checks.frozen(array)


def _sequence_value(name: str, value: ArrayLike) -> Array:
    array = _checks.numbers(name, value)
    bad = np.isnan(array) & ~np.isinf(array)  # 1j * inf is nan + j inf, and means infinity
    if bad.any():
        raise ValueError(f"{name} must be a number or infinity, got nan{_checks.where(bad)}")
    return array


def _inverse(matrix: Array, name: str, wanted: str) -> Array:
    inverse, sensitivity = invert(matrix)
    singular = sensitivity > SINGULAR
    if singular.any():
        raise ValueError(
            f"this Equivalent has no {wanted} matrix, because its {name} is singular"
            f"{_checks.where(singular)}"
        )
    return inverse
