"""Where pickles from the first release look for these classes."""

from phasedoc.lines._core._conductor import Conductor, _Tube

__all__ = ["Conductor", "_Tube"]
