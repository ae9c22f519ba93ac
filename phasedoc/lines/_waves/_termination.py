"""What is connected at one end of a line."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from phasedoc import _checks, _doubts
from phasedoc._checks import Array
from phasedoc._labels import Labels
from phasedoc.lines._waves._medium import Medium, invert
from phasedoc.networks import Equivalent, _line_ends


class Termination:
    """A source or a load at one end of a line: $V = E + Z_t I$, with $I$ leaving the line.

    These are the end conditions that fix the two waves of Vágó 1971, eq. 6 and 12. Give either the
    impedance or the admittance, in one of three shapes: a number, for every conductor to earth;
    `(n,)`, one for each; or matrices `(..., n, n)`. An impedance of `np.inf` (on the diagonal, in
    a matrix) opens that conductor exactly, and 0 ties it to its emf. For an admittance it is the
    other way round.

    A `phasedoc.networks.Equivalent` serves wherever this does. This class stays for what only a
    line's end needs: a value of no particular size, and infinity on single conductors.

    Args:
        impedance: $Z_t$ in ohms.
        admittance: $Z_t^{-1}$ in siemens. It may be singular, as for a load in delta.
        emf: $E$ in volts, `(..., n)`; by default zero.

    Raises:
        ValueError: Unless exactly one of `impedance` and `admittance` is given.

    Examples:
        One circuit live behind 20 Ω, the other open except for its last conductor:

        >>> import numpy as np
        >>> from phasedoc import lines
        >>> live = 230e3 * np.exp(1j * np.radians([0, -120, 120]))
        >>> lines.Termination([20j, 20j, 20j, np.inf, np.inf, 0], emf=[*live, 0, 0, 0])
        <Termination by impedance, with an emf>
    """

    __slots__ = ("_emf", "_kind", "_value")

    def __init__(
        self,
        impedance: ArrayLike | None = None,
        admittance: ArrayLike | None = None,
        emf: ArrayLike | None = None,
    ) -> None:
        self._kind, given = _checks.one_of(impedance=impedance, admittance=admittance)
        self._value = _checks.frozen(_immittance(self._kind, given))
        self._emf = None if emf is None else _checks.frozen(_checks.vectors("emf", emf))

    def __repr__(self) -> str:
        return f"<Termination by {self._kind}{'' if self._emf is None else ', with an emf'}>"


End = Termination | Equivalent | Literal["open", "short", "matched"]


class Condition(NamedTuple):
    """`on_voltage @ (V - emf) = on_current @ I`, with I leaving the line."""

    on_voltage: Array
    on_current: Array
    emf: Array

    @property
    def stack(self) -> _checks.Shape:
        matrices = self.on_voltage.shape[:-2], self.on_current.shape[:-2]
        return np.broadcast_shapes(*matrices, self.emf.shape[:-1])


def condition(name: str, end: End, medium: Medium, labels: Labels | None) -> Condition:
    """Return the n equations that an end imposes, all with finite coefficients."""
    if isinstance(end, Equivalent):
        law = Condition(*_line_ends.end_law(name, end, labels, medium.n))
        _checks.broadcast(**{name: law.stack, "the line": medium.stack})
        return law
    if isinstance(end, str) and end in ("open", "short"):
        end = Termination(np.inf if end == "open" else 0)
    elif isinstance(end, str) and end == "matched":
        end = Termination(admittance=medium.keep_real_wave(medium.z_inverse @ medium.gamma))
    elif not isinstance(end, Termination):
        raise ValueError(
            f"{name} must be a Termination, an Equivalent, 'open', 'short' or 'matched',"
            f" got {end!r}"
        )

    n, value = medium.n, end._value
    emf = np.zeros(n) if end._emf is None else end._emf
    for part, array in (end._kind, value), ("emf", emf):
        if array.shape[-1:] not in ((), (n,)):
            raise ValueError(
                f"{name} must have {n} conductors like the line, got {part} of shape {array.shape}"
            )
    if value.ndim < 2:
        value = np.diag(np.broadcast_to(value, n))
    stacks = {f"{name}'s {end._kind}": value.shape[:-2], f"{name}'s emf": emf.shape[:-1]}
    _checks.broadcast(**stacks, **{"the line": medium.stack})

    # Dividing a row by its infinite element leaves "this current (or voltage) is zero".
    infinite = np.isinf(value).any(axis=-1, keepdims=True)
    plain, weighted = np.eye(n) * ~infinite, np.where(infinite, np.eye(n), value)
    if end._kind == "impedance":
        return Condition(plain, weighted, emf)
    return Condition(weighted, plain, emf)


def reflection(end: Condition, wave_admittance: Array) -> Array:
    """Return the matrix that takes the arriving voltage wave to the returning one."""
    loaded = end.on_current @ wave_admittance
    complaint = "termination must not cancel the wave admittance, got an infinite reflection"
    return np.asarray(invert(loaded + end.on_voltage, complaint) @ (loaded - end.on_voltage))


def _immittance(name: str, given: ArrayLike) -> Array:
    """Check an impedance or admittance, in which only the diagonal may be infinite."""
    value = _checks.numbers(name, given)
    infinite = np.isinf(value)
    if value.ndim > 1:
        _checks.matrices(name, np.zeros(value.shape))
        infinite &= np.eye(value.shape[-1], dtype=bool)
    _checks.finite(name, np.where(infinite, 0, value))
    if value.ndim > 1:
        _doubts.one_triangle(name, value)
    return np.where(infinite, np.inf, value)
