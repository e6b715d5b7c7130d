"""Runs one peer on one instance, on one thread: `peers.py NAME FILE SECONDS`.

It prints READY when the model is built, and then its answer as JSON. Only the solving is timed.
"""

from __future__ import annotations

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import instances
from instance_model import COMPARISONS, Instance, Row, Term
from peer_model import Peer

READY = "ready"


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


class Highs(Peer):
    def __init__(self, instance: Instance) -> None:
        import highspy

        self.api = highspy
        self.model = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
            self.model.setOptionValue(option, value)
        super().__init__(instance)

    def add_variable(self) -> None:
        self.model.addVar(0, 1)
        self.model.changeColIntegrality(self.variables - 1, self.api.HighsVarType.kInteger)

    def add_linear(self, coefficients: dict[int, int], relation: str, bound: int) -> None:
        low = -math.inf if relation == "<=" else float(bound)
        high = math.inf if relation == ">=" else float(bound)
        columns = [variable - 1 for variable in coefficients]
        values = list(map(float, coefficients.values()))
        if (
            self.model.addRow(low, high, len(columns), columns, values)
            == self.api.HighsStatus.kError
        ):
            raise OverflowError("its coefficients are too large for HiGHS")

    def minimize(self, terms: list[Term]) -> None:
        for variable, cost in self.linear(terms)[0].items():
            self.model.changeColCost(variable - 1, float(cost))

    def solve(self, limit: float) -> bool:
        self.model.setOptionValue("time_limit", limit)
        self.model.run()
        statuses = self.api.HighsModelStatus
        return self.model.getModelStatus() in (statuses.kOptimal, statuses.kInfeasible)

    def solution(self) -> list[bool] | None:
        found = self.model.getSolution()
        return [value > 0.5 for value in found.col_value] if found.value_valid else None


class Clausal(Peer):
    """A solver of PySAT's. It has no time limit, so the race ends it."""

    def __init__(self, instance: Instance) -> None:
        from pysat.formula import WCNF

        self.formula = WCNF()
        self.model: list[int] | None = None
        super().__init__(instance)

    def add_variable(self) -> None:
        pass

    def add_row(self, row: Row) -> list[Term]:
        self.formula.append([term.factors[0] for term in row.terms], weight=row.price)
        return []

    def add_linear(self, coefficients: dict[int, int], relation: str, bound: int) -> None:
        raise ValueError("it takes clauses alone")

    def minimize(self, terms: list[Term]) -> None:
        raise ValueError("it takes clauses alone")

    def solution(self) -> list[bool] | None:
        if self.model is None:
            return None
        true = set(self.model)
        return [variable + 1 in true for variable in range(self.variables)]


class Kissat(Clausal):
    def __init__(self, instance: Instance) -> None:
        from pysat.solvers import Solver

        super().__init__(instance)
        self.solver = Solver(name="kissat404", bootstrap_with=self.formula.hard)

    def solve(self, limit: float) -> bool:
        self.model = self.solver.get_model() if self.solver.solve() else None
        return True


class Rc2(Clausal):
    """With the settings that it had in the MaxSAT Evaluation."""

    def __init__(self, instance: Instance) -> None:
        from pysat.examples.rc2 import RC2, RC2Stratified

        super().__init__(instance)
        kind = RC2Stratified if len(set(self.formula.wght)) > 1 else RC2
        self.solver = kind(self.formula, solver="g3", adapt=True, exhaust=True, minz=True)

    def solve(self, limit: float) -> bool:
        self.model = self.solver.compute()
        return True


ONLY_FOR = {"rc2": ".wcnf", "kissat": ".cnf"}
PEERS: dict[str, type[Peer]] = {
    "scip": Scip,
    "scip-nonlinear": ScipNonlinear,
    "highs": Highs,
    "cp-sat": CpSat,
    "cp-sat-lp": CpSatRelaxed,
    "exact": Exact,
    "rc2": Rc2,
    "kissat": Kissat,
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
