"""An exact sampler for dimod's binary quadratic and higher-order models. It needs dimod."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import dimod
import numpy

from ._expression import Expression, Monomials, Variable
from ._numbers import Number
from ._problem import Problem

__all__ = ["ExactSampler"]

_Terms = list[tuple[tuple[int, ...], Number]]
_PARAMETERS = ("num_reads", "time_limit", "memory_limit", "threads", "seed")


def _in_bits(terms: _Terms, part: slice = slice(None)) -> Expression:
    """The sum of the terms, each with that part of its factors."""
    return Monomials([product[part] for product, _ in terms], [bias for _, bias in terms])


def _in_spins(terms: _Terms) -> Expression:
    """Substitutes 2x - 1 for each spin. dimod's own conversion would round."""
    pairs = [term for term in terms if len(term[0]) == 2]
    firsts, seconds, neither = slice(1), slice(1, 2), slice(0)
    total = 4 * _in_bits(pairs) + _in_bits(pairs, neither)
    total -= 2 * (_in_bits(pairs, firsts) + _in_bits(pairs, seconds))
    for product, bias in terms:
        if len(product) != 2:
            total += math.prod((2 * Variable(i) - 1 for i in product), start=bias)
    return total


class ExactSampler(dimod.Sampler, dimod.PolySampler):  # type: ignore[misc]
    """Returns the `num_reads` distinct states of lowest energy, in order, in 0-1 or spin form.

    It also takes `time_limit`, `memory_limit`, `threads` and `seed`, as `Problem.solve` does.
    `info["status"]` is "optimal" unless a limit came first, `info["bound"]` is a proven lower bound
    on the energy, and `info["stopped"]` says whether a limit cut the run short.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in _PARAMETERS}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        terms = [((), bqm.offset), *bqm.quadratic.items()]
        terms += [((label,), bias) for label, bias in bqm.linear.items()]
        return self._sample(terms, list(bqm.variables), bqm.vartype, parameters)

    def sample_poly(self, polynomial: Any, **parameters: Any) -> Any:
        labels = list(dict.fromkeys(label for product in polynomial for label in product))
        return self._sample(polynomial.items(), labels, polynomial.vartype, parameters)

    def _sample(
        self,
        terms: Iterable[tuple[Iterable[Hashable], Number]],
        labels: Sequence[Hashable],
        vartype: Any,
        parameters: dict[str, Any],
    ) -> Any:
        options = self.remove_unknown_kwargs(**parameters)
        index = {label: i for i, label in enumerate(labels)}
        numbered = [(tuple(index[label] for label in product), bias) for product, bias in terms]
        spins = vartype is dimod.SPIN
        problem = Problem()
        problem.declare(range(len(labels)))
        problem.minimize(_in_spins(numbered) if spins else _in_bits(numbered))
        result = problem.solve(solutions=options.pop("num_reads", 1), **options)
        # As dimod's own samplers do, it gives no state for a model with no variables.
        solutions = result.solutions if labels else ()
        states = numpy.array([list(solution.values()) for solution in solutions], dtype=numpy.int8)
        states = states.reshape(len(solutions), len(labels))
        return dimod.SampleSet.from_samples(
            (2 * states - 1 if spins else states, labels),
            vartype,
            energy=[float(solution.objective or 0) for solution in solutions],
            info={
                "status": result.status,
                "bound": None if result.bound is None else float(result.bound),
                "stopped": result.stopped,
            },
        )
