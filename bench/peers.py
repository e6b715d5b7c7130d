"""Runs one peer on one instance, on one thread: `peers.py NAME FILE SECONDS`.

It prints READY when the model is built, and then its answer as JSON. Only the solving is timed.
"""

from __future__ import annotations

import json
import sys
import time
from abc import ABC, abstractmethod
from collections import Counter
from pathlib import Path
from typing import Any

import instances
from instances import COMPARISONS, Instance, Row, Term

READY = "ready"


class Peer(ABC):
    """Builds the model that a practised user would: each distinct product is one variable, a soft
    unit clause is a term of the objective, and any other soft row has a variable that excuses it.
    """

    def __init__(self, instance: Instance) -> None:
        self.variables = 0
        self.products: dict[frozenset[int], int] = {}
        for _ in instance.numbers:
            self.fresh()
        prices = [term for row in instance.rows for term in self.add_row(row)]
        if instance.top is not None:
            self.require(Row(prices, "<=", instance.top - 1))
        if instance.objective or prices:
            self.minimize(instance.objective + prices)

    def fresh(self) -> int:
        self.variables += 1
        self.add_variable()
        return self.variables

    def product(self, factors: tuple[int, ...]) -> int:
        key = frozenset(factors)
        if len(key) == 1:
            return factors[0]
        if key not in self.products:
            self.products[key] = self.fresh()
            self.add_product(self.products[key], sorted(key))
        return self.products[key]

    def linear(self, terms: list[Term]) -> tuple[dict[int, int], int]:
        """The coefficient of each variable, and the constant."""
        coefficients: Counter[int] = Counter()
        constant = 0
        for coefficient, factors in terms:
            literal = self.product(factors) if factors else 0
            if literal <= 0:
                constant += coefficient
            if literal:
                coefficients[abs(literal)] += coefficient if literal > 0 else -coefficient
        return {variable: c for variable, c in coefficients.items() if c}, constant

    def add_row(self, row: Row) -> list[Term]:
        """Returns what the row adds to the objective."""
        if row.price is None:
            self.require(row)
            return []
        if row.is_clause() and len(row.terms) == 1:
            return [Term(row.price, (-row.terms[0].factors[0],))]
        excuse = self.fresh()
        if row.is_clause():
            self.require(Row([*row.terms, Term(1, (excuse,))], ">=", 1))
        else:
            self.require_unless(row, excuse)
        return [Term(row.price, (excuse,))]

    def require(self, row: Row) -> None:
        if row.is_clause() and row.terms:
            self.add_clause([term.factors[0] for term in row.terms])
        else:
            coefficients, constant = self.linear(row.terms)
            self.add_linear(coefficients, row.relation, row.bound - constant)

    def require_unless(self, row: Row, excuse: int) -> None:
        least, most = row.extent()
        for relation, extreme in ((">=", min(least, row.bound)), ("<=", max(most, row.bound))):
            if row.relation in (relation, "="):
                relief = Term(row.bound - extreme, (excuse,))
                self.require(Row([*row.terms, relief], relation, row.bound))

    def add_clause(self, literals: list[int]) -> None:
        coefficients, constant = self.linear([Term(1, (literal,)) for literal in literals])
        self.add_linear(coefficients, ">=", 1 - constant)

    def add_product(self, result: int, factors: list[int]) -> None:
        self.add_clause([result, *(-factor for factor in factors)])
        for factor in factors:
            self.add_clause([-result, factor])

    @abstractmethod
    def add_variable(self) -> None: ...

    @abstractmethod
    def add_linear(self, coefficients: dict[int, int], relation: str, bound: int) -> None: ...

    @abstractmethod
    def minimize(self, terms: list[Term]) -> None: ...

    @abstractmethod
    def solve(self, limit: float) -> bool:
        """Returns whether the search finished."""

    @abstractmethod
    def solution(self) -> list[bool] | None: ...


class CpSat(Peer):
    def __init__(self, instance: Instance) -> None:
        from ortools.sat.python import cp_model

        self.api = cp_model
        self.model = cp_model.CpModel()
        self.solver = cp_model.CpSolver()
        self.status = cp_model.UNKNOWN
        self.columns: list[Any] = []
        super().__init__(instance)

    def literal(self, literal: int) -> Any:
        return self.columns[literal - 1] if literal > 0 else ~self.columns[-literal - 1]

    def expression(self, coefficients: dict[int, int]) -> Any:
        if sum(map(abs, coefficients.values())) >= 2**62:
            raise OverflowError("its coefficients are too large for CP-SAT")
        columns = list(map(self.literal, coefficients))
        return self.api.LinearExpr.weighted_sum(columns, list(coefficients.values()))

    def add_variable(self) -> None:
        self.columns.append(self.model.new_bool_var(""))

    def add_clause(self, literals: list[int]) -> None:
        self.model.add_bool_or(list(map(self.literal, literals)))

    def add_linear(self, coefficients: dict[int, int], relation: str, bound: int) -> None:
        self.model.add(COMPARISONS[relation](self.expression(coefficients), bound))

    def require_unless(self, row: Row, excuse: int) -> None:
        coefficients, constant = self.linear(row.terms)
        holds = COMPARISONS[row.relation](self.expression(coefficients), row.bound - constant)
        self.model.add(holds).only_enforce_if(self.literal(-excuse))

    def minimize(self, terms: list[Term]) -> None:
        self.model.minimize(self.expression(self.linear(terms)[0]))

    def solve(self, limit: float) -> bool:
        self.solver.parameters.num_workers = 1
        self.solver.parameters.max_time_in_seconds = limit
        self.status = self.solver.solve(self.model)
        if self.status == self.api.MODEL_INVALID:
            raise ValueError(self.model.validate().partition("\n")[0][:80])
        return self.status in (self.api.OPTIMAL, self.api.INFEASIBLE)

    def solution(self) -> list[bool] | None:
        if self.status not in (self.api.OPTIMAL, self.api.FEASIBLE):
            return None
        return list(map(self.solver.boolean_value, self.columns))


class CpSatRelaxed(CpSat):
    """By default a lone worker leaves the clauses, and so the products, out of its LP."""

    def solve(self, limit: float) -> bool:
        self.solver.parameters.linearization_level = 2
        return super().solve(limit)


class Exact(Peer):
    def __init__(self, instance: Instance) -> None:
        import exact

        self.solver = exact.Exact([("verbosity", "0")])
        self.optimizes = instance.optimizes()
        super().__init__(instance)

    def add_variable(self) -> None:
        self.solver.addVariable(str(self.variables))

    def add_linear(self, coefficients: dict[int, int], relation: str, bound: int) -> None:
        terms = [(c, str(variable)) for variable, c in coefficients.items()]
        self.solver.addConstraint(terms, relation != "<=", bound, relation != ">=", bound)

    def minimize(self, terms: list[Term]) -> None:
        coefficients, _ = self.linear(terms)
        self.solver.setObjective([(c, str(variable)) for variable, c in coefficients.items()])

    def solve(self, limit: float) -> bool:
        return bool(self.solver.runFull(self.optimizes, limit) != "TIMEOUT")

    def solution(self) -> list[bool] | None:
        if not self.solver.hasSolution():
            return None
        names = [str(variable + 1) for variable in range(self.variables)]
        return list(map(bool, self.solver.getLastSolutionFor(names)))


class Scip(Peer):
    """Products are AND constraints, as SCIP's own OPB reader makes them."""

    def __init__(self, instance: Instance) -> None:
        import pyscipopt

        self.sum = pyscipopt.quicksum
        self.model = pyscipopt.Model()
        self.model.hideOutput()
        self.columns: list[Any] = []
        self.complements: dict[int, int] = {}
        super().__init__(instance)

    def column(self, literal: int) -> Any:
        """Presolving makes the variable that stands for a negation a plain negated one."""
        if literal < 0 and literal not in self.complements:
            self.complements[literal] = self.fresh()
            self.add_linear({-literal: 1, self.complements[literal]: 1}, "=", 1)
        return self.columns[self.complements.get(literal, literal) - 1]

    def expression(self, coefficients: dict[int, int]) -> Any:
        return self.sum(c * self.column(variable) for variable, c in coefficients.items())

    def add_variable(self) -> None:
        self.columns.append(self.model.addVar(vtype="B"))

    def add_product(self, result: int, factors: list[int]) -> None:
        self.model.addConsAnd(list(map(self.column, factors)), self.column(result))

    def add_linear(self, coefficients: dict[int, int], relation: str, bound: int) -> None:
        self.model.addCons(COMPARISONS[relation](self.expression(coefficients), bound))

    def minimize(self, terms: list[Term]) -> None:
        self.model.setObjective(self.expression(self.linear(terms)[0]))

    def solve(self, limit: float) -> bool:
        self.model.setParam("limits/time", limit)
        self.model.optimize()
        return self.model.getStatus() in ("optimal", "infeasible")

    def solution(self) -> list[bool] | None:
        if not self.model.getNSols():
            return None
        best = self.model.getBestSol()
        return [best[column] > 0.5 for column in self.columns]


class ScipNonlinear(Scip):
    """The objective's products go to SCIP as a polynomial, for it to reformulate as it likes."""

    def minimize(self, terms: list[Term]) -> None:
        if all(len(term.factors) <= 1 for term in terms):
            super().minimize(terms)
            return
        monomials = []
        for coefficient, factors in terms:
            monomial = coefficient
            for factor in set(factors):
                monomial = monomial * self.column(factor)
            monomials.append(monomial)
        value = self.model.addVar(vtype="I", lb=None)
        self.model.addCons(self.sum(monomials) <= value)
        self.model.setObjective(value)


PEERS: dict[str, type[Peer]] = {
    "scip": Scip,
    "scip-nonlinear": ScipNonlinear,
    "cp-sat": CpSat,
    "cp-sat-lp": CpSatRelaxed,
    "exact": Exact,
}


def main() -> None:
    name, path, limit = sys.argv[1:]
    instance = instances.read(Path(path))
    peer = PEERS[name](instance)
    print(READY, flush=True)
    start = time.perf_counter()
    finished = peer.solve(float(limit))
    seconds = time.perf_counter() - start
    values = peer.solution()
    assignment = None if values is None else dict(zip(instance.numbers, values))
    print(json.dumps({"finished": finished, "seconds": seconds, "assignment": assignment}))


if __name__ == "__main__":
    main()
