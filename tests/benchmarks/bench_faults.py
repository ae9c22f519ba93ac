"""A sweep of fault resistance against OpenDSS, and Kron reduction against plain NumPy.

Neither has a bar to meet: each row reports the measured ratio.
"""

import sys
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from timing import Row, best_times

from phasedoc import networks

sys.path.append(str(Path(__file__).parents[1] / "helpers"))
import fault_circuit as circuit


def fault_sweep():
    ohms = np.linspace(0.1, 50, 2000)
    circuit.build()
    circuit.dss.Text.Command("new fault.f phases=1 bus1=bus.1")

    def theirs():
        currents = []
        for r in ohms:
            circuit.dss.Text.Command(f"fault.f.r={r}")
            circuit.solve()
            currents.append(circuit.terminal("fault.f")[1, 0])
        return currents

    def ours():
        return networks.shunt_fault(circuit.equivalents(), "a", impedance=ohms).current[:, 0]

    assert_allclose(ours(), theirs(), rtol=1e-6)
    our_time, their_time = best_times(ours, theirs, repeat=3)
    ratio = our_time / their_time
    work = "2,000 fault resistances, two sources and a load"
    return Row(work, f"{ratio:.1f}× the time of OpenDSS", "none", True)


def kron_stack():
    z = np.random.default_rng(0).normal(size=(20_000, 8, 16)).view(complex) + 9 * np.eye(8)

    def theirs():
        return z[:, :6, :6] - z[:, :6, 6:] @ np.linalg.solve(z[:, 6:, 6:], z[:, 6:, :6])

    def ours():
        return networks.kron_reduce(z, range(6))

    assert_allclose(ours(), theirs(), atol=1e-12)
    our_time, their_time = best_times(ours, theirs)
    ratio = our_time / their_time
    work = "Kron reduction of 20,000 matrices, 8 wires to 6"
    return Row(work, f"{ratio:.1f}× the time of unchecked NumPy", "none", True)


def run():
    yield fault_sweep()
    yield kron_stack()
