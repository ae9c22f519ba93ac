"""The numerical Laplace transform: an FFT of a damped signal.

An FFT takes a signal as periodic, so what is still ringing at the end of the period comes round to
its start. Damping by exp(-σt) makes that negligible, and undoing it afterwards magnifies errors
late in the period; so only the first half is used. A window tapers the spectrum, which rounds each
front instead of letting it ring.
"""

import math

import numpy as np

from phasedoc._checks import Array, ComplexArray, RealArray

FINE = 2  # samples in each of the user's steps, which keeps the rounding of a front within 2 steps
_WRAPPED = 1e-6  # the part of the next period that comes round
_LEAST = 256  # samples in a period, so that the window's own tails have died before they come round


class Grid:
    """The times and complex frequencies for a number of steps.

    Attributes:
        times: At which the source is needed, from 0 to the last step.
        damping: σ, in 1/s.
        s: σ + jω, from ω = 0 to half the sampling rate.
    """

    def __init__(self, steps: int, step: float) -> None:
        self._kept, interval = FINE * steps + 1, step / FINE
        self._size = 2 * _fast_size(max(self._kept, _LEAST // 2))
        self.times = np.arange(self._kept) * interval
        self.damping = -math.log(_WRAPPED) / (self._size * interval)
        self._decay = self.damping * interval  # nepers a sample
        self.s = self.damping + 2j * np.pi * np.fft.rfftfreq(self._size, interval)

    def forward(self, samples: RealArray) -> ComplexArray:
        """Return the transform `(k, n)` of samples `(times, n)` from rest, times the window (7)."""
        # The signal runs on with the same slope, so that no false front follows the last step.
        padded = np.pad(
            samples, [(0, self._size - len(samples)), (0, 0)], "reflect", reflect_type="odd"
        )
        padded[0] /= 2  # the middle of the jump at t = 0
        padded *= np.exp(-self._decay * np.arange(self._size))[:, None]  # exp(-σt)
        u = np.linspace(0, np.pi, len(self.s))
        window = _window(u, self._decay) / _window(1j * self._decay, self._decay).real
        return np.asarray(np.fft.rfft(padded, axis=0) * window[:, None])

    def inverse(self, transform: ComplexArray) -> RealArray:
        """Return v(t) = exp(σt) ∫ V(s) exp(jωt) dω / 2π (5) at each step, `(steps + 1, n)`."""
        damped = np.fft.irfft(transform, self._size, axis=0)[: self._kept : FINE]
        return np.asarray(damped * np.exp(self._decay * np.arange(0, self._kept, FINE))[:, None])


def _fast_size(least: int) -> int:
    """Return the first size from `least` up that has no prime factor above 5."""
    odd = (3**j * 5**k for j in range(16) for k in range(11))
    return int(min(part << ((least - 1) // part).bit_length() for part in odd))


def _window(u: Array | complex, decay: float) -> Array:
    """Return Blackman's window (7), less its lag on a damped signal: variance times decay."""
    w = 0.42 + 0.5 * np.cos(u) + 0.08 * np.cos(2 * u)
    return np.asarray(w * np.exp(0.82j * decay * u))
