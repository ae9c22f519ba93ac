"""A line of a loaded OpenDSS circuit as one of ours."""

import contextlib
import math
import warnings
from collections.abc import Iterator
from typing import Any

from phasedoc import _doubts
from phasedoc.interop import _opendss_engine, _opendss_nodes
from phasedoc.interop._opendss_engine import Layout, Sheet
from phasedoc.lines import Cable, CableLine, Conductor, Insulation, OverheadLine, Strands, Wire

_TAPE_RESISTIVITY = 2.3718e-8  # Ω m; OpenDSS takes every tape as this copper


def from_opendss(dss: Any, name: str) -> OverheadLine | CableLine:
    r"""Return a `Line` of a loaded OpenDSS circuit, from its `Geometry` or its `Spacing`.

    It only reads the engine: it runs no command, needs no solution, and leaves the circuit and
    the active objects as they were. The result is per metre, with the line's own `rho`.

    **Rows** follow the bus nodes, not the order of the conductors. Nodes 1, 2 and 3 are phases a,
    b and c, by `Bus1` where the ends differ. Conductors on the same nodes at both ends are a
    bundle; a phase that recurs otherwise, or nodes such as 4, 5 and 6, make another circuit. A
    neutral that OpenDSS keeps is `"n"`. One that is reduced, or on node 0 at both ends, has no row.

    **Earth models** match as below, from 40 Hz to 1 kHz, where OpenDSS uses the GMR.

    | The line's `EarthModel` | Overhead `earth` | Cable `earth` | Resistance |
    |---|---|---|---|
    | `Carson` | `"modified-carson"` | `"modified-carson"` | `Rac` |
    | `FullCarson` | `"carson"` | `"carson"` | `Rac` |
    | `Deri`, the default | `"deri"` | `"deri"` | from `Rdc` |

    Under `Deri`, OpenDSS ignores `Rac` and adds a solid wire's skin effect to `Rdc`. So do we, at
    the solution's frequency. Resistance and GMR are then constant, as in any `Conductor` from a
    data sheet. A wire's radius is its `CapRadius`.

    **Cables** have their screens earthed at both ends, and the equivalent permittivity that gives
    OpenDSS's capacitance. A tape's jacket takes `EpsR`. As in OpenDSS, a cable that serves as the
    geometry's neutral has no screen, and a tape of diameter $d$, thickness $t$ and lap $L$ per cent
    has, with $\rho = 2.3718 \times 10^{-8}$ Ω m,

    $$ R = \frac{\rho}{\pi d t} \sqrt{\frac{100 - L}{50}} . $$

    Args:
        dss: An OpenDSSDirect.py engine: the module, its `dss`, or a `NewContext()`.
        name: The line's, in any case, with or without `"Line."`.

    Raises:
        ValueError: If the line has no geometry; a unit, a size or a resistance is missing; or the
            conductors are impossible, as when they overlap, lie both above and below ground, or
            have a bare phase among cables. The message names the line and the object at fault.

    Warns:
        DoubtfulInputWarning: If cables have positive heights, which are taken as depths; or if
            OpenDSS keeps a row for a bare buried neutral, which we earth.

    Examples:
        >>> from opendssdirect import dss
        >>> from phasedoc import interop
        >>> dss.Text.Commands('''
        ... clear
        ... new circuit.example
        ... new wiredata.dog diam=14.2 radunits=mm rac=0.28 runits=km
        ... new linespacing.pole nconds=3 nphases=2 x=[-1 1 0] h=[9 9 8] units=m
        ... new line.spur bus1=near.3.1 bus2=far.3.1 spacing=pole wires=[dog dog dog] rho=30
        ... ''')
        >>> interop.from_opendss(dss, "Line.Spur")
        <OverheadLine (a, c): 3 wires over 30 Ω m>
    """
    index, known = _opendss_engine.find(dss, name)
    with _naming(f"Line.{known}"):
        layout = _opendss_engine.read(dss, index)
        if all(sheet.kind == "WireData" for sheet in layout.sheets):
            return OverheadLine(_wires(layout), layout.earth_resistivity)
        return CableLine(_cables(layout, f"Line.{known}"), layout.earth_resistivity)


@contextlib.contextmanager
def _naming(culprit: object) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{culprit}: {error}") from None


def _wires(layout: Layout) -> list[Wire]:
    wires = []
    roles = _opendss_nodes.roles(layout)
    for sheet, (x, h), role in zip(layout.sheets, layout.places, roles, strict=True):
        with _naming(sheet):
            wires.append(Wire(_core(sheet, layout), x, h, *role))
    return wires


def _cables(layout: Layout, line: str) -> list[Cable]:
    heights = [h for _, h in layout.places]
    if min(heights) < 0 < max(heights):
        raise ValueError(
            "conductors must be all overhead or all buried, got heights from"
            f" {min(heights):g} m to {max(heights):g} m"
        )
    if layout.phases < 1:
        raise ValueError(f"NPhases must count the cables that are phases, got {layout.phases}")
    cables, doubts = [], []
    if min(heights) > 0:
        doubts.append(
            "has cables above ground, which are taken as buried at that depth, since OpenDSS"
            " ignores the sign of h"
        )
    roles = _opendss_nodes.roles(layout)
    for k, (sheet, (x, h), role) in enumerate(
        zip(layout.sheets, layout.places, roles, strict=True)
    ):
        phase, circuit = role
        with _naming(sheet):
            core = _core(sheet, layout)
            if sheet.kind != "WireData":
                around = _around(core, sheet, screened=k < layout.phases)
            elif k < layout.phases or phase not in ("n", "ground"):
                raise ValueError(
                    f"a phase among cables must be a cable, got a bare wire as conductor {k + 1}"
                )
            else:
                if phase == "n":
                    doubts.append(
                        f"keeps a row for the bare {sheet}, which is earthed here since it lies in"
                        " the soil: to compare, set reduce=yes on the geometry"
                    )
                around, phase = [], "ground"
            cables.append(Cable([core, *around], x, abs(h), phase, circuit))
    for doubt in doubts:
        _doubts.warn(f"{line} {doubt}")
    return cables


def _core(sheet: Sheet, layout: Layout) -> Conductor:
    radius = sheet.given("Radius")
    if sheet.values.get("CapRadius", 0) > 0:  # Z depends only on the GMR
        radius = sheet.values["CapRadius"]
    resistance = sheet.given("Rdc" if layout.earth_model == "deri" else "Rac")
    if layout.earth_model == "deri" and resistance:
        # The skin effect depends on Rdc alone, so any metal of that resistance serves.
        rod = Conductor.solid(math.sqrt(1e-8 / (math.pi * resistance)), 1e-8)
        resistance = float(rod.internal_impedance(layout.frequency).real)
    return Conductor(radius, resistance, sheet.given("GMRac"))


def _around(
    core: Conductor, sheet: Sheet, *, screened: bool
) -> list[Conductor | Insulation | Strands]:
    """Return the layers outside a cable's core."""
    outer, thickness = sheet.given("DiaIns") / 2, sheet.given("InsLayer")
    if not 0 < thickness < outer:
        raise ValueError(
            f"InsLayer must be between zero and half of DiaIns, {outer:g} m, got {thickness:g} m"
        )

    def insulation(radius: float, field_ends: float) -> Insulation:
        if radius <= core.radius:
            raise ValueError(
                f"the insulation must end outside the core's radius, {core.radius:g} m,"
                f" got {radius:g} m"
            )
        spread = math.log(field_ends / core.radius) / math.log(outer / (outer - thickness))
        return Insulation(radius, sheet.values["EpsR"] * spread)

    if not screened:
        return [insulation(outer, outer)]
    if sheet.kind == "CNData":
        radius, count = sheet.given("DiaStrand") / 2, int(sheet.values["k"])
        strand = Conductor(radius, sheet.given("RStrand"), sheet.given("GmrStrand"))
        strands = Strands(strand, count, sheet.given("DiaCable") / 2 - radius)
        # The smooth tube that has the strands' capacitance, as in CableLine.shunt_admittance.
        smooth = strands.radius * (strands.radius / (count * radius)) ** (1 / count)
        return [insulation(strands.radius - radius, smooth), strands]
    tape, jacket = _tape(sheet), sheet.values["DiaCable"] / 2
    layers: list[Conductor | Insulation | Strands] = [insulation(tape.radius, tape.radius), tape]
    return [*layers, Insulation(jacket, sheet.values["EpsR"])] if jacket > tape.radius else layers


def _tape(sheet: Sheet) -> Conductor:
    diameter, thickness, lap = map(sheet.given, ("DiaShield", "TapeLayer", "TapeLap"))
    if not 0 < thickness < diameter / 10 or lap >= 100:
        raise ValueError(
            f"TapeLayer must be thin beside DiaShield, {diameter:g} m, and TapeLap below 100,"
            f" got {thickness:g} m and {lap:g}"
        )
    resistance = _TAPE_RESISTIVITY / (math.pi * diameter * thickness) * math.sqrt(2 - lap / 50)
    with warnings.catch_warnings():  # a wide, thin tape looks like a wire in the wrong unit
        warnings.simplefilter("ignore", _doubts.DoubtfulInputWarning)
        return Conductor(diameter / 2, resistance, (diameter - thickness) / 2)
