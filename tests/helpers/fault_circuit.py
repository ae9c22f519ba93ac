"""One loaded, untransposed circuit with two sources, built in OpenDSS and from equivalents.

west source -- line -- bus with an unbalanced load -- line -- east source
"""

import numpy as np
from fault_oracle import BALANCED
from opendssdirect import dss

from phasedoc.networks import Equivalent

Z_MILE = np.array(  # Alford 1956, eq. 49
    [
        [0.523 + 1.5j, 0.092 + 0.804j, 0.092 + 0.854j],
        [0.092 + 0.804j, 0.523 + 1.5j, 0.092 + 0.734j],
        [0.092 + 0.854j, 0.092 + 0.734j, 0.523 + 1.5j],
    ]
)
SOURCES = {  # name: Z0, Z1, Z2 in ohms; line kilovolts; degrees; miles to the bus
    "west": ((0.4 + 2j, 0.1 + 1.2j, 0.2 + 1.5j), 12.9, 0, 3),
    "east": ((1 + 6j, 0.3 + 2.5j, 0.3 + 2.5j), 12.3, -8, 5),
}
Z_LOAD = np.array([40 + 15j, 55 + 10j, 35 + 20j])


def equivalents():
    networks = []
    for z012, kilovolts, degrees, miles in SOURCES.values():
        emf = kilovolts * 1e3 / np.sqrt(3) * np.exp(1j * np.radians(degrees)) * BALANCED
        z = Equivalent.from_sequence(*z012).impedance + miles * Z_MILE
        networks.append(Equivalent(z, emf=emf))
    return [*networks, Equivalent(np.diag(Z_LOAD))]


def _pair(z):
    return f"[{z.real} {z.imag}]"


def _triangle(matrix):
    return "[" + "|".join(" ".join(map(str, row[: k + 1])) for k, row in enumerate(matrix)) + "]"


def build(west_nodes="1.2.3"):
    """Build the circuit. A line that lands on a spare node of the bus is open in that phase."""
    dss.Text.Command("clear")
    for name, ((z0, z1, z2), kilovolts, degrees, miles) in SOURCES.items():
        element = "circuit.two" if name == "west" else "vsource.east"
        nodes = west_nodes if name == "west" else "1.2.3"
        dss.Text.Command(
            f"new {element} bus1={name} basekv={kilovolts} angle={degrees}"
            f" z1={_pair(z1)} z0={_pair(z0)} z2={_pair(z2)}"
        )
        dss.Text.Command(
            f"new line.{name} bus1=bus.{nodes} bus2={name} length={miles} cmatrix=[0|0 0|0 0 0]"
            f" rmatrix={_triangle(Z_MILE.real)} xmatrix={_triangle(Z_MILE.imag)}"
        )
    for k, z in enumerate(Z_LOAD, 1):
        dss.Text.Command(f"new reactor.load{k} phases=1 bus1=bus.{k} z={_pair(z)}")


def add_fault(rows, grounded, z_f, z_g):
    for row in rows:
        dss.Text.Command(
            f"new reactor.fault{row} phases=1 bus1=bus.{row + 1} bus2=star.1 z={_pair(z_f)}"
        )
    if grounded:
        dss.Text.Command(f"new reactor.ground phases=1 bus1=star.1 z={_pair(z_g)}")


def solve():
    dss.Solution.Solve()


def terminal(element):
    """Return the voltages at an element's first terminal, and the currents into it."""
    dss.Circuit.SetActiveElement(element)
    n = dss.CktElement.NumPhases()
    both = np.array([dss.CktElement.Voltages(), dss.CktElement.Currents()])
    return both.view(complex)[:, :n]
