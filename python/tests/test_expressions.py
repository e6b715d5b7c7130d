"""Expressions, held to Python's own arithmetic at every assignment."""

import itertools
import math
import operator
import pickle
import random
import unittest
import warnings
from fractions import Fraction

import sigtau

try:
    import numpy
except ImportError:
    numpy = None

LABELS = "abcd"
POINTS = list(itertools.product((0, 1), repeat=len(LABELS)))
COMPARISONS = [operator.ge, operator.le, operator.gt, operator.lt, operator.eq, operator.ne]
a, b, c, d = sigtau.variables("a b c d")


def random_parts(chance):
    """Lists of expressions and of conditions that share parts, each with its table of values."""
    conditions = [(sigtau.Variable(x), [p[i] for p in POINTS]) for i, x in enumerate(LABELS)]
    expressions = list(conditions)

    def combine(operation, left, right):
        return operation(left[0], right[0]), list(map(operation, left[1], right[1]))

    def constant(value):
        return value, [value] * len(POINTS)

    for _ in range(12):
        number = constant(chance.choice([-2, 0, 1, 3, Fraction(-1, 3), 2**70]))
        pair = [chance.choice(expressions), chance.choice([number, *expressions[-2:]])]
        chance.shuffle(pair)
        kind = chance.randrange(7)
        if kind < 3:
            expressions.append(combine([operator.add, operator.sub, operator.mul][kind], *pair))
        elif kind == 3:
            power = constant(chance.randrange(4))
            expressions.append(combine(operator.pow, chance.choice(expressions), power))
        else:
            logic = chance.choice([operator.and_, operator.or_, operator.xor])
            made, values = (
                combine(chance.choice(COMPARISONS), *pair)
                if kind == 4
                else combine(logic, chance.choice(conditions), conditions[-1])
            )
            conditions.append((~made, [1 - v for v in values]) if kind == 5 else (made, values))
            expressions.append(conditions[-1])
    return expressions, conditions


class ExpressionTest(unittest.TestCase):
    def test_random_models(self):
        warnings.filterwarnings("ignore", ".*cannot reach that bound")
        for seed in range(150):
            expressions, conditions = random_parts(random.Random(seed))
            (objective, values), (condition, holds) = expressions[-1], conditions[-1]
            problem = sigtau.Problem()
            problem.declare(list(LABELS))
            problem.minimize(objective)
            problem.require(condition)
            found = {tuple(s.values()): s.objective for s in problem.solve(solutions=16).solutions}
            self.assertEqual(found, {p: v for p, v, ok in zip(POINTS, values, holds) if ok}, seed)

    def test_results_evaluate_and_pickles_keep_any_expression(self):
        solutions = sigtau.solve(8 * a + 4 * b + 2 * c + d, solutions=16).solutions
        for seed in range(40):
            expression, values = random_parts(random.Random(seed))[0][-1]
            expression = pickle.loads(pickle.dumps(expression))
            self.assertEqual([solution[expression] for solution in solutions], values, seed)

    def test_sums_that_grow_from_one_start_stay_apart(self):
        start = a + b
        first, second = start + c, start + 2 * d
        self.assertEqual(sigtau.expand(start - 3), {("a",): 1, ("b",): 1, (): -3})
        self.assertEqual([repr(e) for e in (start, first)], ["a + b", "a + b + c"])
        self.assertEqual(sigtau.expand(second + 1 - first), {("c",): -1, ("d",): 2, (): 1})
        self.assertEqual(sigtau.solve(sum([a])).objective, 0)

    def test_small_conditions_become_polynomials(self):
        self.assertEqual(sigtau.expand(a ^ b), sigtau.expand((a - b) ** 2))
        self.assertEqual(sigtau.expand(3 * d * (a != b)), sigtau.expand(3 * d * (a - b) ** 2))
        self.assertEqual(sigtau.expand((a | b) * (1 - (a == b))), sigtau.expand(a ^ b))
        majority = a * b + a * c + b * c - 2 * a * b * c
        self.assertEqual(sigtau.expand(a + b + c >= 2), sigtau.expand(majority))
        self.assertEqual(
            sigtau.expand(~(a | b | c | d), keep_negations=True), {(~a, ~b, ~c, ~d): 1}
        )
        self.assertEqual(sigtau.count(1 * ((a | ~a) & (b | ~b))), 4)
        cut = sigtau.Problem()
        cut.maximize((a ^ b) + (b ^ c))
        self.assertNotIn("define", cut.text())

    def test_floats_are_the_decimals_that_python_prints(self):
        chance = random.Random(1)
        for exponents in (-30, 0), (-1074, 1000):
            floats = [
                math.ldexp(chance.uniform(-1, 1), chance.randint(*exponents)) for _ in range(99)
            ]
            expected = {(i,): Fraction(repr(x)) for i, x in enumerate(floats) if x}
            self.assertEqual(sigtau.expand(dict(enumerate(floats))), expected)
        self.assertEqual(
            sigtau.expand(3 * (0.1 * a + b) * 0.1),
            {("a",): Fraction(3, 100), ("b",): Fraction(3, 10)},
        )
        self.assertEqual(sigtau.count((2**53 + 1) * a + 0.5 * b >= 2**53 + 1), 2)
        self.assertEqual(sigtau.count(a / 3 + b / 3 + 0.5 * c == Fraction(2, 3)), 1)

    def test_expand(self):
        self.assertEqual(
            sigtau.expand((a + b - 1) ** 2), {("a",): -1, ("a", "b"): 2, ("b",): -1, (): 1}
        )
        self.assertEqual(sigtau.expand(a * ~b / 2), {("a",): 0.5, ("a", "b"): -0.5})
        self.assertEqual(sigtau.expand(a * ~b, keep_negations=True), {("a", ~b): 1})
        self.assertRaises(sigtau.InputError, sigtau.expand, a + b + c + d >= 2)
        negations = math.prod(~x for x in sigtau.variables(range(40)))
        self.assertRaises(sigtau.LimitError, sigtau.expand, negations)
        self.assertEqual(sigtau.solve(-negations).objective, -1)

    def test_long_sums(self):
        total = sum((i - 2) * x for i, x in enumerate(sigtau.variables(range(10**5))))
        self.assertEqual(sigtau.solve(total).objective, -3)

    def test_depth_and_sharing(self):
        doubled, nested, parity = a - b, a, a
        for _ in range(200):
            doubled += doubled
        self.assertEqual(sigtau.solve(doubled).objective, -(2**200))
        for _ in range(1500):
            nested = (nested + 1) * b
        self.assertEqual(sigtau.solve(-nested).objective, -1501)
        for _ in range(600):
            parity = parity & ~b | ~parity & b
        self.assertEqual(sigtau.count(parity & a), 2)
        deep = pickle.loads(pickle.dumps(nested + doubled + parity))
        self.assertEqual(sigtau.solve(a & b)[deep], 1502)

    def test_conditions_have_no_truth_value(self):
        self.assertRaises(TypeError, lambda: 1 <= a + b <= 2)
        self.assertRaises(TypeError, lambda: a and b)
        self.assertRaises(TypeError, lambda: a + "b")
        self.assertRaises(ValueError, lambda: a**-1)
        self.assertEqual([a, b, ~b].index(~sigtau.Variable("b")), 2)

    def test_empty_sums(self):
        problem = sigtau.Problem()
        problem.require(sum([]) <= 1, a.implies(b))
        self.assertEqual(problem.count(), 3)
        with self.assertWarnsRegex(UserWarning, "empty sum"):
            problem.require(sum([]) >= 1)
        self.assertEqual(problem.count(), 0)

    def test_repr(self):
        self.assertEqual(repr((a + 2 * b * ~c) ** 2 >= 1), "(a + 2*b*~c)**2 >= 1")

    def test_dictionary(self):
        result = sigtau.solve({("a", 7): -3, a: 1, frozenset([7]): 0.5, (~b,): -1, (): 2**64})
        self.assertEqual(result.objective, 2**64 - Fraction(5, 2))
        self.assertEqual(result.assignment, {"a": 1, 7: 1, "b": 0})


@unittest.skipUnless(numpy, "needs NumPy")
class NumPyTest(unittest.TestCase):
    def test_matrices(self):
        entries = numpy.random.default_rng(1).integers(-9, 9, (4, 4))
        least = min(int(numpy.array(p) @ entries @ numpy.array(p)) for p in POINTS)
        for matrix, scale in [
            (entries, 1),
            (entries / 10, Fraction(1, 10)),
            (entries.astype("f"), 1),
        ]:
            self.assertEqual(sigtau.solve(matrix).objective, least * scale)
        self.assertEqual(sigtau.solve(entries.astype(object) * 2**80).objective, least * 2**80)
        self.assertEqual(
            sigtau.solve(-sigtau.quadratic(numpy.array([[2**63]], "u8"))).objective, -(2**63)
        )
        self.assertEqual(sigtau.count(numpy.zeros((3, 3))), 8)
        self.assertEqual(
            sigtau.expand(sigtau.quadratic([[1, 2], [3, 0]], [a, "b"])), {("a",): 1, ("a", "b"): 5}
        )
        self.assertRaises(ValueError, sigtau.solve, numpy.zeros((2, 3)))

    def test_arrays_of_variables(self):
        weights, x = numpy.array([2, 3, 4]), numpy.array([a, b, c])
        problem = sigtau.Problem()
        problem.maximize((weights * x).sum() + numpy.float64(0.5) * a)
        problem.require(numpy.int64(6) >= weights @ x, weights @ x >= numpy.float64(1))
        self.assertEqual(problem.solve().objective, 6.5)


if __name__ == "__main__":
    unittest.main()
