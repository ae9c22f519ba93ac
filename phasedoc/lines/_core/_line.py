"""A line's constants at any frequency, from a cross-section of any kind."""

import functools
import itertools
import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from phasedoc import _checks
from phasedoc._checks import Array
from phasedoc._labels import Labels
from phasedoc.lines._core import _rows
from phasedoc.lines._core._sweep import sweep
from phasedoc.lines._waves import Propagation

_Member = TypeVar("_Member", bound=_rows.Placed)


class SequenceValues(NamedTuple):
    """The sequence constants of one three-phase circuit, each with the shape of `f`.

    The negative sequence has the values of the positive one.

    Attributes:
        z0: Zero-sequence series impedance, Ω/m.
        z1: Positive-sequence series impedance, Ω/m.
        y0: Zero-sequence shunt admittance, S/m.
        y1: Positive-sequence shunt admittance, S/m.

    Examples:
        >>> from phasedoc.lines import Conductor, OverheadLine, Wire
        >>> wires = [Wire(Conductor(0.01, 1e-4), x, 10, p) for x, p in zip([-1, 0, 1], "abc")]
        >>> z0, z1, y0, y1 = OverheadLine(wires).sequence_values(50)
        >>> print(f"{z0.imag / z1.imag:.2f} {y0.imag / y1.imag:.2f}")
        4.91 0.36
    """

    z0: Array
    z1: Array
    y0: Array
    y1: Array


class Section(Protocol):
    """The conductors of a line, reduced to its rows."""

    rows: list[_rows.Row]
    width: int  # how many numbers `impedance` holds at once for each frequency

    @property
    def labels(self) -> Labels:
        """The name of each row."""

    def impedance(self, f: Array, earth: str, earth_resistivity: float) -> Array:
        """Return Z, `(k, n, n)` in Ω/m, at frequencies `(k,)` other than zero."""

    def resistance(self) -> Array:
        """Return Z at DC, `(n, n)`."""

    def capacitance(self, s: Array | None = None) -> Array:
        """Return Y / jω, `(n, n)` in F/m, or Y / s at complex frequencies `(k,)`."""


class Line:
    """The work behind the methods of `OverheadLine` and `CableLine`."""

    _MEMBERS: ClassVar[str]  # the field that holds the wires or cables
    _EARTHS: ClassVar[Sequence[str]]  # the default first
    _section: Section
    earth_resistivity: float

    def _cross_section(self) -> Section:
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Take checked fields, with no warning. A pickle may lack `phase_order`."""
        vars(self).update(state, phase_order=state.get("phase_order"))
        vars(self).update(_section=self._cross_section())

    def _describe(self, place: str) -> str:
        count = len(getattr(self, self._MEMBERS))
        members = self._MEMBERS if count > 1 else self._MEMBERS[:-1]
        return (
            f"<{type(self).__name__} ({', '.join(self._section.labels)}): {count} {members}"
            f" {place} {self.earth_resistivity:g} Ω m>"
        )

    def _series_impedance(self, f: ArrayLike, earth: str, damping: float = 0) -> Array:
        # Only one triangle is kept, so that Z is symmetric to the last bit.
        n = len(self._section.rows)
        upper, mirror = _triangle(n)

        def pick(z: Array) -> Array:
            return z.reshape(-1, n * n).take(upper, axis=1)

        return self._sweep(pick, len(upper), f, earth, damping).take(mirror, axis=-1)

    def _shunt_admittance(self, f: ArrayLike) -> Array:
        return _admittance(self._section.capacitance(), f)

    def _propagation(self, f: ArrayLike, earth: str) -> Propagation:
        z, y = self._series_impedance(f, earth), self._shunt_admittance(f)
        return Propagation(z, y, labels=self._section.labels)

    def _with_grounded_neutrals(self) -> Self:
        members = tuple(
            replace(member, phase=_rows.GROUND) if member.phase == _rows.NEUTRAL else member
            for member in getattr(self, self._MEMBERS)
        )
        line = object.__new__(type(self))  # its doubts have been voiced once
        line.__setstate__({**self.__getstate__(), self._MEMBERS: members})
        return line

    def _sequence_values(self, f: ArrayLike, earth: str, circuit: float | None) -> SequenceValues:
        line = self._with_grounded_neutrals()
        own = _rows.three_phases(line._section.rows, circuit)
        z = line._sweep(lambda z: _sequences(z[..., own, own]), 2, f, earth)
        y = _admittance(_sequences(line._section.capacitance()[own, own]), f)
        return SequenceValues(*np.moveaxis(z, -1, 0), *np.moveaxis(y, -1, 0))

    def _sweep(
        self,
        pick: Callable[[Array], Array],
        size: int,
        f: ArrayLike,
        earth: str,
        damping: float = 0,
    ) -> Array:
        """Return `pick(Z)` at s = damping + 2πjf; `pick` is linear, and gives `size` numbers."""
        f = _checks.positive("f", f, or_zero=True)
        earth = _checks.choice("earth", earth, self._EARTHS)
        shift = damping / (2j * np.pi) if damping else 0

        def exact(f: Array) -> Array:
            return pick(self._section.impedance(f + shift, earth, self.earth_resistivity))

        def at_zero() -> Array:
            return exact(np.zeros(1)) if damping else pick(self._section.resistance())

        return sweep(exact, f, at_zero, size, self._section.width)


def members(
    name: str, given: Iterable[_Member], kind: type[_Member], most: int, order: Labels | None
) -> tuple[_Member, ...]:
    """Return the wires or cables of a line, if they can be put in rows."""
    if not isinstance(given, Iterable):
        raise ValueError(f"{name} must be a sequence of {kind.__name__}, got {reprlib.repr(given)}")
    items = tuple(itertools.islice(given, most + 1))
    if len(items) > most:
        raise ValueError(f"{name} must hold at most {most} {name}, got more")
    for k, item in enumerate(items):
        if not isinstance(item, kind):
            raise ValueError(f"{name}[{k}] must be a {kind.__name__}, got {reprlib.repr(item)}")
    _rows.check(name, [_rows.row(item) for item in items], order)
    return items


def _admittance(c: Array, f: ArrayLike) -> Array:
    """Return jωC at each frequency."""
    return np.multiply.outer(_checks.positive("f", f, or_zero=True), 2j * np.pi * c)


@functools.lru_cache(maxsize=16)
def _triangle(n: int) -> tuple[Array, Array]:
    """Return the flat indices of the upper triangle, and the place in it of each element."""
    j, k = np.triu_indices(n)
    mirror = np.empty((n, n), int)
    mirror[j, k] = mirror[k, j] = np.arange(len(j))
    return j * n + k, mirror


def _sequences(m: Array) -> Array:
    """Return the zero and positive sequences `(..., 2)` of symmetric matrices `(..., 3, 3)`."""
    own = (m[..., 0, 0] + m[..., 1, 1] + m[..., 2, 2]) / 3
    mutual = (m[..., 0, 1] + m[..., 1, 2] + m[..., 0, 2]) / 3
    return np.stack([own + 2 * mutual, own - mutual], axis=-1)
