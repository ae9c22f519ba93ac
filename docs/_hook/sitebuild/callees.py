"""Finds the private functions that hold a public one's equations, by reading its source."""

import ast
import re
import textwrap
from collections.abc import Iterator

import griffe

JUMPS = 2
_PROSE = re.compile(r'(?s:""".*?""")|#.*')
_EQUATION = re.compile(r" = | \(\d+\)|\beq\. ")


def equations(start: griffe.Object, public: set[str]) -> list[griffe.Object]:
    """Return the private functions within `JUMPS` calls that state an equation.

    A function states one in its docstring or a comment: written out, as the page's "(3)" or as a
    paper's "eq. 3". Those that lead to them come too, each before what it calls. `public` holds
    the paths of what the reference shows elsewhere.
    """

    def follow(caller: griffe.Object, jumps: int) -> Iterator[griffe.Object]:
        for callee in _called(caller, public) if jumps else ():
            further = list(follow(callee, jumps - 1))
            if further or any(map(_EQUATION.search, _PROSE.findall(callee.source))):
                yield from (callee, *further)

    return list({each.path: each for each in follow(start, JUMPS) if each is not start}.values())


def _called(caller: griffe.Object, public: set[str]) -> list[griffe.Object]:
    nodes = list(_nodes(ast.parse(textwrap.dedent(caller.source))))
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    uses = [node for node in nodes if isinstance(node, ast.Name | ast.Attribute)]
    found: dict[str, griffe.Object] = {}
    for node in sorted(uses, key=lambda node: (node.lineno, node.col_offset)):
        for meant in _meanings(node, caller, public):
            made = _member(meant, "__init__") if meant.is_class and node in called else []
            found |= {each.path: each for each in made or [meant] if each.path not in public}
    kept = [
        each
        for each in found.values()
        if each.lineno and (each.is_function or "property" in each.labels)
    ]
    return sorted(kept, key=lambda each: each.module is not caller.module)  # its own module first


def _meanings(node: ast.expr, caller: griffe.Object, public: set[str]) -> list[griffe.Object]:
    """Return what a name or an attribute in the source of `caller` may stand for."""
    if isinstance(node, ast.Name):
        if node.id in ("self", "cls") and caller.parent and caller.parent.is_class:
            return [caller.parent]
        return _member(caller.module, node.id)
    if not isinstance(node, ast.Attribute):
        return []
    # An object of unknown type may be of any private class that the module knows.
    owners = _meanings(node.value, caller, public)
    if not owners or not all(owner.is_class or owner.is_module for owner in owners):
        known = [each for name in caller.module.members for each in _member(caller.module, name)]
        owners = [each for each in known if each.is_class and each.path not in public]
    return [each for owner in owners for each in _member(owner, node.attr)]


def _member(owner: griffe.Object, name: str) -> list[griffe.Object]:
    member = owner.all_members.get(name)
    if isinstance(member, griffe.Alias):
        try:
            return [member.final_target]
        except griffe.AliasResolutionError:  # from another package
            return []
    if isinstance(member, griffe.Attribute) and isinstance(member.value, griffe.ExprDict):
        return [each for value in member.value.values for each in _member(owner, str(value))]
    return [member] if member else []


def _nodes(node: ast.AST) -> Iterator[ast.AST]:
    """Walk the source, but for what follows `or`: a fallback for where the equation fails."""
    yield node
    if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.Or):
        yield from _nodes(node.values[0])
    else:
        for child in ast.iter_child_nodes(node):
            yield from _nodes(child)
