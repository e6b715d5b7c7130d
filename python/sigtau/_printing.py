"""The text of each kind of expression, for `repr`. Importing this module registers them."""

from __future__ import annotations

from collections.abc import Sequence

from ._bulk import Matrix, Monomials
from ._expression import (
    Comparison,
    Condition,
    Integer,
    Junction,
    Literal,
    Not,
    Power,
    Product,
    Scaled,
    Series,
    Sum,
    Term,
)
from ._numbers import Coefficient
from ._tree import SHOWN_LENGTH, Node, Pieces, pieces


def _bracketed(node: Node) -> Pieces:
    return [node] if isinstance(node, (Literal, Integer, Not)) else ["(", node, ")"]


def _side(node: Node) -> Pieces:
    return _bracketed(node) if isinstance(node, Condition) else [node]


def _term(coefficient: Coefficient, factors: Sequence[Node]) -> Pieces:
    product = [piece for factor in factors for piece in ("*", *_bracketed(factor))]
    return product[1:] if product and coefficient == 1 else [coefficient, *product]


def _series(node: Series) -> Pieces:
    terms = node._terms(node._operands())[:SHOWN_LENGTH]
    return [piece for term in terms for piece in (" + ", *_term(*term))][1:] or [0]


pieces.register(Integer, lambda x: [str(x.label)])
pieces.register(Literal, lambda x: ["~" * x.negated + str(x.label)])
pieces.register(Term, lambda x: _term(x.items[0], x.items[1:]))
pieces.register(Series, _series)
pieces.register(Sum, lambda x: [*_side(x.left), " + ", *_side(x.right)])
pieces.register(Scaled, lambda x: [x.factor, "*", *_bracketed(x.operand)])
pieces.register(Product, lambda x: [*_bracketed(x.left), "*", *_bracketed(x.right)])
pieces.register(Power, lambda x: [*_bracketed(x.operand), "**", x.exponent])
pieces.register(Not, lambda x: ["~", *_bracketed(x.operand)])
pieces.register(Junction, lambda x: [*_bracketed(x.left), f" {x.sign} ", *_bracketed(x.right)])
pieces.register(Comparison, lambda x: [*_side(x.left), f" {x.relation} ", *_side(x.right)])
pieces.register(Monomials, lambda x: [f"<polynomial of {len(x.products)} terms>"])
pieces.register(Matrix, lambda x: [f"<quadratic form in {len(x.labels)} variables>"])
