import pyscipopt
from exchange import ExchangeTest
from models import as_float, in_floats, random_model, row_sides


def new_solver():
    scip = pyscipopt.Model()
    scip.hideOutput()
    return scip


def add_row(scip, row, xs):
    terms = in_floats(row.sum, xs)
    if not row.condition:
        scip.addCons(pyscipopt.ExprCons(terms, as_float(row.low), as_float(row.high)), row.name)
        return
    index, value = row.condition
    for sign, side in ((-1, row.low), (1, row.high)):
        if side is not None:
            scip.addConsIndicator(
                sign * terms <= sign * float(side),
                xs[index],
                activeone=bool(value),
                name=f"{row.name}{1 + sign}",
            )


def is_quadratic_range(row):
    """In MPS, SCIP writes only the upper side of such a row."""
    return len(row_sides(row)) == 2 and any(len(key) > 1 for key in row.sum)


def build(model):
    scip = new_solver()
    xs = [
        scip.addVar(v.name, "B" if v.binary else "I", v.low, None if v.open_above else v.high)
        for v in model.variables
    ]
    for row in model.rows:
        add_row(scip, row, xs)
    for width, members in model.ordered_sets:
        add = scip.addConsSOS1 if width == 1 else scip.addConsSOS2
        add([xs[i] for i in members], list(range(1, len(members) + 1)))
    # SCIP's objective is linear, so a variable stands for the rest.
    stand_in = scip.addVar("stand_in", lb=None)
    objective = stand_in + float(model.constant)
    gaps = [stand_in - in_floats(model.objective, xs)]
    if model.extremes:
        extreme = scip.addVar("extreme", lb=None)
        objective += extreme
        gaps += [extreme - in_floats(terms, xs) for terms in model.extremes]
    for gap in gaps:
        scip.addCons(gap <= 0 if model.maximize else gap >= 0)
    scip.setObjective(objective, "maximize" if model.maximize else "minimize")
    return scip


class ScipTest(ExchangeTest):
    def test_we_read_its_files_and_solutions(self):
        def check(random):
            logic = random.random() < 0.5
            model = random_model(random, degree=random.randint(1, 2), logic=logic)
            scip = build(model)
            # PIP has no place for indicators and sets.
            names = ["m.lp"] if logic else ["m.lp", "m.pip"]
            names += [] if any(map(is_quadratic_range, model.rows)) else ["m.mps"]
            for name in names:
                scip.writeProblem(self.path(name), verbose=False)
                self.assert_reads(self.path(name), model)
            if model.optimum() is not None:
                scip.optimize()
                scip.writeBestSol(self.path("m.sol"))
                self.sigtau("check", self.path("m.lp"), self.path("m.sol"))

        self.for_each_seed(check)

    def test_it_reads_our_lp(self):
        def solve(path):
            scip = new_solver()
            scip.readProblem(path)
            scip.optimize()
            return None if scip.getStatus() == "infeasible" else scip.getObjVal()

        self.assert_lp_is_read_by(solve)

    def test_it_reads_our_opb(self):
        def check(random):
            model = random_model(random, degree=random.randint(1, 2), extremes=False)
            scip = new_solver()
            # SCIP's reader crashes on some valid constraints with products.
            path = self.converted(model, "opb", "--linear")
            scip.readProblem(path)
            scip.optimize()
            self.assertEqual(scip.getStatus() == "infeasible", model.optimum() is None)
            if model.optimum() is not None:
                found = self.original_value(path, round(scip.getObjVal()))
                self.assertEqual(found, model.optimum())

        self.for_each_seed(check)
