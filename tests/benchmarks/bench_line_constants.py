"""A frequency sweep of exact Z: its speed beside OpenDSS, and how time and memory grow."""

import runpy
from functools import partial
from pathlib import Path

import numpy as np
from timing import Row, best_times, peak_memory

from phasedoc.lines import Conductor, OverheadLine, Wire

towers = runpy.run_path(str(Path(__file__).parents[1] / "helpers/towers.py"))
ALUMINIUM, STEEL = Conductor.tube(0.015, 0.005, 3e-8), Conductor.solid(0.005, 2e-7)
METRE = 4  # OpenDSS's code for the unit


def band(count):
    return np.geomspace(0.01, 1e7, count)


def against_opendss(line, conductors):
    geometry = towers["opendss_geometry"](line, "fullcarson", reduce=True)
    f = band(2000)
    ours, theirs = best_times(
        lambda: OverheadLine(line.wires).series_impedance(f),  # building the line counts too
        lambda: [geometry.Zmatrix(each, 1, METRE) for each in f.tolist()],
        repeat=15,
    )
    return Row(
        f"Exact Z of 8 wires {conductors}, 2,000 frequencies",
        f"{theirs / ours:.0f} times as fast as OpenDSS's FullCarson"
        f" ({ours / f.size * 1e6:.1f} against {theirs / f.size * 1e6:.0f} µs a frequency)",
        "5 times",
        theirs / ours >= 5,
    )


def run():
    yield against_opendss(towers["double_circuit"](), "from data sheets")
    # OpenDSS does no more work for this line: FullCarson keeps a wire's resistance fixed.
    line = towers["double_circuit"](ALUMINIUM, STEEL)
    yield against_opendss(line, "with skin effect")

    sweeps = [partial(line.series_impedance, band(count)) for count in (20_000, 200_000)]
    short, long = best_times(*sweeps, repeat=5)
    yield Row(
        "The same, from 20,000 to 200,000 frequencies",
        f"{long / short:.1f} times the time",
        "at most 15 times",
        long / short <= 15,
    )

    forty = OverheadLine(
        Wire(ALUMINIUM, 3.1 * k, 20 + k**2 % 17, "abcd"[k % 4], k // 4) for k in range(40)
    )
    bundled = towers["double_circuit"](ALUMINIUM, STEEL, bundle=0.3 * np.arange(6))
    bundled = OverheadLine([*bundled.wires, *(Wire(STEEL, x, 12, "ground") for x in (-2, 2))])
    for work, each, count in [
        ("8 wires", line, 20_000),
        ("8 wires", line, 200_000),
        ("40 wires", forty, 2_000),
        ("40 wires in 6 bundles", bundled, 20_000),
    ]:
        z, peak = peak_memory(partial(each.series_impedance, band(count)))
        yield Row(
            f"Peak memory for Z of {work}, {count:,} frequencies",
            f"{peak / z.nbytes:.1f} times the result",
            "at most 3 times",
            peak / z.nbytes <= 3,
        )
