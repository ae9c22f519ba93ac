"""The matrices of all the wires on a tower, and their reduction to one row a phase."""

import itertools
import math
import reprlib
from collections.abc import Iterable

import numpy as np
from scipy.constants import epsilon_0, mu_0

from phasedoc._checks import Array
from phasedoc._labels import Labels
from phasedoc._linear import eliminate
from phasedoc.lines._overhead import _earth, _rows
from phasedoc.lines._overhead._conductor import Conductor
from phasedoc.lines._overhead._wire import Wire

_MOST_WIRES = 1000
_TOUCHING = 1 - 1e-9  # wires may touch, however their positions round


class Tower:
    """Wires that do not overlap, sorted so that no result depends on the order they came in.

    The first wire of each row leads; the other wires of the bundles and the ground wires follow.

    Attributes:
        rows: The circuit and phase of each row of the reduced matrices.
        wires: In the order above.
    """

    def __init__(self, wires: tuple[Wire, ...], phase_order: Labels | None) -> None:
        self.rows = _rows.arranged(map(_row, wires), phase_order)
        index = {row: k for k, row in enumerate(self.rows)}
        leaders: dict[int, Wire] = {}
        others: list[Wire] = []
        self._bundled = []
        for wire in sorted(wires, key=lambda wire: (wire.x, wire.height)):
            row = index.get(_row(wire))
            if row is not None and row not in leaders:
                leaders[row] = wire
                continue
            if row is not None:
                self._bundled.append((len(index) + len(others), row))
            others.append(wire)
        self.wires = [leaders[row] for row in range(len(index))] + others
        self._conductors: dict[Conductor, int] = {}
        self._kinds = [
            self._conductors.setdefault(wire.conductor, len(self._conductors))
            for wire in self.wires
        ]

        x, h, radius = np.array([(w.x, w.height, w.conductor.radius) for w in self.wires]).T
        across = np.abs(x[:, None] - x)
        distance = np.hypot(across, h[:, None] - h)
        distance.flat[:: len(x) + 1] = np.inf
        overlap = distance < _TOUCHING * (radius[:, None] + radius)
        if np.count_nonzero(overlap):
            raise _overlap(wires, *(self.wires[k] for k in np.argwhere(overlap)[0]))
        self._logs = _image_logs(distance, h, radius)

        # Symmetry repeats most pairs, and the earth's share is computed once for each.
        image = (h[:, None] + h) + 1j * across
        rising = np.sort(image, axis=None)
        self._images = np.concatenate([rising[:1], rising[1:][rising[1:] != rising[:-1]]])
        self._pairs = self._images.searchsorted(image)

    def capacitance(self) -> Array:
        """Return C, `(n, n)` in F/m: the inverse of the potential coefficients M / 2πε₀."""
        inverse = np.linalg.inv(self._reduce(self._logs.copy()))
        return np.asarray(np.pi * epsilon_0 * (inverse + inverse.T))

    def resistance(self) -> Array:
        """Return Z at DC, `(n, n)` in Ω/m: the earth adds nothing, and bundles are in parallel."""
        bundles = ([w.conductor.resistance for w in self.wires if _row(w) == r] for r in self.rows)
        return np.diag([_in_parallel(resistances) for resistances in bundles])

    def impedance(self, f: Array, earth: str, earth_resistivity: float) -> Array:
        """Return Z, `(k, n, n)` in Ω/m, at positive frequencies `(k,)` (Vágó eq. 2, 4, 5)."""
        k = math.sqrt(2 * np.pi * mu_0 / earth_resistivity) * np.sqrt(f)
        z = (2 * _earth.MODELS[earth](k, self._images)).take(self._pairs, axis=1)
        z += self._logs
        z *= 1j * mu_0 * f[:, None, None]
        internal = np.array([conductor._impedance(f) for conductor in self._conductors])
        diagonal = z.reshape(len(f), -1)[:, :: len(self.wires) + 1]
        diagonal += internal.take(self._kinds, axis=0).T
        return self._reduce(z)

    def _reduce(self, m: Array) -> Array:
        """Reduce impedances or potential coefficients to one row a phase, overwriting `m`.

        Subtracting the leader's row and column from those of another wire in its bundle leaves
        the leader with the bundle's whole current, and the other wire with no voltage: just what
        a ground wire has. Kron reduction then removes both kinds.
        """
        if len(self.wires) == len(self.rows):
            return m
        for wire, leader in self._bundled:
            m[..., wire, :] -= m[..., leader, :]
            m[..., :, wire] -= m[..., :, leader]
        return eliminate(m, len(self.rows))


def _image_logs(distance: Array, height: Array, radius: Array) -> Array:
    """Return M: the log of the distance to a wire's image over that to the wire (Vágó eq. 3)."""
    # The squared distances differ by 4 h h', which keeps the digits of a distant pair.
    twice = 2 * height
    m: Array = np.log1p(twice[:, None] * twice / distance**2) / 2
    m.flat[:: len(m) + 1] = np.log(twice / radius)
    return m


def checked(wires: Iterable[Wire], phase_order: Labels | None) -> tuple[Wire, ...]:
    """Return `wires` if they can be put in rows."""
    if not isinstance(wires, Iterable):
        raise ValueError(f"wires must be a sequence of Wire, got {reprlib.repr(wires)}")
    wires = tuple(itertools.islice(wires, _MOST_WIRES + 1))
    if len(wires) > _MOST_WIRES:
        raise ValueError(f"wires must hold at most {_MOST_WIRES} wires, got more")
    for k, wire in enumerate(wires):
        if not isinstance(wire, Wire):
            raise ValueError(f"wires[{k}] must be a Wire, got {reprlib.repr(wire)}")
    _rows.check("wires", [_row(wire) for wire in wires], phase_order)
    return wires


def _overlap(wires: tuple[Wire, ...], one: Wire, other: Wire) -> ValueError:
    first = wires.index(one)
    j, k = sorted([first, next(k for k, w in enumerate(wires) if w == other and k != first)])
    least = one.conductor.radius + other.conductor.radius
    distance = np.hypot(one.x - other.x, one.height - other.height)
    return ValueError(
        f"wires[{j}] ({wires[j]}) and wires[{k}] ({wires[k]}) overlap: their axes must be at"
        f" least {least:.10g} m apart, got {distance:.10g} m"
    )


def _in_parallel(resistances: list[float]) -> float:
    least = min(resistances)
    return least / sum(least / r for r in resistances) if least else 0.0


def _row(wire: Wire) -> _rows.Row:
    return wire.circuit, wire.phase
