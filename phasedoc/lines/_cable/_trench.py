"""The matrices of all the cables in a trench, with their screens bonded."""

import numpy as np
from scipy.constants import mu_0

from phasedoc._checks import Array
from phasedoc._labels import Labels
from phasedoc.lines._cable import _earth, _layers
from phasedoc.lines._cable._cable import Cable
from phasedoc.lines._core import _geometry, _rows
from phasedoc.lines._core._earth import USUAL_NODES, wavenumber
from phasedoc.lines._core._reduction import Reduction

_Metal = tuple[int, int]  # which cable, and which metal from its core
_SLACK = 0.005  # a touching trefoil's depths are typed to a fraction of a millimetre
_MATCHED = 2 * np.pi * 50  # rad/s at which the causal dielectric has the stated permittivity


class Trench:
    """A `Section` of cables, sorted so that no result depends on the order they came in."""

    def __init__(
        self, cables: tuple[Cable, ...], bonding: str | None, phase_order: Labels | None
    ) -> None:
        self._cables = placed = sorted(cables, key=lambda cable: (cable.x, cable.depth))
        circles = np.array([(cable.x, cable.depth, cable._radius) for cable in placed]).T
        distance, image = _geometry.distances("cables", cables, placed, circles, _SLACK)
        distance.flat[:: len(placed) + 1] = circles[2]
        pairs = np.stack([distance, image.real, image.imag], axis=-1).reshape(-1, 3)
        pairs, which = np.unique(pairs, axis=0, return_inverse=True)
        self._distances, self._images = pairs[:, 0], pairs[:, 1] + 1j * pairs[:, 2]
        self._pairs = which.reshape(image.shape)

        metals = [(c, k) for c, cable in enumerate(placed) for k in range(len(cable._metals))]
        self._starts = np.cumsum([0, *(len(cable._metals) for cable in placed)])
        # The quadrature holds several arrays of its nodes at once.
        self.width = 3 * len(metals) ** 2 + 8 * _earth.NODES * len(pairs) + USUAL_NODES
        places = self._name_rows(metals, bonding, phase_order)

        # Each path is one metal, or three that share a current; a loop carries all inside it.
        paths = _paths(placed, metals, bonding)
        self._reduce = Reduction([places.get(path[0]) for path in paths], len(self.rows))
        paths = [paths[k] for k in self._reduce.order]
        self._loops = np.array(
            [[sum(c == d and j <= k for d, j in path) for path in paths] for c, k in metals], float
        )
        self._resistances = [_layers.resistance(placed[c]._metals[k]) for (c, k), *_ in paths]

        # Insulation joins one metal to the next, or to the earth. A metal with no row is earthed.
        insulated = [(c, k) for c, k in metals if k < len(placed[c]._insulations)]
        rows = np.eye(len(self.rows) + 1)[:, :-1]
        self._across = np.array(
            [rows[places.get((c, k), -1)] - rows[places.get((c, k + 1), -1)] for c, k in insulated]
        )
        self._capacitances = np.array([placed[c]._capacitance(k) for c, k in insulated])
        self._tangents = np.array([placed[c]._insulations[k].loss_tangent for c, k in insulated])

    def _name_rows(
        self, metals: list[_Metal], bonding: str | None, phase_order: Labels | None
    ) -> dict[_Metal, int]:
        """Set the rows and their labels, and return the row of each metal that has one."""
        roles = [_rows.row(cable) for cable in self._cables]
        cores = _rows.arranged(roles, phase_order)
        keys = {
            (c, k): (k, cores.index(roles[c]))
            for c, k in metals
            if roles[c] in cores and (k == 0 or bonding is None)
        }
        kept, names = sorted({*keys.values()}), _rows.labels(cores)
        self.rows = [cores[core] for _, core in kept]
        self.labels = tuple(names[core] + _suffix(k) for k, core in kept)
        if bonding is None:
            for cable, role in zip(self._cables, roles, strict=True):
                if role in cores and roles.count(role) > 1:
                    raise ValueError(
                        f"bonding=None needs a phase or circuit of its own for each cable, got"
                        f" {cable} and another like it"
                    )
                if role in cores and len(cable._insulations) < len(cable._metals):
                    raise ValueError(
                        f"bonding=None needs a jacket on each cable, since bare metal is at earth"
                        f" potential, got none on {cable}"
                    )
        return {metal: kept.index(key) for metal, key in keys.items()}

    def capacitance(self, s: Array | None = None) -> Array:
        """Return Y / jω, `(n, n)` in F/m, or Y / s at complex frequencies `(k,)`.

        A loss tangent and a permittivity cannot both be constant in a causal dielectric. For
        `s`, the loss angle δ is kept, and the permittivity falls as the power -2δ/π.
        """
        if s is None:
            factor = 1 - 1j * self._tangents
        else:
            angle = np.arctan(self._tangents)
            factor = (s[:, None] / _MATCHED) ** (-2 * angle / np.pi) / np.cos(angle)
        weighted = self._across.T * (self._capacitances * factor)[..., None, :]
        return np.asarray(weighted @ self._across)

    def resistance(self) -> Array:
        """Return Z at DC, `(n, n)` in Ω/m."""
        return self._reduce.direct_current(self._resistances)

    def impedance(self, f: Array, earth: str, earth_resistivity: float) -> Array:
        """Return Z, `(k, n, n)` in Ω/m, at frequencies `(k,)`."""
        z = np.zeros((len(f), len(self._loops), len(self._loops)), complex)
        alike = {cable.layers: cable for cable in self._cables}
        inside = {layers: cable._loop_impedances(f) for layers, cable in alike.items()}
        for cable, start, stop in zip(self._cables, self._starts, self._starts[1:], strict=False):
            z[:, start:stop, start:stop] = inside[cable.layers]
        k, outermost = wavenumber(f, earth_resistivity), self._starts[1:] - 1
        returns = 1j * mu_0 * f[:, None] * _earth.MODELS[earth](k, self._distances, self._images)
        z[:, outermost[:, None], outermost] += returns.take(self._pairs, axis=1)
        return self._reduce(self._loops.T @ z @ self._loops)


def _paths(cables: list[Cable], metals: list[_Metal], bonding: str | None) -> list[list[_Metal]]:
    """Return the metals that carry current, grouped where they must carry the same."""
    special = bonding in ("single-point", "cross")
    live = [cable.phase not in (_rows.GROUND, _rows.NEUTRAL) for cable in cables]
    screens = [(c, k) for c, k in metals if special and k and live[c]]
    for c, k in screens:
        if k == len(cables[c]._insulations):
            raise ValueError(
                f"bonding={bonding!r} needs a jacket on each cable, since bare metal is earthed all"
                f" along, got none on {cables[c]}"
            )
    groups: dict[tuple[int, int], list[_Metal]] = {}
    if bonding == "cross":
        for c, k in screens:
            groups.setdefault((cables[c].circuit, k), []).append((c, k))
    for (circuit, k), group in groups.items():
        phases = [cables[c].phase for c, _ in group]
        if len(phases) != 3 or len({*phases}) != 3:
            raise ValueError(
                f"bonding='cross' needs one cable for each of three phases in a circuit, got"
                f" phases {phases} for the{_suffix(k)} in circuit {circuit}"
            )
    return [[metal] for metal in metals if metal not in screens] + [*groups.values()]


def _suffix(k: int) -> str:
    return ("", " sheath", " armour")[k] if k < 3 else f" metal {k + 1}"
