"""Expressions that hold many terms at once: dictionaries of monomials, and matrices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple, Protocol, Union

from . import _expression
from ._expression import Expression, Integer, Literal, Variable, as_operand
from ._numbers import Coefficient, Number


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


class Coordinates(NamedTuple):
    """A sparse matrix, as three NumPy arrays."""

    rows: Any
    columns: Any
    values: Any


class Matrix(Expression):
    """A quadratic form. Without a side, 1 stands for one variable of each product."""

    __slots__ = ("entries", "labels", "sides")

    def __init__(
        self, entries: Any, labels: Sequence[Hashable], sides: tuple[bool, bool] = (True, True)
    ) -> None:
        if is_sparse(entries):
            entries = entries.tocoo(copy=True)
            entries = Coordinates(entries.row, entries.col, entries.data)
        self.entries = entries
        self.labels = labels
        self.sides = sides

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """Only what release 0.1 pickled has a state."""
        Matrix.__init__(self, **state[1])

    def terms(self, numbers: Any) -> tuple[Any, Any]:
        """The coefficients, and for each a row of its factors, from `numbers`, that ends in 0."""
        import numpy

        entries = self.entries
        if not isinstance(entries, Coordinates):
            if 2 * numpy.count_nonzero(entries) > entries.size:
                return self._dense_terms(numbers)
            places = entries.nonzero()
            entries = Coordinates(places[0], places[1], entries[places])
        sides = [numbers[side] for side in compress((entries.rows, entries.columns), self.sides)]
        ends = numpy.zeros(len(entries.values), numbers.dtype)
        return entries.values, numpy.stack([*sides, ends], axis=1)

    def _dense_terms(self, numbers: Any) -> tuple[Any, Any]:
        """Entries that mirror each other come side by side, where the library merges them."""
        import numpy

        entries, size, width = self.entries, len(numbers), sum(self.sides) + 1
        values = numpy.empty((size * (size + 1) // 2, 2), entries.dtype)
        factors = numpy.zeros((len(values), 2, width), numbers.dtype)
        end = 0
        for i in range(size):
            start, end = end, end + size - i
            values[start:end, 0], values[start:end, 1] = entries[i, i:], entries[i:, i]
            values[start, 1] = 0
            for place, side in enumerate(compress((numbers[i : i + 1], numbers[i:]), self.sides)):
                factors[start:end, 0, place] = factors[start:end, 1, place] = side
        return values.ravel(), factors.reshape(-1, width)

    def _data(self) -> tuple[Any, ...]:
        return self.entries, self.labels, self.sides


# The pickles of release 0.1 look for these there.
vars(_expression).update(Monomials=Monomials, Matrix=Matrix)


def affine_form(
    entries: Any, labels: Sequence[Hashable], scale: Coefficient, shift: Coefficient
) -> Expression:
    """The quadratic form in `scale * x + shift`, such as one in spins."""

    def part(rows: bool, columns: bool) -> Expression:
        return Matrix(entries, labels, (rows, columns))

    form = part(True, True) if scale == 1 else part(True, True) * scale * scale
    if not shift:
        return form
    linear = part(True, False) + part(False, True)
    return form + linear * scale * shift + part(False, False) * shift * shift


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

    entries = matrix if is_sparse(matrix) else numpy.array(matrix)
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
