"""Data to and from other tools. None of those tools is imported."""

from phasedoc.interop._export import opendss_linecode, pandapower_line_type

__all__ = ["opendss_linecode", "pandapower_line_type"]
