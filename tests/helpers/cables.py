"""Cables that the tests and benchmarks share."""

import numpy as np
from scipy.constants import foot, inch, mile

from phasedoc.lines import Cable, CableLine, Conductor, Insulation, Strands

COPPER, LEAD, STEEL = 1.724e-8, 2.14e-7, 1.8e-7  # Ω m
SHEATHED = (
    Conductor.solid(0.017, COPPER),
    Insulation(0.036, 2.5, 1e-3),
    Conductor.tube(0.0385, 0.036, LEAD),
    Insulation(0.043, 2.3, 5e-3),
)
ARMOURED = (*SHEATHED, Conductor.tube(0.049, 0.043, STEEL, 300), Insulation(0.054, 3, 0, 1.2))
FLAT = ((-0.3, 1), (0, 1), (0.3, 1))
TREFOIL = ((-0.06, 1.2), (0, 1.2 - 0.06 * 3**0.5), (0.06, 1.2))
UNEVEN = ((-0.35, 1), (0, 1.15), (0.22, 0.9))
EARTH_WIRE = Cable([Conductor.solid(0.006, COPPER)], 0.6, 0.8, "ground")


def circuit(layers=SHEATHED, places=UNEVEN, number=1):
    return [Cable(layers, *place, p, number) for place, p in zip(places, "abc", strict=True)]


def ieee_606():
    """The IEEE 13-node feeder's concentric-neutral cables."""
    core = Conductor(0.567 * inch / 2, 0.41 / mile, 0.0171 * foot)
    strand = Conductor(0.0641 * inch / 2, 14.8722 / mile, 0.00208 * foot)
    neutral = Strands(strand, 13, 1.29 * inch / 2 - strand.radius)
    layers = [core, Insulation(neutral.radius - strand.radius, 2.3), neutral]
    return CableLine(circuit(layers, [(x * inch, 1) for x in (0, 6, 12)]))


def ieee_607(exact_tube=False):
    """Its tape-shielded cable, with an earthed neutral beside it."""
    r, q, resistance = 0.44 * inch, 0.435 * inch, 4.2786 / mile
    tape = Conductor(r, resistance, (r + q) / 2)
    if exact_tube:
        tape = Conductor.tube(r, q, resistance * np.pi * (r**2 - q**2))
    core = Conductor(0.368 * inch / 2, 0.97 / mile, 0.0111 * foot)
    neutral = Conductor(0.368 * inch / 2, 0.607 / mile, 0.01113 * foot)
    cable = Cable([core, Insulation(q, 2.3), tape], 0, 1, "a")
    return CableLine([cable, Cable([neutral], inch, 1, "ground")])


def atp_dc28():
    """CASE21G0 of ATP's benchmark DC-28."""
    layers = [
        Conductor.solid(0.0233, COPPER),
        Insulation(0.0498, 2.7, permeability=1.4),
        Conductor.tube(0.051, 0.0498, COPPER),
        Insulation(0.056, 2.5),
    ]
    return CableLine(circuit(layers, [(0, 2.5), (0, 2.73), (0, 2.96)]), bonding=None)
