"""What a loaded OpenDSS engine says of one line, in SI units. Nothing is computed or edited."""

import contextlib
import difflib
import json
import reprlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from scipy.constants import foot, inch, mile

_METRES = {1: mile, 2: 1000 * foot, 3: 1e3, 4: 1.0, 5: foot, 6: inch, 7: 1e-2, 8: 1e-3}
_LIBRARIES = ("LineGeometries", "LineSpacings", "WireData", "CNData", "TSData")
_ROOMS = (
    *_LIBRARIES,
    *["Lines", "Basic", "Circuit", "Solution", "ActiveClass", "Element", "Properties"],
)
_EVERY_PROPERTY = 1  # for ToJSON, which otherwise omits defaults

# Each property that is read, with the getter of its unit.
_CORE = {"Radius": "RadiusUnits", "GMRac": "GMRUnits"}
_CORE |= {"Rdc": "ResistanceUnits", "Rac": "ResistanceUnits"}
_CABLE = {**_CORE, "EpsR": "", **dict.fromkeys(["InsLayer", "DiaIns", "DiaCable"], "RadiusUnits")}
_STRANDS = {"DiaStrand": "RadiusUnits", "GmrStrand": "GMRUnits", "RStrand": "ResistanceUnits"}
_PROPERTIES = {
    "WireData": {**_CORE, "CapRadius": "RadiusUnits"},
    "CNData": {**_CABLE, **_STRANDS, "k": ""},
    "TSData": {**_CABLE, "DiaShield": "RadiusUnits", "TapeLayer": "RadiusUnits", "TapeLap": ""},
}
_IN_SCRIPTS = {"RadiusUnits": "RadUnits", "GMRUnits": "GMRUnits", "ResistanceUnits": "RUnits"}


class Sheet(NamedTuple):
    """A `WireData`, `CNData` or `TSData`. A value that its script left out is negative."""

    kind: str
    name: str
    values: dict[str, float]

    def __str__(self) -> str:
        return f"{self.kind}.{self.name}"

    def given(self, key: str) -> float:
        """Return a value that has to be there."""
        if self.values[key] < 0:
            raise ValueError(f"{'Rac or Rdc' if key in ('Rac', 'Rdc') else key} must be given")
        return self.values[key]


class Layout(NamedTuple):
    """The conductors of a `Line`, in OpenDSS's order."""

    sheets: list[Sheet]
    places: list[tuple[float, float]]  # x and h
    phases: int  # how many come before the geometry's neutrals
    connected: int  # how many reach the buses; the rest are reduced out
    buses: tuple[str, str]
    earth_resistivity: float
    earth_model: str
    frequency: float


def find(dss: Any, name: str) -> tuple[int, str]:
    """Return a line's index in the engine, and its name there."""
    if not all(hasattr(dss, room) for room in _ROOMS):
        raise ValueError(
            "dss must be an OpenDSSDirect.py engine that has loaded your circuit, as from"
            f" `from opendssdirect import dss`, got {reprlib.repr(dss)}"
        )
    if not isinstance(name, str):
        raise ValueError(f"name must be a string, got {reprlib.repr(name)}")
    if not dss.Basic.NumCircuits():
        raise ValueError("dss must have a circuit loaded, got an engine with none")
    names = [known.lower() for known in dss.Lines.AllNames()] if dss.Lines.Count() else []
    short = name.lower().removeprefix("line.")
    for spelling in short, name.lower():
        if spelling in names:
            return names.index(spelling) + 1, spelling
    near = difflib.get_close_matches(short, names, cutoff=0)
    raise ValueError(
        f"name must be that of a Line in the circuit, got {name!r};"
        + (f" the nearest are {near}" if near else " it has none")
    )


def read(dss: Any, index: int) -> Layout:
    """Return the layout of the line at `index`."""
    with _undisturbed(dss):
        line = dss.Lines
        line.Idx(index)
        connected, buses, rho = line.Phases(), (line.Bus1(), line.Bus2()), line.Rho()
        model = dss.Properties.Value("EarthModel").lower()
        if name := line.Geometry():
            owner, shape = f"LineGeometry.{name}", dss.LineGeometries
            shape.Name(name)
            _filled(owner, shape.Conductors())  # or the next call crashes the engine
            described = json.loads(dss.Element.ToJSON(_EVERY_PROPERTY))
            names = described["Conductors"]  # as Class.name, since classes may share a name
            units = shape.Units() if all(described["Units"]) else [0] * len(names)
        elif name := line.Spacing():
            owner, shape = f"LineSpacing.{name}", dss.LineSpacings
            names = _filled(owner, _own_conductors(dss.Element))
            shape.Name(name)
            units = [shape.Units()] * shape.Nconds()
        else:
            code = line.LineCode()
            raise ValueError(
                "a Geometry, or a Spacing with its conductors, must define the line, got only"
                f" {f'LineCode.{code}' if code else 'impedances'}"
            )
        scales = [_metres(f"Units of {owner}", unit) for unit in units]
        places = zip(shape.Xcoords(), shape.Ycoords(), scales, strict=True)
        sheets = {name: _sheet(dss, name) for name in dict.fromkeys(names)}
        return Layout(
            sheets=[sheets[name] for name in names],
            places=[(float(x) * scale, float(h) * scale) for x, h, scale in places],
            phases=shape.Phases(),
            connected=connected,
            buses=buses,
            earth_resistivity=rho,
            earth_model=model,
            frequency=dss.Solution.Frequency(),
        )


def _own_conductors(line: Any) -> list[str]:
    """Return the conductors that the active line puts on its spacing, as Class.name.

    `ToJSON` and `Properties.Value` crash the interpreter if a position is empty. This getter of the
    engine's C API does not, but OpenDSSDirect.py has no wrapper for it.
    """
    index = [name.lower() for name in line.AllPropertyNames()].index("wires") + 1
    api = line._api_util
    pointer = api.lib.DSSElement_Get_Pointer()
    return list(api.get_string_array(api.lib.Obj_GetStringArray, pointer, index))


def _filled(owner: str, names: list[str]) -> list[str]:
    if not names or not all(names):
        raise ValueError(f"each position of {owner} must have a wire or a cable, got {names}")
    return names


def _sheet(dss: Any, full_name: str) -> Sheet:
    kind, name = full_name.split(".", 1)
    library = getattr(dss, kind)
    library.Name(name)
    values = {}
    for key, unit in _PROPERTIES[kind].items():
        values[key] = value = float(getattr(library, key)())
        if unit and value >= 0:
            scale = _metres(f"{_IN_SCRIPTS[unit]} of {full_name}", getattr(library, unit)())
            values[key] = value / scale if unit == "ResistanceUnits" else value * scale
    return Sheet(kind, name, values)


def _metres(name: str, code: int) -> float:
    if code not in _METRES:
        raise ValueError(
            f"{name} must be mi, kft, km, m, ft, in, cm or mm, got none; OpenDSS drops a unit"
            " that it does not know, such as 'inches'"
        )
    return _METRES[code]


@contextlib.contextmanager
def _undisturbed(dss: Any) -> Iterator[None]:
    """Put back what was active, since the engine answers only for its active objects."""
    kind, element = dss.ActiveClass.ActiveClassName(), dss.CktElement.Name()
    active, line = dss.Element.Name(), dss.Lines.Idx()
    indices = {room: getattr(dss, room).Idx() for room in _LIBRARIES}
    try:
        chosen = dss.Properties.Name()
    except dss.DSSException:  # the active object has no property at the active index
        chosen = ""
    try:
        yield
    finally:
        # Each step disturbs only what a later one puts back.
        if line:
            dss.Lines.Idx(line)
        dss.Circuit.SetActiveElement(element)
        if active and active != element:
            its_kind, its_name = active.split(".", 1)
            dss.Basic.SetActiveClass(its_kind)
            dss.ActiveClass.Name(its_name)
        for room, index in indices.items():
            if index:
                getattr(dss, room).Idx(index)
        dss.Basic.SetActiveClass(kind)
        if chosen:
            dss.Properties.Value(chosen)
