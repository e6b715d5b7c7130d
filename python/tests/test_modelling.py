"""Integers, names, explanations, gaps, logs, lazy listing and samples."""

import collections
import contextlib
import io
import itertools
import json
import random
import threading
import unittest
from fractions import Fraction

import sigtau
from test_problem import hard_problem

a, b, c = sigtau.variables("a b c")
q = sigtau.Integer("q", -2, 5)


def random_polynomial(chance):
    """As a function, which takes numbers and variables alike."""
    terms = [(chance.randint(-3, 3), chance.choices(range(3), k=k % 3)) for k in range(1, 6)]
    power = chance.randint(1, 2)

    def value(*x):
        total = 0
        for product, factors in terms:
            for factor in factors:
                product = product * x[factor]
            total = total + product
        return total**power if power > 1 else total

    return value


class IntegerTest(unittest.TestCase):
    def test_random_models(self):
        for seed in range(40):
            chance = random.Random(seed)
            lows = [chance.choice([-3, 0, 2**62 - 5]) for _ in range(2)]
            ranges = [range(low, low + chance.randint(0, 5)) for low in lows]
            x = [sigtau.Integer(i, r.start, r.stop - 1) for i, r in enumerate(ranges)] + [a]
            cost, row = random_polynomial(chance), random_polynomial(chance)
            problem = sigtau.Problem()
            problem.declare(x)
            problem.minimize(cost(*x) + 2 * (x[0] != x[1]))
            problem.require(row(*x) >= 1)
            points = [p for p in itertools.product(*ranges, (0, 1)) if row(*p) >= 1]
            expected = sorted((cost(*p) + 2 * (p[0] != p[1]), p) for p in points)
            found = [(s.objective, tuple(s.values())) for s in problem.iter_solutions()]
            self.assertEqual(sorted(found), expected, seed)
            self.assertEqual([value for value, _ in found], [value for value, _ in expected], seed)
            self.assertEqual(problem.count(), len(points), seed)

    def test_integers_from_a_text(self):
        problem = sigtau.Problem("integer q in -2..5 maximize q + a require q + 3 a <= 6")
        self.assertEqual(problem.solve(start={q: 1}).assignment, {"a": 0, "q": 5})
        self.assertEqual(problem.check({"q": -2, "a": 1}), -1)
        self.assertRaisesRegex(sigtau.InputError, "q", problem.check, {q: 6, a: 0})
        self.assertEqual(problem.marginals(), {"a": (6, 8)})
        conflict = problem.solve(assumptions={q: 5, a: 1}).conflict
        self.assertEqual(sorted(map(repr, conflict)), ["a", "q == 5"])
        problem.minimize({("q", q): 1, "q": -2})
        self.assertEqual(problem.solve()[q], 1)

    def test_bounds(self):
        for bad in 0.5, 2**62 + 1, float("inf"):
            self.assertRaises(ValueError, sigtau.Integer, "q", 0, bad)
        wide = sigtau.Integer("wide", -(2**62), 2**62)
        self.assertEqual(sigtau.solve(3 * wide == 3 * 2**61 + 3)[wide], 2**61 + 1)


class NameTest(unittest.TestCase):
    def test_constraints_read_back(self):
        problem = sigtau.Problem("require a | b\nrequire pair: a + b <= 1")
        problem.require(2 * q + a <= 3, name="stock")
        problem.require((x + c <= 1 for x in (a, b)), name="apart")
        problem.require(True, (q >= 0) & (a | c))
        names = ["line:1", "pair", "stock", "apart[0]", "apart[1]"]
        constraints = problem.constraints
        self.assertEqual([constraint.name for constraint in constraints[:5]], names)
        self.assertEqual([constraint.line for constraint in constraints], [1, 2] + [None] * 5)
        text = "".join(f" require {constraint.text}" for constraint in constraints)
        self.assertEqual(sigtau.count("integer q in -2..5" + text), problem.count())
        self.assertRaisesRegex(sigtau.InputError, "stock", problem.check, {a: 1, b: 0, c: 0, q: 2})

    def test_explain(self):
        problem = sigtau.Problem()
        problem.require(a.implies(q >= 4), name="needs")
        problem.require(b | c, name="other")
        problem.require((q <= 3) & (q >= -1), name="stock")
        self.assertEqual(problem.explain().status, "satisfiable")
        self.assertEqual(problem.explain(assumptions=a).names, ["needs", "stock"])
        problem.require(a, name="wanted")
        explanation = problem.explain()
        self.assertEqual(
            (explanation.names, explanation.minimal), (["needs", "stock", "wanted"], True)
        )
        self.assertIn("\n  wanted: a", str(explanation))
        self.assertEqual(problem.explain(time_limit=0), sigtau.Explanation("unknown", (), False))


class ResultTest(unittest.TestCase):
    def test_floats_and_json(self):
        result = sigtau.solve(q / 4 - sigtau.Variable((1, 2)), solutions=2)
        self.assertEqual((float(result), result.gap), (-1.5, 0))
        data = json.loads(result.to_json())
        self.assertEqual(data, result.to_dict())
        self.assertEqual((data["objective"], data["assignment"]), (-1.5, {"q": -2, "(1, 2)": 1}))
        self.assertEqual(data["solutions"][1]["objective"], -1.25)
        self.assertEqual((result[q / 3], result[q < 0]), (Fraction(-2, 3), True))
        self.assertRaises(KeyError, lambda: result[q + a])
        self.assertRaises(ValueError, float, sigtau.solve(a & b))

    def test_a_gap_is_for_one_call(self):
        result = hard_problem().solve(gap=0.99, time_limit=600)
        self.assertEqual((result.status, result.stopped), ("satisfiable", False))
        self.assertLessEqual(result.gap, 0.99)
        problem = sigtau.Problem("maximize 3 a + 2 b + 2 c require 3 a + 2 b + 2 c <= 4")
        self.assertRaises(sigtau.InputError, problem.solve, gap=-0.1)
        problem.solve(gap=1)
        self.assertEqual((problem.count(optimal=True), problem.result.bound), (1, 4))
        self.assertEqual(problem.solve().status, "optimal")

    def test_the_log_is_printed_by_the_calling_thread(self):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            sigtau.solve(-a / 4)
            self.assertEqual(printed.getvalue(), "")
            sigtau.solve(-a / 4, log=True)
            sigtau.count(a | b, log=True)
        self.assertRegex(printed.getvalue(), r"optimal  best -0.25  bound -0.25\n.* count 3\n$")
        threads = []
        sigtau.solve(-a, log=lambda _: threads.append(threading.current_thread()))
        self.assertEqual(threads, [threading.current_thread()] * max(len(threads), 2))

    def test_solutions_come_one_at_a_time(self):
        problem = sigtau.Problem()
        problem.minimize(sum(2**i * x for i, x in enumerate(sigtau.variables(range(50)))))
        solutions = problem.iter_solutions(assumptions={1: 1})
        problem.require(sigtau.Variable(1) == 0)
        self.assertEqual([s.objective for s in itertools.islice(solutions, 4)], [2, 3, 6, 7])
        self.assertEqual(list(problem.iter_solutions(assumptions={1: 1})), [])
        self.assertRaises(sigtau.LimitError, next, hard_problem().iter_solutions(time_limit=0))


class SampleTest(unittest.TestCase):
    def test_counts_under_assumptions(self):
        problem = sigtau.Problem("integer q in -2..5 require a -> q >= 4 require a | b")
        self.assertEqual(problem.count(assumptions={b: 0}), 2)
        self.assertEqual(problem.marginals(assumptions={q: 4}), {"a": (2, 1), "b": (2, 1)})
        self.assertEqual(problem.count(), 12)

    def test_samples_are_even(self):
        samples = sigtau.sample((q <= 0) & (a | (q == 0)), 800, seed=1)
        counts = collections.Counter((s[q], s[a]) for s in samples)
        self.assertEqual(set(counts), {(-2, 1), (-1, 1), (0, 1), (0, 0)})
        self.assertTrue(all(150 < count < 250 for count in counts.values()), counts)

    def test_seeds(self):
        problem = sigtau.Problem()
        problem.declare(range(100))
        self.assertEqual(problem.sample(seed=3), problem.sample(seed=3))
        self.assertNotEqual(problem.sample(), problem.sample())

    def test_optima_projections_and_no_solution(self):
        problem = sigtau.Problem("minimize a require b | c")
        drawn = problem.sample(9, optimal=True, assumptions=~b)
        self.assertEqual(list(map(dict, drawn)), [{"a": 0, "b": 0, "c": 1}] * 9)
        self.assertEqual(problem.sample(assumptions=[~b, ~c]), [])
        problem.project(b)
        self.assertEqual(list(problem.sample()[0]), ["b"])


if __name__ == "__main__":
    unittest.main()
