"""An exact sampler for dimod's quadratic, higher-order and constrained models. It needs dimod."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import dimod
import numpy

from ._dimod import labels_of
from ._problem import Problem

__all__ = ["ExactSampler"]

_PARAMETERS = ("num_reads", "gap", "time_limit", "memory_limit", "threads", "seed", "log")


class ExactSampler(dimod.Sampler, dimod.PolySampler):  # type: ignore[misc]
    """Returns the `num_reads` distinct states of lowest energy, in order.

    It also takes `gap`, `time_limit`, `memory_limit`, `threads`, `seed` and `log`, as
    `Problem.solve` does; None is always the default. `info["status"]` is the result's status,
    `info["bound"]` a proven lower bound on the energy, and `info["stopped"]` says whether a limit
    cut the run short.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in _PARAMETERS}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        return self._sample(bqm, parameters)

    def sample_poly(self, polynomial: Any, **parameters: Any) -> Any:
        return self._sample(polynomial, parameters)

    def sample_cqm(self, cqm: Any, **parameters: Any) -> Any:
        """For binary, spin and integer variables. Only feasible states are returned.

        Hard constraints hold exactly, with no tolerance, and soft ones add their penalties.
        """
        states, energies, info = self._solve(cqm, parameters, numpy.int64)
        info["constraint_labels"] = list(cqm.constraints)
        satisfied = numpy.ones((len(energies), len(cqm.constraints)), dtype=bool)
        for column, constraint in enumerate(cqm.constraints.values()):
            if energies and constraint.lhs.is_soft():
                satisfied[:, column] = _holds(constraint, states)
        return dimod.SampleSet.from_samples(
            states,
            dimod.INTEGER,
            energy=energies,
            info=info,
            is_satisfied=satisfied,
            is_feasible=numpy.ones(len(energies), dtype=bool),
        )

    def _sample(self, model: Any, parameters: dict[str, Any]) -> Any:
        states, energies, info = self._solve(model, parameters, numpy.int8)
        return dimod.SampleSet.from_samples(states, model.vartype, energy=energies, info=info)

    def _solve(
        self, model: Any, parameters: dict[str, Any], dtype: Any
    ) -> tuple[tuple[Any, list[Hashable]], list[float], dict[str, Any]]:
        known = self.remove_unknown_kwargs(**parameters)
        options = {name: value for name, value in known.items() if value is not None}
        # Numbered, because dimod tells 1 from "1", whose names are the same.
        problem = Problem()._take_dimod(model, numbered=True)
        result = problem.solve(solutions=options.pop("num_reads", 1), **options)
        labels = labels_of(model)
        # As dimod's own samplers do, it gives no state for a model with no variables.
        solutions = result.solutions if labels else ()
        states = numpy.array([list(solution.values()) for solution in solutions], dtype=dtype)
        info = {
            "status": result.status,
            "bound": None if result.bound is None else float(result.bound),
            "stopped": result.stopped,
        }
        energies = [float(solution.objective or 0) for solution in solutions]
        return (states.reshape(len(solutions), len(labels)), labels), energies, info


def _holds(constraint: Any, states: Any) -> Any:
    """By state, within the tolerance that dimod itself allows."""
    left, right = constraint.lhs.energies(states), constraint.rhs
    beyond = {"<=": left > right, ">=": left < right, "==": left != right}[constraint.sense.value]
    return ~beyond | numpy.isclose(left, right, rtol=1e-6, atol=1e-8)
