"""A network seen from one bus."""

from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from phasedoc import _checks, _doubts, _labels
from phasedoc._checks import Array
from phasedoc._labels import Labels
from phasedoc._linear import SINGULAR, invert
from phasedoc.networks import _branches, _ratings, _thevenin
from phasedoc.networks._two_port import TwoPort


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
        labels: The name of each row, such as `"ryb"` or a line's `labels`; by default a, b, c, ...
            Faults find their phases by these names, and networks join by them.

    Raises:
        ValueError: Unless exactly one matrix is given, and it is finite and matches `emf`.

    Warns:
        DoubtfulInputWarning: If only one triangle of the matrix is filled in.

    Examples:
        >>> import numpy as np
        >>> from phasedoc import networks
        >>> e_abc = 230 * np.exp(1j * np.radians([0, -120, 120]))
        >>> source = networks.Equivalent(impedance=2 * np.eye(3), emf=e_abc)
        >>> delta_load = networks.Equivalent(admittance=(3 * np.eye(3) - 1) / 54)
        >>> abs(networks.prefault([source, delta_load]).voltage).round(6)
        array([207., 207., 207.])
    """

    __slots__ = ("_admittance", "_branches", "_impedance", "_labels")

    def __init__(
        self,
        impedance: ArrayLike | None = None,
        admittance: ArrayLike | None = None,
        emf: ArrayLike | None = None,
        *,
        labels: Iterable[str | int] | None = None,
    ) -> None:
        self._impedance: Array | None = None
        self._admittance: Array | None = None
        kind, given = _checks.one_of(impedance=impedance, admittance=admittance)
        matrix = _checks.frozen(_checks.matrices(kind, given))
        self._labels = _labels.checked("labels", labels, matrix.shape[-1])
        names = self._labels or _labels.default(matrix.shape[-1])
        _doubts.one_triangle(kind, matrix)
        _labels.compare_index(kind, given, names)
        e = _emf(emf, names, **{kind: matrix.shape[:-2]})
        if kind == "impedance":
            self._impedance, self._branches = matrix, _branches.from_impedance(matrix, e)
        else:
            self._admittance, self._branches = matrix, _branches.from_admittance(matrix, e)

    @classmethod
    def from_sequence(
        cls,
        z0: ArrayLike,
        z1: ArrayLike,
        z2: ArrayLike | None = None,
        emf: ArrayLike | None = None,
        *,
        labels: Iterable[str | int] | None = None,
    ) -> Self:
        r"""Build a balanced three-phase network from its sequence impedances.

        $Z = T \operatorname{diag}(Z_0, Z_1, Z_2)\, T^{-1}$, with Fortescue's $T$ (Ku 1952, eq. 1).
        Each value is in ohms and may be zero or `np.inf`. Every axis of an array is a stack axis.

        Args:
            z0: Zero sequence; `np.inf` for an ungrounded star or a delta.
            z1: Positive sequence.
            z2: Negative sequence; by default `z1`, as in anything that does not rotate.
            emf: Open-circuit *phase* voltages in volts, `(..., 3)`.
            labels: The phases' names, in positive-sequence order.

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
        zero, positive = _checks.or_infinite("z0", z0), _checks.or_infinite("z1", z1)
        negative = positive if z2 is None else _checks.or_infinite("z2", z2)
        names = _labels.checked("labels", labels, 3)
        stacks = {"z0": zero.shape, "z1": positive.shape, "z2": negative.shape}
        e = _emf(emf, names or _labels.default(3), **stacks)
        return cls._of(_branches.from_sequence(zero, positive, negative, e), names)

    @classmethod
    def from_short_circuit(
        cls,
        voltage: ArrayLike,
        power: ArrayLike,
        x_over_r: ArrayLike,
        z0_over_z1: ArrayLike = 1.0,
        *,
        angle: ArrayLike = 0.0,
        labels: Iterable[str | int] | None = None,
    ) -> Self:
        r"""Build a balanced source from its short-circuit level: $|Z_1| = |Z_2| = V^2 / S$.

        Its emf is $V / \sqrt3$, with no voltage factor. Every axis of an array is a stack axis.

        Args:
            voltage: $V$, line to line, in volts.
            power: $S$, the three-phase short-circuit level, in VA; `np.inf` for an ideal source.
            x_over_r: $X_1 / R_1$; `np.inf` for a pure reactance.
            z0_over_z1: $Z_0 / Z_1$, which may be complex; `np.inf` for an ungrounded source.
            angle: Of the first phase's emf, in radians. A source that faces another across a
                transformer needs the transformer's shift.
            labels: The phases' names, in positive-sequence order.

        Warns:
            DoubtfulInputWarning: If `voltage` looks like kV or `power` like MVA.

        Examples:
            >>> from phasedoc import networks
            >>> grid = networks.Equivalent.from_short_circuit(11e3, 250e6, x_over_r=10)
            >>> abs(networks.shunt_fault(grid, "abc").current).round()
            array([13122., 13122., 13122.])
        """
        volts, ratio = (
            _checks.positive("voltage", voltage),
            _checks.or_infinite("z0_over_z1", z0_over_z1),
        )
        level, slope = _unbounded("power", power), _unbounded("x_over_r", x_over_r, or_zero=True)
        turn = _checks.real("angle", angle)
        if (np.abs(turn) > 2 * np.pi).any():
            _doubts.warn(f"angle is {np.abs(turn).max():g} radians: is it in degrees?")
        _checks.broadcast(
            voltage=volts.shape,
            power=level.shape,
            x_over_r=slope.shape,
            z0_over_z1=ratio.shape,
            angle=turn.shape,
        )
        _ratings.review("voltage", volts, level)
        z1 = volts**2 / level * 1j * np.exp(-1j * np.arctan2(1, slope))
        z0 = np.where(np.isinf(ratio), np.inf, np.where(np.isinf(ratio), 0, ratio) * z1)
        first = volts / np.sqrt(3) * np.exp(1j * turn)
        emf = first[..., None] * np.exp(2j * np.pi / 3 * np.array([0, -1, 1]))
        return cls.from_sequence(z0, z1, emf=emf, labels=labels)

    def __repr__(self) -> str:
        kind = "source" if self.emf.any() else "passive"
        stack = f", stack {self._branches.stack}" if self._branches.stack else ""
        rows = ", ".join(self._labels) if self._labels else f"{self.emf.shape[-1]}-phase"
        return f"<Equivalent ({rows}{';' if self._labels else ','} {kind}){stack}>"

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

    @property
    def labels(self) -> tuple[str, ...]:
        """The name of each row; a, b, c, ... unless it was given others.

        Examples:
            >>> from phasedoc import networks
            >>> networks.Equivalent.from_sequence(z0=5, z1=2, labels="ryb").labels
            ('r', 'y', 'b')
        """
        return self._labels or _labels.default(self.emf.shape[-1])

    def through(self, two_port: TwoPort) -> "Equivalent":
        """Return this network as seen from the far end of a line, impedance or transformer.

        Conductors join by phase name: a lateral `("b", "c")` takes two phases of three, and both
        circuits of a tower `("a1", ..., "c2")` take all three. Phases that nothing takes are left
        open. A two-port with no labels of its own takes this network's. Neither network need have
        an impedance matrix.

        Args:
            two_port: From `series`, `transformer` or a line's `two_port`. Leading axes broadcast.

        Returns:
            An equivalent with a row for each of the two-port's conductors.

        Raises:
            ValueError: If a conductor has no phase to join.

        Examples:
            Behind a delta, an earth fault draws no current:

            >>> from phasedoc import networks
            >>> grid = networks.Equivalent.from_short_circuit(132e3, 2500e6, x_over_r=15)
            >>> bus = grid.through(networks.transformer("YNd1", 132e3, 11e3, 30e6, 0.12j))
            >>> fault = networks.shunt_fault(bus, "a")
            >>> abs(fault.current).round(6), abs(fault.voltage).round()
            (array([0., 0., 0.]), array([    0., 11000., 11000.]))
        """
        if not isinstance(two_port, TwoPort):
            raise ValueError(
                "two_port must be a TwoPort, from series(z), transformer(...) or a line's"
                f" propagation(f).two_port(length), got {type(two_port).__name__}"
            )
        _checks.broadcast(two_port=two_port._stack, **{"this Equivalent": self._branches.stack})
        size, windings, source = two_port._size, two_port._windings, self._branches
        own, taken, labels = _labels.junction(
            "this Equivalent", self.labels, two_port._labels, size
        )
        near, far = np.split(np.eye(max(own) + 1 + size), [-size])
        terminals = near.sum(axis=0)
        if windings is not None:
            _ratings.compare(self.emf, windings.primary)
            turns = windings.ratio[..., None]
            source = source._replace(b=source.b / turns[..., None] ** 2, emf=source.emf / turns)
            terminals += far.sum(axis=0)
        parts = [(source, near[own]), *two_port._between(near[taken], far)]
        branches = _thevenin.reduce(parts, size, terminals, "this Equivalent and two_port")
        return self._of(branches, labels if self._labels or two_port._labels else None)

    @classmethod
    def _of(cls, branches: _branches.Branches, labels: Labels | None) -> Self:
        equivalent = cls.__new__(cls)
        equivalent._impedance = equivalent._admittance = None
        equivalent._branches, equivalent._labels = branches, labels
        return equivalent

    def __setstate__(self, state: tuple[None, dict[str, object]]) -> None:
        for name, value in {"_labels": None, **state[1]}.items():  # a pickle may have no labels
            setattr(self, name, value)


def _emf(emf: ArrayLike | None, labels: Labels, **stacks: _checks.Shape) -> Array:
    array = np.zeros(len(labels)) if emf is None else _checks.vectors("emf", emf, len(labels))
    _checks.broadcast(**stacks, emf=array.shape[:-1])
    if array.ndim == 1:
        _labels.compare_index("emf", emf, labels)
    return _checks.frozen(array)


def _unbounded(name: str, value: ArrayLike, *, or_zero: bool = False) -> Array:
    """Return `value` if it is positive, perhaps infinitely so."""
    array = _checks.numbers(name, value)
    _checks.positive(name, np.where(array == np.inf, 1, array), or_zero=or_zero)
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
