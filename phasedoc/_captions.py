"""The names and units that tables and plots put beside phasors."""

from collections.abc import Iterable

from numpy.typing import ArrayLike

from phasedoc import _checks, _doubts


def labelled(values: ArrayLike, labels: Iterable[str] | None) -> tuple[_checks.Array, list[str]]:
    """Check one set of phasors and name them, by default 1, 2, ..."""
    array = _checks.vectors("values", _doubts.any_unit("values", values)).astype(complex)
    if array.ndim != 1:
        raise ValueError(f"values must have shape (n,), got shape {array.shape}")
    if labels is not None and not _checks.ordered(labels):
        raise ValueError(f"labels must be a sequence of {len(array)} names, got {labels!r}")
    names = [str(label) for label in (range(1, len(array) + 1) if labels is None else labels)]
    if len(names) != len(array):
        raise ValueError(f"labels must name {len(array)} phasors, got {len(names)}: {names}")
    return array, names


def with_unit(name: str, unit: str) -> str:
    """Return a heading such as "Z (Ω)"."""
    return f"{name} ({unit})".strip() if unit else name
