"""A conductor in its place on the tower."""

from dataclasses import dataclass

from phasedoc import _checks
from phasedoc.lines._overhead import _rows
from phasedoc.lines._overhead._conductor import Conductor


@dataclass(frozen=True, init=False)
class Wire:
    """A conductor at its place in the cross-section of a line (Vágó's Fig. 1).

    Wires with the same phase and circuit form a bundle.

    Attributes:
        conductor: What the wire is made of.
        x: Horizontal position, m, from any origin.
        height: Of its axis above the ground, m. For a sagging span, give the mean height: that
            at the tower less two thirds of the sag.
        phase: A letter or a number, or a name such as `"L1"`; `"n"` for a neutral, which keeps its
            row; or `"ground"` for a wire at earth potential, which is eliminated. Read in either
            case, and kept as a string in lower case.
        circuit: A whole number, such as `2` or `2.0`. It means nothing for a ground wire.

    Examples:
        >>> from scipy.constants import foot
        >>> from phasedoc.lines import Conductor, Wire
        >>> wire = Wire(Conductor(0.01, 1e-4), 2.5 * foot, 28 * foot, "A")
        >>> print(wire)
        wire 'a' of circuit 1 at x = 0.762 m, height = 8.5344 m
    """

    conductor: Conductor
    x: float
    height: float
    phase: str
    circuit: int = 1

    def __init__(
        self, conductor: Conductor, x: float, height: float, phase: str | float, circuit: float = 1
    ) -> None:
        try:
            if not isinstance(conductor, Conductor):
                raise ValueError(f"conductor must be a Conductor, got {conductor!r}")
            vars(self).update(
                conductor=conductor,
                phase=_rows.phase_name(phase),
                x=_metres("x", x),
                height=_metres("height", height),
                circuit=_rows.circuit_number(circuit),
            )
            if self.height <= conductor.radius:
                raise ValueError(
                    f"height must exceed the radius, {conductor.radius:g} m, so that the wire is"
                    f" above ground, got {self.height:g} m"
                )
        except ValueError as error:
            raise ValueError(f"{_describe(phase, circuit, x, height)}: {error}") from None

    def __str__(self) -> str:
        return _describe(self.phase, self.circuit, self.x, self.height)


def _metres(name: str, value: float) -> float:
    if isinstance(value, float | int) and type(value) is not bool and abs(value) < 1e300:
        return float(value)
    return _checks.scalar(name, _checks.real(name, value))


def _describe(phase: object, circuit: object, x: object, height: object) -> str:
    name = "ground wire" if phase == _rows.GROUND else f"wire {phase!r} of circuit {circuit}"
    x, height = (f"{value:g}" if isinstance(value, float) else value for value in (x, height))
    return f"{name} at x = {x} m, height = {height} m"
