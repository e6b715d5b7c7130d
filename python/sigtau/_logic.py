"""The shapes of conditions: their parts, and the polynomials that simple ones equal."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from ._bulk import Matrix, Monomials
from ._evaluate import evaluate
from ._expression import (
    Condition,
    Integer,
    Junction,
    Leaf,
    Literal,
    Not,
    Series,
    Variable,
    term_of,
)
from ._tree import Node, Step, steps

# As in the formula language: the polynomial then has at most 8 terms.
_SMALL_SUPPORT = 3
_SMALL_SIZE = 40
_Monomials = list[tuple[int, tuple[Leaf, ...]]]


def split(condition: Condition, holds: bool, sign: str) -> Iterator[tuple[Condition, bool]]:
    """Splits what is stated at each `sign`, through negations: the parts, and whether they hold."""
    seen: set[tuple[int, bool]] = set()
    pending = [(condition, holds)]
    while pending:
        node, holds = pending.pop()
        if (id(node), holds) in seen:
            continue
        seen.add((id(node), holds))
        if isinstance(node, Not):
            pending.append((node.operand, not holds))
        elif isinstance(node, Junction) and (node.sign == sign) == holds:
            pending += ((node.right, holds), (node.left, holds))
        else:
            yield node, holds


def _is_compound(factor: Leaf) -> bool:
    return not isinstance(factor, (Literal, Integer))


def as_polynomial(product: list[Leaf]) -> _Monomials | None:
    """Terms over plain variables that add up to a product of conditions, if a few will do.

    The methods for polynomials then see `a ^ b` as the edge of a cut that it is, where a variable
    that stands for it would hide that behind a constraint.
    """
    compound = [factor for factor in product if _is_compound(factor)]
    plain = tuple(factor for factor in product if not _is_compound(factor))
    monomials = _product_form(compound) or _multilinear_form(term_of((1, *compound)))
    if monomials is None:
        return None
    return [(value, factors + plain) for value, factors in monomials]


def _product_form(conditions: list[Leaf]) -> _Monomials | None:
    """A conjunction of literals is their product, and a disjunction is 1 less such a product."""
    (condition, *others) = conditions
    assert isinstance(condition, Condition)
    for holds in () if others else (True, False):
        literals = []
        for part, part_holds in split(condition, holds, "&"):
            if not isinstance(part, Literal):
                break
            literals.append(part if part_holds else ~part)
        else:
            return [(1, tuple(literals))] if holds else [(1, ()), (-1, tuple(literals))]
    return None


def _is_small(root: Node) -> bool:
    pending = [root]
    for _ in range(_SMALL_SIZE):
        node = pending.pop()
        if isinstance(node, (Integer, Monomials, Matrix)):
            return False
        if isinstance(node, Series) and node.size > _SMALL_SIZE:
            return False
        pending += node._operands()
        if not pending:
            return True
    return False


def _multilinear_form(root: Node) -> _Monomials | None:
    """The Möbius transform of its truth table. A term for each variable keeps all mentioned."""
    if not _is_small(root):
        return None
    program = list(steps(root))
    labels = list(dict.fromkeys(node.label for node, _ in program if isinstance(node, Literal)))
    if len(labels) > _SMALL_SUPPORT:
        return None
    table = [_value_at(program, labels, point) for point in range(1 << len(labels))]
    for i in range(len(labels)):
        for point in range(len(table)):
            if point >> i & 1:
                table[point] -= table[point ^ 1 << i]
    support = [Variable(label) for label in labels]
    return [
        (value, tuple(variable for i, variable in enumerate(support) if point >> i & 1))
        for point, value in enumerate(table)
        if value or point & (point - 1) == 0
    ]


def _value_at(program: list[Step], labels: list[Hashable], point: int) -> int:
    return int(evaluate(program, lambda x: (point >> labels.index(x.label) & 1) ^ x.negated))
