"""Words and trees."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ._errors import LimitError, expected

Nodes = list[tuple[str, list[int]]]
Tree = tuple[Any, ...]

EMPTY = "<empty>"
"""The leaf below a grammar's rule whose right side is empty."""
LONGEST_WORD = 10_000_000


@dataclass(frozen=True, kw_only=True)
class Input:
    """A word or a tree. An automaton weighs it when called with it."""

    text: str
    """How the command spells it."""
    letters: list[str] | None = field(default=None, repr=False)
    """A word's letters, unless it is `pumped`."""
    pumped: tuple[list[str], list[str], int, list[str]] | None = field(default=None, repr=False)
    """A word that is too long to spell: a prefix, a cycle, how often that repeats, and a suffix."""
    nodes: Nodes | None = field(default=None, repr=False)
    """A tree's nodes, each a symbol and the positions of its children. The root is the last."""

    @property
    def word(self) -> list[str] | None:
        """The letters, or None for a tree. Beyond ten million, it raises LimitError."""
        if self.pumped is None:
            return self.letters
        prefix, cycle, times, suffix = self.pumped
        if len(cycle) * times > LONGEST_WORD:
            raise LimitError("the word is too long to spell; `pumped` has its parts")
        return prefix + cycle * times + suffix

    @property
    def tree(self) -> Tree | None:
        """The tree as nested tuples `(symbol, child, …)`, or None for a word."""
        built: list[Tree] = []
        for symbol, children in self.nodes or ():
            built.append((symbol, *(built[child] for child in children)))
        return built[-1] if built else None

    def __str__(self) -> str:
        return self.text


def _split(node: Any) -> tuple[object, Sequence[object]]:
    if not isinstance(node, (tuple, list)):
        return node, ()
    if hasattr(node, "label"):
        return node.label(), node or (EMPTY,)
    if not node:
        raise expected("input", "a node (symbol, child, …)", node)
    return node[0], node[1:]


def nodes_of(tree: object) -> Nodes:
    """The nodes of nested tuples or of an NLTK tree, of any depth. Shared parts stay shared."""
    nodes: Nodes = []
    places: dict[int, int | None] = {}
    waiting = [(tree, False)]
    while waiting:
        node, is_ready = waiting.pop()
        symbol, children = _split(node)
        if is_ready:
            nodes.append((str(symbol), [places[id(child)] or 0 for child in children]))
            places[id(node)] = len(nodes) - 1
        elif id(node) not in places:
            places[id(node)] = None
            waiting += [(node, True), *((child, False) for child in children)]
        elif places[id(node)] is None:
            raise expected("input", "a tree that does not contain itself", node)
    return nodes
