"""The sampler, held to dimod's own enumeration."""

import itertools
import random
import unittest

import sigtau

try:
    import dimod
    import dimod.testing
    from sigtau.sampler import ExactSampler
except ModuleNotFoundError:
    dimod = None


def random_cqm(chance):
    x, y = dimod.Binaries(["x", 1])
    s, t = dimod.Spins(["s", "1"])
    q = dimod.Integer("q", lower_bound=-2, upper_bound=2)

    def combination(terms):
        return sum(chance.randint(-4, 4) / 2 * term for term in terms)

    model = dimod.CQM()
    terms = [x, y, s, t, q, x * s, s * t, q * q, q * t, x * y]
    model.set_objective(combination(terms) + 0.5)
    for _ in range(2):
        sense = chance.choice(["<=", ">=", "=="])
        kind = chance.choice([None, "linear", "quadratic"])
        left = combination(terms[:4] if kind == "quadratic" else chance.sample(terms, 4))
        soft = {"weight": 1.5, "penalty": kind} if kind else {}
        model.add_constraint_from_model(left, sense, chance.randint(-1, 1), **soft)
    return model


@unittest.skipUnless(dimod, "needs dimod")
class SamplerTest(unittest.TestCase):
    def assert_lowest(self, found, every, count):
        self.assertEqual(len(found.aggregate()), count)
        self.assertEqual(found.info["status"], "optimal")
        for energy, expected in zip(found.record.energy, sorted(every.record.energy)):
            self.assertAlmostEqual(energy, expected)

    def test_interface(self):
        dimod.testing.assert_sampler_api(ExactSampler())
        self.assertIsInstance(ExactSampler(), dimod.PolySampler)

    def test_quadratic_models(self):
        for seed, vartype in itertools.product(range(10), ["SPIN", "BINARY"]):
            model = dimod.generators.gnp_random_bqm(8, 0.6, vartype, random_state=seed)
            model.relabel_variables({0: "1", 2: ("a", 3), 3: frozenset([5])})
            model.offset = -0.3
            found = ExactSampler().sample(model, num_reads=4)
            dimod.testing.assert_sampleset_energies(found, model)
            self.assert_lowest(found, dimod.ExactSolver().sample(model), 4)

    def test_higher_order_models(self):
        for seed, vartype in itertools.product(range(10), ["SPIN", "BINARY"]):
            chance = random.Random(seed)
            terms = {
                tuple(chance.sample("abcdefg", k % 5)): chance.uniform(-1, 1) for k in range(15)
            }
            model = dimod.BinaryPolynomial(terms, vartype)
            found = ExactSampler().sample_poly(model, num_reads=3)
            self.assertAlmostEqual(model.energy(found.first.sample), found.first.energy)
            self.assert_lowest(found, dimod.ExactPolySolver().sample_poly(model), 3)

    def test_other_forms(self):
        sampler = ExactSampler()
        self.assertEqual(
            sampler.sample_ising({"a": 1}, {("a", "b"): 1}).first.sample, {"a": -1, "b": 1}
        )
        self.assertEqual(sampler.sample_qubo({(0, 0): -1, (0, 1): 2, (1, 1): -2}).first.energy, -2)
        self.assertEqual(sampler.sample_hubo({(0, 1, 2): -1}).first.energy, -1)
        self.assertEqual(len(sampler.sample(dimod.BQM("SPIN"))), 0)

    def test_spins_are_not_rounded(self):
        found = ExactSampler().sample_ising({"a": 1e-30}, {("a", "b"): -1e30}, num_reads=2)
        self.assertEqual(found.record.sample.tolist(), [[-1, -1], [1, 1]])

    def test_none_is_the_default(self):
        options = dict.fromkeys(ExactSampler().parameters)
        self.assertEqual(ExactSampler().sample_qubo({(0, 1): -1}, **options).first.energy, -1)

    def test_constrained_models(self):
        for seed in range(25):
            model = random_cqm(random.Random(seed))
            every = dimod.ExactCQMSolver().sample_cqm(model).filter(lambda row: row.is_feasible)
            found = ExactSampler().sample_cqm(model, num_reads=3)
            self.assertEqual(found.record.energy.tolist(), sorted(every.record.energy)[:3], seed)
            for row in found.data():
                again = dimod.SampleSet.from_samples_cqm(dict(row.sample), model).first
                self.assertEqual((again.energy, again.is_feasible), (row.energy, True), seed)
                self.assertEqual(again.is_satisfied.tolist(), row.is_satisfied.tolist(), seed)

    def test_real_variables_are_refused_by_name(self):
        model = dimod.CQM()
        model.set_objective(dimod.Real("flow"))
        self.assertRaisesRegex(sigtau.InputError, "flow", ExactSampler().sample_cqm, model)

    def test_solve_takes_dimod_models(self):
        s, x, q = dimod.Spin("s"), dimod.Binary("x"), dimod.Integer("q", upper_bound=9)
        self.assertEqual(sigtau.solve(2 * s).assignment, {"s": -1})
        self.assertEqual(sigtau.solve(s * q - x).assignment, {"s": -1, "q": 9, "x": 1})
        spins = dimod.BinaryPolynomial({"abc": 1}, "SPIN")
        self.assertEqual(sigtau.count(spins, optimal=True), 4)
        self.assertRaises(TypeError, sigtau.Problem().minimize, spins)
        model = dimod.CQM()
        model.add_constraint(q + s >= 3, label="enough")
        model.add_constraint(q <= 1, label="few")
        self.assertEqual(sigtau.explain(model).names, ["enough", "few"])

    def test_limit(self):
        found = ExactSampler().sample_qubo({(0, 1): 1}, time_limit=0)
        self.assertEqual((len(found), found.info["status"]), (0, "unknown"))


if __name__ == "__main__":
    unittest.main()
