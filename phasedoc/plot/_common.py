"""What the drawings share: their axes, and the colour of each phase."""

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from phasedoc.lines import CableLine, OverheadLine

NOT_A_PHASE = "C6"


def axes(ax: Axes | None, size: tuple[float, float] = (4.2, 4.2)) -> Axes:
    """Return the axes given, or those of a new figure of `size` inches."""
    if ax is None:
        return plt.subplots(figsize=size)[1]
    if not isinstance(ax, Axes):
        raise ValueError(f"ax must be one matplotlib Axes, got {type(ax).__name__}")
    return ax


def legend(line: OverheadLine | CableLine) -> dict[tuple[int, str], tuple[str, str]]:
    """Return the label and colour of each circuit and phase that has a row, in the rows' order."""
    rows = line._section.rows
    phases = line.phase_order or sorted({phase for _, phase in rows} - {"n"})
    entries: dict[tuple[int, str], tuple[str, str]] = {}
    for label, (circuit, phase) in zip(line.labels, rows, strict=True):
        colour = NOT_A_PHASE if phase == "n" else f"C{phases.index(phase) % 6}"
        entries.setdefault((circuit, phase), (label, colour))  # a core's row precedes its screens'
    return entries
