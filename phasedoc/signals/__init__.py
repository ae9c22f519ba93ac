"""From sampled waveforms to phasors, and to the sequence components of each harmonic.

A waveform is taken to be a constant plus harmonics of one known frequency; `synchrophasors`
measures that frequency. Phasors are RMS, with a cosine reference at the record's first sample.
"""

from phasedoc.signals._phasors import phasors, sequence_components, sliding_phasors
from phasedoc.signals._synchrophasors import synchrophasors

__all__ = ["phasors", "sequence_components", "sliding_phasors", "synchrophasors"]
