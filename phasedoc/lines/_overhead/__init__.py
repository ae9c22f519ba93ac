"""Overhead lines, from their wires to Z and Y."""

from phasedoc.lines._overhead._line import OverheadLine
from phasedoc.lines._overhead._wire import Wire, bundle

__all__ = ["OverheadLine", "Wire", "bundle"]
