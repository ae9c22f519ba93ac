"""Signs that the step is too coarse for the line, its ends or the waves on it."""

import numpy as np

from phasedoc._checks import Array

_STEPS_A_TRANSIT = 4
_BLUNTED = 0.004  # of the peak; the error in the peak is one to two times what smoothing takes
_SHARP = 0.2  # of the peak in one step: a front that the step does not resolve


def for_line(zy: Array, s: complex, length: float, step: float) -> str | None:
    """Complain if the fastest wave crosses the line in a few steps."""
    transit = length * np.abs(np.sqrt(np.linalg.eigvals(zy)) / s).min()
    if transit >= _STEPS_A_TRANSIT * step * (1 - 1e-3):
        return None
    return (
        f"the line, which a wave crosses in {transit:.3g} s: take {transit / 10:.2g} s or less,"
        " and give length in metres"
    )


def for_end(name: str, ohms: Array, surge: Array, volts: Array) -> str | None:
    """Complain if a sharp front meets an end that responds within a step, making unseen spikes.

    The reflection from such an end is still changing in the highest octave of `ohms`, `(k, n, n)`.
    From a slower end it changes half as much there as in the octave below.
    """
    if len(ohms) == 1 or np.abs(np.diff(volts, axis=0)).max() <= _SHARP * np.abs(volts).max():
        return None
    own = ohms[[len(ohms) // 4, len(ohms) // 2, -1]].diagonal(axis1=1, axis2=2)
    reflection = 1 - 2 * surge / (np.where(np.isinf(own), 1e100, own) + surge)
    lower, upper = np.abs(np.diff(reflection, axis=0))
    if not (upper > np.maximum(0.01, 0.6 * lower)).any():
        return None
    return (
        f"the {name}, which responds to a sharp front within one step: allow 10 steps for its"
        " time constant with the line's surge impedance"
    )


def for_peak(volts: Array, step: float) -> str | None:
    """Complain if a little more smoothing lowers the peak of `volts`, `(time, n)`."""
    smoothed = np.concatenate([(volts[:-2] + 2 * volts[1:-1] + volts[2:]) / 4, volts[-2:]])
    peak = np.abs(volts).max()
    lost = peak - np.abs(smoothed).max()
    if lost <= _BLUNTED * peak:
        return None
    # At a corner the loss falls as the step does; at a rounded peak it falls faster.
    finer = step * max(0.1, _BLUNTED * peak / lost / 2)
    return (
        "the highest voltage, a peak so sharp that it may be 0.5% or more too low:"
        f" try {finer:.2g} s"
    )
