"""Waves in time by other means: the lattice diagram, the telegrapher's closed form and ngspice."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy import integrate, special


def lightning(t):
    """The 1.2/50 µs impulse, of peak 1."""
    return 1.037 * (np.exp(-t / 68.2e-6) - np.exp(-t / 0.405e-6))


def lattice(emf, t, part, transit, surge, source, load):
    """Return V and I at `part` of a lossless line's length, and the time to the nearest front."""
    near, far = (1 - 2 * surge / (ohms + surge) for ohms in (source, load))
    volts, amperes, clear = np.zeros(len(t)), np.zeros(len(t)), np.full(len(t), np.inf)
    for k in range(int(t[-1] / transit / 2) + 2):
        size = surge / (surge + source) * (near * far) ** k
        for way, path, factor in (1, 2 * k + part, 1), (-1, 2 * k + 2 - part, far):
            since = t - path * transit
            wave = size * factor * emf(np.maximum(since, 0)) * (since >= 0)
            volts, amperes = volts + wave, amperes + way * wave / surge
            clear = np.minimum(clear, abs(since))
    return volts, amperes, clear


def endless_step(t, x, resistance, inductance, capacitance, conductance):
    """Return V and I at x on an endless line, after a unit step: Heaviside's Bessel solution."""
    a, b = resistance / inductance / 2, conductance / capacitance / 2
    loss, spread, delay = a + b, a - b, x * (inductance * capacitance) ** 0.5
    u = np.linspace(delay, np.maximum(t, delay), 513)
    z = np.maximum(abs(spread) * np.sqrt(np.maximum(u**2 - delay**2, 0)), 1e-100)
    tail = spread**2 * delay * np.exp(-loss * u) * special.i1(z) / z
    kernel = np.exp(-loss * u) * special.i0(z)
    share = (u[-1] - u[0]) / (len(u) - 1)
    volts = np.exp(-loss * delay) + share * integrate.simpson(tail, axis=0)
    amperes = kernel[-1] + 2 * b * share * integrate.simpson(kernel, axis=0)
    return volts * (t > delay), amperes * (t > delay) * (capacitance / inductance) ** 0.5


def ltra(constants, length, emf, duration, step, source, load):
    """Return ngspice's times, and V and I at the sending end and V at the far end of an LTRA line.

    `constants` are R, L and C per metre, and `emf` is a SPICE source.
    """
    resistance, inductance, capacitance = constants
    deck = f"""one line
v1 e 0 {emf}
r1 e near {source}
o1 near 0 far 0 wire
r2 far 0 {load}
.model wire ltra r={resistance} l={inductance} g=0 c={capacitance} len={length}
.control
tran {step} {duration} 0 {step}
set wr_singlescale
wrdata waves.txt v(near) i(v1) v(far)
quit
.endc
.end
"""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "line.cir").write_text(deck)
        command = ["ngspice", "-b", "-n", "line.cir"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
        t, near, into_source, far = np.loadtxt(Path(folder, "waves.txt")).T
    return t, near, -into_source, far
