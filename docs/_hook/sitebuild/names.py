"""Finds the names that a cell takes from the cells above it, and those that it leaves."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field

_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


@dataclass
class Names:
    """What a cell reads before it has set it, what it assigns, and what it imports."""

    reads: set[str] = field(default_factory=set)
    assigns: set[str] = field(default_factory=set)
    imports: set[str] = field(default_factory=set)


def names(code: str) -> Names:
    """Return the global names of a cell, in the order in which Python meets them."""
    found = Names()
    _visit(ast.parse(code), found)
    return found


def _visit(node: ast.AST, found: Names) -> None:
    known = found.assigns | found.imports
    if isinstance(node, ast.Import | ast.ImportFrom):
        found.imports |= {alias.asname or alias.name.partition(".")[0] for alias in node.names}
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        found.assigns.add(node.id)
    elif isinstance(node, ast.Name):
        found.reads |= {node.id} - known
    elif isinstance(node, _SCOPES):
        inner = Names()
        for child in ast.iter_child_nodes(node):
            _visit(child, inner)
        found.reads |= inner.reads - inner.assigns - known
    elif isinstance(node, ast.arg):
        found.assigns.add(node.arg)
    else:
        for child in _in_running_order(node):
            _visit(child, found)
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        found.assigns.add(node.name)
        found.reads -= {node.name}


def _in_running_order(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
        yield ast.Name(node.target.id, ast.Load())
    if isinstance(node, ast.Assign | ast.AugAssign):
        yield node.value
    if isinstance(node, ast.For):
        yield node.iter
    yield from ast.iter_child_nodes(node)
