"""Expressions and conditions.

An operator only records its operands, so it takes constant time and `sum` is linear. The C library
multiplies out and merges when a problem is given the expression.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Union

from ._numbers import Exact, Number, exact, is_number

Operand = Union["Expression", Number]
_Pieces = Sequence[object]


class Expression:
    """A polynomial in 0-1 variables. Make one with `+ - * / **` from variables and numbers."""

    __slots__ = ()
    # Has NumPy's scalars leave their comparisons with an expression to this class.
    __array_priority__ = -1.0
    _SHOWN_LENGTH = 200

    def __add__(self, other: Operand) -> Expression:
        right = _operand(other)
        return NotImplemented if right is None else Sum(self, right)

    def __radd__(self, other: Number) -> Expression:
        left = _operand(other)
        return NotImplemented if left is None else Sum(left, self)

    def __sub__(self, other: Operand) -> Expression:
        right = _operand(other)
        return NotImplemented if right is None else Sum(self, -right)

    def __rsub__(self, other: Number) -> Expression:
        left = _operand(other)
        return NotImplemented if left is None else Sum(left, -self)

    def __neg__(self) -> Expression:
        return self._scaled(-1)

    def __pos__(self) -> Expression:
        return self

    def __mul__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression):
            return self.__rmul__(other)
        left, right = self._as_term(), other._as_term()
        if left is None or right is None:
            return Product(self, other)
        return Term(left.coefficient * right.coefficient, left.factors + right.factors)

    def __rmul__(self, other: Number) -> Expression:
        return self._scaled(exact(other)) if is_number(other) else NotImplemented

    def __truediv__(self, other: Number) -> Expression:
        return self._scaled(Fraction(1) / exact(other)) if is_number(other) else NotImplemented

    def __pow__(self, exponent: int) -> Expression:
        exponent = operator.index(exponent)
        if not 0 <= exponent < 2**64:
            raise ValueError("the exponent must be a whole number from 0 to 2**64 - 1")
        return Power(self, exponent)

    def __ge__(self, other: Operand) -> Condition:
        return self._compared(">=", other)

    def __le__(self, other: Operand) -> Condition:
        return self._compared("<=", other)

    def __gt__(self, other: Operand) -> Condition:
        return self._compared(">", other)

    def __lt__(self, other: Operand) -> Condition:
        return self._compared("<", other)

    def __eq__(self, other: Operand) -> Condition:  # type: ignore[override]
        return self._compared("==", other)

    def __ne__(self, other: Operand) -> Condition:  # type: ignore[override]
        return self._compared("!=", other)

    def __bool__(self) -> bool:
        raise TypeError(
            "an expression has no truth value: write & | ~ for and, or, not, with brackets around "
            "comparisons, and (1 <= e) & (e <= 2) for 1 <= e <= 2"
        )

    def __repr__(self) -> str:
        text = ""
        pending: list[object] = [self]
        while pending and len(text) < self._SHOWN_LENGTH:
            piece = pending.pop()
            if isinstance(piece, Expression):
                pending += reversed(piece._pieces())
            else:
                text += str(piece)
        return text + (" ..." if pending else "")

    def _compared(self, relation: str, other: Operand) -> Condition:
        right = _operand(other)
        return NotImplemented if right is None else Comparison(self, relation, right)

    def _scaled(self, factor: Exact) -> Expression:
        return Scaled(factor, self)

    def _as_term(self) -> Term | None:
        return None

    def _pieces(self) -> _Pieces:
        raise NotImplementedError

    def _bracketed(self) -> _Pieces:
        return [self] if isinstance(self, (Literal, Not)) else ["(", self, ")"]

    def _as_side(self) -> _Pieces:
        return self._bracketed() if isinstance(self, Condition) else [self]


def _operand(value: object) -> Expression | None:
    if isinstance(value, Expression):
        return value
    return Term(exact(value), ()) if is_number(value) else None


class Term(Expression):
    __slots__ = ("coefficient", "factors")

    def __init__(self, coefficient: Exact, factors: tuple[Condition, ...]) -> None:
        self.coefficient = coefficient
        self.factors = factors

    def _scaled(self, factor: Exact) -> Term:
        return Term(factor * self.coefficient, self.factors)

    def _as_term(self) -> Term:
        return self

    def _pieces(self) -> _Pieces:
        pieces = [piece for factor in self.factors for piece in ("*", *factor._bracketed())]
        return pieces[1:] if pieces and self.coefficient == 1 else [self.coefficient, *pieces]


class Sum(Expression):
    __slots__ = ("left", "right")

    def __init__(self, left: Expression, right: Expression) -> None:
        self.left = left
        self.right = right

    def _pieces(self) -> _Pieces:
        return [*self.left._as_side(), " + ", *self.right._as_side()]


class Scaled(Expression):
    __slots__ = ("factor", "operand")

    def __init__(self, factor: Exact, operand: Expression) -> None:
        self.factor = factor
        self.operand = operand

    def _pieces(self) -> _Pieces:
        return [self.factor, "*", *self.operand._bracketed()]


class Product(Expression):
    __slots__ = ("left", "right")

    def __init__(self, left: Expression, right: Expression) -> None:
        self.left = left
        self.right = right

    def _pieces(self) -> _Pieces:
        return [*self.left._bracketed(), "*", *self.right._bracketed()]


class Power(Expression):
    __slots__ = ("exponent", "operand")

    def __init__(self, operand: Expression, exponent: int) -> None:
        self.operand = operand
        self.exponent = exponent

    def _pieces(self) -> _Pieces:
        return [*self.operand._bracketed(), "**", self.exponent]


class Monomials(Expression):
    __slots__ = ("coefficients", "products")

    def __init__(self, products: list[Iterable[Hashable]], coefficients: list[Number]) -> None:
        self.products = products
        self.coefficients = coefficients

    def _pieces(self) -> _Pieces:
        return [f"<polynomial of {len(self.products)} terms>"]


class Matrix(Expression):
    __slots__ = ("entries", "labels")

    def __init__(self, entries: Any, labels: Sequence[Hashable]) -> None:
        self.entries = entries
        self.labels = labels

    def _pieces(self) -> _Pieces:
        return [f"<quadratic form in {len(self.labels)} variables>"]


class Condition(Expression):
    """What is true or false, and 1 or 0 in arithmetic. Combine conditions with `& | ^ ~`."""

    __slots__ = ()

    def __invert__(self) -> Condition:
        return Not(self)

    def __and__(self, other: Condition | bool) -> Condition:
        right = as_condition(other)
        return NotImplemented if right is None else Junction(self, "&", right)

    def __or__(self, other: Condition | bool) -> Condition:
        right = as_condition(other)
        return NotImplemented if right is None else Junction(self, "|", right)

    def __xor__(self, other: Condition | bool) -> Condition:
        right = as_condition(other)
        return NotImplemented if right is None else Comparison(Sum(self, right), "==", Term(1, ()))

    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def implies(self, other: Condition | bool) -> Condition:
        return ~self | other

    def _scaled(self, factor: Exact) -> Term:
        return Term(factor, (self,))

    def _as_term(self) -> Term:
        return Term(1, (self,))


def as_condition(value: object) -> Condition | None:
    """True and False count too: a comparison of an empty sum gives one."""
    if isinstance(value, bool):
        return Comparison(Term(int(value), ()), "==", Term(1, ()))
    return value if isinstance(value, Condition) else None


class Literal(Condition):
    """A variable or its negation."""

    __slots__ = ("label", "negated")

    def __init__(self, label: Hashable, negated: bool) -> None:
        self.label = label
        self.negated = negated

    def __invert__(self) -> Literal:
        return Variable(self.label) if self.negated else Literal(self.label, True)

    def __hash__(self) -> int:
        return hash((Literal, self.label, self.negated))

    def _pieces(self) -> _Pieces:
        return ["~" * self.negated + str(self.label)]


class Variable(Literal):
    """A 0-1 variable. It belongs to no problem: those with equal labels are the same variable.

    The label is a name, or any hashable value such as `(3, 4)`, whose `str` is then the name.
    """

    __slots__ = ()

    def __init__(self, label: Hashable) -> None:
        if isinstance(label, Expression) or label is None:
            raise TypeError("a label cannot be an expression, or None")
        super().__init__(label, False)


class Not(Condition):
    __slots__ = ("operand",)

    def __init__(self, operand: Condition) -> None:
        self.operand = operand

    def _pieces(self) -> _Pieces:
        return ["~", *self.operand._bracketed()]


class Junction(Condition):
    __slots__ = ("left", "right", "sign")

    def __init__(self, left: Condition, sign: str, right: Condition) -> None:
        self.left = left
        self.sign = sign
        self.right = right

    def _pieces(self) -> _Pieces:
        return [*self.left._bracketed(), f" {self.sign} ", *self.right._bracketed()]


class Comparison(Condition):
    __slots__ = ("left", "relation", "right")

    def __init__(self, left: Expression, relation: str, right: Expression) -> None:
        self.left = left
        self.relation = relation
        self.right = right

    def __bool__(self) -> bool:
        """Literals can be keys and list items, and for that Python must be able to compare them."""
        left, right = self.left, self.right
        if self.relation == "==" and isinstance(left, Literal) and isinstance(right, Literal):
            return (left.label, left.negated) == (right.label, right.negated)
        return super().__bool__()

    def _pieces(self) -> _Pieces:
        return [*self.left._as_side(), f" {self.relation} ", *self.right._as_side()]


def variables(labels: str | Iterable[Hashable]) -> list[Variable]:
    """A variable for each label, or for each name in a text such as "a b c"."""
    names = labels.replace(",", " ").split() if isinstance(labels, str) else labels
    return [Variable(label) for label in names]


def polynomial(monomials: Mapping[Any, Number]) -> Expression:
    """The sum of a dictionary's terms, as in `{("a", "b"): 3, "a": -1, (): 5}`.

    A key is a tuple or a frozenset of factors, or else one factor: a label or a literal.
    """
    products: list[Iterable[Hashable]] = [
        key if isinstance(key, (tuple, frozenset)) else (key,) for key in monomials
    ]
    return Monomials(products, list(monomials.values()))


def quadratic(matrix: Any, labels: Iterable[Hashable] | None = None) -> Expression:
    """The sum of `matrix[i, j] * x[i] * x[j]` over all i and j. It needs NumPy.

    The variables have the labels 0, 1, ... unless others, or literals, are given.
    """
    import numpy

    entries = numpy.array(matrix)
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
        raise ValueError(f"expected a square matrix, not one of shape {entries.shape}")
    chosen = list(range(len(entries)) if labels is None else labels)
    if len(chosen) != len(entries):
        raise ValueError(f"there are {len(chosen)} labels for {len(entries)} rows")
    return Matrix(entries, chosen)


def as_expression(value: object) -> Expression:
    if isinstance(value, Mapping):
        return polynomial(value)
    expression = _operand(value)
    if expression is not None:
        return expression
    if hasattr(value, "__array__"):
        return quadratic(value)
    raise TypeError(
        f"expected an expression, a number, a dictionary or a matrix, not {type(value).__name__}"
    )
