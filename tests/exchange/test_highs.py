import math

import highspy
from exchange import ExchangeTest
from models import as_float, in_floats, random_model


def new_solver():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    return highs


def build(model):
    highs = new_solver()
    xs = [
        highs.addIntegral(v.low, math.inf if v.open_above else v.high, name=v.name)
        for v in model.variables
    ]
    for row in model.rows:
        sides = [as_float(row.low, -math.inf), as_float(row.high, math.inf)]
        highs.addConstr(in_floats(row.sum, xs) == sides, name=row.name)
    objective = in_floats(model.objective, xs) + float(model.constant)
    if model.extremes:
        extreme = highs.addVariable(-math.inf, name="extreme")
        objective += extreme
        for number, terms in enumerate(model.extremes):
            gap = extreme - in_floats(terms, xs)
            highs.addConstr(gap <= 0 if model.maximize else gap >= 0, name=f"gap{number}")
    senses = highspy.ObjSense
    highs.setObjective(objective, senses.kMaximize if model.maximize else senses.kMinimize)
    return highs


class HighsTest(ExchangeTest):
    def test_we_read_its_files_and_solutions(self):
        def check(random):
            model = random_model(random)
            highs = build(model)
            highs.writeModel(self.path("m.lp"))
            self.assert_reads(self.path("m.lp"), model)
            highs.writeModel(self.path("m.mps"))
            self.assert_reads(self.path("m.mps"), model)
            if model.optimum() is not None:
                highs.run()
                highs.writeSolution(self.path("m.sol"), 0)
                self.sigtau("check", self.path("m.mps"), self.path("m.sol"))

        self.for_each_seed(check)

    def test_it_reads_our_lp(self):
        def solve(path):
            highs = new_solver()
            self.assertEqual(highs.readModel(path), highspy.HighsStatus.kOk)
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
                return None
            return highs.getObjectiveValue()

        self.assert_lp_is_read_by(solve)
