"""Buried single-core cables, from their layers to Z and Y."""

from phasedoc.lines._cable._cable import Cable
from phasedoc.lines._cable._layers import Insulation, Strands
from phasedoc.lines._cable._line import CableLine

__all__ = ["Cable", "CableLine", "Insulation", "Strands"]
