"""Asking for a proof."""

import tempfile
import unittest
from pathlib import Path

import sigtau


class ProofTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.path = Path(folder.name) / "p.pbp"
        self.problem = sigtau.Problem()
        a, b = sigtau.variables("a b")
        self.problem.minimize(2 * a + 3 * b - 9 * a * b)

    def test_only_the_solve_that_asks_writes_one(self):
        self.assertEqual(self.problem.solve(proof=self.path).objective, -4)
        self.assertRegex(self.path.read_text(), r"conclusion BOUNDS -4 : \d+ -4;")
        self.path.unlink()
        self.assertEqual(len(list(self.problem.iter_solutions())), 4)
        self.assertFalse(self.path.exists())

    def test_the_function_takes_it_too(self):
        sigtau.solve("require a require !a", proof=self.path)
        self.assertIn("conclusion UNSAT", self.path.read_text())

    def test_a_path_that_cannot_be_written_is_an_error(self):
        with self.assertRaises(OSError):
            self.problem.solve(proof=self.path / "none")
