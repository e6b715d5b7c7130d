import math

from exchange import ExchangeTest
from models import as_float, random_model
from ortools.linear_solver import pywraplp


def add_row(solver, xs, terms, low, high, name=""):
    row = solver.RowConstraint(low, high, name)
    for (index,), coef in terms.items():
        row.SetCoefficient(xs[index], float(coef))
    return row


def build(model):
    solver = pywraplp.Solver.CreateSolver("SAT")
    xs = [
        solver.IntVar(v.low, math.inf if v.open_above else v.high, v.name) for v in model.variables
    ]
    for row in model.rows:
        low, high = as_float(row.low, -math.inf), as_float(row.high, math.inf)
        add_row(solver, xs, row.sum, low, high, row.name)
    objective = solver.Objective()
    for (index,), coef in model.objective.items():
        objective.SetCoefficient(xs[index], float(coef))
    if model.extremes:
        extreme = solver.NumVar(-math.inf, math.inf, "extreme")
        objective.SetCoefficient(extreme, 1)
        for terms in model.extremes:
            sides = (0, math.inf) if model.maximize else (-math.inf, 0)
            add_row(solver, xs, terms, *sides).SetCoefficient(extreme, -1)
    objective.SetOffset(float(model.constant))
    objective.SetOptimizationDirection(model.maximize)
    return solver


class OrToolsTest(ExchangeTest):
    def test_we_read_its_files(self):
        def check(random):
            model = random_model(random)
            solver = build(model)
            obfuscate = random.random() < 0.3
            self.assert_reads(self.write("m.lp", solver.ExportModelAsLpFormat(obfuscate)), model)
            text = solver.ExportModelAsMpsFormat(False, obfuscate)
            self.assert_reads(self.write("m.mps", text), model)

        self.for_each_seed(check)
