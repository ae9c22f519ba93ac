"""Distances in a cross-section, between conductors and to their images in the earth's surface."""

from collections.abc import Sequence

import numpy as np

from phasedoc import _checks
from phasedoc._checks import Array


def metres(name: str, value: float) -> float:
    """Return one finite coordinate."""
    if isinstance(value, float | int) and type(value) is not bool and abs(value) < 1e300:
        return float(value)
    return _checks.scalar(name, _checks.real(name, value))


def distances(
    name: str, given: Sequence[object], arranged: Sequence[object], circles: Array, slack: float
) -> tuple[Array, Array]:
    """Return the distances between axes, infinite on the diagonal, and the offsets of the images.

    `circles` holds x, the height or depth, and the outer radius of each of `arranged`. An image's
    offset is the complex number (sum of heights) + j |horizontal separation|.

    Raises:
        ValueError: If two overlap by more than the part `slack` of their radii. They are named by
            their places in `given`.
    """
    x, h, radius = circles
    across = np.abs(x[:, None] - x)
    distance = np.hypot(across, h[:, None] - h)
    distance.flat[:: len(x) + 1] = np.inf
    overlap = distance < (1 - slack) * (radius[:, None] + radius)
    if np.count_nonzero(overlap):
        one, other = np.argwhere(overlap)[0]
        first = given.index(arranged[one])
        second = next(k for k, item in enumerate(given) if item == arranged[other] and k != first)
        j, k = sorted([first, second])
        raise ValueError(
            f"{name}[{j}] ({given[j]}) and {name}[{k}] ({given[k]}) overlap: their axes must be at"
            f" least {radius[one] + radius[other]:.10g} m apart, got {distance[one, other]:.10g} m"
        )
    return distance, (h[:, None] + h) + 1j * across


def distinct(values: Array) -> tuple[Array, Array]:
    """Return the distinct values and each element's place among them; symmetry repeats pairs."""
    seen: dict[complex, int] = {}
    places = [seen.setdefault(value, len(seen)) for value in values.ravel().tolist()]
    return np.array([*seen]), np.array(places).reshape(values.shape)
