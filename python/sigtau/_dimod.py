"""dimod's models in this package's terms. It never imports dimod: whoever has a model has."""

from __future__ import annotations

import itertools
import math
import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, Protocol

from ._bulk import Coordinates, Monomials, affine_form
from ._expression import LARGEST_INTEGER, Condition, Expression, Integer, Variable
from ._library import InputError
from ._numbers import Number

_Terms = list[tuple[tuple[Hashable, ...], Number]]


class DimodModel(Protocol):
    @property
    def variables(self) -> Any: ...
    @property
    def vartype(self) -> Any: ...


class Translation(NamedTuple):
    variables: list[Variable | Integer]
    #: The labels of those that stand for spins.
    spins: set[Hashable]
    objective: Expression
    constraints: list[tuple[Hashable, Condition]]


def is_dimod_model(source: object) -> bool:
    dimod = sys.modules.get("dimod")
    return dimod is not None and isinstance(
        source,
        (
            dimod.BinaryQuadraticModel,
            dimod.QuadraticModel,
            dimod.ConstrainedQuadraticModel,
            dimod.BinaryPolynomial,
        ),
    )


def labels_of(model: Any) -> list[Hashable]:
    """In an order that is the same in every run, as far as dimod's sets allow."""
    if isinstance(model, Mapping):
        return list(dict.fromkeys(label for product in model for label in product))
    return list(model.variables)


def translate(model: Any, numbered: bool) -> Translation:
    """With `numbered`, the variables are labelled by their places in `labels_of`."""
    if not is_dimod_model(model):
        raise TypeError(f"expected a dimod model, not {type(model).__name__}")
    translator = _Translator(model, numbered)
    constrained = hasattr(model, "constraints")
    objective = translator.expression(model.objective if constrained else model)
    constraints = []
    for name, comparison in model.constraints.items() if constrained else ():
        left, sense = comparison.lhs, comparison.sense.value
        excess = translator.expression(left) - comparison.rhs
        if left.is_soft():
            objective += left.weight() * _penalty(excess, sense, left.penalty())
        else:
            holds = {"<=": excess <= 0, ">=": excess >= 0, "==": excess == 0}[sense]
            constraints.append((name, holds))
    return Translation(
        list(translator.variables.values()), translator.spins, objective, constraints
    )


def _penalty(excess: Expression, sense: str, kind: str) -> Expression:
    if kind == "quadratic":
        square = excess**2
        return square if sense == "==" else square * (excess > 0 if sense == "<=" else excess < 0)
    if sense == "==":
        return excess * (2 * (excess > 0) - 1)
    return excess * (excess > 0) if sense == "<=" else -excess * (excess < 0)


class _Translator:
    def __init__(self, model: Any, numbered: bool) -> None:
        self.variables: dict[Hashable, Variable | Integer] = {}
        self.spins: set[Hashable] = set()
        self._is_bqm = isinstance(model, sys.modules["dimod"].BinaryQuadraticModel)
        for place, given in enumerate(labels_of(model)):
            label = place if numbered else given
            kind = (model.vartype(given) if callable(model.vartype) else model.vartype).name
            if kind == "REAL":
                raise InputError(f"{given!r} is real, and sigtau takes binary, spin and integer")
            if kind == "INTEGER":
                low, high = model.lower_bound(given), model.upper_bound(given)
                if not -LARGEST_INTEGER <= low <= high <= LARGEST_INTEGER:
                    raise InputError(f"the bounds of {given!r} must be within ±2**62")
                self.variables[given] = Integer(label, math.ceil(low), math.floor(high))
            else:
                self.variables[given] = Variable(label)
            if kind == "SPIN":
                self.spins.add(label)

    def expression(self, model: Any) -> Expression:
        """Substitutes 2x - 1 for each spin. dimod's own conversion would round."""
        labels = {given: self.variables[given].label for given in labels_of(model)}
        if self._is_bqm and model.dtype != object:
            return _bqm_expression(model, labels)
        # By the pattern of spins among their factors, so that each pattern is substituted in bulk.
        groups: dict[tuple[bool, ...], _Terms] = {}
        for givens, bias in _terms_of(model):
            product = tuple(map(labels.__getitem__, givens))
            pattern = tuple(map(self.spins.__contains__, product))
            groups.setdefault(pattern, []).append((product, bias))
        total: Expression = Monomials([], [])
        for pattern, terms in groups.items():
            total += _in_bits(pattern, terms)
        return total


def _bqm_expression(model: Any, labels: dict[Hashable, Hashable]) -> Expression:
    """In bulk, from its arrays."""
    linear, quadratic, offset = model.to_numpy_vectors(list(labels))
    own, spins = list(labels.values()), model.vartype.name == "SPIN"
    singles: _Terms = [((label,), bias) for label, bias in zip(own, linear.tolist())]
    form = affine_form(Coordinates(*quadratic), own, *((2, -1) if spins else (1, 0)))
    return _in_bits((spins,), singles) + form + float(offset)


def _in_bits(spins: tuple[bool, ...], terms: _Terms) -> Expression:
    total: Expression = Monomials([], [])
    if sum(spins) > 2:
        for product, bias in terms:
            total += bias * math.prod(2 * Variable(label) - 1 for label in product)
        return total
    biases = [bias for _, bias in terms]
    # Each spin gives 2x if it is kept, and -1 if not.
    for kept in itertools.product(*([True, False] if spin else [True] for spin in spins)):
        factor = math.prod(2 if keep else -1 for keep in itertools.compress(kept, spins))
        total += factor * Monomials([tuple(itertools.compress(p, kept)) for p, _ in terms], biases)
    return total


def _terms_of(model: Any) -> Iterable[tuple[Iterable[Hashable], Number]]:
    if isinstance(model, Mapping):
        return model.items()
    linear = [((label,), bias) for label, bias in model.iter_linear()]
    return [((), model.offset), *linear, *(((u, v), bias) for u, v, bias in model.iter_quadratic())]
