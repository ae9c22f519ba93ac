"""One lossy wire in time, beside ngspice's LTRA line, and the cost of ten times the steps."""

from functools import partial

import numpy as np
import surges
from timing import Row, best_times, peak_memory

from phasedoc.lines import ConstantLine, transient

WIRE, LENGTH, STEP, RISE, ENDS = (1e-4, 1.6e-6, 1e-11), 25e3, 1e-6, 20e-6, (50, 3000)


def ours(steps=3000):
    line = ConstantLine(*WIRE)
    waves = transient(line, LENGTH, lambda t: np.minimum(t / RISE, 1), steps * STEP, STEP, *ENDS)
    return waves.time, waves.voltage(LENGTH)[:, 0]


def peer(steps=3000):
    return surges.ltra(WIRE, LENGTH, f"pwl(0 0 {RISE} 1)", steps * STEP, STEP, *ENDS)


def run():
    (time, volts), (t, *_, far) = ours(), peer()
    clear = abs((time - 100e-6 + 50e-6) % 200e-6 - 50e-6 - RISE / 2) > RISE / 2 + 2 * STEP
    gap = abs(volts - np.interp(time, t, far))[clear].max() / abs(far).max()
    assert gap < 1e-3

    short, long, theirs, start = best_times(ours, partial(ours, 30_000), peer, partial(peer, 2))
    ratio = (theirs - start) / short
    yield Row(
        "One lossy wire in time, 3,000 steps",
        f"{ratio:.0f} times as fast as ngspice's LTRA, less its start-up ({short * 1e3:.0f} ms"
        f" against {(theirs - start) * 1e3:.0f} ms), and within {gap:.0e} of its peak",
        "5 times",
        ratio >= 5,
    )
    memory = peak_memory(partial(ours, 30_000))[1] / peak_memory(ours)[1]
    yield Row(
        "The same, with ten times the steps",
        f"{long / short:.1f} times the time and {memory:.1f} times the memory",
        "at most 13 times",
        max(long / short, memory) <= 13,
    )
