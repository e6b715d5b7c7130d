"""An expression's terms, multiplied out."""

from __future__ import annotations

from collections.abc import Hashable
from ctypes import POINTER, byref, c_char_p, c_int32, c_size_t

from ._builder import finish
from ._bulk import Objective, as_expression
from ._expression import Variable
from ._library import C, Flag, InputError
from ._model import Model
from ._numbers import Exact, from_text


def expand(
    expression: Objective, *, keep_negations: bool = False, max_terms: int = 0
) -> dict[tuple[Hashable, ...], Exact]:
    """The unique multilinear form, as a dictionary from tuples of labels to coefficients."""
    model = Model()
    model.set_option("max-terms", max_terms)
    poly = finish(model.builder.poly(as_expression(expression)))
    if model.labels.integers:
        raise InputError("only an expression in 0-1 variables has a multilinear form")
    size, flags = c_size_t(), Flag.KEEP_NEGATIONS.when(keep_negations)
    model.handle.check(model.handle.run(lambda: C.sigtau_poly_simplify(poly, flags, byref(size))))

    keys: dict[int, Hashable] = {}

    def key(literal: int) -> Hashable:
        if literal not in keys:
            factor = model.labels.variable(literal)
            keys[literal] = factor.label if isinstance(factor, Variable) else factor
        return keys[literal]

    coefficient, factors, count = c_char_p(), POINTER(c_int32)(), c_size_t()
    places = byref(coefficient), byref(factors), byref(count)
    terms = {}
    for index in range(size.value):
        model.handle.check(C.sigtau_poly_term(poly, index, *places))
        terms[tuple(map(key, factors[: count.value]))] = from_text(coefficient.value or b"")
    return terms
