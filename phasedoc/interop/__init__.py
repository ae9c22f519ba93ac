"""Data to and from other tools. None of those tools is imported."""

from phasedoc.interop._comtrade import read_comtrade
from phasedoc.interop._export import opendss_linecode, pandapower_line_type

__all__ = ["opendss_linecode", "pandapower_line_type", "read_comtrade"]
