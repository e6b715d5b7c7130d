import itertools
from fractions import Fraction

import dimod
from dimod.serialization import coo
from exchange import ExchangeTest
from models import evaluate, random_model, random_sum, row_sides

# dimod refuses to write these.
UNWRITABLE = ("e1", "E2", "ee", "y[1,2]", "z[1, 2]", "größe")


def as_tuples(terms, names):
    return [(*(names[i] for i in key), float(coef)) for key, coef in terms.items()]


def build(model):
    cqm = dimod.ConstrainedQuadraticModel()
    names = [v.name for v in model.variables]
    for v in model.variables:
        if v.binary and v.low < v.high:
            cqm.add_variable("BINARY", v.name)
        else:
            cqm.add_variable("INTEGER", v.name, lower_bound=v.low, upper_bound=v.high)
    cqm.set_objective([*as_tuples(model.objective, names), (float(model.constant),)])
    for row in model.rows:
        for sign, side in row_sides(row):
            cqm.add_constraint_from_iterable(as_tuples(row.sum, names), sign, float(side))
    return cqm


def without_binary_squares(model):
    """dimod would add the square's coefficient to the variable's, in floating point."""
    for terms in (model.objective, *(row.sum for row in model.rows)):
        for i, v in enumerate(model.variables):
            if v.binary:
                terms.pop((i, i), None)


class DimodTest(ExchangeTest):
    def test_we_read_its_lp(self):
        def check(random):
            model = random_model(random, degree=2, extremes=False, avoid=UNWRITABLE)
            model.maximize = False
            without_binary_squares(model)
            self.assert_reads(self.write("m.lp", dimod.lp.dumps(build(model))), model)

        self.for_each_seed(check)

    def test_we_read_its_coo(self):
        def check(random):
            vartype = random.choice([dimod.BINARY, dimod.SPIN])
            terms = random_sum(random, 4, 2)
            terms = {key: coef for key, coef in terms.items() if len(set(key)) == len(key)}
            bqm = dimod.BinaryQuadraticModel(vartype)
            for *key, coef in as_tuples(terms, range(4)):
                (bqm.add_linear if len(key) == 1 else bqm.add_quadratic)(*key, coef)
            points = itertools.product(sorted(vartype.value), repeat=4)
            optimum = min(evaluate(terms, point) for point in points)
            path = self.write("m.coo", coo.dumps(bqm, vartype_header=True))
            self.assert_answers(path, Fraction(optimum), 2 ** len(bqm.variables))

        self.for_each_seed(check)

    def test_it_reads_our_lp(self):
        def check(random):
            model = random_model(random, extremes=False)
            cqm = dimod.lp.load(self.converted(model, "lp"))
            samples = dimod.ExactCQMSolver().sample_cqm(cqm, atol=1e-9, rtol=0)
            energies = sorted(samples.filter(lambda sample: sample.is_feasible).record.energy)
            expected = sorted(-value if model.maximize else value for value in model.values())
            self.assertEqual(len(energies), len(expected))
            for energy, value in zip(energies, expected):
                self.assertAlmostEqual(energy, float(value))

        self.for_each_seed(check)
