"""Tells a reader what to install before copying a page's code."""

import ast
import sys

from sitebuild.page import Block

_WITH_THE_LIBRARY = {"phasedoc", "numpy", "scipy", "matplotlib", "mpl_toolkits"}
_ON_PYPI_AS = {"opendssdirect": "opendssdirect.py"}


def packages(page: list[Block]) -> list[str]:
    """Return the PyPI names of what the page imports beyond the library and its dependencies."""
    imported = set()
    for node in ast.walk(ast.parse("".join(b.script for b in page if b.kind != "prose"))):
        if isinstance(node, ast.Import):
            imported |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported.add(node.module.partition(".")[0])
    extra = imported - _WITH_THE_LIBRARY - sys.stdlib_module_names
    return sorted(_ON_PYPI_AS.get(name, name) for name in extra)


def notice(page: list[Block]) -> str:
    """Return a line on what to install, or nothing."""
    extra = " ".join(packages(page))
    return extra and f"To run this page's code, also `pip install {extra}`."
