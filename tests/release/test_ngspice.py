"""A balanced three-phase line in time, against one of ngspice's LTRA lines for each Clarke mode."""

import shutil

import numpy as np
import pytest
import surges

from phasedoc.lines import ConstantLine, transient

CLARKE = np.array([[1, 1, 1], [2, -1, -1], [0, 1, -1]]) / np.sqrt([[3], [6], [2]])
EARTH, AERIAL = (3e-4, 3.2e-6, 8e-12), (3e-5, 0.9e-6, 12.7e-12)  # R, L and C per metre
MODES = np.array([EARTH, AERIAL, AERIAL])
LENGTH, DURATION, STEP, RISE = 60e3, 1.5e-3, 1e-6, 10e-6


def in_phases(modal):
    return CLARKE.T @ np.diag(modal) @ CLARKE


def ramp(volts):
    """A front on each phase, and the same as a SPICE source for each mode."""
    sources = [f"pwl(0 0 {RISE} {v})" for v in CLARKE @ volts]
    return lambda t: np.outer(np.minimum(t / RISE, 1), volts), sources


def sine(angle):
    """Unbalanced sines behind the same front, which SPICE takes as a table."""

    def emf(t):
        waves = [1, 0.8, 0.5] * np.sin(100 * np.pi * t[:, None] + angle - np.radians([0, 120, 240]))
        return waves * np.minimum(t / RISE, 1)[:, None]

    t = np.r_[0, np.arange(RISE, DURATION + 2 * RISE, 2 * RISE)]
    tables = (np.c_[t, mode].ravel() for mode in CLARKE @ emf(t).T)
    return emf, [f"pwl({' '.join(map(str, table))})" for table in tables]


@pytest.mark.parametrize(
    ("waveform", "sources", "loads"),
    [
        (ramp([1, 0, -0.3]), [1, 1, 1], [1e12, 1e12, 1e12]),
        (ramp([1, 0.4, 0]), [90, 30, 30], [2000, 100, 100]),
        (sine(1.1), [20, 20, 20], [1e12, 3000, 3000]),
    ],
    ids=["open", "coupled ends", "sine"],
)
def test_each_phase_matches_ltra_away_from_the_fronts(waveform, sources, loads):
    assert shutil.which("ngspice"), "put ngspice on PATH"
    emf, spice_sources = waveform
    line = ConstantLine(*map(in_phases, MODES.T))
    load = np.inf if min(loads) == 1e12 else in_phases(np.minimum(loads, 1e8))
    waves = transient(line, LENGTH, emf, DURATION, STEP, in_phases(sources), load)

    modal, clear = [], np.ones(len(waves.time), bool)
    for mode, drive, *ends in zip(MODES, spice_sources, sources, loads, strict=True):
        # At our step, ngspice rounds a corner by 0.4% after eight crossings.
        t, *results = surges.ltra(mode, LENGTH, drive, DURATION, STEP / 2, *ends)
        modal.append([np.interp(waves.time, t, result) for result in results])
        transit = LENGTH * np.sqrt(mode[1] * mode[2])
        clear &= (waves.time + 2 * STEP) % transit > RISE + 4 * STEP
    assert clear.mean() > 0.8

    ours = waves.voltage(0), waves.current(0), waves.voltage(LENGTH)
    for result, expected in zip(ours, np.transpose(modal, (1, 2, 0)) @ CLARKE, strict=True):
        assert abs(result - expected)[clear].max() < 1e-3 * abs(expected).max()
