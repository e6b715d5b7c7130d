"""Expressions that hold many terms at once: dictionaries of monomials, and matrices."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol, Union

from ._expression import Expression, Integer, Literal, Variable, as_operand
from ._numbers import Number, exact
from ._tree import Pieces, Reader


class SupportsArray(Protocol):
    def __array__(self) -> Any: ...


class Sparse(Protocol):
    def tocoo(self) -> Any: ...


#: A square matrix Q stands for the sum of Q[i, j] * x[i] * x[j].
Objective = Union[Expression, Number, Mapping[Any, Number], SupportsArray, Sparse]


def as_factor(key: Hashable) -> Literal | Integer:
    return key if isinstance(key, (Literal, Integer)) else Variable(key)


class Monomials(Expression):
    __slots__ = ("coefficients", "products")

    def __init__(self, products: list[Iterable[Hashable]], coefficients: list[Number]) -> None:
        self.products = products
        self.coefficients = coefficients

    def _data(self) -> tuple[Any, ...]:
        return self.products, self.coefficients

    def _value(self, operands: list[Any], read: Reader) -> Any:
        values = (math.prod(read(as_factor(key)) for key in keys) for keys in self.products)
        return sum(exact(c) * value for c, value in zip(self.coefficients, values) if value)

    def _pieces(self) -> Pieces:
        return [f"<polynomial of {len(self.products)} terms>"]


class Matrix(Expression):
    """A quadratic form. The entries are a NumPy array or a sparse matrix of coordinates."""

    __slots__ = ("entries", "labels")

    def __init__(self, entries: Any, labels: Sequence[Hashable]) -> None:
        self.entries = entries
        self.labels = labels

    def terms(self, numbers: Any) -> tuple[Any, Any, Any]:
        """A row of coefficients for each product, and its two factors, taken from `numbers`.

        Entries that mirror each other share a row, where the library merges them cheaply.
        """
        import numpy

        entries = self.entries
        if is_sparse(entries):
            return entries.data[:, None], numbers[entries.row], numbers[entries.col]
        nonzero = entries != 0
        upper = numpy.triu(nonzero | nonzero.T)
        pairs = numpy.empty((numpy.count_nonzero(upper), 2), dtype=entries.dtype)
        pairs[:, 0], pairs[:, 1] = entries[upper], entries.T[upper]
        pairs[numpy.eye(len(entries), dtype=bool)[upper], 1] = 0
        rows, columns = numpy.broadcast_arrays(numbers[:, None], numbers)
        return pairs, rows[upper], columns[upper]

    def _data(self) -> tuple[Any, ...]:
        return self.entries, self.labels

    def _value(self, operands: list[Any], read: Reader) -> Any:
        import numpy

        values = [read(as_factor(key)) for key in self.labels]
        entries, rows, columns = self.terms(numpy.arange(len(values)))
        nonzero = numpy.array([bool(value) for value in values], dtype=bool)
        live = nonzero[rows] & nonzero[columns]
        terms = zip(entries[live].tolist(), rows[live].tolist(), columns[live].tolist())
        return sum(sum(map(exact, row)) * values[i] * values[j] for row, i, j in terms)

    def _pieces(self) -> Pieces:
        return [f"<quadratic form in {len(self.labels)} variables>"]


def is_array(value: object) -> bool:
    """Whether it is a `sigtau.Array`, whose module needs NumPy."""
    return hasattr(value, "_mapped")


def is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocoo")


def polynomial(monomials: Mapping[Any, Number]) -> Expression:
    """The sum of a dictionary's terms, as in `{("a", "b"): 3, "a": -1, (): 5}`.

    A key is a tuple or a frozenset of factors, or else one factor: a label, a literal or an
    integer variable.
    """
    if getattr(getattr(monomials, "vartype", None), "name", None) == "SPIN":
        raise TypeError("this polynomial is in spins; use Problem.from_dimod")
    products: list[Iterable[Hashable]] = [
        key if isinstance(key, (tuple, frozenset)) else (key,) for key in monomials
    ]
    return Monomials(products, list(monomials.values()))


def quadratic(matrix: Any, labels: Iterable[Hashable] | None = None) -> Expression:
    """The sum of `matrix[i, j] * x[i] * x[j]` over all i and j. It needs NumPy.

    The matrix may be sparse. The variables have the labels 0, 1, ... unless others, or literals or
    integer variables, are given.
    """
    import numpy

    entries = matrix.tocoo(copy=True) if is_sparse(matrix) else numpy.array(matrix)
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
        raise ValueError(f"expected a square matrix, not one of shape {entries.shape}")
    size = entries.shape[0]
    chosen = list(range(size) if labels is None else labels)
    if len(chosen) != size:
        raise ValueError(f"there are {len(chosen)} labels for {size} rows")
    return Matrix(entries, chosen)


def as_expression(value: object) -> Expression:
    expression = as_operand(value)
    if expression is not None:
        return expression
    if isinstance(value, Mapping):
        return polynomial(value)
    if is_array(value):
        raise TypeError("expected one expression, not an array of them; take its sum()")
    if hasattr(value, "__array__") or is_sparse(value):
        return quadratic(value)
    raise TypeError(
        f"expected an expression, a number, a dictionary or a matrix, not {type(value).__name__}"
    )
