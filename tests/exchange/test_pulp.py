import operator
import warnings

import pulp
from exchange import ExchangeTest
from models import in_floats, random_model, row_sides

RELATIONS = {"==": operator.eq, ">=": operator.ge, "<=": operator.le}


def build(model):
    problem = pulp.LpProblem("m", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    xs = []
    for v in model.variables:
        xs.append(pulp.LpVariable(v.name, cat="Binary" if v.binary else "Integer"))
        xs[-1].bounds(v.low, None if v.open_above else v.high)
    objective = in_floats(model.objective, xs)
    if model.extremes:
        extreme = pulp.LpVariable("extreme")
        objective += extreme
        for terms in model.extremes:
            problem += RELATIONS["<=" if model.maximize else ">="](extreme, in_floats(terms, xs))
    # PuLP writes no constant of an objective, so its users name the objective with a variable.
    total = pulp.LpVariable("total")
    problem += total == objective + float(model.constant)
    problem += total
    for row in model.rows:
        for number, (sign, side) in enumerate(row_sides(row)):
            problem += RELATIONS[sign](in_floats(row.sum, xs), float(side)), f"{row.name}{number}"
    return problem


class PulpTest(ExchangeTest):
    def test_we_read_its_files(self):
        warnings.simplefilter("ignore", DeprecationWarning)

        def check(random):
            model = random_model(random)
            problem = build(model)
            problem.writeLP(self.path("m.lp"))
            problem.writeMPS(self.path("m.mps"), with_objsense=random.random() < 0.3)
            self.assert_reads(self.path("m.lp"), model)
            self.assert_reads(self.path("m.mps"), model)

        self.for_each_seed(check)
