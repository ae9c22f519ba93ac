"""Waves in time, by numerical inversion of the Laplace transform."""

from phasedoc.lines._transient._constant import ConstantLine
from phasedoc.lines._transient._transient import Transient, transient

__all__ = ["ConstantLine", "Transient", "transient"]
