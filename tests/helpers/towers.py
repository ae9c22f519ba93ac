"""Lines that the tests and benchmarks share, and the same lines in OpenDSS."""

import numpy as np
from scipy.constants import foot, inch, mile

from phasedoc.lines import Conductor, OverheadLine, Wire

# The IEEE 13-node feeder's conductors (Kersting, "Radial distribution test feeders").
ACSR_556 = Conductor(0.927 * inch / 2, 0.1859 / mile, 0.0313 * foot)
ACSR_4_0 = Conductor(0.563 * inch / 2, 0.592 / mile, 0.00814 * foot)
ACSR_1_0 = Conductor(0.398 * inch / 2, 1.12 / mile, 0.00446 * foot)


def in_feet(*wires):
    return OverheadLine(Wire(metal, x * foot, h * foot, phase) for metal, x, h, phase in wires)


IEEE_601 = in_feet(
    (ACSR_556, 0, 28, "b"), (ACSR_556, 2.5, 28, "a"), (ACSR_556, 7, 28, "c"), (ACSR_4_0, 4, 24, "n")
)
IEEE_603 = in_feet((ACSR_1_0, 0, 28, "c"), (ACSR_1_0, 7, 28, "b"), (ACSR_1_0, 4, 24, "n"))


def double_circuit(phase=ACSR_556, shield=ACSR_1_0, bundle=(0,), earth_resistivity=100):
    """Two circuits, a little unlike so that no symmetry helps, under two ground wires."""
    arms = {1: [(-6, 36), (-8, 28), (-6.5, 20)], 2: [(6.2, 35), (8.3, 27.5), (6.9, 19)]}
    wires = [
        Wire(phase, x + offset, height, name, circuit)
        for circuit, places in arms.items()
        for name, (x, height) in zip("abc", places, strict=True)
        for offset in bundle
    ]
    wires += [Wire(shield, -4, 43, "ground"), Wire(shield, 4.5, 42.5, "ground")]
    return OverheadLine(wires, earth_resistivity)


def opendss(*commands):
    """Return a fresh OpenDSS engine that has run these commands."""
    import opendssdirect

    dss = opendssdirect.NewContext()
    for command in commands:
        dss.Text.Command(command)
    return dss


def opendss_geometry(line, earth_model, reduce=False):
    """Return OpenDSS's `LineGeometries`, with the wires of `line` as the active geometry."""
    phases = sum(wire.phase != "ground" for wire in line.wires) if reduce else len(line.wires)
    commands = ["new circuit.test", f"set earthmodel={earth_model}"]
    geometry = f"new linegeometry.g nconds={len(line.wires)} nphases={phases}"
    for k, wire in enumerate(line.wires, 1):
        c = wire.conductor
        commands.append(
            f"new wiredata.w{k} radius={c.radius} gmrac={c.gmr} rac={c.resistance}"
            f" rdc={c.resistance} radunits=m gmrunits=m runits=m"
        )
        geometry += f" cond={k} wire=w{k} x={wire.x} h={wire.height} units=m"
    # The earth's model and resistivity reach a geometry only through a line that uses it.
    use = f"new line.l bus1=sourcebus bus2=b geometry=g rho={line.earth_resistivity}"
    dss = opendss(*commands, geometry + " reduce=yes" * reduce, use, "solve")
    dss.LineGeometries.Name("g")
    return dss.LineGeometries


def square(flat, dtype=complex):
    """Read one of OpenDSS's flat matrices."""
    values = np.array(flat).view(dtype)
    return values.reshape(round(len(values) ** 0.5), -1)
