"""Arrays of variables, expressions and conditions. This module needs NumPy.

`Array` wraps a NumPy array of objects, and is not one: NumPy would reduce each comparison to True
or False, and SciPy would refuse to multiply it.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy

from ._bulk import affine_form, is_sparse
from ._expression import Expression, Integer, Leaf, Literal, Series, Variable, series_of
from ._numbers import Coefficient, exact

# NumPy's functions of these names apply the operator to each item.
_UFUNCS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "true_divide": operator.truediv,
    "power": operator.pow,
    "square": lambda item: item**2,
    "negative": operator.neg,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "bitwise_and": operator.and_,
    "bitwise_or": operator.or_,
    "bitwise_xor": operator.xor,
    "invert": lambda item: not item if isinstance(item, bool) else ~item,
}
# And these only move, add and multiply items, so they serve as they are. The rest would compare.
_FUNCTIONS = {
    *("append", "array_split", "broadcast_to", "column_stack", "concatenate", "cumsum", "delete"),
    *("diag", "diagonal", "diff", "dot", "einsum", "expand_dims", "flip", "hstack", "inner"),
    *("kron", "mean", "moveaxis", "ndim", "outer", "prod", "ravel", "repeat", "reshape", "roll"),
    *("shape", "size", "split", "squeeze", "stack", "sum", "swapaxes", "take", "tensordot"),
    *("tile", "trace", "transpose", "tril", "triu", "vstack"),
}


def _elementwise(name: str, reflected: bool = False) -> Callable[[Array, Any], Array]:
    def method(self: Array, other: Any) -> Array:
        return Array(_apply(name, other, self) if reflected else _apply(name, self, other))

    return method


class Array:
    """Expressions or conditions in any number of dimensions, from any nested sequence of them.

    It has the operators of its items, with NumPy's indexing and broadcasting, and `@`.
    """

    # Has pandas leave its operators to this class.
    __pandas_priority__ = 5000

    def __init__(self, items: Any) -> None:
        self._items = numpy.array(_unwrapped(items), dtype=object)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self._items.shape)

    @property
    def size(self) -> int:
        return int(self._items.size)

    @property
    def T(self) -> Array:
        return Array(self._items.T)

    def reshape(self, *shape: Any) -> Array:
        return Array(self._items.reshape(*shape))

    def ravel(self) -> Array:
        return self.reshape(-1)

    def tolist(self) -> Any:
        return self._items.tolist()

    def sum(self, axis: int | tuple[int, ...] | None = None, keepdims: bool = False) -> Any:
        return _wrapped(self._items.sum(axis, keepdims=keepdims, initial=0))

    def implies(self, other: Any) -> Array:
        return Array(_apply("bitwise_or", ~self, other))

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        return _wrapped(self._items[index])

    def __iter__(self) -> Iterator[Any]:
        return map(_wrapped, self._items)

    def __repr__(self) -> str:
        return f"Array({numpy.array2string(self._items, separator=', ', prefix='Array(')})"

    def __bool__(self) -> bool:
        raise TypeError("an array of expressions has no truth value; write 0 <= x and x <= 1 apart")

    __add__, __radd__ = _elementwise("add"), _elementwise("add", True)
    __sub__, __rsub__ = _elementwise("subtract"), _elementwise("subtract", True)
    __mul__, __rmul__ = _elementwise("multiply"), _elementwise("multiply", True)
    __truediv__, __pow__ = _elementwise("divide"), _elementwise("power")
    __lt__, __le__ = _elementwise("less"), _elementwise("less_equal")
    __gt__, __ge__ = _elementwise("greater"), _elementwise("greater_equal")
    __and__ = __rand__ = _elementwise("bitwise_and")
    __or__ = __ror__ = _elementwise("bitwise_or")
    __xor__ = __rxor__ = _elementwise("bitwise_xor")
    __eq__ = _elementwise("equal")  # type: ignore[assignment]
    __ne__ = _elementwise("not_equal")  # type: ignore[assignment]

    def __neg__(self) -> Array:
        return Array(_apply("negative", self))

    def __invert__(self) -> Array:
        return Array(_apply("invert", self))

    def __matmul__(self, other: Any) -> Any:
        return _matmul(self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return _matmul(other, self)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        """SciPy leaves `@` to its right operand only if NumPy takes that for one opaque object."""
        if dtype is not None:
            return numpy.array(self._items, dtype=dtype)
        box = numpy.empty((), dtype=object)
        box[()] = self
        return box

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        if ufunc is numpy.matmul:
            return _matmul(*operands)
        name = ufunc.__name__
        return Array(_apply(name, *operands)) if name in _UFUNCS else NotImplemented

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function.__name__ not in _FUNCTIONS:
            return NotImplemented
        return _wrapped(function(*map(_unwrapped, arguments), **options))

    def _mapped(self, function: Callable[[Any], Any]) -> Any:
        """A NumPy array of the function's value for each expression."""
        items = self._items.ravel().tolist()
        values = [function(item) if isinstance(item, Expression) else item for item in items]
        wide = any(type(value) is int and abs(value) >= 2**63 for value in values)
        return numpy.array(values, dtype=object if wide else None).reshape(self.shape)


class _Image(Array):
    """`matrix @ vector`, worked out only if needed: in `x @ Q @ x` the matrix stays whole."""

    def __init__(self, matrix: Any, vector: Array) -> None:
        self.matrix = matrix
        self.vector = vector

    @cached_property
    def _items(self) -> Any:
        return _times_vector(self.matrix, self.vector.tolist())


def array(name: str, shape: int | Sequence[int], low: Any = None, high: Any = None) -> Array:
    """Variables with labels such as "x[0,2]": 0-1 ones, or integers from `low` to `high`.

    The bounds may be arrays too.
    """
    if (low is None) != (high is None):
        raise TypeError("an array of integers needs both low and high")
    items = numpy.empty(shape, dtype=object)
    places = list(numpy.ndindex(items.shape))
    labels = [f"{name}[{','.join(map(str, place))}]" for place in places]
    if low is None:
        items.flat = [Variable(label) for label in labels]
    else:
        lows, highs = (numpy.broadcast_to(_numbers(end), items.shape).flat for end in (low, high))
        items.flat = list(map(Integer, labels, lows, highs))
    return Array(items)


def _numbers(given: Any) -> Any:
    """As an array. Python's own numbers stay objects, since NumPy might round them."""
    return numpy.asarray(given, dtype=None if hasattr(given, "__array__") else object)


def _unwrapped(value: Any) -> Any:
    if isinstance(value, Array):
        return value._items
    if isinstance(value, (list, tuple)) and any(isinstance(x, (Array, list, tuple)) for x in value):
        return type(value)(map(_unwrapped, value))
    return value


def _wrapped(value: Any) -> Any:
    if isinstance(value, list):
        return [_wrapped(item) for item in value]
    return Array(value) if isinstance(value, numpy.ndarray) else value


def _apply(name: str, *operands: Any) -> Any:
    if any(map(is_sparse, operands)):
        raise TypeError("a sparse matrix works only with @; use its toarray() here")
    each = numpy.frompyfunc(_UFUNCS[name], len(operands), 1)
    return each(*(numpy.asarray(_unwrapped(operand), dtype=object) for operand in operands))


def _matmul(left: Any, right: Any) -> Any:
    for image, vector in (left, right), (right, left):
        if isinstance(image, _Image) and (form := _form(image, vector)) is not None:
            return form
    if isinstance(left, Array) == isinstance(right, Array):
        return _wrapped(numpy.matmul(left._items, right._items))
    if isinstance(right, Array):
        return _numbers_times(_matrix(left), right)
    product = _numbers_times(_matrix(right).T, left.T if len(left.shape) > 1 else left)
    return product.T if len(left.shape) > 1 else product


def _matrix(given: Any) -> Any:
    """A copy, because it may be used after its owner has changed it."""
    return given.tocoo().tocsr(copy=True) if is_sparse(given) else _numbers(given).copy()


def _form(image: _Image, vector: object) -> Expression | None:
    """`image @ vector` in bulk, if both have the same variables, all scaled and shifted alike."""
    matrix, items = image.matrix, image.vector.tolist()
    if not isinstance(vector, Array) or (*vector.shape, *matrix.shape) != (len(items),) * 3:
        return None
    if matrix.dtype == object and any(isinstance(entry, Expression) for entry in matrix.flat):
        return None
    parts = [_affine_parts(item) for item in items]
    shapes = {part and part[1:] for part in parts}
    if len(shapes) != 1 or not (shape := shapes.pop()) or any(map(operator.is_not, items, vector)):
        return None
    return affine_form(matrix, [part[0] for part in parts if part], *shape)


def _affine_parts(item: object) -> tuple[Literal | Integer, Coefficient, Coefficient] | None:
    """The x, scale and shift of `scale * x + shift`."""
    if not isinstance(item, (Leaf, Series)):
        return None
    series = series_of([*item._items()])
    terms = sorted(series._terms(series._operands()), key=lambda term: -len(term[1]))
    if [len(factors) for _, factors in terms] not in ([1], [1, 0]):
        return None
    scale, (variable,) = terms[0]
    shift = terms[1][0] if len(terms) > 1 else 0
    return (
        (variable, exact(scale), exact(shift)) if isinstance(variable, (Literal, Integer)) else None
    )


def _numbers_times(matrix: Any, operand: Array) -> Any:
    if not {matrix.ndim, len(operand.shape)} <= {1, 2} or matrix.shape[-1] != len(operand):
        raise ValueError("the shapes do not fit for @, which takes vectors and matrices")
    if matrix.ndim == 1:
        return _numbers_times(matrix.reshape(1, -1), operand)[0]
    if len(operand.shape) == 1:
        return _Image(matrix, operand)
    columns = [_times_vector(matrix, column) for column in operand.T.tolist()]
    return Array(numpy.array(columns, dtype=object).reshape(len(columns), matrix.shape[0]).T)


def _times_vector(matrix: Any, vector: list[Any]) -> Any:
    if is_sparse(matrix):
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        rows, columns = numpy.nonzero(
            numpy.ones(matrix.shape) if matrix.dtype == object else matrix
        )
        values = matrix[rows, columns]
    sums: list[Expression] = [series_of([]) for _ in range(matrix.shape[0])]
    for row, column, value in zip(rows.tolist(), columns.tolist(), values.tolist()):
        sums[row] += value * vector[column]
    # A variable whose coefficients are all zero is still mentioned, so that it has a value.
    for column in numpy.setdiff1d(range(len(vector)), columns).tolist() if sums else ():
        sums[0] += 0 * vector[column]
    items = numpy.empty(len(sums), dtype=object)
    items[:] = sums
    return items
