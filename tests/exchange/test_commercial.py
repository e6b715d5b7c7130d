"""CPLEX and Gurobi, whose free editions suffice. They are not among the requirements."""

import importlib.util
import unittest

from exchange import ExchangeTest
from models import in_floats, random_model, row_sides


def needs(package):
    return unittest.skipUnless(importlib.util.find_spec(package), f"needs {package}")


def compared(terms, sign, side):
    return terms == side if sign == "==" else terms >= side if sign == ">=" else terms <= side


def build_gurobi(gurobi, environment, model):
    m = gurobi.Model(env=environment)
    xs = [
        m.addVar(v.low, 1e100 if v.open_above else v.high, 0, "B" if v.binary else "I", v.name)
        for v in model.variables
    ]
    for row in model.rows:
        terms = in_floats(row.sum, xs)
        if len(row_sides(row)) == 2 and isinstance(terms, gurobi.LinExpr) and not row.condition:
            m.addRange(terms, float(row.low), float(row.high), row.name)
            continue
        for sign, side in row_sides(row):
            if row.condition:
                index, value = row.condition
                m.addGenConstrIndicator(xs[index], value, compared(terms, sign, float(side)))
            else:
                m.addConstr(compared(terms, sign, float(side)))
    for width, members in model.ordered_sets:
        m.addSOS(width, [xs[i] for i in members])
    objective = in_floats(model.objective, xs) + float(model.constant)
    if model.extremes:
        extreme = m.addVar(-1e100, name="extreme")
        objective += extreme
        for terms in model.extremes:
            m.addConstr(compared(extreme, "<=" if model.maximize else ">=", in_floats(terms, xs)))
    m.setObjective(objective, -1 if model.maximize else 1)
    return m


@needs("gurobipy")
class GurobiTest(ExchangeTest):
    def setUp(self):
        super().setUp()
        self.gurobi = importlib.import_module("gurobipy")
        self.environment = self.gurobi.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 0})
        self.addCleanup(self.environment.dispose)

    def test_we_read_its_files(self):
        def check(random):
            model = random_model(random, degree=random.randint(1, 2), logic=True)
            m = build_gurobi(self.gurobi, self.environment, model)
            for name in ("m.lp", "m.mps"):
                m.write(self.path(name))
                self.assert_reads(self.path(name), model)

        self.for_each_seed(check)

    def test_it_reads_our_lp(self):
        def solve(path):
            m = self.gurobi.read(path, self.environment)
            m.optimize()
            return m.ObjVal if m.SolCount else None

        self.assert_lp_is_read_by(solve)


@needs("cplex")
class CplexTest(ExchangeTest):
    def solver(self, path):
        cplex = importlib.import_module("cplex").Cplex()
        for name in ("log", "results", "warning"):
            getattr(cplex, f"set_{name}_stream")(None)
        cplex.parameters.threads.set(1)
        cplex.parameters.mip.tolerances.mipgap.set(0)
        cplex.read(path)
        return cplex

    def test_it_reads_our_lp(self):
        def solve(path):
            cplex = self.solver(path)
            cplex.solve()
            solved = cplex.solution.is_primal_feasible()
            return cplex.solution.get_objective_value() if solved else None

        self.assert_lp_is_read_by(solve)

    def test_we_read_its_copy_of_our_lp(self):
        def check(random):
            model = random_model(random, degree=random.randint(1, 2), extremes=False)
            model.maximize = False  # In MPS, CPLEX would negate the objective.
            cplex = self.solver(self.converted(model, "lp"))
            for name in ("m.lp", "m.mps"):
                cplex.write(self.path(name))
                self.assert_reads(self.path(name), model)

        self.for_each_seed(check)
