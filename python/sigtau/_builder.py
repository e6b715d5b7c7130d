"""Turns expressions into the C library's polynomials, and conditions into its literals.

Expressions nest to any depth, so a method here never calls itself. It yields the step that it
needs, and `finish` sends that step's result back.
"""

from __future__ import annotations

import struct
from collections.abc import Generator, Iterable, Sequence
from ctypes import byref, c_char_p, c_int32, c_size_t, c_void_p
from functools import partial
from itertools import chain
from typing import Any, Callable, TypeVar

from ._bulk import Matrix, Monomials
from ._expression import (
    Comparison,
    Condition,
    Expression,
    Junction,
    Leaf,
    Literal,
    Not,
    Power,
    Product,
    Scaled,
    Series,
    Sum,
    Variable,
    constant_of,
)
from ._labels import Labels
from ._library import RELATIONS, C, Flag, Handle, packed, warn
from ._logic import as_polynomial, split
from ._numbers import Coefficient, fit_doubles, times, to_text

_Result = TypeVar("_Result")
Steps = Generator[Any, Any, _Result]
# Up to this many terms, a product takes less time than Ctrl-C would notice.
_QUICK_TERMS = 100_000
# Up to this many items, Python repeats or scales a sum faster than it can ask the library to.
_FEW_ITEMS = 16


def finish(steps: Steps[_Result]) -> _Result:
    stack: list[Steps[Any]] = [steps]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as end:
            stack.pop()
            result = end.value
    return result  # type: ignore[no-any-return]


class Terms:
    """A sum on its way to the library: terms, with a 0 before the factors of each, and `poly`."""

    __slots__ = ("coefficients", "factors", "poly")

    def __init__(self, coefficients: list[Any], factors: list[int]) -> None:
        self.coefficients = coefficients
        self.factors = factors
        self.poly: int | None = None


def _is_short(node: object) -> bool:
    return isinstance(node, Leaf) or (isinstance(node, Series) and node.size <= _FEW_ITEMS)


def packed_products(factors: list[int]) -> bytes:
    """The library wants each 0 after its product."""
    return packed("i", factors)[4:] + bytes(4)


def sum_of_literals(literals: list[int]) -> Terms:
    return Terms([1] * len(literals), [number for literal in literals for number in (0, literal)])


class Builder:
    """Its callers hold the handle, and call `clear` when they are done with its polynomials."""

    def __init__(self, handle: Handle, labels: Labels) -> None:
        self._handle = handle
        self._labels = labels
        #: By id, with the condition itself so that the id stays its own.
        self.defined: dict[int, tuple[Condition, int]] = {}
        self._polys: set[int] = set()
        # By id: the parts that have been met, and the polynomials of those met again. Without
        # them, each `e = e + e` would double the work.
        self._met: dict[int, Expression] = {}
        self._built: dict[int, int] = {}
        self._has_warned = False

    def clear(self) -> None:
        self._met.clear()
        self._built.clear()
        while self._polys:
            C.sigtau_poly_free(self._polys.pop())

    def take(self, items: Iterable[Any], scale: Coefficient, terms: Terms) -> Condition | None:
        """Adds the items of a `Series`, up to a factor that is no variable, which it returns."""
        known, factors, coefficients = self._labels.mentioned.get, terms.factors, terms.coefficients
        plain = type(scale) is int
        for item in items:
            if type(item) is Variable:
                factors.append(known(item.label) or self._labels.mention(item.label))
            elif plain and type(item) is int:
                factors.append(0)
                coefficients.append(scale * item)
            elif not isinstance(item, Leaf):
                factors.append(0)
                coefficients.append(item if scale == 1 else times(scale, item))
            elif isinstance(item, Condition) and not isinstance(item, Literal):
                return item
            else:
                factors.append(self._labels.number(item))
        return None

    def poly(self, root: Expression, unfold: bool = True) -> Steps[int]:
        """A new polynomial. With `unfold`, small conditions become polynomials in it."""
        if isinstance(root, Monomials):
            return self.load(self._monomial_terms(root))
        if isinstance(root, Matrix):
            return self._load_matrix(root)
        if isinstance(root, (Product, Power)):
            return int((yield self._multiply(root, unfold)))
        terms = Terms([], [])
        yield self._add(root, 1, terms, unfold)
        return self.load(terms)

    def difference(self, comparison: Comparison) -> Steps[tuple[Terms, Coefficient]]:
        """The comparison with all but a constant on its left side."""
        left, right = comparison.left, comparison.right
        self.check_reach(comparison)
        terms = Terms([], [])
        yield self._add(left, 1, terms, True)
        if (bound := constant_of(right)) is not None:
            return terms, bound
        yield self._add(right, -1, terms, True)
        return terms, 0

    def check_reach(self, comparison: Comparison) -> None:
        left, bound = comparison.left, constant_of(comparison.right)
        if type(left) is not Variable or bound is None:
            return
        if not 0 <= bound <= 1 and not self._has_warned:
            warn(
                f"{comparison!r}: {left!r} is 0 or 1, and cannot reach that bound; a whole number "
                f"is made with sigtau.Integer({left.label!r}, low, high)"
            )
            self._has_warned = True

    def literals(self, parts: Iterable[tuple[Condition, bool]]) -> Steps[list[int]]:
        literals = []
        for part, holds in parts:
            plain = isinstance(part, Literal)
            literal = self._labels.number(part) if plain else (yield self._name(part))
            literals.append(literal if holds else -literal)
        return literals

    def _name(self, condition: Condition) -> Steps[int]:
        """A literal that is true exactly when the condition is. Conditions share theirs."""
        if isinstance(condition, Not):
            return int((yield self.literals([(condition.operand, False)]))[0])
        if id(condition) in self.defined:
            return self.defined[id(condition)][1]
        if isinstance(condition, Comparison):
            terms, right = yield self.difference(condition)
            relation = condition.relation
        else:
            assert isinstance(condition, Junction)
            literals = yield self.literals(split(condition, True, condition.sign))
            terms = sum_of_literals(literals)
            relation, right = ">=", len(literals) if condition.sign == "&" else 1
        variable = c_int32()
        self.state(C.sigtau_define, terms, relation, right, byref(variable))
        self.defined[id(condition)] = condition, variable.value
        return variable.value

    def state(
        self, call: Callable[..., int], terms: Terms, relation: str, right: Coefficient, *more: Any
    ) -> None:
        """Calls `sigtau_require` or `sigtau_define`."""
        if type(right) is not int or abs(right) >= 2**63:
            terms.coefficients.append(-right)
            terms.factors.append(0)
            right = 0
        poly = self.load(terms)
        self._handle.call(call, poly, RELATIONS[relation], right, *more)
        self._free(poly)

    def _add(self, root: Expression, by: Coefficient, terms: Terms, unfold: bool) -> Steps[None]:
        pending = [(by, root)]
        while pending:
            scale, node = pending.pop()
            if node is not root and not self._may_inline(node, scale):
                self._add_poly(terms, scale, (yield self._value(node, unfold)))
            elif isinstance(node, Sum):
                pending += ((scale, node.right), (scale, node.left))
            elif isinstance(node, Scaled):
                pending.append((times(scale, node.factor), node.operand))
            elif isinstance(node, (Series, Leaf)):
                yield self._add_items(node._items(), scale, terms, unfold)
            else:
                self._add_poly(terms, scale, (yield self._value(node, unfold)))

    def _may_inline(self, node: Expression, scale: Coefficient) -> bool:
        if isinstance(node, Series):
            return node.size <= _FEW_ITEMS or (type(scale) is int and self._is_new(node))
        return not isinstance(node, (Sum, Scaled)) or self._is_new(node)

    def _add_items(
        self, items: Sequence[Any], scale: Coefficient, terms: Terms, unfold: bool
    ) -> Steps[None]:
        rest = iter(items)
        condition = self.take(rest, scale, terms)
        while condition is not None:
            product: list[Leaf] = [condition]
            while isinstance(following := next(rest, None), Leaf):
                product.append(following)
            yield self._end_term(product, terms, unfold)
            if following is None:
                return
            condition = self.take(chain([following], rest), scale, terms)

    def _end_term(self, product: list[Leaf], terms: Terms, unfold: bool) -> Steps[None]:
        """Multiplies the last of the terms by a product with conditions in it."""
        if unfold and (monomials := as_polynomial(product)):
            scale, begun = terms.coefficients.pop(), []
            while number := terms.factors.pop():
                begun.append(number)
            for value, factors in monomials:
                self.take((value, *factors), scale, terms)
                terms.factors += begun
            return
        for factor in product:
            if isinstance(factor, Condition):
                terms.factors += yield self.literals([(factor, True)])
            else:
                terms.factors.append(self._labels.number(factor))

    def _is_new(self, node: Expression) -> bool:
        if id(node) in self._met:
            return False
        self._met[id(node)] = node
        return True

    def _value(self, node: Expression, unfold: bool) -> Steps[int]:
        """As `poly`, but a part that keeps recurring is built twice at most."""
        if isinstance(node, Leaf) or self._is_new(node):
            return int((yield self.poly(node, unfold)))
        if id(node) not in self._built:
            self._built[id(node)] = part = yield self.poly(node, unfold)
            self._merge(part)
        copy = self._new_poly()
        self._handle.check(C.sigtau_poly_add(copy, self._built[id(node)]))
        return copy

    def _multiply(self, node: Product | Power, unfold: bool) -> Steps[int]:
        """Conditions in long operands stay whole, because their terms would multiply."""
        unfold = unfold and all(map(_is_short, node._operands()))
        if isinstance(node, Product):
            poly: int = yield self._value(node.left, unfold)
            other = yield self._value(node.right, unfold)
            terms = self._merge(poly) * self._merge(other)
            self._operate(partial(C.sigtau_poly_multiply, poly, other), terms <= _QUICK_TERMS)
            self._free(other)
        else:
            poly = yield self._value(node.operand, unfold)
            quick = node.exponent <= 2 and self._merge(poly) ** 2 <= _QUICK_TERMS
            self._operate(partial(C.sigtau_poly_power, poly, node.exponent), quick)
        return poly

    def _monomial_terms(self, node: Monomials) -> Terms:
        known, factors = self._labels.mentioned.get, []
        for product in node.products:
            factors.append(0)
            for factor in product:
                factors.append(known(factor) or self._labels.number(factor))
        return Terms(node.coefficients, factors)

    def _load_matrix(self, node: Matrix) -> int:
        import numpy

        numbers = numpy.array([self._labels.number(x) for x in node.labels], dtype=numpy.int32)
        entries, factors = node.terms(numbers)
        if entries.dtype.kind == "f":
            add, words = C.sigtau_poly_add_terms_double, numpy.ascontiguousarray(entries, float)
        elif numpy.can_cast(entries.dtype, numpy.int64):
            add, words = C.sigtau_poly_add_terms, numpy.ascontiguousarray(entries, numpy.int64)
        else:
            return self.load(Terms(entries.tolist(), [0, *factors.ravel().tolist()][:-1]))
        poly = self._new_poly()
        self._handle.check(add(poly, words.ctypes.data, factors.ctypes.data, len(words)))
        return poly

    def load(self, terms: Terms) -> int:
        """Uses the terms up, and returns their polynomial."""
        values = terms.coefficients
        numbers: object
        try:
            add, numbers = C.sigtau_poly_add_terms, packed("q", values)
        except (TypeError, struct.error):
            if fit_doubles(values):
                add, numbers = C.sigtau_poly_add_terms_double, packed("d", values)
            else:
                add = C.sigtau_poly_add_terms_text
                numbers = (c_char_p * len(values))(*map(to_text, values))
        poly = terms.poly or self._new_poly()
        self._handle.check(add(poly, numbers, packed_products(terms.factors), len(values)))
        return poly

    def _add_poly(self, terms: Terms, scale: Coefficient, poly: int) -> None:
        if scale != 1:
            self._handle.check(C.sigtau_poly_scale(poly, to_text(scale)))
        if terms.poly is None:
            terms.poly = poly
        else:
            self._handle.check(C.sigtau_poly_add(terms.poly, poly))
            self._free(poly)

    def _new_poly(self) -> int:
        poly = c_void_p()
        self._handle.call(C.sigtau_poly_new, byref(poly))
        assert poly.value
        self._polys.add(poly.value)
        return poly.value

    def _free(self, poly: int) -> None:
        self._polys.remove(poly)
        C.sigtau_poly_free(poly)

    def _merge(self, poly: int) -> int:
        """Merges like terms, and returns how many are left."""
        size = c_size_t()
        self._handle.check(C.sigtau_poly_simplify(poly, Flag.KEEP_NEGATIONS, byref(size)))
        return size.value

    def _operate(self, call: Callable[[], int], quick: bool) -> None:
        self._handle.check(call() if quick else self._handle.run(call))
