"""Walks over an expression, which may nest to any depth and share its parts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import singledispatch
from typing import Any

SHOWN_LENGTH = 200
Pieces = Sequence[object]
_Record = tuple[type["Node"], tuple[Any, ...], list[int]]


class Node:
    """A part of an expression. It never changes, and nothing here recurses over it."""

    __slots__ = ()

    def _operands(self) -> Sequence[Node]:
        return ()

    def _data(self) -> tuple[Any, ...]:
        """What it holds besides its operands."""
        return ()

    @classmethod
    def _made(cls, data: tuple[Any, ...], operands: list[Any]) -> Node:
        return cls(*data, *operands)

    def __repr__(self) -> str:
        text = ""
        pending: list[object] = [self]
        while pending and len(text) < SHOWN_LENGTH:
            piece = pending.pop()
            if isinstance(piece, Node):
                pending += reversed(pieces(piece))
            else:
                text += str(piece)
        return text + (" ..." if pending else "")

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, ([(type(node), node._data(), places) for node, places in steps(self)],)

    def __deepcopy__(self, memo: object) -> Node:
        return self


@singledispatch
def pieces(node: Node) -> Pieces:
    """Its text, with nodes in the places of theirs. `_printing` has that of each kind."""
    return [f"<{type(node).__name__}>"]


#: A node, and the places of its operands among the steps before it.
Step = tuple[Node, list[int]]


def steps(root: Node) -> Iterator[Step]:
    """Each distinct node once, after its operands, from left to right."""
    places: dict[int, int] = {}
    stack = [(root, iter(root._operands()))]
    while stack:
        node, operands = stack[-1]
        for operand in operands:
            if id(operand) not in places:
                stack.append((operand, iter(operand._operands())))
                break
        else:
            stack.pop()
            yield node, [places[id(operand)] for operand in node._operands()]
            places[id(node)] = len(places)


def _rebuilt(records: list[_Record]) -> Node:
    nodes: list[Node] = []
    for kind, data, places in records:
        nodes.append(kind._made(data, [nodes[place] for place in places]))
    return nodes[-1]
