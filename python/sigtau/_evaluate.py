"""The exact value of an expression, from those of its variables."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable
from typing import Any, Callable

from ._bulk import Matrix, Monomials, as_factor
from ._expression import Comparison, Junction, Not, Power, Product, Scaled, Series, Sum, Term
from ._numbers import Number, exact
from ._tree import Step

#: Gives the value of a variable, a negated one or an integer.
Reader = Callable[[Any], Any]

_TESTS = {
    ">=": operator.ge,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    "<": operator.lt,
}


def _term(coefficient: Number, factors: Iterable[Any]) -> Any:
    product = math.prod(factors)
    return product and exact(coefficient) * product


def _monomials(node: Monomials, read: Reader) -> Any:
    products = (map(read, map(as_factor, keys)) for keys in node.products)
    return sum(map(_term, node.coefficients, products))


def _matrix(node: Matrix, read: Reader) -> Any:
    import numpy

    values = numpy.array([read(as_factor(key)) for key in node.labels], object)
    entries, factors = node.terms(values)
    products = factors[:, :-1].prod(axis=1, initial=1)
    live = products != 0
    return sum(map(operator.mul, map(exact, entries[live].tolist()), products[live]))


# Each takes a node and the values of its operands.
_RULES: dict[type, Callable[[Any, list[Any]], Any]] = {
    Term: lambda node, values: _term(node.items[0], values),
    Series: lambda node, values: sum(_term(*term) for term in node._terms(values)),
    Sum: lambda node, values: sum(values),
    Scaled: lambda node, values: _term(node.factor, values),
    Product: lambda node, values: math.prod(values),
    Power: lambda node, values: values[0] ** node.exponent,
    Not: lambda node, values: 1 - values[0],
    Junction: lambda node, values: min(values) if node.sign == "&" else max(values),
    Comparison: lambda node, values: int(_TESTS[node.relation](*values)),
}


def evaluate(program: Iterable[Step], read: Reader) -> Any:
    """The value of the last step."""
    values: list[Any] = []
    for node, places in program:
        if rule := _RULES.get(type(node)):
            values.append(rule(node, [values[place] for place in places]))
        elif type(node) is Monomials:
            values.append(_monomials(node, read))
        else:
            values.append(_matrix(node, read) if type(node) is Matrix else read(node))
    return values[-1]
