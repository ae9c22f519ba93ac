"""Overhead lines: from geometry to Z and Y, transposition, and propagation."""

from phasedoc.lines._overhead import Conductor, OverheadLine, SequenceValues, Wire
from phasedoc.lines._waves import (
    ExactPi,
    LineFault,
    Profile,
    Propagation,
    Termination,
    fault_along,
    transposed,
    transposed_chain,
)

__all__ = [
    "Conductor",
    "ExactPi",
    "LineFault",
    "OverheadLine",
    "Profile",
    "Propagation",
    "SequenceValues",
    "Termination",
    "Wire",
    "fault_along",
    "transposed",
    "transposed_chain",
]
