"""The earth's impedance between buried conductors.

Each model returns P in Z = (jωμ₀/2π) P, shape `(frequencies, pairs)`. It takes `k` and `image` as
the overhead models do, with depths for heights, and the `distance` between the axes (for a cable
and itself, its outer radius).
"""

from collections.abc import Callable

import numpy as np

from phasedoc._checks import Array
from phasedoc.lines._core import _earth
from phasedoc.lines._core._skin import scaled_k

NODES = 32
_ABSCISSAS, _WEIGHTS = np.polynomial.legendre.leggauss(NODES)
_DECAY = 37.0  # what has decayed by this many nepers is below rounding
_SERIES = 0.01  # below this |z| the closed form of F cancels more than its series leaves out


def pollaczek(k: Array, distance: Array, image: Array) -> Array:
    """Return K₀(md) - K₀(mD) + 2 ∫ exp(-Hw) cos(xu) / (u + w) du, with w = √(u² + m²).

    Put u = m sinh t, z = mD and H + jx = D exp(jθ), and move the path to where the exponent is
    -z cosh τ. Then K₀(mD) cancels, and no endless oscillation is left:

        P = K₀(md) + F(z) cos 2θ + ∫ sin 2(θ - φ) exp(-z cos φ) dφ over 0 < φ < θ.
    """
    m = np.sqrt(1j) * k[:, None]
    z, angle = m * np.abs(image), np.angle(image)
    start = np.arccos(np.minimum(1, np.cos(angle) + _DECAY / z.real))
    half = (angle - start) / 2
    back = half[..., None] * (1 + _ABSCISSAS)  # θ - φ
    integrand = np.sin(2 * back) * np.exp(-z[..., None] * np.cos(angle[:, None] - back))
    return np.asarray(
        _k(0, m * distance) + _f(z) * np.cos(2 * angle) + half * (integrand @ _WEIGHTS)
    )


def carson(k: Array, distance: Array, image: Array) -> Array:
    """Return the same with exp(-Hu) for exp(-Hw), which makes the integral Carson's."""
    m = np.sqrt(1j) * k[:, None]
    return np.asarray(_k(0, m * distance) - _k(0, m * np.abs(image)) + 2 * _earth.carson(k, image))


def modified_carson(k: Array, distance: Array, image: Array) -> Array:
    """Return the leading terms of either at low frequency, from which the depths cancel."""
    return np.asarray(np.log(np.abs(image) / distance) + 2 * _earth.modified_carson(k, image))


def deri(k: Array, distance: Array, image: Array) -> Array:
    """Return that of wires as far above the ground, by Deri's mirror; for low frequency only."""
    return np.asarray(np.log(np.abs(image) / distance) + 2 * _earth.deri(k, image))


MODELS: dict[str, Callable[[Array, Array, Array], Array]] = {
    "pollaczek": pollaczek,
    "carson": carson,
    "modified-carson": modified_carson,
    "deri": deri,
}


def _f(z: Array) -> Array:
    """Return the integral of exp(-2τ - z cosh τ) over τ > 0: K₂(z) - 2 (1 + z) exp(-z) / z²."""
    small = np.abs(z) < _SERIES
    near, far = z[small], z[~small]
    log = np.log(near / 2) + np.euler_gamma
    terms = [1 / 2, -2 / 3, (11 / 4 - log) / 8, -1 / 15, (11 / 4 - log) / 96, -1 / 420]
    f = np.empty_like(z)
    f[small] = sum(term * near**power for power, term in enumerate(terms))
    f[~small] = _k(2, far) - 2 * (1 + far) * np.exp(-far) / far**2
    return f


def _k(order: int, z: Array) -> Array:
    return np.asarray(scaled_k(order, z) * np.exp(-z))
