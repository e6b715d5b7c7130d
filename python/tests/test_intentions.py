"""Each call does what it seems to do, or says that it cannot."""

import base64
import copy
import os
import pickle
import subprocess
import sys
import unittest
import warnings
import zlib
from fractions import Fraction

import sigtau

try:
    import numpy
except ImportError:
    numpy = None

a, b, c = sigtau.variables("a b c")
q = sigtau.Integer("q", -2, 5)


def unpickled(text):
    return pickle.loads(zlib.decompress(base64.b64decode(text)))


class ValueTest(unittest.TestCase):
    def test_every_way_to_assume(self):
        problem = sigtau.Problem()
        problem.maximize(a + 2 * sigtau.Variable("bit") + 4 * q)
        for assumptions, best in [
            ({a: 0}, 22),
            ({"a": False, q: -1}, -2),
            ({~a: 1, "q": 2.0}, 10),
            ({~a: 0}, 23),
            (~a, 22),
            ("bit", 23),
            ([a == 0, q == 3], 14),
            (iter([~a]), 22),
            ({q: 6}, None),
        ]:
            self.assertEqual(problem.solve(assumptions=assumptions).objective, best, assumptions)
        self.assertRaises(sigtau.InputError, problem.solve, assumptions=[q])
        self.assertRaises(TypeError, problem.solve, assumptions=[q >= 1])
        self.assertRaisesRegex(TypeError, "assignment", problem.solve, start=problem.solve())
        self.assertEqual(problem.count(), 32)

    def test_values_that_a_variable_cannot_have(self):
        problem = sigtau.Problem()
        problem.declare([a, q])
        for bad in [{a: 0.4}, {a: 2}, {a: -2}, {a: "1"}, {a: None}, {q: 0.5}, {q: 2**70}]:
            values = {a: 1, q: 1, **bad}
            self.assertRaises(sigtau.InputError, problem.check, values)
            self.assertRaises(sigtau.InputError, problem.solve, start=values)
            self.assertRaises(sigtau.InputError, problem.count, assumptions=values)
        self.assertIsNone(problem.check({a: 1.0, q: Fraction(4, 2)}))

    def test_spins_may_be_minus_one(self):
        problem = sigtau.Problem("# vartype=SPIN\n0 0 1\n", "coo")
        (label,) = problem.labels
        self.assertEqual(problem.check({label: -1}), -1)
        self.assertEqual(problem.copy().solve(assumptions={label: -1})[label], -1)
        self.assertRaises(sigtau.InputError, problem.check, {label: -0.5})

    def test_a_sample_in_spins_suits_a_model_written_in_bits(self):
        problem = sigtau.Problem()
        problem.minimize((2 * a - 1) * (2 * b - 1) + 3 * (2 * a - 1))
        self.assertEqual(problem.check({"a": -1, "b": -1}), -2)
        self.assertEqual(problem.solve(start={a: -1, b: -1}).objective, -4)
        self.assertEqual(problem.solve(assumptions={b: -1}).objective, -2)
        self.assertRaises(sigtau.InputError, problem.solve, assumptions=[b == -1])

    @unittest.skipUnless(numpy, "needs NumPy")
    def test_numpys_scalars(self):
        problem = sigtau.Problem()
        problem.require(numpy.True_, a | numpy.False_, b * numpy.True_ + numpy.int8(2) * c <= 1)
        options = {"seed": numpy.int64(1), "time_limit": numpy.float32(60)}
        self.assertEqual(problem.count(assumptions={b: numpy.True_}, **options), 1)

    def test_text_is_no_bound(self):
        self.assertRaises(TypeError, lambda: a + b == "1")


class LabelTest(unittest.TestCase):
    def test_a_bare_string_is_one_label(self):
        problem = sigtau.Problem()
        problem.declare("speed")
        problem.declare(a)
        problem.project("speed")
        self.assertEqual((problem.labels, problem.count()), (["speed", "a"], 2))

    def test_any_hashable_value_is_a_label(self):
        labels = [("O'Brien", 3), 'a "b"', "two\nlines", "", "\0", "\udc80", b"x", 2.5, ()]
        problem = sigtau.Problem()
        problem.require(sigtau.variables(labels), name=("O'Brien", "\n"))
        self.assertEqual(problem.solve().assignment, dict.fromkeys(labels, 1))
        self.assertEqual(len(sigtau.Problem(problem.text()).labels), len(labels))

    def test_a_label_is_of_one_kind(self):
        problem = sigtau.Problem()
        problem.declare([a, q])
        for other in sigtau.Variable("q"), sigtau.Integer("a", 0, 1), sigtau.Integer("q", 0, 5):
            self.assertRaises(sigtau.InputError, problem.require, other + b >= 1)

    def test_a_continuous_variable_is_not_mistaken_for_a_new_one(self):
        problem = sigtau.Problem("max\n total\nst\n total - a - b = 0\nbin\n a b\nend\n", "lp")
        for total in sigtau.Variable("total"), sigtau.Integer("total", 0, 2):
            self.assertRaisesRegex(sigtau.InputError, "continuous", problem.require, total <= 1)

    def test_a_stray_projected_label_warns(self):
        problem = sigtau.Problem("a | b")
        problem.project(["a", "bb"])
        self.assertWarnsRegex(UserWarning, "'bb'", problem.count)
        self.assertWarnsRegex(UserWarning, "'bb'", problem.sample)
        problem.require(sigtau.Variable("bb") == b)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            self.assertEqual(problem.count(), 3)

    def test_a_bound_out_of_reach_warns_where_it_is_written(self):
        for condition in a <= 10, -1 <= a, b & (a == 2):  # noqa: SIM300
            with self.assertWarnsRegex(UserWarning, "sigtau.Integer") as caught:
                sigtau.Problem().require(condition)
            self.assertEqual(caught.filename, __file__)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            sigtau.Problem().require(a <= 1, a >= 0.5, a + b <= 10, q <= 10)


class FailureTest(unittest.TestCase):
    def test_a_failed_change_leaves_nothing(self):
        clash, new = sigtau.Variable(1), sigtau.Variable("new")
        wide = a + b + c + new >= 2
        huge = sum(sigtau.variables(range(10, 30))) ** 5
        for method, arguments in [
            ("require", (~a, "text")),
            ("require", (~a, {b: 0})),
            ("require", (new + clash >= 1,)),
            ("require", (new + a <= 0, q >= 4, (wide | ~a) & b, a / 3 >= 1, clash)),
            ("require", (~a, huge <= 1)),
            ("minimize", (new + q + clash,)),
            ("maximize", ({"new": float("nan")},)),
            ("declare", ([new, q, clash],)),
            ("project", ([new, clash],)),
            ("set_weights", (q, 1, 2)),
        ]:
            problem = sigtau.Problem()
            problem.set_option("max-terms", 100)
            problem.require(a + b + sigtau.Variable("1") >= 1)
            errors = TypeError, ValueError, sigtau.LimitError
            self.assertRaises(errors, getattr(problem, method), *arguments)
            state = problem.labels, len(problem.constraints), problem.count()
            self.assertEqual(state, (["a", "b", "1"], 1, 7), arguments)
            problem.require(wide | ~a)
            self.assertEqual(problem.count(), 26)


class LifetimeTest(unittest.TestCase):
    def test_no_text_is_read_after_the_library_has_freed_it(self):
        script = (
            "import sigtau; p = sigtau.Problem('minimize a require r: a | b');"
            "print(sigtau.count('integer q, r in 1..1000000000'));"
            "print(p.count(), p.marginals()['a'], p.check({'a': 1, 'b': 0}), p.solve().bound,"
            " p.constraints[0], p.copy().text() == p.text(), sigtau.simplify('a * a'))"
        )
        # These have glibc overwrite what is freed.
        spoiling = {"MALLOC_PERTURB_": "90", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}
        printed = subprocess.check_output(
            [sys.executable, "-c", script], env={**os.environ, **spoiling}, text=True, timeout=60
        )
        self.assertEqual(printed, f"{10**18}\n3 (2, 1) 1 0 r: a | b True a\n")


class CopyTest(unittest.TestCase):
    def test_copies_are_the_same_and_share_nothing(self):
        problem = sigtau.Problem()
        problem.maximize(q * a + sigtau.Variable(("O'Brien", 3)) / 3)
        problem.require((q <= 4) & ((q >= 2) | b), name="rule")
        problem.require(a + b <= 1)
        problem.set_weights(a, 0.25, 2)
        problem.project([a, q])
        count = problem.count()
        for twin in [
            problem.copy(),
            copy.copy(problem),
            copy.deepcopy(problem),
            pickle.loads(pickle.dumps(problem)),
        ]:
            self.assertEqual((twin.labels, twin.constraints), (problem.labels, problem.constraints))
            self.assertEqual((twin.count(), twin.solve().objective), (count, Fraction(13, 3)))
            twin.require(~a, c)
            self.assertEqual(twin.solve().objective, Fraction(1, 3))
        self.assertEqual((problem.count(), len(problem.labels)), (count, 4))

    def test_a_copy_keeps_the_options(self):
        problem = sigtau.Problem()
        problem.set_option("max-terms", 3)
        self.assertRaises(sigtau.LimitError, problem.copy().minimize, (a + b + c) ** 2)

    def test_long_sums_and_results_pickle(self):
        total = sum(-x for x in sigtau.variables(range(5000)))
        result = sigtau.solve(pickle.loads(pickle.dumps(copy.deepcopy(total))))
        self.assertEqual(pickle.loads(pickle.dumps(result))[total], -5000)

    def test_a_result_that_the_first_release_pickled_opens(self):
        pickled = (
            b"ccopy_reg\n_reconstructor\n(csigtau\nSolution\nc__builtin__\nobject\nNtR(dVobjective\n"
            b"I-1\nsV_values\nC\x01\x00sV_false\nI-1\nsV_numbers\n(dVs\nI1\nssV_size\nI1\nsb."
        )
        self.assertEqual(dict(pickle.loads(pickled)), {"s": -1})

    def test_expressions_that_the_first_release_pickled_open(self):
        # 2*a*~b - (a + c)**2/3 + (a + b)*(b + c) + polynomial({("a", "c"): 5}), and
        # ~((a ^ b) | (b & c)).
        objective, condition = unpickled(
            "eNp1UsFOwkAQbYHSIkYNxnjyYExQLhy9eTJ4oEqIGG9Gl7Jlm5Qu2bbRgyZ6IZrMzfEv/QcdFpAN6iZtZrpv"
            "Xt+bmefSx2fB0gdqaTTMWN685Q9jxdM0kglCsZeP8B0bL9h5wiMoxTzMUBTmuXDM0ILSFVcmvBpIHoZREPEk"
            "Q78AbsiCTKoUoTz7GYJ3zVTE+jE3ypyY9XmMYDMEN+FDlvEBvuUT7IstcM+jjCsWL/FiB+w+it3XKWKC0zc4"
            "KhoKUmpBuRewmOqX9OWZCmx/0QFXjokuGaA4WPDVoRIqwlAHSKp3No+Jwrf94gQvURwSs9OV91wZxB51TiYz"
            "r4QwWrMt9kXNkBuQXG3or4ewFrhdJQd5kBk2nf8ZxZ7BRzcGsEXp8S/6yoVM5ChicWroXzfGleIN+g4DbzzT"
            "Mc31QEj7BNkPmQXFjlyq1I3x2nmy6Ji5HmuncjSmcacrNyu2WnqCnuIx0yRQODlB+l5dwDZ8W2w2DD93K3ah"
            "ROtFhXZdb4NQYD/qKNUb0vwGg54mjw=="
        )
        problem = sigtau.Problem()
        problem.maximize(objective + a)
        problem.require(condition)
        values = [solution.objective for solution in problem.iter_solutions()]
        self.assertEqual(values, [Fraction(8, 3), 0, Fraction(-1, 3)])

    def test_values_of_continuous_variables_are_skipped_but_cannot_be_assumed(self):
        problem = sigtau.Problem("min\n z\nst\n z = 2.5 a + b\nbin\n a b\nend", "lp")
        self.assertEqual(problem.check({"a": 1, "b": 1, "z": 3.5}), Fraction(7, 2))
        self.assertEqual(problem.solve(start={"a": 1, "z": 2.5}).objective, 0)
        self.assertRaises(KeyError, problem.check, {"a": 1, "b": 1, "y": 3.5})
        with self.assertRaisesRegex(sigtau.InputError, "'z' is continuous"):
            problem.solve(assumptions={"z": 1})

    def test_a_comparison_that_python_answered_itself_gets_a_warning(self):
        a, b = sigtau.variables("a b")
        with self.assertWarnsRegex(UserWarning, "plain False"):
            self.assertEqual(sigtau.count([a | b, a + b == {}.get("demand")]), 0)

    def test_a_generator_of_conditions_is_no_objective(self):
        self.assertEqual(sigtau.count(x | ~y for x, y in [sigtau.variables("a b")]), 3)

    @unittest.skipUnless(numpy, "needs NumPy")
    def test_a_matrix_that_the_first_release_pickled_opens(self):
        # quadratic([[1, -3], [0, 1]], "ab"), with the module names of NumPy 1, which 2 reads too.
        form = unpickled(
            "eNpNTslOhEAQBUaHsd339QPwQuLNg18gkQMnLoZA05FOmIbX3SQzBxM9yDgfZTzMh2nDEGNVUlWpt1S9OVTx"
            "F502fsJmtWRK8UqQp1RLPiOwbt9hh69wvNi1LIsJs2YKIyqaaT33aSWZP21KzVMp0zlJJKOVUFo2VBNsrFlE"
            "5GsUm4H1gTFNaJUzqggT3UDgxrbxzjCJx6aXqebiDlstSITtBXYi7HqBHTiB02JvsMz1vDbK/dgxCn6Pg+Xn"
            "AocRjrxg1Ls94DgMw8cfE30JLI2TbFm4sWfQjtHF6mv1/T+H9R+O08L8cRbhXOMiG97LWKlw+Ywrr7+U4rqY"
            "sKbFTeb/AuFraI0="
        )
        self.assertEqual(sigtau.expand(form), {("a",): 1, ("a", "b"): -3, ("b",): 1})


if __name__ == "__main__":
    unittest.main()
