"""OpenDSS solves the whole circuit; we solve its equivalents. It cannot take a zero impedance."""

import fault_circuit as circuit
import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedoc.networks import open_conductors, prefault, shunt_fault

FAULTS = [([k], True) for k in range(3)]
FAULTS += [(rows, g) for rows in ([0, 1], [1, 2], [0, 2], [0, 1, 2]) for g in (True, False)]


def assert_close(ours, theirs):
    assert_allclose(ours, theirs, rtol=0, atol=1e-6 * np.abs(theirs).max())


def assert_same_bus(solution):
    circuit.solve()
    (voltage, west), (_, east) = circuit.terminal("line.west"), circuit.terminal("line.east")
    load = [circuit.terminal(f"reactor.load{k}")[1, 0] for k in (1, 2, 3)]
    assert_close(solution.voltage, voltage)
    for ours, into_element in zip(solution.contributions, (west, east, load), strict=True):
        assert_close(-ours, into_element)


def test_before_the_fault():
    circuit.build()
    assert_same_bus(prefault(circuit.equivalents()))


@pytest.mark.parametrize(("rows", "grounded"), FAULTS)
@pytest.mark.parametrize(("z_f", "z_g"), [(1e-3, 1e-3), (2 + 0.5j, 7.0)])
def test_shunt_faults(rows, grounded, z_f, z_g):
    circuit.build()
    circuit.add_fault(rows, grounded, z_f, z_g)
    fault = shunt_fault(circuit.equivalents(), rows, grounded, z_f, z_g * grounded)
    assert_same_bus(fault)
    assert_close(fault.current[rows], [circuit.terminal(f"reactor.fault{k}")[1, 0] for k in rows])


@pytest.mark.parametrize(("phases", "nodes"), [("a", "4.2.3"), ("bc", "1.5.6")])
def test_open_conductors(phases, nodes):
    circuit.build(west_nodes=nodes)
    circuit.solve()
    west, *others = circuit.equivalents()
    broken = open_conductors(west, others, phases)
    voltage, into_line = circuit.terminal("line.west")
    assert_close(broken.sending_voltage, voltage)
    assert_close(-broken.current, into_line)
    assert_close(broken.receiving_voltage, circuit.terminal("line.east")[0])
