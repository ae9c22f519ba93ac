"""The matrices of all the wires on a tower."""

import numpy as np
from scipy.constants import epsilon_0, mu_0

from phasedoc._checks import Array
from phasedoc._labels import Labels
from phasedoc.lines._core import _earth, _geometry, _rows
from phasedoc.lines._core._conductor import Conductor
from phasedoc.lines._core._reduction import Reduction
from phasedoc.lines._overhead._wire import Wire

_SLACK = 1e-9  # wires may touch, however their positions round


class Tower:
    """A `Section` of wires, sorted so that no result depends on the order they came in."""

    def __init__(self, wires: tuple[Wire, ...], phase_order: Labels | None) -> None:
        self.rows = _rows.arranged(map(_rows.row, wires), phase_order)
        self.width = len(wires) ** 2 + _earth.USUAL_NODES
        index = {row: k for k, row in enumerate(self.rows)}
        placed = sorted(wires, key=lambda wire: (wire.segmented, wire.x, wire.height))
        self._reduce = Reduction([index.get(_rows.row(wire)) for wire in placed], len(index))
        self._wires = [placed[k] for k in self._reduce.order]
        self._carrying = sum(not wire.segmented for wire in wires)  # the segmented come last
        self._conductors: dict[Conductor, int] = {}
        self._kinds = [
            self._conductors.setdefault(wire.conductor, len(self._conductors))
            for wire in self._wires
        ]

        circles = np.array([(w.x, w.height, w.conductor.radius) for w in self._wires]).T
        distance, image = _geometry.distances("wires", wires, self._wires, circles, _SLACK)
        self._logs = _image_logs(distance, circles[1], circles[2])
        self._images, self._pairs = _geometry.distinct(image)

    @property
    def labels(self) -> Labels:
        """The name of each row."""
        return _rows.labels(self.rows)

    def capacitance(self, s: Array | None = None) -> Array:
        """Return C, `(n, n)` in F/m: the inverse of the potential coefficients M / 2πε₀."""
        inverse = np.linalg.inv(self._reduce(self._logs.copy()))
        return np.asarray(np.pi * epsilon_0 * (inverse + inverse.T))

    def resistance(self) -> Array:
        """Return Z at DC, `(n, n)` in Ω/m."""
        return self._reduce.direct_current([wire.conductor.resistance for wire in self._wires])

    def impedance(self, f: Array, earth: str, earth_resistivity: float) -> Array:
        """Return Z, `(k, n, n)` in Ω/m, at frequencies `(k,)` (Vágó eq. 2, 4, 5)."""
        k = _earth.wavenumber(f, earth_resistivity)
        z = (2 * _earth.MODELS[earth](k, self._images)).take(self._pairs, axis=1)
        z += self._logs
        z *= 1j * mu_0 * f[:, None, None]
        internal = np.array([conductor._impedance(f) for conductor in self._conductors])
        diagonal = z.reshape(len(f), -1)[:, :: len(self._wires) + 1]
        diagonal += internal.take(self._kinds, axis=0).T
        return self._reduce(z[:, : self._carrying, : self._carrying])


def _image_logs(distance: Array, height: Array, radius: Array) -> Array:
    """Return M: the log of the distance to a wire's image over that to the wire (Vágó eq. 3)."""
    # The squared distances differ by 4 h h', which keeps the digits of a distant pair.
    twice = 2 * height
    m: Array = np.log1p(twice[:, None] * twice / distance**2) / 2
    m.flat[:: len(m) + 1] = np.log(twice / radius)
    return m
