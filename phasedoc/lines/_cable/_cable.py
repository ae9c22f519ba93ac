"""One cable in its place, and the concentric loops of current inside it."""

import math
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.constants import epsilon_0, mu_0

from phasedoc import _checks, _doubts
from phasedoc._checks import Array
from phasedoc.lines._cable import _layers
from phasedoc.lines._cable._layers import TOUCHING, Faces, Insulation, Metal, Strands
from phasedoc.lines._core import _geometry, _rows
from phasedoc.lines._core._conductor import Conductor

_GAP = 0.03  # a gap is doubtful if filling it changes the capacitance by this part


@dataclass(frozen=True, init=False)
class Cable:
    """A single-core cable at its place under the ground.

    The core is any `Conductor`. A sheath or armour is a `Conductor.tube` or `Strands`. A tape is a
    thin tube, or from a data sheet a `Conductor` with its mean radius for its `gmr`; it then has no
    thickness. The last layer may be bare metal if it is earthed.

    Attributes:
        layers: From the core outward, metal and `Insulation` in turn; kept as a tuple.
        x: Horizontal position, m, from any origin.
        depth: Of its axis below the surface, m: a positive number.
        phase: As for a `Wire`. A bare earth wire is `Cable([conductor], x, depth, "ground")`.
        circuit: A whole number. Cables with the same phase and circuit are in parallel.

    Raises:
        ValueError: If two layers overlap or are not in turn, or the cable is not wholly buried.

    Warns:
        DoubtfulInputWarning: If insulation stops well short of the next metal. It is taken to
            fill the gap.

    Examples:
        >>> from phasedoc.lines import Cable, Conductor, Insulation
        >>> core, sheath = Conductor.solid(0.012, 1.7e-8), Conductor.tube(0.032, 0.03, 2.1e-7)
        >>> print(Cable([core, Insulation(0.03, 2.5), sheath, Insulation(0.036, 2.3)], 0, 1, "A"))
        cable 'a' of circuit 1 at x = 0 m, depth = 1 m
    """

    layers: tuple[Conductor | Insulation | Strands, ...]
    x: float
    depth: float
    phase: str
    circuit: int = 1

    def __init__(
        self,
        layers: Iterable[Conductor | Insulation | Strands],
        x: float,
        depth: float,
        phase: str | float,
        circuit: float = 1,
    ) -> None:
        try:
            vars(self).update(
                layers=_in_turn(layers),
                x=_geometry.metres("x", x),
                depth=_geometry.metres("depth", depth),
                phase=_rows.phase_name(phase),
                circuit=_rows.circuit_number(circuit),
            )
            self._check()
        except ValueError as error:
            name = _rows.describe("cable", phase, circuit, x=x, depth=depth)
            raise ValueError(f"{name}: {error}") from None

    def __str__(self) -> str:
        return _rows.describe("cable", self.phase, self.circuit, x=self.x, depth=self.depth)

    @cached_property
    def _metals(self) -> list[Metal]:
        return [layer for layer in self.layers if not isinstance(layer, Insulation)]

    @cached_property
    def _insulations(self) -> list[Insulation]:
        return [layer for layer in self.layers if isinstance(layer, Insulation)]

    @cached_property
    def _faces(self) -> list[Faces]:
        """Those of each metal, and last the earth's."""
        faces = [_layers.faces(metal, core=k == 0) for k, metal in enumerate(self._metals)]
        last = self.layers[-1]
        radius = last.radius if isinstance(last, Insulation) else faces[-1].solid[1]
        return [*faces, Faces(*[(radius, math.inf)] * 3)]

    @property
    def _radius(self) -> float:
        return self._faces[-1].solid[0]

    def _loop_impedances(self, f: Array) -> Array:
        """Return Z, `(k, m, m)`, of the loops out along each metal and back along the next.

        The last loop returns by the earth, whose own share is left out.
        """
        m, faces, core = len(self._metals), self._faces, self._metals[0]
        assert isinstance(core, Conductor)
        z = np.zeros((len(f), m, m), complex)
        z[:, 0, 0] = core._impedance(f)
        for k, layer in enumerate(self._metals[1:], 1):
            inner, transfer, z[:, k, k] = _layers.impedances(layer, f)
            z[:, k - 1, k - 1] += inner
            z[:, k - 1, k] = z[:, k, k - 1] = -transfer
        for k in range(m):
            mu = self._insulations[k].permeability if k < len(self._insulations) else 1
            space = math.log(faces[k + 1].magnetic[0] / faces[k].magnetic[1])
            z[:, k, k] += 1j * mu_0 * mu * space * f
        return z

    def _capacitance(self, k: int) -> float:
        """Return that of the insulation around metal `k`, in F/m."""
        space = math.log(self._faces[k + 1].electric[0] / self._faces[k].electric[1])
        return 2 * math.pi * epsilon_0 * self._insulations[k].permittivity / space

    def _check(self) -> None:
        for k, insulation in enumerate(self._insulations):
            inside, outside = self._faces[k].solid[1], self._faces[k + 1].solid[0]
            if insulation.radius * TOUCHING <= inside:
                raise ValueError(
                    f"layers[{2 * k}] and layers[{2 * k + 1}] overlap: the insulation's radius must"
                    f" exceed the metal's outer radius, {inside:g} m, got {insulation.radius:g} m"
                )
            if outside < insulation.radius * TOUCHING:
                raise ValueError(
                    f"layers[{2 * k + 1}] and layers[{2 * k + 2}] overlap: the metal's inner radius"
                    f" must be at least the insulation's, {insulation.radius:g} m,"
                    f" got {outside:g} m"
                )
            if (gmr := self._faces[k + 1].magnetic[0]) <= inside:
                raise ValueError(
                    f"layers[{2 * k}] and layers[{2 * k + 2}] overlap: the screen's gmr, its mean"
                    f" radius, must exceed {inside:g} m, got {gmr:g} m"
                )
            if math.log(outside / insulation.radius) > _GAP * math.log(outside / inside):
                _doubts.warn(
                    f"layers[{2 * k + 1}] ends at {insulation.radius:g} m, and is taken to fill the"
                    f" gap to the next metal at {outside:g} m: if that is a semiconducting screen,"
                    " raise the permittivity as Insulation describes; if it is the metal's own"
                    " wall, give that as a Conductor.tube"
                )
        if not self._insulations and self.phase != _rows.GROUND:
            raise ValueError(
                f"layers must include an Insulation unless phase is {_rows.GROUND!r}, got none"
            )
        if self.depth <= self._radius:
            raise ValueError(
                f"depth must exceed the outer radius, {self._radius:g} m, so that the cable is not"
                f" above ground, got {self.depth:g} m"
            )


def _in_turn(layers: Iterable[Metal | Insulation]) -> tuple[Metal | Insulation, ...]:
    items = tuple(layers) if _checks.ordered(layers) else ()
    if not items:
        raise ValueError(f"layers must be a list from the core outward, got {reprlib.repr(layers)}")
    for k, layer in enumerate(items):
        kinds = (Insulation,) if k % 2 else (Conductor, Strands) if k else (Conductor,)
        if not isinstance(layer, kinds):
            raise ValueError(
                f"layers[{k}] must be {' or '.join(kind.__name__ for kind in kinds)}, since metal"
                f" and insulation alternate from a core, got {reprlib.repr(layer)}"
            )
    return items
