"""Transposition, modes and waves on a line with known Z and Y."""

from phasedoc.lines._waves._fault import LineFault, fault_along
from phasedoc.lines._waves._profile import Profile
from phasedoc.lines._waves._propagation import Propagation
from phasedoc.lines._waves._termination import Termination
from phasedoc.lines._waves._transposition import transposed, transposed_chain
from phasedoc.lines._waves._two_port import ExactPi

__all__ = [
    "ExactPi",
    "LineFault",
    "Profile",
    "Propagation",
    "Termination",
    "fault_along",
    "transposed",
    "transposed_chain",
]
