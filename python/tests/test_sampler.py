"""The sampler, held to dimod's own enumeration."""

import itertools
import random
import unittest

try:
    import dimod
    import dimod.testing
    from sigtau.sampler import ExactSampler
except ModuleNotFoundError:
    dimod = None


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

    def test_limit(self):
        found = ExactSampler().sample_qubo({(0, 1): 1}, time_limit=0)
        self.assertEqual((len(found), found.info["status"]), (0, "unknown"))


if __name__ == "__main__":
    unittest.main()
