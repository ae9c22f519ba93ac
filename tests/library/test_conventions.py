"""The claims of docs/reference/conventions.md, on random values, against each real package."""

import ClarkePark
import numpy as np
import opendssdirect
import pandapower as pp
import pytest
from electricpy import constants, conversions
from motulator.common.utils import abc2complex, complex2abc
from motulator.drive.model import SynchronousMachine
from motulator.drive.utils import SynchronousMachinePars
from numpy.testing import assert_allclose
from pandapower.auxiliary import phase_to_sequence, sequence_to_phase

from phasedoc import transforms

SEQUENCE = transforms.fortescue()
Z0, Z1 = 0.5 + 1.3j, 0.2 + 0.4j
Z_LINE = SEQUENCE.inverse().impedance(np.diag([Z0, Z1, Z1]))


@pytest.fixture(params=range(3))
def rng(request):
    return np.random.default_rng(request.param)


@pytest.fixture
def samples(rng):
    return rng.normal(size=(50, 3))


@pytest.fixture
def phasors(rng):
    return rng.normal(size=(50, 3)) + 1j * rng.normal(size=(50, 3))


def close(actual, expected):
    assert_allclose(actual, expected, rtol=1e-12, atol=1e-12)


def test_pandapower_components(phasors):
    close(SEQUENCE.voltage(phasors), phase_to_sequence(phasors.T).T)
    close(SEQUENCE.inverse().voltage(phasors), sequence_to_phase(phasors.T).T)


def test_pandapower_load_flow(rng):
    p, q = rng.uniform(0.1, 1, (2, 3))
    net = pp.create_empty_network()
    source, end = pp.create_buses(net, 2, vn_kv=11)
    pp.create_ext_grid(net, source, s_sc_max_mva=200, rx_max=0.1, x0x_max=1, r0x0_max=0.1)
    zero = {"r0_ohm_per_km": Z0.real, "x0_ohm_per_km": Z0.imag, "c0_nf_per_km": 0}
    pp.create_line_from_parameters(net, source, end, 1, Z1.real, Z1.imag, 0, 1, **zero)
    pp.create_asymmetric_load(net, end, *p, *q)
    pp.runpp_3ph(net, numba=False)

    result = net.res_bus_3ph
    size = result[[f"vm_{phase}_pu" for phase in "abc"]].to_numpy() * 11e3 / np.sqrt(3)
    v = size * np.exp(1j * np.radians(result[[f"va_{phase}_degree" for phase in "abc"]].to_numpy()))
    v_012 = SEQUENCE.voltage(v)
    assert_allclose(100 * abs(v_012[:, 2] / v_012[:, 1]), result.unbalance_percent, rtol=1e-9)
    i = np.linalg.solve(Z_LINE, v[source] - v[end])
    # Its iteration stops at a mismatch of 3e-8 per unit.
    assert_allclose(v[end] * i.conj(), 1e6 * (p + 1j * q), rtol=1e-6)


def test_opendss(rng):
    dss = opendssdirect.NewContext()
    dss.Text.Command("new circuit.demo basekv=11 bus1=source")
    dss.Text.Command(
        "new line.feeder bus1=source bus2=end c1=0 c0=0"
        f" r1={Z1.real} x1={Z1.imag} r0={Z0.real} x0={Z0.imag}"
    )
    for k, (kw, kvar) in enumerate(rng.uniform(100, 1000, (3, 2)), 1):
        dss.Text.Command(f"new load.l{k} bus1=end.{k} phases=1 kv=6.35 kw={kw} kvar={kvar}")
    dss.Text.Command("solve")
    dss.Lines.Name("feeder")
    line = dss.CktElement

    def by_terminal(flat):
        return np.array(flat).view(complex).reshape(2, 3)

    v, i = by_terminal(line.Voltages()), by_terminal(line.Currents())
    v_012, i_012 = SEQUENCE.voltage(v), SEQUENCE.current(i)
    assert_allclose(v_012, by_terminal(line.CplxSeqVoltages()), rtol=1e-9)
    assert_allclose(i_012, by_terminal(line.CplxSeqCurrents()), rtol=1e-9)
    assert_allclose(abs(v_012).ravel(), line.SeqVoltages(), rtol=1e-9)
    assert_allclose(3e-3 * v_012 * i_012.conj(), by_terminal(line.SeqPowers()), rtol=1e-9)
    assert_allclose(Z_LINE @ i[0], v[0] - v[1], rtol=1e-6)


def test_electricpy_symmetrical_components(phasors):
    close(SEQUENCE.voltage(phasors), conversions.abc_to_seq(phasors.T).T)
    close(SEQUENCE.inverse().voltage(phasors), conversions.seq_to_abc(phasors.T).T)
    close(SEQUENCE.reorder("201").voltage(phasors), conversions.abc_to_seq(phasors.T, "B").T)


def test_electricpy_impedances(phasors):
    z = phasors[:3]
    close(SEQUENCE.impedance(z), conversions.sequencez(z, rounds=14))
    close(SEQUENCE.impedance(z).round(3), conversions.sequencez(z))
    close(SEQUENCE.reorder("021").impedance(z), conversions.sequencez(z, resolve=True, rounds=14))


def test_electricpy_clarke(samples):
    frame = transforms.concordia().reorder("αβ0")
    close(frame.voltage(samples), samples @ constants.Cabc.T)
    close(frame.voltage_basis, constants.Cxyz)


def test_clarkepark_clarke(samples):
    frame = transforms.clarke().reorder("αβ0")
    close(frame.voltage(samples).T, ClarkePark.abc_to_alphaBeta0(*samples.T))
    close(frame.inverse().voltage(samples).T, ClarkePark.alphaBeta0_to_abc(*samples.T))


def test_clarkepark_park(samples, rng):
    wt, delta = rng.uniform(-10, 10, len(samples)), rng.normal()
    frame = transforms.park(wt + delta, alignment="q").reorder("dq0")
    close(frame.voltage(samples).T, ClarkePark.abc_to_dq0(*samples.T, wt, delta))
    close(frame.inverse().voltage(samples).T, ClarkePark.dq0_to_abc(*samples.T, wt, delta))


def test_motulator_space_vectors(samples):
    vector = abc2complex(samples.T)
    without_zero = transforms.clarke().current(samples) * [0, 1, 1]
    close(without_zero @ [0, 1, 1j], vector)
    close(2 * SEQUENCE.current(samples)[:, 1], vector)
    close(transforms.clarke().inverse().current(without_zero), complex2abc(vector).T)


def test_motulator_rotor_coordinates(rng):
    i_d, i_q, theta = 3 * rng.normal(size=3)
    machine = SynchronousMachine(SynchronousMachinePars(n_p=2, R_s=1, L_d=2, L_q=1, psi_f=0))
    machine.state.psi_s = 2 * i_d + 1j * i_q
    machine.state.exp_j_theta_m = np.exp(1j * theta)
    close(transforms.park(theta).current(machine.meas_currents()), [0, i_d, i_q])
