"""The names of a matrix's rows: checking them, finding phases by them, and joining by them.

A label is a phase's name, followed by its circuit's number if there are several circuits.
Labels are compared in either case.
"""

import re
import string
from collections.abc import Iterable, Sequence

import numpy as np

from phasedoc import _checks, _doubts

Labels = tuple[str, ...]
Phases = str | int | Iterable[str | int]

_SEPARATORS = r"[\s,+\-–]*"


def default(size: int) -> Labels:
    """Return a, b, c, ..., and the rows' indices once the alphabet has run out."""
    return (*string.ascii_lowercase[:size], *(f"row {k}" for k in range(26, size)))


def of_circuit(phase: str, circuit: int) -> str:
    """Return the label of a phase on one of several circuits: "a2", or "l1.2"."""
    return f"{phase}{'.' * phase[-1].isdigit()}{circuit}"


def phase_of(label: str) -> str:
    """Undo `of_circuit`."""
    return re.sub(r"(?<=\d)\.\d+$|(?<=[^\d.])\d+$", "", label)


def checked(name: str, labels: Iterable[str | int] | None, size: int | None) -> Labels | None:
    """Return `size` distinct names. A string holds one letter for each row."""
    if labels is None:
        return None
    items = list(labels) if _checks.ordered(labels) and not isinstance(labels, bytes) else [None]
    named = all(isinstance(item, str) or _is_index(item) for item in items)
    names = tuple(str(item).strip() for item in items)
    distinct = len({label.casefold() for label in names}) == len(names)
    if not (named and distinct and all(names) and len(names) == (size or len(names) or 1)):
        raise ValueError(
            f"{name} must be {size or 'one or more'} distinct names in order, such as 'ryb' or"
            f" ['L1', 'L2', 'L3'], got {labels!r}"
        )
    return names


def index_of(value: object) -> list[str]:
    """Return the names of the rows of a pandas Series or DataFrame; none for anything else."""
    index = getattr(value, "index", None) if hasattr(type(value), "iloc") else None
    return [] if index is None or not all(isinstance(key, str) for key in index) else list(index)


def compare_index(name: str, value: object, labels: Labels) -> None:
    """Warn if a pandas object, which is read by position, puts one of `labels` elsewhere."""
    index, folded = _folded(index_of(value)), _folded(labels)
    if len(index) == len(folded) and any(
        key != label and key in folded for key, label in zip(index, folded, strict=True)
    ):
        _doubts.warn(
            f"{name} is read by position, as {labels}, but its index is {tuple(index_of(value))}:"
            " put its rows in order, or pass labels"
        )


def indices(name: str, phases: Phases, labels: Labels) -> list[int]:
    """Return the distinct rows that `phases` names, in the order given."""
    folded = _folded(labels)
    if isinstance(phases, str):
        items: list[str | int] = [*_split(phases, folded)]
    else:
        items = list(phases) if isinstance(phases, Iterable) and np.iterable(phases) else [phases]
    rows = []
    for item in items:
        if isinstance(item, str) and item.casefold() in folded:
            rows.append(folded.index(item.casefold()))
        elif _is_index(item) and any(re.fullmatch(r"\d+", label) for label in folded):
            raise ValueError(
                f"{name} must be strings where the phases are named {labels}, since a number could"
                f" be a name or an index, got {phases!r}"
            )
        elif _is_index(item) and 0 <= int(item) < len(labels):
            rows.append(int(item))
        else:
            hint = "; ground is not a phase" if isinstance(item, str) and item in ("g", "G") else ""
            letters = all(len(label) == 1 and label.isalpha() for label in labels)
            known = f"letters from {''.join(labels)!r}" if letters else f"names from {labels}"
            raise ValueError(
                f"{name} must be {known} or indices from 0 to {len(labels) - 1},"
                f" got unknown phase {item!r} in {phases!r}{hint}"
            )
    if not rows:
        raise ValueError(f"{name} must name at least one phase, got {phases!r}")
    if len(set(rows)) != len(rows):
        raise ValueError(f"{name} must have no repeated phase, got {phases!r}")
    return rows


def faulted(phases: Phases, grounded: bool, labels: Labels) -> list[int]:
    """Return the rows of a shunt fault, in ascending order."""
    rows = sorted(indices("phases", phases, labels))
    if not isinstance(grounded, bool | np.bool_):
        raise ValueError(f"grounded must be True or False, got {grounded!r}")
    if len(rows) == 1 and not grounded:
        raise ValueError(
            f"phases must name at least two phases for an ungrounded fault, got {phases!r}"
        )
    return rows


def find(labels: Labels, among: Labels) -> list[int] | None:
    """Return the row of each of `labels`, or `None` if one is missing."""
    rows = {label: k for k, label in enumerate(_folded(among))}
    wanted = _folded(labels)
    return [rows[label] for label in wanted] if rows.keys() >= set(wanted) else None


def junction(
    name: str, bus: Labels, conductors: Labels | None, size: int
) -> tuple[list[int], list[int], Labels]:
    """Join conductors to a bus by phase name. Return each side's nodes and the conductors' labels.

    Conductors with no names are a, b, c, ... if the bus has those, and otherwise take its phases
    in order. Circuits on either side are paralleled if the other side has only their phases.
    """
    rows, phases = list(range(len(bus))), tuple(dict.fromkeys(map(phase_of, bus)))
    options = [conductors] if conductors else [default(size), bus]
    if not conductors and len(phases) > 1:  # L1, L2, L3 are not three circuits of phase L
        options.append(phases)
    for own in (option for option in options if len(option) == size):
        if nodes := find(own, bus) or find(tuple(map(phase_of, own)), bus):
            return rows, nodes, own
        if nodes := find(own, phases):
            return [phases.index(phase_of(label)) for label in bus], nodes, own
    own = conductors or default(size)
    neutral = "n" in _folded([phase_of(label) for label in own]) and "n" not in _folded(bus)
    hint = "use the line's with_grounded_neutrals(), or " * neutral
    raise ValueError(
        f"{name} must have a phase for each of the conductors {own}, got {bus}:"
        f" {hint}give the Equivalent labels"
    )


def _split(text: str, folded: list[str]) -> list[str]:
    """Cut "bc", "a1b2" or "L1-L2" into labels, and leave what is none of them as it is."""
    known = "|".join(map(re.escape, sorted(folded, key=len, reverse=True)))
    return re.findall(f"{_SEPARATORS}({known}|.)", text.strip(), re.IGNORECASE | re.DOTALL)


def _folded(labels: Sequence[str]) -> list[str]:
    return [label.casefold() for label in labels]


def _is_index(item: object) -> bool:
    return isinstance(item, int | np.integer) and type(item) is not bool
