"""Sources, transformers, lines and faults in OpenDSS, at 60 Hz, in an engine of their own."""

import itertools
import re

import numpy as np
from opendssdirect import dss as _shared

dss = _shared.NewContext()
command = dss.Text.Command
OMEGA = 120 * np.pi
FAULTS = [("a", True), ("bc", False), ("ca", True)]


def line_matrices(n, seed=0):
    """Return Z and Y per metre of an untransposed line, of about an overhead line's size."""
    r, x, c = (m + m.T for m in np.random.default_rng(seed).uniform(0.4, 0.6, (3, n, n)))
    one = np.eye(n)
    z = 1e-4 * (0.6 * r + one + 1j * (3 * x + 5 * one))
    return z, 1e-12j * OMEGA * (10 * one - c)


def assert_close(actual, expected, scale=0, tolerance=1e-5):
    """Compare relative to the largest expected value, or to `scale` where all may be zero."""
    limit = tolerance * max(np.abs(expected).max(), scale)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=limit, equal_nan=False)


def _pair(z):
    return f"[{z.real} {z.imag}]"


def _triangle(matrix):
    return "[" + "|".join(" ".join(map(str, row[: k + 1])) for k, row in enumerate(matrix)) + "]"


def _at(bus, nodes):
    return ".".join([bus, *map(str, nodes)])


def start():
    command("clear")
    command("set defaultbasefrequency=60")
    command("new circuit.feeder bus1=unused")


def source(bus, volts, power, x_over_r, z0_over_z1=1.0, degrees=0):
    """Add a source by OpenDSS's own short-circuit levels; Z0 has the angle of Z1."""
    single = 3 * power / (2 + z0_over_z1)
    command(
        f"new vsource.{bus} bus1={bus} basekv={volts / 1e3} angle={degrees} mvasc3={power / 1e6}"
        f" mvasc1={single / 1e6} x1r1={x_over_r} x0r0={x_over_r}"
    )


def branch(name, start, end, z):
    command(f"new reactor.{name} phases=1 bus1={start} bus2={end} z={_pair(z)}")


def load(bus, ohms):
    for k, z in enumerate(ohms, 1):
        branch(f"load_{bus}{k}", f"{bus}.{k}", f"{bus}.0", z)


def windings(group):
    high, low, clock = re.fullmatch(r"(YN|Y|D)(yn|y|d)(\d+)", group).groups()
    return high.lower(), low, int(clock)


def bank(name, group, buses, volts, power, z, earthing=(0, 0)):
    """Wire three single-phase units. Each pair of arguments has the high-voltage side first."""
    *kinds, clock = windings(group)
    # A delta's winding from a to b leads phase a by one hour; moving on a phase is four hours.
    natural = (kinds[1] == "d") - (kinds[0] == "d")
    shift, reverse = next(
        (shift, reverse)
        for shift, reverse in itertools.product(range(3), range(2))
        if (natural - 4 * shift + 6 * reverse - clock) % 12 == 0
    )
    stars = [0 if kind == "yn" and not zn else 4 for kind, zn in zip(kinds, earthing, strict=True)]
    kv = [v / 1e3 / (1 if kind == "d" else 3**0.5) for v, kind in zip(volts, kinds, strict=True)]
    for limb in range(3):
        ends = [
            [k % 3 + 1, (k + 1) % 3 + 1 if kind == "d" else star]
            for k, kind, star in zip((limb, limb + shift), kinds, stars, strict=True)
        ]
        ends[1] = ends[1][:: -1 if reverse else 1]
        command(
            f"new transformer.{name}{limb} phases=1 buses=[{' '.join(map(_at, buses, ends))}]"
            f" kvs={kv} kvas={[power / 3e3] * 2} xhl={100 * z.imag} %rs={[50 * z.real] * 2}"
            " ppm_antifloat=0"
        )
    for bus, zn in zip(buses, earthing, strict=True):
        if zn:
            branch(f"earth_{name}{bus}", f"{bus}.4", f"{bus}.0", zn)
    if kinds == ["y", "y"]:  # two free star points are singular; no current can flow in this
        branch(f"star_{name}", f"{buses[0]}.4", f"{buses[0]}.0", 1e3)


def stray(bus, ohms):
    """Hold a bus that may float by an equal leak on each phase, far weaker than `ohms`."""
    for k in 1, 2, 3:
        branch(f"stray_{bus}{k}", f"{bus}.{k}", f"{bus}.0", 1e8 * ohms)


def line(name, start, end, z, y, metres, count=1):
    """Add `count` nominal pis in cascade, and return the first and the last."""
    nodes = range(1, len(z) + 1)
    command(
        f"new linecode.{name} nphases={len(z)} units=km rmatrix={_triangle(1e3 * z.real)}"
        f" xmatrix={_triangle(1e3 * z.imag)} cmatrix={_triangle(1e12 * y.imag / OMEGA)}"
    )
    buses = [start, *(_at(f"{name}_{k}", nodes) for k in range(1, count)), end]
    for k, (near, far) in enumerate(itertools.pairwise(buses)):
        command(
            f"new line.{name}{k} phases={len(z)} bus1={near} bus2={far} linecode={name}"
            f" length={metres / count / 1e3} units=km"
        )
    return f"line.{name}0", f"line.{name}{count - 1}"


def terminals(element):
    """Return the voltages at an element, and the currents into it, as (2, terminal, conductor)."""
    assert dss.Circuit.SetActiveElement(element) >= 0
    both = np.array([dss.CktElement.Voltages(), dss.CktElement.Currents()])
    return both.view(complex).reshape(2, 2, -1)


def solve():
    dss.Solution.Solve()
    assert dss.Solution.Converged()


def bus_fault(bus, phases, grounded, z):
    """Fault a three-phase bus through `z` in each phase. Return its currents and voltages."""
    rows = ["abc".index(phase) for phase in phases]
    for row in rows:
        branch(f"fault{row}", f"{bus}.{row + 1}", f"star.{int(not grounded)}", z)
    solve()
    current = np.zeros(3, complex)
    current[rows] = [terminals(f"reactor.fault{row}")[1, 0, 0] for row in rows]
    dss.Circuit.SetActiveBus(bus)
    return current, np.array(dss.Bus.Voltages()).view(complex)[:3]


def line_fault(start, end, z, y, length, position, rows, grounded, ohms, count=12):
    """Return the six quantities of `LineFault`, in order. A bolted fault is a shared node.

    A fault at an end is put inside the line, by 1e-7 of its length.
    """
    position = np.clip(position, 1e-7 * length, (1 - 1e-7) * length)
    nodes, star = np.arange(1, len(z) + 1), 0 if grounded else 99
    for row, z_f in zip(rows, np.broadcast_to(ohms, len(rows)), strict=True):
        if z_f:
            branch(f"fault{row}", f"f.{row + 1}", f"f.{star}", z_f)
        else:
            nodes[row] = star
    sides = [
        line(name, bus, _at("f", nodes), z, y, metres, int(np.ceil(count * metres / length)))
        for name, bus, metres in (("near", start, position), ("far", end, length - position))
    ]
    solve()
    inner = [terminals(last)[:, 1] for _, last in sides]
    outer = [quantity for first, _ in sides for quantity in terminals(first)[:, 0]]
    return [-inner[0][1] - inner[1][1], inner[0][0], *outer]
