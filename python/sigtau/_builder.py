"""Hands expressions and conditions to the C library, in batches.

Expressions nest to any depth, so a method here never calls itself. It yields the step that it
needs, and `_finish` sends that step's result back.
"""

from __future__ import annotations

from array import array
from collections.abc import Generator, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from ctypes import POINTER, byref, c_char_p, c_int32, c_size_t, c_void_p, create_string_buffer
from functools import partial
from typing import Any, Callable, TypeVar

from ._expression import (
    Comparison,
    Condition,
    Expression,
    Junction,
    Literal,
    Matrix,
    Monomials,
    Not,
    Power,
    Product,
    Scaled,
    Sum,
    Term,
)
from ._library import RELATIONS, C, Flag, Handle, InputError, Property, encoded, literal_array
from ._numbers import Exact, from_text, to_text

_Result = TypeVar("_Result")
_Steps = Generator[Any, Any, _Result]
_OPPOSITES = {">=": "<", "<=": ">", "==": "!=", "!=": "==", ">": "<=", "<": ">="}
# Up to this many terms, a product takes less time than Ctrl-C would notice.
_QUICK_TERMS = 100_000


def _finish(steps: _Steps[_Result]) -> _Result:
    stack: list[_Steps[Any]] = [steps]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as end:
            stack.pop()
            result = end.value
    return result  # type: ignore[no-any-return]


def _shared_parts(root: Expression) -> set[int]:
    """The ids of the parts that occur twice. Each is built once, or `e = e + e` would double."""
    seen: set[int] = set()
    shared: set[int] = set()
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, (Term, Condition)):
            continue
        if id(node) in seen:
            shared.add(id(node))
        elif isinstance(node, (Sum, Product)):
            pending += (node.left, node.right)
        elif isinstance(node, (Scaled, Power)):
            pending.append(node.operand)
        seen.add(id(node))
    return shared


def _operands(condition: Condition, holds: bool, sign: str) -> Iterator[tuple[Condition, bool]]:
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


class Builder:
    """Knows a problem's variables by label. Its callers hold the handle."""

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.numbers: dict[Hashable, int] = {}
        self._labels: dict[int, Hashable] = {}
        # By id, with the condition itself so that the id stays its own.
        self._defined: dict[int, tuple[Condition, int]] = {}
        self._polys: set[int] = set()
        self._result = (c_int32 * 1)()

    def learn_names(self) -> None:
        """Takes the variables that a reader has added."""
        buffer = create_string_buffer(64)
        for number in range(1, self.handle.get(Property.VARIABLES) + 1):
            name_into = partial(C.sigtau_variable_name, self.handle.pointer, number)
            while (length := name_into(buffer, len(buffer))) >= len(buffer):
                buffer = create_string_buffer(length + 1)
            if length:
                self._register(buffer.value.decode(), number)

    def _register(self, label: Hashable, number: int) -> None:
        if self._labels.setdefault(number, label) != label:
            raise InputError(f"the labels {self._labels[number]!r} and {label!r} have one name")
        self.numbers[label] = number

    def literal(self, factor: Hashable, add: bool = True) -> int:
        """The C literal of a label or a `Literal`. A new variable is added, or is a KeyError."""
        label, sign = factor, 1
        if isinstance(factor, Literal):
            label, sign = factor.label, -1 if factor.negated else 1
        if add and label not in self.numbers:
            name = encoded(str(label))
            self.handle.check(C.sigtau_variable(self.handle.pointer, name, self._result))
            self._register(label, self._result[0])
        return sign * self.numbers[label]

    def factor(self, literal: int) -> Hashable:
        """The label of a C literal, or for a negation the `Literal`."""
        if abs(literal) not in self._labels:
            raise InputError("a condition other than a variable cannot be multiplied out")
        return self._labels[literal] if literal > 0 else Literal(self._labels[-literal], True)

    def set_objective(self, setter: Callable[..., int], objective: Expression | None) -> None:
        with self._scope():
            poly = None if objective is None else _finish(self._build(objective))
            self.handle.check(setter(self.handle.pointer, poly))

    def require(self, condition: Condition) -> None:
        with self._scope():
            for part, holds in _operands(condition, True, "&"):
                _finish(self._require(part, holds))

    def expand(self, expression: Expression, flags: int) -> dict[tuple[Hashable, ...], Exact]:
        coefficient, factors, count = c_char_p(), POINTER(c_int32)(), c_size_t()
        size = c_size_t()
        terms = {}
        with self._scope():
            poly = _finish(self._build(expression))
            simplify = partial(C.sigtau_poly_simplify, poly, flags, byref(size))
            self.handle.check(self.handle.run(simplify))
            places = byref(coefficient), byref(factors), byref(count)
            for index in range(size.value):
                self.handle.check(C.sigtau_poly_term(poly, index, *places))
                product = tuple(map(self.factor, factors[: count.value]))
                terms[product] = from_text(coefficient.value or b"")
        return terms

    @contextmanager
    def _scope(self) -> Iterator[None]:
        """Frees the polynomials that are made within it."""
        try:
            yield
        finally:
            while self._polys:
                C.sigtau_poly_free(self._polys.pop())

    def _new_poly(self) -> int:
        poly = c_void_p()
        self.handle.check(C.sigtau_poly_new(self.handle.pointer, byref(poly)))
        assert poly.value
        self._polys.add(poly.value)
        return poly.value

    def _free(self, poly: int) -> None:
        self._polys.remove(poly)
        C.sigtau_poly_free(poly)

    def _require(self, condition: Condition, holds: bool) -> _Steps[None]:
        if isinstance(condition, Comparison):
            poly = yield self._build(condition.left - condition.right)
            relation = RELATIONS[condition.relation if holds else _OPPOSITES[condition.relation]]
            self.handle.check(C.sigtau_require(self.handle.pointer, poly, relation, 0))
            self._free(poly)
        else:
            clause = yield self._literals(_operands(condition, holds, "|"))
            literals = literal_array(clause)
            self.handle.check(C.sigtau_add_clause(self.handle.pointer, literals, len(clause)))

    def _literals(self, parts: Iterable[tuple[Condition, bool]]) -> _Steps[list[int]]:
        literals = []
        for part, holds in parts:
            literal = self.literal(part) if isinstance(part, Literal) else (yield self._name(part))
            literals.append(literal if holds else -literal)
        return literals

    def _name(self, condition: Condition) -> _Steps[int]:
        """A literal that is true exactly when the condition is. Conditions share theirs."""
        if isinstance(condition, Not):
            return int((yield self._literals([(condition.operand, False)]))[0])
        if id(condition) in self._defined:
            return self._defined[id(condition)][1]
        if isinstance(condition, Comparison):
            poly = yield self._build(condition.left - condition.right)
            relation, right = condition.relation, 0
        else:
            assert isinstance(condition, Junction)
            literals = yield self._literals(_operands(condition, True, condition.sign))
            poly = self._new_poly()
            self._add_terms(poly, [1] * len(literals), [n for lit in literals for n in (lit, 0)])
            relation, right = ">=", len(literals) if condition.sign == "&" else 1
        self.handle.check(
            C.sigtau_define(self.handle.pointer, poly, RELATIONS[relation], right, self._result)
        )
        self._free(poly)
        self._defined[id(condition)] = condition, self._result[0]
        return int(self._result[0])

    def _build(self, root: Expression) -> _Steps[int]:
        shared: dict[int, int | None] = dict.fromkeys(_shared_parts(root))
        poly: int = yield self._value(root, shared)
        for part in shared.values():
            if part is not None:
                self._free(part)
        return poly

    def _value(self, node: Expression, shared: dict[int, int | None]) -> _Steps[int]:
        """A new polynomial, which the caller owns."""
        if id(node) not in shared:
            return int((yield self._compute(node, shared)))
        if shared[id(node)] is None:
            shared[id(node)] = part = yield self._compute(node, shared)
            self._merge(part)
        copy = self._new_poly()
        self.handle.check(C.sigtau_poly_add(copy, shared[id(node)]))
        return copy

    def _compute(self, node: Expression, shared: dict[int, int | None]) -> _Steps[int]:
        if isinstance(node, Monomials):
            return self._load_monomials(node)
        if isinstance(node, Matrix):
            return self._load_matrix(node)
        if isinstance(node, Product):
            poly: int = yield self._value(node.left, shared)
            other = yield self._value(node.right, shared)
            terms = self._merge(poly) * self._merge(other)
            self._operate(partial(C.sigtau_poly_multiply, poly, other), terms <= _QUICK_TERMS)
            self._free(other)
        elif isinstance(node, Power):
            poly = yield self._value(node.operand, shared)
            quick = node.exponent <= 2 and self._merge(poly) ** 2 <= _QUICK_TERMS
            self._operate(partial(C.sigtau_poly_power, poly, node.exponent), quick)
        else:
            poly = yield self._sum(node, shared)
        return poly

    def _sum(self, root: Expression, shared: dict[int, int | None]) -> _Steps[int]:
        poly = self._new_poly()
        coefficients: list[Exact] = []
        factors: list[int] = []
        pending: list[tuple[Exact, Expression]] = [(1, root)]
        while pending:
            scale, node = pending.pop()
            inline = node is root or id(node) not in shared
            if inline and isinstance(node, Sum):
                pending += ((scale, node.right), (scale, node.left))
            elif inline and isinstance(node, Scaled):
                pending.append((scale * node.factor, node.operand))
            elif (term := node._as_term()) is not None:
                for factor in term.factors:
                    plain = isinstance(factor, Literal)
                    factors.append(self.literal(factor) if plain else (yield self._name(factor)))
                factors.append(0)
                coefficients.append(scale * term.coefficient)
            else:
                part = yield self._value(node, shared)
                if scale != 1:
                    self.handle.check(C.sigtau_poly_scale(part, to_text(scale)))
                self.handle.check(C.sigtau_poly_add(poly, part))
                self._free(part)
        self._add_terms(poly, coefficients, factors)
        return poly

    def _merge(self, poly: int) -> int:
        """Merges like terms, and returns how many are left."""
        size = c_size_t()
        self.handle.check(C.sigtau_poly_simplify(poly, Flag.KEEP_NEGATIONS, byref(size)))
        return size.value

    def _operate(self, call: Callable[[], int], quick: bool) -> None:
        self.handle.check(call() if quick else self.handle.run(call))

    def _add_terms(self, poly: int, coefficients: Sequence[Any], factors: Iterable[int]) -> None:
        count = len(coefficients)
        literals = literal_array(factors)
        try:
            words = array("q", coefficients)
        except (TypeError, OverflowError):
            texts = (c_char_p * count)(*map(to_text, coefficients))
            self.handle.check(C.sigtau_poly_add_terms_text(poly, texts, literals, count))
        else:
            self.handle.check(
                C.sigtau_poly_add_terms(poly, words.buffer_info()[0], literals, count)
            )

    def _load_monomials(self, node: Monomials) -> int:
        known = self.numbers.get
        factors = []
        for product in node.products:
            for factor in product:
                factors.append(known(factor) or self.literal(factor))
            factors.append(0)
        poly = self._new_poly()
        self._add_terms(poly, node.coefficients, factors)
        return poly

    def _load_matrix(self, node: Matrix) -> int:
        import numpy

        literals = numpy.array([self.literal(label) for label in node.labels], dtype=numpy.int32)
        rows, columns = numpy.nonzero(node.entries)
        factors = numpy.zeros((len(rows), 3), dtype=numpy.int32)
        factors[:, 0] = literals[rows]
        factors[:, 1] = literals[columns]
        poly = self._new_poly()
        entries = node.entries[rows, columns]
        if entries.dtype.kind == "f" and numpy.all(
            (abs(entries) < 2**53) & (entries == entries.round())
        ):
            entries = entries.astype(numpy.int64)
        self._add_terms(poly, entries.tolist(), factors.tobytes())
        return poly
