"""What a problem is made of, and how it changes: whole or not at all.

A call into the library costs more than a short row does, so such rows wait here, and cross
together before anything else looks at the problem.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from ctypes import c_char_p, c_int64
from typing import Any, Callable, Optional

from ._builder import Builder, Steps, Terms, finish, packed_products, sum_of_literals
from ._expression import (
    Comparison,
    Condition,
    Expression,
    Leaf,
    Series,
    Variable,
    as_condition,
    constant_of,
)
from ._labels import Labels, Values, name_of
from ._library import RELATIONS, C, Handle, InputError, encoded, packed, warn
from ._logic import split
from ._numbers import Coefficient, fit_doubles

_OPPOSITES = {">=": "<", "<=": ">", "==": "!=", "!=": "==", ">": "<=", "<": ">="}
# A clause is a sum of literals that is at least 1.
_RELATIONS = {**RELATIONS, "|": RELATIONS[">="]}
#: A condition, and its name as the library takes it.
Statement = tuple[Condition, Optional[bytes]]
_Part = tuple[Terms, str, Coefficient]


def statements(given: tuple[Any, ...], name: object) -> list[Statement]:
    """The conditions in what `require` was given. Several that share a name get indices."""
    root = given[0] if len(given) == 1 else given
    if isinstance(root, Condition):
        return [(root, None if name is None else name_of(name))]
    found: list[Statement] = []
    pending: list[tuple[tuple[int, ...], Any]] = [((), root)]
    while pending:
        place, item = pending.pop()
        if (condition := as_condition(item)) is None:
            pending += reversed([((*place, i), part) for i, part in enumerate(_items(item))])
            continue
        if condition is not item and not item:
            warn(
                "a condition is plain False, so there is no solution; that comes of an empty sum, "
                "or of == with what is no number, such as None or a list"
            )
        if name is None:
            found.append((condition, None))
        else:
            index = f"[{','.join(map(str, place))}]" if place else ""
            found.append((condition, name_of(name) + index.encode()))
    return found


def _items(collection: Any) -> Iterable[Any]:
    if isinstance(collection, (str, bytes, Mapping)) or not isinstance(collection, Iterable):
        raise TypeError(f"expected a condition such as a + b <= 1, not {collection!r}")
    # NumPy reduces == between its own arrays of variables to whether they are the same ones.
    if getattr(collection, "dtype", None) == "bool":
        raise TypeError("expected conditions, not an array of truth values; use sigtau.Array")
    return collection


class Rows:
    """Constraints as `sigtau_require_rows` takes them."""

    def __init__(self) -> None:
        self.coefficients: list[Coefficient] = []
        self.factors: list[int] = []
        self.sizes: list[int] = []
        self.relations: list[int] = []
        self.rights: list[Coefficient] = []
        self.names: list[bytes | None] = []

    def __len__(self) -> int:
        return len(self.names)

    def truncate(self, rows: int, terms: int, factors: int) -> None:
        del self.sizes[rows:], self.relations[rows:], self.rights[rows:], self.names[rows:]
        del self.coefficients[terms:], self.factors[factors:]

    def send(self, handle: Handle) -> None:
        handle.call(
            C.sigtau_require_rows,
            len(self),
            packed("N", self.sizes),
            packed("d", self.coefficients),
            packed_products(self.factors),
            packed("i", self.relations),
            packed("d", self.rights),
            (c_char_p * len(self))(*self.names) if any(self.names) else None,
        )


class Model:
    """A handle with its labels. Calls on it go inside `with`, or through `change`."""

    def __init__(self) -> None:
        self.handle = Handle()
        self.labels = Labels(self.handle)
        self.builder = Builder(self.handle, self.labels)
        self.waiting = Rows()
        #: Of the last solve, count, sample or explanation.
        self.assumed: Values = []
        self.stopped = False

    def __enter__(self) -> None:
        self.handle.__enter__()
        try:
            self._flush()
        except BaseException:
            self.handle.__exit__()
            raise

    def __exit__(self, *exception: object) -> None:
        self.handle.__exit__()

    def change(self, work: Callable[..., object], *arguments: object) -> None:
        """Does the work, or after any exception leaves the problem as it was."""
        labels, defined = self.labels, self.builder.defined
        with self.handle:
            rows, definitions = self.waiting, len(defined)
            lengths = len(rows), len(rows.coefficients), len(rows.factors)
            try:
                labels.checkpoint()
                work(*arguments)
            except BaseException:
                if labels.roll_back():
                    # Rows that the work sent have gone with the rest, and must wait again.
                    rows.truncate(*lengths)
                    self.waiting = rows
                    while len(defined) > definitions:
                        defined.popitem()
                raise
            finally:
                labels.before = None
                self.builder.clear()

    def require_row(self, condition: object, name: object) -> bool:
        """The short way for most calls of `require`. If it returns False, nothing has changed."""
        lock = self.handle.lock
        if not lock.acquire(False):
            return False
        rows = self.waiting
        added, lengths = False, (len(rows.names), len(rows.coefficients), len(rows.factors))
        try:
            added = self._add_plain_row(condition, None if name is None else name_of(name))
        finally:
            if not added:
                rows.truncate(*lengths)
                self.labels.roll_back()
            self.labels.before = None
            lock.release()
        return added

    def set_objective(self, setter: Callable[..., int], objective: Expression | None) -> None:
        poly = None if objective is None else finish(self.builder.poly(objective))
        self.handle.call(setter, poly)

    def require(self, found: list[Statement]) -> None:
        for condition, name in found:
            if self._add_plain_row(condition, name):
                continue
            parts = finish(self._parts(condition))
            if len(parts) > 1 or not self._add_row(*parts[0], name):
                self._add_parts(parts, name)

    def _add_plain_row(self, condition: object, name: bytes | None) -> bool:
        """Takes a comparison of sums of plain terms."""
        if type(condition) is not Comparison:
            return False
        left, right = condition.left, condition.right
        if not (isinstance(left, (Series, Leaf)) and isinstance(right, (Series, Leaf))):
            return False
        terms, take, bound = Terms([], []), self.builder.take, constant_of(right)
        if take(left._items(), 1, terms) is not None:
            return False
        if bound is None and take(right._items(), -1, terms) is not None:
            return False
        if type(left) is Variable:
            self.builder.check_reach(condition)
        return self._add_row(terms, condition.relation, bound or 0, name)

    def _parts(self, condition: Condition) -> Steps[list[_Part]]:
        parts: list[_Part] = []
        for part, holds in split(condition, True, "&"):
            if isinstance(part, Comparison):
                terms, right = yield self.builder.difference(part)
                parts.append((terms, part.relation if holds else _OPPOSITES[part.relation], right))
            else:
                clause = yield self.builder.literals(split(part, holds, "|"))
                parts.append((sum_of_literals(clause), "|", 1))
        return parts

    def _add_row(self, terms: Terms, relation: str, right: Coefficient, name: bytes | None) -> bool:
        """Lets it wait, if doubles hold it and only a lack of memory could have it refused."""
        coefficients, factors = terms.coefficients, terms.factors
        if terms.poly or not fit_doubles([right, *coefficients]):
            return False
        if self.labels.integers and (any(factors[::2]) or not all(factors[1::2])):
            return False
        rows = self.waiting
        rows.coefficients += coefficients
        rows.factors += factors
        rows.sizes.append(len(coefficients))
        rows.relations.append(_RELATIONS[relation])
        rows.rights.append(right)
        rows.names.append(name)
        return True

    def _add_parts(self, parts: list[_Part], name: bytes | None) -> None:
        self._flush()
        self.handle.call(C.sigtau_begin_statement, name)
        for terms, relation, right in parts:
            if relation == "|":
                clause = terms.factors[1::2]
                self.handle.call(C.sigtau_add_clause, packed("i", clause), len(clause))
            else:
                self.builder.state(C.sigtau_require, terms, relation, right)
        self.handle.call(C.sigtau_end_statement)

    def _flush(self) -> None:
        if self.waiting:
            self.waiting.send(self.handle)
            self.waiting = Rows()

    def set_option(self, name: str, value: int) -> None:
        value = operator.index(value)
        if c_int64(value).value != value:
            raise InputError(f"{name} is {value}, which is out of range")
        self.handle.call(C.sigtau_set_option, encoded(name), value)

    def pass_values(self, function: Callable[..., int], values: Values | None, *more: Any) -> None:
        if values is None:
            self.handle.call(function, None, None, 0)
            return
        numbers = packed("i", [number for number, _ in values])
        words = packed("q", [value for _, value in values])
        self.handle.call(function, numbers, words, len(values), *more)
