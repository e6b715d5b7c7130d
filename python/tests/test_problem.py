"""Solving, counting, files, limits and errors."""

import os
import random
import signal
import tempfile
import threading
import unittest
import warnings
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import sigtau

a, b, c = sigtau.variables("a b c")


def hard_problem():
    """A dense cubic objective. Solutions come at once, and a proof never does."""
    chance = random.Random(1)
    problem = sigtau.Problem()
    problem.minimize(
        {tuple(chance.sample(range(300), 3)): chance.randint(-99, 99) for _ in range(6000)}
    )
    return problem


class SolveTest(unittest.TestCase):
    def test_text(self):
        result = sigtau.solve("minimize a + b - 3 a*b")
        self.assertEqual((result.status, result.objective, result.bound), ("optimal", -1, -1))
        self.assertIs(type(result.objective), int)
        self.assertEqual(result.assignment, {"a": 1, "b": 1})
        self.assertEqual((result["a"], result[a], result[~b]), (1, 1, 0))

    def test_no_objective_and_no_solution(self):
        result = sigtau.solve(a & ~b)
        self.assertEqual((result.status, result.objective), ("satisfiable", None))
        result = sigtau.solve(a & ~a)
        self.assertEqual((result.status, result.assignment), ("unsatisfiable", None))
        self.assertRaises(KeyError, lambda: result[a])

    def test_numbers_are_exact(self):
        huge = 7**9000
        self.assertEqual(
            sigtau.solve((huge + 1) * a * b - huge * a - huge * b - a).objective, -huge - 1
        )
        self.assertEqual(sigtau.solve(-a / 3 - Decimal("0.1") * b).objective, Fraction(-13, 30))
        self.assertEqual(sigtau.solve(-a / huge).objective, Fraction(-1, huge))
        self.assertEqual(sigtau.count(0.1 * a + 0.2 * b == 0.3), 1)
        self.assertRaises(ValueError, lambda: float("nan") * a)
        self.assertRaises(ValueError, sigtau.solve, {"a": float("inf")})

    def test_solving_again(self):
        problem = sigtau.Problem("maximize 3 a + 2 b + c")
        first = problem.solve()
        problem.require(a + b <= 1, sigtau.Variable("d") | ~c)
        self.assertEqual(problem.result.status, "unknown")
        self.assertEqual(problem.solve(start=first.assignment).objective, 4)
        problem.minimize(c - b)
        self.assertEqual(problem.solve().objective, -1)
        self.assertEqual(first.assignment, {"a": 1, "b": 1, "c": 1})
        self.assertNotIn("d", first.solutions[0])

    def test_assumptions(self):
        problem = sigtau.Problem("maximize 3 a + 2 b + c require a + b <= 1")
        self.assertEqual(problem.solve(assumptions=[~a]).objective, 3)
        self.assertEqual(set(problem.solve(assumptions=[c, a, b]).conflict), {a, b})
        self.assertEqual(problem.solve().objective, 4)
        self.assertRaises(KeyError, problem.solve, assumptions=[sigtau.Variable("typo")])

    def test_listing(self):
        result = sigtau.solve(a + 2 * b + 4 * c, solutions=3)
        self.assertEqual([solution.objective for solution in result.solutions], [0, 1, 2])
        self.assertEqual(dict(result.solutions[2]), {"a": 0, "b": 1, "c": 0})

    def test_check(self):
        problem = sigtau.Problem("minimize a/2 require a | b")
        self.assertEqual(problem.check({a: 1, "b": 0}), Fraction(1, 2))
        self.assertRaisesRegex(sigtau.InputError, "violated", problem.check, {a: 0, b: 0})

    def test_spins(self):
        problem = sigtau.Problem("# vartype=SPIN\n0 0 1\n0 1 1\n", "coo")
        result = problem.solve()
        self.assertEqual((result.objective, list(result.assignment.values())), (-2, [-1, 1]))
        self.assertEqual(problem.check(result.assignment), -2)


class CountTest(unittest.TestCase):
    def test_counts(self):
        problem = sigtau.Problem()
        problem.require(a | b)
        self.assertEqual(problem.marginals(), {"a": (2, 1), "b": (2, 1)})
        problem.declare(range(20000))
        self.assertEqual(problem.count(), 3 << 20000)
        self.assertEqual(sigtau.count((a + b + c - 1) ** 2, optimal=True), 3)

    def test_weights_and_projection(self):
        problem = sigtau.Problem("a | b")
        problem.set_weights(~a, Fraction(2, 3), Fraction(1, 3))
        self.assertEqual(problem.count(), Fraction(4, 3))
        problem.project([a])
        self.assertEqual(problem.marginals(), {"a": (Fraction(1, 3), Fraction(2, 3))})
        problem.project(None)
        self.assertEqual(problem.count(), Fraction(4, 3))

    def test_limit_gives_no_count(self):
        problem = sigtau.Problem("a | b")
        self.assertRaises(sigtau.LimitError, problem.count, time_limit=0)
        self.assertRaises(MemoryError, problem.count, memory_limit=0)
        self.assertEqual(problem.count(), 3)


class FileTest(unittest.TestCase):
    def test_round_trip(self):
        problem = sigtau.Problem()
        long_name = sigtau.Variable("a name that is long " * 9)
        problem.maximize(2 * a * b - long_name + sigtau.Variable((1, 2)) / 4)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "problem.pbf")
            problem.write(path)
            self.assertEqual(path.read_text(), problem.text())
            result = sigtau.solve(path)
        self.assertEqual((result.objective, result[long_name], result["(1, 2)"]), (2.25, 0, 1))

    def test_reading_and_writing_flags(self):
        text = "min\n obj: x\nst\n c: {} x + {} y >= {}\nbinary\n x y\nend\n"
        tenths = text.format("0.10000000000000001", "0", "0.1").replace(">=", "=")
        thirds = text.format("0.333333333333", "0.333333333333", "0.666666666667")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self.assertEqual(sigtau.Problem(tenths, "lp").count(), 2)
            self.assertEqual(sigtau.Problem(tenths, "lp", decimals="literal").count(), 0)
            self.assertEqual(sigtau.Problem(thirds, "lp").count(), 0)
            self.assertEqual(sigtau.Problem(thirds, "lp", decimals="fractions").count(), 1)
        self.assertRaises(sigtau.InputError, sigtau.Problem, tenths, "lp", decimals="exact")
        self.assertEqual(sigtau.Problem("minimize a + b", maximize=True).solve().objective, 2)
        self.assertIn(
            "#equal=", sigtau.Problem("+1 x1 +1 x2 = 1;", "opb").text("opb", header_2024=True)
        )

    def test_simplify(self):
        self.assertEqual(sigtau.simplify("(a + b)^2 - a - b"), "2*a*b")
        self.assertRaises(sigtau.LimitError, sigtau.simplify, "~a*~b*~c", max_terms=7)
        problem = sigtau.Problem("minimize a*b + c require a")
        problem.simplify()
        self.assertNotIn("*", problem.text())
        self.assertEqual(problem.count(), 4)

    def test_errors_and_warnings(self):
        self.assertRaisesRegex(ValueError, "<text>:1:", sigtau.solve, "minimize a +")
        self.assertRaises(sigtau.InputError, sigtau.solve, "a\0 + b")
        self.assertRaisesRegex(sigtau.InputError, "pathlib.Path", sigtau.solve, __file__)
        self.assertRaises(OSError, sigtau.Problem.read, "no/such/file.opb")
        self.assertRaises(sigtau.InputError, sigtau.solve, a, threads=0)
        self.assertRaises(sigtau.InputError, sigtau.solve, a, seed=2**64)
        self.assertRaises(sigtau.InputError, sigtau.solve, {1: 1, "1": 1})
        self.assertRaises(TypeError, sigtau.Problem().require, a + b)
        self.assertWarns(UserWarning, sigtau.Problem, "p cnf 2 5\n1 2 0\n", "cnf")


class InterruptTest(unittest.TestCase):
    def test_callback_can_stop_the_run(self):
        problem = hard_problem()
        seen = []

        def stop(result):
            seen.append(result.objective)
            problem.interrupt()

        result = problem.solve(on_solution=stop)
        self.assertEqual((result.status, result.stopped), ("satisfiable", True))
        self.assertEqual(seen, sorted(set(seen), reverse=True))
        self.assertEqual(problem.check(result.assignment), seen[-1])
        self.assertLess(result.bound, result.objective)

    def test_callback_cannot_change_the_problem(self):
        problem = hard_problem()
        self.assertRaisesRegex(
            sigtau.Error, "in use", problem.solve, on_solution=lambda _: problem.require(a)
        )
        self.assertEqual(problem.count(), 2**300)

    def test_ctrl_c_from_a_thread_that_needs_the_gil(self):
        problem = hard_problem()
        solved = threading.Event()

        def press():
            solved.wait()
            os.kill(os.getpid(), signal.SIGINT)

        self.addCleanup(
            signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler)
        )
        threading.Thread(target=press, daemon=True).start()
        self.assertRaises(KeyboardInterrupt, problem.solve, on_solution=lambda _: solved.set())
        self.assertEqual(problem.result.status, "satisfiable")
        self.assertEqual(problem.count(), 2**300)

    def test_time_limit_is_for_one_call(self):
        problem = sigtau.Problem("a - b")
        self.assertEqual(problem.solve(time_limit=0).status, "unknown")
        self.assertEqual(problem.solve().objective, -1)


if __name__ == "__main__":
    unittest.main()
