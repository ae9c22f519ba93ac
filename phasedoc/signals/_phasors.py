"""The phasors of a whole record, and of a window that slides along it."""

import reprlib
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from phasedoc import _checks, _doubts, transforms
from phasedoc._checks import Array, ComplexArray, RealArray
from phasedoc._linear import chunks
from phasedoc.frame import IllConditionedWarning
from phasedoc.signals._window import Sampling

_BLOCK = 2**18  # numbers handled at a time, so that working memory does not grow with the record
_NEAREST_ALIAS = 1e-9  # in orders; rounding in the samples grows by about the inverse of this
_FEWEST = 8  # samples a cycle, for half a cycle to show the shape of an offset


def phasors(
    samples: ArrayLike, sample_rate: float, frequency: float, harmonics: ArrayLike = (1,)
) -> ComplexArray:
    r"""Return the RMS phasor of each harmonic of a steady record.

    The phasors are the $X_k$ in
    $x(t) = X_0 + \sqrt2\,\operatorname{Re}\sum_k X_k\,e^{j2\pi kft}$, with $t = 0$ at the first
    sample. The record is covered with windows one cycle long. Each is fitted by least squares
    with a constant and every harmonic below the Nyquist frequency, and the fits are averaged.
    So a record need not be whole cycles, nor a cycle whole samples, and an offset
    or a harmonic that was not asked for does not leak into the result. For whole cycles of whole
    samples this is the discrete Fourier transform.

    What is not periodic at `frequency` does leak: a decaying offset, an interharmonic, or an error
    in `frequency` itself. So does a harmonic above the Nyquist frequency, which must be filtered
    out before sampling. A harmonic much closer to the Nyquist frequency than half of `frequency`
    is hard to tell from its alias, so its own phasor is sensitive to noise.

    Args:
        samples: Real and evenly spaced, `(..., time, n)`, at least one cycle long.
        sample_rate: Samples a second.
        frequency: The fundamental, in hertz.
        harmonics: The orders wanted, whole numbers from 1.

    Returns:
        Complex, `(..., harmonic, n)`, in the unit of `samples`.

    Raises:
        ValueError: If the record is shorter than a cycle, or a harmonic is at or above the
            Nyquist frequency.

    Warns:
        IllConditionedWarning: If a harmonic is only just below the Nyquist frequency.

    Examples:
        Not quite two cycles, with an offset and a fifth harmonic:

        >>> import numpy as np
        >>> from phasedoc import signals
        >>> angle = 2 * np.pi * 60 * np.arange(30)[:, None] / 1000
        >>> v = 7 + np.sqrt(2) * (120 * np.cos(angle + np.pi / 6) + 9 * np.cos(5 * angle))
        >>> signals.phasors(v, 1000, 60).round(3)
        array([[103.923+60.j]])
    """
    record, sampling, orders = _checked(samples, sample_rate, frequency, harmonics)
    *stack, count, n = record.shape
    starts, length = sampling.tiles(count), sampling.length()
    windows = sliding_window_view(record, length, axis=-2)  # (..., start, n, time)

    total = np.zeros((*stack, n, len(orders)), complex)
    for some in chunks(len(orders), _BLOCK // length):
        weights = np.stack([sampling.cycle_weights(order) for order in orders[some]], axis=-1)
        for block in chunks(len(starts), _BLOCK // max(1, length * (record.size // count))):
            cycles = windows[..., starts[block], :, :]
            # Viewed as pairs of reals, the weights spare us a complex copy of the samples.
            fits = (cycles.reshape(-1, length) @ weights.view(float)).view(complex)
            fits = fits.reshape(*cycles.shape[:-1], weights.shape[-1])
            to_first_sample = sampling.turn(-starts[block, None, None] * orders[some])
            total[..., some] += (fits * to_first_sample).sum(axis=-3)
    return np.asarray(total.mT / len(starts))


def sequence_components(
    samples: ArrayLike,
    sample_rate: float,
    frequency: float,
    harmonics: ArrayLike = (1,),
    scaling: Literal["amplitude", "power"] = "amplitude",
) -> ComplexArray:
    r"""Return the symmetrical components of each harmonic of a steady record.

    They are $T^{-1} X_k$, with $X_k$ from `phasors` and $T$ from `transforms.fortescue` (lecture
    notes, last equation). Harmonic k of a balanced system of n phases lies wholly in component
    k mod n.

    Args:
        samples: Real and evenly spaced, `(..., time, n)`, phases in the order a, b, c, ...
        sample_rate: Samples a second.
        frequency: The fundamental, in hertz.
        harmonics: The orders wanted, whole numbers from 1.
        scaling: As for `transforms.fortescue`.

    Returns:
        RMS phasors `(..., harmonic, n)`; for three phases zero, positive and negative sequence.

    Examples:
        A balanced fifth harmonic is of negative sequence:

        >>> import numpy as np
        >>> from phasedoc import signals
        >>> angle = 2 * np.pi * (50 * np.arange(100)[:, None] / 4000 - np.arange(3) / 3)
        >>> i_abc = np.sqrt(2) * (10 * np.cos(angle) + 2 * np.cos(5 * angle))
        >>> abs(signals.sequence_components(i_abc, 4000, 50, harmonics=[1, 5])).round(9)
        array([[ 0., 10.,  0.],
               [ 0.,  0.,  2.]])
    """
    phases = phasors(samples, sample_rate, frequency, harmonics)
    return transforms.fortescue(phases.shape[-1], scaling).voltage(phases)


def sliding_phasors(
    samples: ArrayLike,
    sample_rate: float,
    frequency: float,
    harmonics: ArrayLike = (1,),
    *,
    cycles: int = 1,
    step: int = 1,
    decaying_offset: bool = False,
) -> tuple[RealArray, ComplexArray]:
    r"""Return the phasors seen through a window that slides along a record.

    Each window gives what `phasors` gives for its samples, times $e^{-j2\pi kft_0}$ for a window
    that starts at $t_0$. That refers every angle to the record's first sample, so a steady wave
    has a constant phasor. After a sudden change, the phasors mean nothing until the window has
    passed it.

    A fault current carries an offset $Ae^{-t/\tau}$, which leaks into a plain window. With
    `decaying_offset`, the window is half a cycle longer. What fails to repeat from one cycle to
    the next shows the offset, and its leak is taken off. A constant and every harmonic are still
    rejected exactly. The filter is linear, so it needs no time constant, and takes a sum of
    offsets or none. At 20 or more samples a cycle, with $\tau$ from half a cycle upward, a full
    offset and 0.1% noise, the fundamental is within 1% once the window has passed the fault.
    The price is half as much noise again, and a greater need for the true `frequency`: if that is
    1% out, the magnitude is up to 2.7% out, against 0.5% for a plain window.

    Args:
        samples: Real and evenly spaced, `(..., time, n)`, at least one window long.
        sample_rate: Samples a second.
        frequency: The fundamental, in hertz.
        harmonics: The orders wanted, whole numbers from 1.
        cycles: The window's length, which is rounded up to whole samples.
        step: Samples from one window to the next.
        decaying_offset: Whether to reject a decaying offset, with a window of `cycles` and a half.
            It needs at least 8 samples a cycle.

    Returns:
        times: The time of each window's last sample, in seconds from the record's first,
            `(window,)`.
        phasors: RMS, `(..., window, harmonic, n)`.

    Examples:
        A current that steps from 1 A to 5 A after 40 ms:

        >>> import numpy as np
        >>> from phasedoc import signals
        >>> t = np.arange(80)[:, None] / 1000
        >>> i = np.sqrt(2) * np.where(t < 0.04, 1, 5) * np.cos(2 * np.pi * 50 * t)
        >>> times, phasors = signals.sliding_phasors(i, 1000, 50, step=20)
        >>> times, abs(phasors[:, 0, 0]).round(9)
        (array([0.019, 0.039, 0.059, 0.079]), array([1., 1., 5., 5.]))

        A current of 1 A, fully offset, in the first window of each kind:

        >>> i = np.sqrt(2) * (np.cos(2 * np.pi * 50 * t) - np.exp(-t / 0.02))
        >>> for reject in False, True:
        ...     times, phasors = signals.sliding_phasors(i, 1000, 50, decaying_offset=reject)
        ...     print(f"{times[0]} s: {abs(phasors[0, 0, 0] - 1):.0%} out")
        0.019 s: 20% out
        0.029 s: 0% out
    """
    cycles, step = _checks.integer("cycles", cycles, 1), _checks.integer("step", step, 1)
    _checks.flag("decaying_offset", decaying_offset)
    width = cycles + 0.5 if decaying_offset else cycles
    record, sampling, orders = _checked(samples, sample_rate, frequency, harmonics, width)
    if decaying_offset and sampling.length() < _FEWEST:
        raise ValueError(
            f"sample_rate must give at least {_FEWEST} samples a cycle for decaying_offset,"
            f" got {sampling.period:g}"
        )
    weights = sampling.offset_weights if decaying_offset else sampling.weights
    *stack, count, n = record.shape
    length = sampling.length(width)
    starts = np.arange(0, count - length + 1, min(step, count))

    # Correlate with the weights by FFT, in overlapping segments a few windows long.
    span = min(count, max(4 * length, 2**12))
    size = 1 << (span - 1).bit_length()
    per_segment = (size - length) // step + 1
    result = np.empty((*stack, len(starts), len(orders), n), complex)
    for k, order in enumerate(orders):
        response = np.fft.ifft(weights(order, length), size, norm="forward")[:, None]
        for part in chunks(len(starts), per_segment):
            block = starts[part]
            spectrum = np.fft.fft(record[..., block[0] : block[-1] + length, :], size, axis=-2)
            fits = np.fft.ifft(spectrum * response, axis=-2)[..., block - block[0], :]
            to_first_sample = sampling.turn(-order * block[:, None])
            result[..., part, k, :] = fits * to_first_sample
    return (starts + length - 1) / sampling.sample_rate, result


def _checked(
    samples: ArrayLike,
    sample_rate: float,
    frequency: float,
    harmonics: ArrayLike,
    cycles: float = 1,
) -> tuple[Array, Sampling, Array]:
    """Return the record, its sampling and the orders as integers."""
    record = _checks.real("samples", _doubts.any_unit("samples", samples))
    if record.ndim < 2 or record.shape[-1] == 0:
        raise ValueError(
            "samples must have shape (..., time, n), with n = 1 for a single channel,"
            f" got shape {record.shape}"
        )
    rate = _checks.positive_number("sample_rate", sample_rate)
    fundamental = _checks.positive_number("frequency", frequency)
    sampling = Sampling(rate, fundamental)
    if not 0 < sampling.period < np.inf:
        raise ValueError(f"sample_rate / frequency must be finite, got {rate:g} / {fundamental:g}")

    orders = _checks.real("harmonics", harmonics)
    if orders.ndim != 1 or not orders.size or (orders < 1).any() or (orders % 1).any():
        raise ValueError(
            "harmonics must be a sequence of whole numbers from 1, such as [1, 5, 7],"
            f" got {reprlib.repr(harmonics)}"
        )
    if (highest := float(orders.max())) > sampling.highest_order:
        raise ValueError(
            f"harmonics must lie below the Nyquist frequency, sample_rate / 2 = {rate / 2:g} Hz,"
            f" got order {highest:g} at {highest * fundamental:g} Hz"
        )
    if record.shape[-2] < sampling.length(cycles):
        raise ValueError(
            f"samples is too short: {cycles} cycle{'s' * (cycles > 1)} of {fundamental:g} Hz at"
            f" {rate:g} samples a second must have {sampling.length(cycles)} samples on the time"
            f" axis of (..., time, n), got shape {record.shape}"
        )
    if sampling.period - 2 * highest < _NEAREST_ALIAS:
        _doubts.warn(
            f"harmonic {highest:g} is too near the Nyquist frequency to tell from its alias:"
            " its phasor may have lost ten or more digits",
            IllConditionedWarning,
        )
    return record, sampling, orders.astype(int)
