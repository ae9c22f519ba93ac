"""The library's layers, and the examples in its reference."""

import ast
import doctest
import functools
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import phasedoc

ROOT = Path(__file__).parents[2]
LAYERS = [
    {"frame", "_checks", "_doubts", "_labels", "_linear", "_maps", "_invariance"},
    {"transforms"},
    {"diagonalize"},
    {"networks", "signals"},
    {"lines"},
    {"interop"},
    {"plot", "display"},
]
DEPTH = {room: depth for depth, rooms in enumerate(LAYERS) for room in rooms}
SOURCES = sorted({*(ROOT / "phasedoc").rglob("*.py")} - {ROOT / "phasedoc" / "__init__.py"})


def public(owner, prefix):
    """Yield the dotted name and the object of everything public under a module or a class."""
    is_module = inspect.ismodule(owner)
    for name in owner.__all__ if is_module else vars(owner):
        member = getattr(owner, name) if is_module else vars(owner)[name]
        if name.startswith("_"):
            continue
        if inspect.isroutine(member) or isinstance(
            member, type | property | functools.cached_property
        ):
            yield f"{prefix}.{name}", member
        if inspect.ismodule(member) or inspect.isclass(member):
            yield from public(member, f"{prefix}.{name}")


def test_every_public_name_has_an_example():
    examples = doctest.DocTestParser().get_examples
    names = dict(public(phasedoc, "phasedoc"))
    assert "phasedoc.lines.Conductor.solid" in names
    assert [name for name, member in names.items() if not examples(member.__doc__ or "")] == []


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_imports_point_down(path):
    room = path.relative_to(ROOT / "phasedoc").parts[0].removesuffix(".py")
    allowed = {"numpy", "scipy", *sys.stdlib_module_names, *(["matplotlib"] * (room == "plot"))}
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                package, *inside = (prefix + alias.name).split(".")
                if package == "phasedoc":
                    assert DEPTH[inside[0]] <= DEPTH[room]
                else:
                    assert package in allowed


def test_only_plot_loads_matplotlib():
    rooms = ", ".join(DEPTH.keys() - {"plot"})
    code = f"import sys; from phasedoc import {rooms}; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
