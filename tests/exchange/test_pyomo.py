import pyomo.core as pyo
from exchange import ExchangeTest
from models import as_float, in_floats, random_model
from pyomo.repn.plugins.lp_writer import LPWriter
from pyomo.repn.plugins.mps import ProblemWriter_mps


def build(model):
    m = pyo.ConcreteModel()
    m.x = pyo.Var([v.name for v in model.variables])
    xs = [m.x[v.name] for v in model.variables]
    for x, v in zip(xs, model.variables):
        x.domain = pyo.Binary if v.binary else pyo.Integers
        x.bounds = (v.low, None if v.open_above else v.high)
    m.rows = pyo.ConstraintList()
    for row in model.rows:
        m.rows.add((as_float(row.low), in_floats(row.sum, xs), as_float(row.high)))
    objective = in_floats(model.objective, xs) + float(model.constant)
    if model.extremes:
        m.extreme = pyo.Var()
        objective += m.extreme
        for terms in model.extremes:
            gap = m.extreme - in_floats(terms, xs)
            m.rows.add(gap <= 0 if model.maximize else gap >= 0)
    for number, (width, members) in enumerate(model.ordered_sets):
        names = [model.variables[i].name for i in members]
        weights = {name: place + 1 for place, name in enumerate(names)}
        m.add_component(
            f"set{number}", pyo.SOSConstraint(var=m.x, index=names, weights=weights, sos=width)
        )
    m.objective = pyo.Objective(
        expr=objective, sense=pyo.maximize if model.maximize else pyo.minimize
    )
    return m


class PyomoTest(ExchangeTest):
    def test_we_read_its_files(self):
        def check(random):
            model = random_model(random, degree=random.randint(1, 2), logic=True)
            for row in model.rows:
                row.condition = None
            m = build(model)
            options = {"symbolic_solver_labels": random.random() < 0.7}
            for name, writer in (("m.lp", LPWriter()), ("m.mps", ProblemWriter_mps())):
                writer(m, self.path(name), lambda _: True, dict(options))
                self.assert_reads(self.path(name), model)

        self.for_each_seed(check)
