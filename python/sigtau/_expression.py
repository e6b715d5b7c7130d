"""Expressions and conditions, and their operators.

An operator only records its operands, so it takes constant time and `sum` is linear. The C library
multiplies out and merges when a problem is given the expression. A *leaf* is a term, an integer or
a condition. Large models are mostly sums of leaves, so the operators that make those have short
paths, which fill in the new node themselves. It has no `__init__`, which would double their time.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any, Union

from ._numbers import Coefficient, Number, coefficient, exact, is_number, is_truth, times
from ._tree import Node

Operand = Union["Expression", Number]
LARGEST_INTEGER = 2**62


def _comparison(relation: str) -> Callable[[Expression, Operand], Condition]:
    def compare(left: Expression, other: Any) -> Condition:
        right = term_of((other,)) if type(other) is int else as_operand(other)
        if right is not None:
            return Comparison(relation, left, right)
        # Python would answer False, which is a constraint. But variables share lists with labels.
        if isinstance(other, (str, bytes)) and not isinstance(left, (Literal, Integer)):
            raise TypeError(f"an expression cannot be compared with the text {other!r}")
        return NotImplemented  # type: ignore[no-any-return]

    return compare


class Expression(Node):
    """A polynomial. Make one with `+ - * / **` from variables and numbers."""

    __slots__ = ()
    # Has NumPy's scalars leave their comparisons with an expression to this class.
    __array_priority__ = -1.0

    def __add__(self, other: Operand) -> Expression:
        right = as_operand(other)
        return NotImplemented if right is None else self._plus(right)

    def __radd__(self, other: Number) -> Expression:
        if type(other) is int and other == 0:
            return series_of([*self._items()]) if isinstance(self, Leaf) else self
        left = as_operand(other)
        return NotImplemented if left is None else left._plus(self)

    def __sub__(self, other: Operand) -> Expression:
        if isinstance(other, Expression):
            return self + other._scaled(-1)
        if type(other) is int:
            return self + -other
        right = as_operand(other)
        return NotImplemented if right is None else self._plus(right._scaled(-1))

    def __rsub__(self, other: Number) -> Expression:
        left = as_operand(other)
        return NotImplemented if left is None else left._plus(self._scaled(-1))

    def __neg__(self) -> Expression:
        return self._scaled(-1)

    def __pos__(self) -> Expression:
        return self

    def __mul__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression):
            return self.__rmul__(other)
        if not (isinstance(self, Leaf) and isinstance(other, Leaf)):
            return Product(self, other)
        left, right = self._items(), other._items()
        return term_of((times(left[0], right[0]), *left[1:], *right[1:]))

    def __rmul__(self, other: Number) -> Expression:
        return self._scaled(coefficient(other)) if is_number(other) else NotImplemented

    def __truediv__(self, other: Number) -> Expression:
        return self._scaled(Fraction(1) / exact(other)) if is_number(other) else NotImplemented

    def __pow__(self, exponent: int) -> Expression:
        exponent = operator.index(exponent)
        if not 0 <= exponent < 2**64:
            raise ValueError("the exponent must be a whole number from 0 to 2**64 - 1")
        return Power(exponent, self)

    __ge__, __le__ = _comparison(">="), _comparison("<=")
    __gt__, __lt__ = _comparison(">"), _comparison("<")
    __eq__ = _comparison("==")  # type: ignore[assignment]
    __ne__ = _comparison("!=")  # type: ignore[assignment]

    def __bool__(self) -> bool:
        raise TypeError(
            "an expression has no truth value: write & | ~ for and, or, not, with brackets around "
            "comparisons, and (1 <= e) & (e <= 2) for 1 <= e <= 2; to compare a whole array, make "
            "it with sigtau.array or wrap it in sigtau.Array"
        )

    def _plus(self, other: Expression) -> Expression:
        return Sum(self, other)

    def _scaled(self, factor: Coefficient) -> Expression:
        return Scaled(factor, self)


def as_operand(value: object) -> Expression | None:
    if isinstance(value, Expression):
        return value
    if type(value) is int:
        return term_of((value,))
    return term_of((coefficient(value),)) if is_number(value) else None


class Leaf(Expression):
    __slots__ = ()

    def __add__(self, other: Operand) -> Expression:
        if type(self) is type(other) is Variable:
            return series_of([1, self, 1, other])
        if type(other) is int:
            return series_of([*self._items(), other])
        if isinstance(other, Leaf):
            return series_of([*self._items(), *other._items()])
        return series_of([*self._items()]).__add__(other)

    def _plus(self, other: Expression) -> Expression:
        return self + other

    def _scaled(self, factor: Coefficient) -> Term:
        return term_of((factor, self))

    def _items(self) -> tuple[Any, ...]:
        """As in a `Term`."""
        return 1, self


class Term(Leaf):
    """Its items are a coefficient, and then any number of conditions and integers."""

    __slots__ = ("items",)

    items: tuple[Any, ...]

    def __add__(self, other: Operand) -> Expression:
        if type(other) is Term:
            return series_of([*self.items, *other.items])
        if type(other) is int:
            return series_of([*self.items, other])
        return Leaf.__add__(self, other)

    def __mul__(self, other: Operand) -> Expression:
        if type(other) is Variable:
            term = Term()
            term.items = self.items + (other,)  # noqa: RUF005
            return term
        return Expression.__mul__(self, other)

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """Only what release 0.1 pickled has a state."""
        self.items = state[1]["coefficient"], *state[1]["factors"]

    def _scaled(self, factor: Coefficient) -> Term:
        return term_of((times(factor, self.items[0]), *self.items[1:]))

    def _items(self) -> tuple[Any, ...]:
        return self.items

    def _operands(self) -> Sequence[Node]:
        return self.items[1:]

    def _data(self) -> tuple[Any, ...]:
        return self.items[:1]

    @classmethod
    def _made(cls, data: tuple[Any, ...], operands: list[Any]) -> Node:
        return term_of((*data, *operands))


def term_of(items: tuple[Any, ...]) -> Term:
    term = Term()
    term.items = items
    return term


def constant_of(expression: Expression) -> Coefficient | None:
    return expression.items[0] if type(expression) is Term and len(expression.items) == 1 else None


class Series(Expression):
    """A sum of leaves, whose items lie end to end in the first `size` places of a list.

    The first longer sum extends the same list. No term is kept, which spares the garbage collector.
    """

    __slots__ = ("items", "size")

    items: list[Any]
    size: int

    def __add__(self, other: Operand) -> Expression:
        if type(other) is Term:
            more = other.items
        elif isinstance(other, Leaf):
            more = 1, other
        elif type(other) is int:
            more = (other,)
        else:
            return Expression.__add__(self, other)
        items = self.items
        if len(items) == self.size:
            items += more
            series = Series()
            series.items = items
            series.size = size = self.size + len(more)
            if len(items) == size:  # Or another thread has extended it too.
                return series
        return Sum(self, other if isinstance(other, Leaf) else term_of(more))

    def _plus(self, other: Expression) -> Expression:
        return self + other if isinstance(other, Leaf) else Sum(self, other)

    def _items(self) -> list[Any]:
        return self.items[: self.size]

    def _terms(self, factors: Iterable[Any]) -> list[tuple[Coefficient, list[Any]]]:
        """Each coefficient, with what stands for its factors among these."""
        stand_ins = iter(factors)
        terms: list[tuple[Coefficient, list[Any]]] = []
        for item in self._items():
            if isinstance(item, Leaf):
                terms[-1][1].append(next(stand_ins))
            else:
                terms.append((item, []))
        return terms

    def _operands(self) -> Sequence[Node]:
        return [item for item in self._items() if isinstance(item, Leaf)]

    def _data(self) -> tuple[Any, ...]:
        return tuple(None if isinstance(item, Leaf) else item for item in self._items())

    @classmethod
    def _made(cls, data: tuple[Any, ...], operands: list[Any]) -> Node:
        factors = iter(operands)
        return series_of([next(factors) if item is None else item for item in data])


def series_of(items: list[Any]) -> Series:
    series = Series()
    series.items = items
    series.size = len(items)
    return series


class Sum(Expression):
    __slots__ = ("left", "right")

    def __init__(self, left: Expression, right: Expression) -> None:
        self.left = left
        self.right = right

    def _plus(self, other: Expression) -> Expression:
        if isinstance(other, Leaf) and isinstance(self.right, (Leaf, Series)):
            return Sum(self.left, self.right._plus(other))
        return Sum(self, other)

    def _operands(self) -> Sequence[Node]:
        return self.left, self.right


class Scaled(Expression):
    __slots__ = ("factor", "operand")

    def __init__(self, factor: Coefficient, operand: Expression) -> None:
        self.factor = factor
        self.operand = operand

    def _operands(self) -> Sequence[Node]:
        return (self.operand,)

    def _data(self) -> tuple[Any, ...]:
        return (self.factor,)


class Product(Expression):
    __slots__ = ("left", "right")

    def __init__(self, left: Expression, right: Expression) -> None:
        self.left = left
        self.right = right

    def _operands(self) -> Sequence[Node]:
        return self.left, self.right


class Power(Expression):
    __slots__ = ("exponent", "operand")

    def __init__(self, exponent: int, operand: Expression) -> None:
        self.exponent = exponent
        self.operand = operand

    def _operands(self) -> Sequence[Node]:
        return (self.operand,)

    def _data(self) -> tuple[Any, ...]:
        return (self.exponent,)


def _checked_label(label: Hashable) -> Hashable:
    if isinstance(label, Expression) or label is None:
        raise TypeError("a label cannot be an expression, or None")
    return label


class Integer(Leaf):
    """A whole number from `low` to `high`. Like a `Variable`, it is known by its label."""

    __slots__ = ("high", "label", "low")

    def __init__(self, label: Hashable, low: int, high: int) -> None:
        self.label = _checked_label(label)
        self.low = self._bound(low)
        self.high = self._bound(high)

    def _bound(self, given: object) -> int:
        bound = exact(given)
        if bound.denominator != 1 or abs(bound.numerator) > LARGEST_INTEGER:
            raise ValueError(
                f"the bounds of {self.label!r} must be whole and within ±2**62, not {given}"
            )
        return bound.numerator

    def __hash__(self) -> int:
        return hash((Integer, self.label))

    def _data(self) -> tuple[Any, ...]:
        return self.label, self.low, self.high


class Condition(Leaf):
    """What is true or false, and 1 or 0 in arithmetic. Combine conditions with `& | ^ ~`."""

    __slots__ = ()

    def __invert__(self) -> Condition:
        return Not(self)

    def __and__(self, other: Condition | bool) -> Condition:
        right = as_condition(other)
        return NotImplemented if right is None else Junction("&", self, right)

    def __or__(self, other: Condition | bool) -> Condition:
        right = as_condition(other)
        return NotImplemented if right is None else Junction("|", self, right)

    def __xor__(self, other: Condition | bool) -> Condition:
        right = as_condition(other)
        return NotImplemented if right is None else self + right == 1

    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def implies(self, other: Condition | bool) -> Condition:
        return ~self | other


def as_condition(value: object) -> Condition | None:
    """True and False count too: a comparison of an empty sum gives one."""
    if isinstance(value, Condition):
        return value
    return (
        Comparison("==", term_of((1 if value else 0,)), term_of((1,))) if is_truth(value) else None
    )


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

    def _data(self) -> tuple[Any, ...]:
        return self.label, self.negated

    @classmethod
    def _made(cls, data: tuple[Any, ...], operands: list[Any]) -> Node:
        literal = cls.__new__(cls)
        literal.label, literal.negated = data
        return literal


class Variable(Literal):
    """A 0-1 variable. It belongs to no problem: those with equal labels are the same variable.

    The label is a name, or any hashable value such as `(3, 4)`, whose `str` is then the name.
    """

    __slots__ = ()

    def __init__(self, label: Hashable) -> None:
        self.label = _checked_label(label)
        self.negated = False

    def __rmul__(self, other: Number) -> Expression:
        if type(other) is int:
            term = Term()
            term.items = other, self
            return term
        return Expression.__rmul__(self, other)

    def __mul__(self, other: Operand) -> Expression:
        if type(other) is int:
            return term_of((other, self))
        if type(other) is Variable:
            return term_of((1, self, other))
        return Expression.__mul__(self, other)


class Not(Condition):
    __slots__ = ("operand",)

    def __init__(self, operand: Condition) -> None:
        self.operand = operand

    def _operands(self) -> Sequence[Node]:
        return (self.operand,)


class Junction(Condition):
    __slots__ = ("left", "right", "sign")

    def __init__(self, sign: str, left: Condition, right: Condition) -> None:
        self.sign = sign
        self.left = left
        self.right = right

    def _operands(self) -> Sequence[Node]:
        return self.left, self.right

    def _data(self) -> tuple[Any, ...]:
        return (self.sign,)


class Comparison(Condition):
    __slots__ = ("left", "relation", "right")

    def __init__(self, relation: str, left: Expression, right: Expression) -> None:
        self.relation = relation
        self.left = left
        self.right = right

    def __bool__(self) -> bool:
        """Variables can be keys and list items, so Python must be able to compare them."""
        left, right, kinds = self.left, self.right, (Literal, Integer)
        if self.relation == "==" and isinstance(left, kinds) and isinstance(right, kinds):
            return left._data() == right._data()
        return super().__bool__()

    def _operands(self) -> Sequence[Node]:
        return self.left, self.right

    def _data(self) -> tuple[Any, ...]:
        return (self.relation,)


def variables(labels: str | Iterable[Hashable]) -> list[Variable]:
    """A variable for each label, or for each name in a text such as "a b c"."""
    names = labels.replace(",", " ").split() if isinstance(labels, str) else labels
    return [Variable(label) for label in names]
