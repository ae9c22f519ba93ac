"""From the phase and circuit of each conductor to the rows of a line's matrices, and their labels.

Nothing here knows where a conductor is, or what it is made of.
"""

import functools
import re
from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from phasedoc import _checks, _doubts, _labels
from phasedoc._labels import Labels

GROUND = "ground"
NEUTRAL = "n"

Row = tuple[int, str]  # circuit and phase

_USUAL = {*"abc", NEUTRAL, GROUND}  # names that need no closer look
_NAME = re.compile(r"[a-z0-9]+")
_SORTABLE = re.compile(r"[a-z]|l?[1-9]\d*")
_NOT_A_NAME = re.compile(r"(gnd|grd|earth|shield|static|neut|neutral|pen)\d*|(n|ground)\d+|nan")
_EARTH_WIRE = re.compile(r"(pe|[egs]w|opgw|oh[egs]w|sh)\d*|[egs]\d+")
_ROLES = f"{GROUND!r} for a wire at earth potential, or {NEUTRAL!r} for a neutral"


class Placed(Protocol):
    """A wire or a cable."""

    @property
    def phase(self) -> str: ...

    @property
    def circuit(self) -> int: ...


def row(member: Placed) -> Row:
    """Return the row that a wire or a cable belongs to."""
    return member.circuit, member.phase


def describe(kind: str, phase: object, circuit: object, **place: object) -> str:
    """Name a wire or a cable for an error, from arguments that may be anything."""
    name = f"ground {kind}" if phase == GROUND else f"{kind} {phase!r} of circuit {circuit}"
    shown = (f"{key} = {f'{x:g}' if isinstance(x, float) else x} m" for key, x in place.items())
    return f"{name} at {', '.join(shown)}"


def phase_name(value: object, argument: str = "phase") -> str:
    """Return a phase's name in lower case; a whole number is named by its digits."""
    if type(value) is str and value in _USUAL:
        return value
    name = _checks.whole(value)
    name = str(name).strip().lower() if isinstance(name, str | int | np.integer) else ""
    if isinstance(value, bool) or not _NAME.fullmatch(name) or _NOT_A_NAME.fullmatch(name):
        raise ValueError(
            f"{argument} must be one letter, a number or a name such as 'L1' for a phase,"
            f" {_ROLES}, got {value!r}"
        )
    return name


def circuit_number(value: object) -> int:
    """Return a circuit's number, which a table may hold as a float."""
    return _checks.integer("circuit", _checks.whole(value), minimum=0)


def checked_order(phase_order: Iterable[str | float] | None) -> Labels | None:
    """Return the phases' names in order. A neutral may end the list, where its row is anyway."""
    if phase_order is None:
        return None
    if not _checks.ordered(phase_order) or isinstance(phase_order, bytes):
        raise ValueError(
            "phase_order must be names in order, such as 'ryb' or ['L1', 'L2', 'L3'],"
            f" got {phase_order!r}"
        )
    names = [phase_name(item, "each name in phase_order") for item in phase_order]
    if names[-1:] == [NEUTRAL]:
        names.pop()
    if GROUND in names or NEUTRAL in names:
        raise ValueError(
            "phase_order must name only phases, since neutrals come last and ground wires have"
            f" no row, got {phase_order!r}"
        )
    return _labels.checked("phase_order", names, None)


@functools.lru_cache(maxsize=64)  # a study builds many lines with the same names
def check(argument: str, roles: tuple[Row, ...], order: Labels | None) -> None:
    """Refuse conductors that cannot be put in rows; `roles` has the row of each of `argument`."""
    if all(phase in (GROUND, NEUTRAL) for _, phase in roles):
        raise ValueError(
            f"{argument} must include a phase conductor, got phases {[phase for _, phase in roles]}"
        )
    for k, (circuit, phase) in enumerate(roles):
        if phase in (GROUND, NEUTRAL) or (order and phase in order):
            continue
        if order:
            fault = f"which is not in phase_order, {order}"
        elif phase == "g" and (circuit, "f") not in roles:
            fault = "a seventh phase with no sixth"
        elif not (_SORTABLE.fullmatch(phase) or _EARTH_WIRE.fullmatch(phase)):
            fault = "which needs a phase_order, unlike a, b, c or 1, 2, 3 or L1, L2, L3"
        else:
            continue
        raise ValueError(f"{argument}[{k}] has phase {phase!r}, {fault}; use {_ROLES}")


def arranged(roles: Iterable[Row], order: Labels | None) -> list[Row]:
    """Return the distinct rows: by circuit, then by phase, with all neutrals last."""

    def place(row: Row) -> tuple[bool, int, int, str]:
        circuit, phase = row
        # By length first, so that 10 follows 9.
        rank = order.index(phase) if order and phase in order else len(phase)
        return phase == NEUTRAL, circuit, rank, phase

    return sorted({row for row in roles if row[1] != GROUND}, key=place)


def labels(rows: Sequence[Row]) -> Labels:
    """Return the name of each row: its phase, and its circuit too if there are several."""
    several = len({circuit for circuit, _ in rows}) > 1
    return tuple(_labels.of_circuit(phase, number) if several else phase for number, phase in rows)


def of_labels(names: Labels) -> list[Row]:
    """Undo `labels`. L1, L2 and L3 are three phases, and not three circuits of phase L."""
    phases = [_labels.phase_of(name).lower() for name in names]
    numbers = [name[len(phase) :].lstrip(".") for name, phase in zip(names, phases, strict=True)]
    if all(numbers) and len({*phases} - {NEUTRAL}) > 1:
        return list(zip(map(int, numbers), phases, strict=True))
    return [(1, p if p == NEUTRAL else name) for name, p in zip(names, phases, strict=True)]


def without_neutrals(names: Labels, rows: Sequence[Row]) -> Labels:
    """Return the names of the phases' rows; a1, b1, c1 are a, b, c once n2 has gone."""
    kept = tuple(name for name, (_, phase) in zip(names, rows, strict=True) if phase != NEUTRAL)
    phases = tuple(map(_labels.phase_of, kept))
    return phases if len({*phases}) == len(kept) < len(names) else kept


def doubt_names(rows: Iterable[Row]) -> None:
    """Warn of names that, with no stated order, seem to mean something other than their rows."""
    for doubt in _doubts_of(tuple(rows)):
        _doubts.warn(doubt)


@functools.lru_cache(maxsize=64)
def _doubts_of(rows: tuple[Row, ...]) -> list[str]:
    doubts = []
    circuits: dict[int, list[str]] = {}
    for circuit, phase in rows:
        if phase != NEUTRAL:
            circuits.setdefault(circuit, []).append(phase)
    everywhere = {phase for names in circuits.values() for phase in names}
    strays = {p for names in circuits.values() for p in names if _stray(p, names, everywhere)}
    if strays:
        doubts.append(
            f"{', '.join(map(repr, sorted(strays)))} is taken as a phase, with a row of its own:"
            f" use {_ROLES}; if it is a phase, list it in phase_order"
        )
    for names in circuits.values():
        if "b" in names and {*names} & {*"ryw"} and not {*names} & {*"ac"}:
            colours = "rwb" if "w" in everywhere else "ryb"
            doubts.append(
                f"the phases are put in alphabetical order, {', '.join(names)}: if they are"
                f" colours, pass phase_order={colours!r}"
            )
            break
    return doubts


def three_phases(rows: Sequence[Row], circuit: float | None) -> list[int]:
    """Return the rows of one circuit, if it has three phases."""
    circuits = sorted({number for number, _ in rows})
    if circuit is not None:
        circuit = circuit_number(circuit)
    elif len(circuits) == 1:
        circuit = circuits[0]
    if circuit not in circuits:
        raise ValueError(f"circuit must be one of this line's, {circuits}, got {circuit}")
    own = [k for k, (number, _) in enumerate(rows) if number == circuit]
    if len(own) != 3:
        raise ValueError(
            f"circuit {circuit} must have three phases to have sequence values,"
            f" got {[rows[k][1] for k in own]}"
        )
    return own


def _stray(phase: str, circuit: list[str], line: set[str]) -> bool:
    """Tell whether a name, among those of its circuit and line, is likely not a phase's."""
    if phase == "e":
        return len(line) > 1 and "d" not in line
    if phase == "s":
        lateral = {*circuit} <= {*"rst"} and (len(circuit) > 1 or len(line) == 1)
        return not (lateral or {*"rt"} <= line)
    if phase == "4":  # the neutral's node in OpenDSS
        return len(line) > 1 and line <= {*"1234"}
    return bool(_EARTH_WIRE.fullmatch(phase))
