"""`sigtau encode`: counts are judged by formulas, and satisfiability by picosat too."""

import shutil
import subprocess
import unittest
from math import comb

from harness import PATIENCE, CommandTest, lines

TRIANGLE = "a b\nb c\nc a\n"
SQUARE = "n e\ne s\ns w\nw n\n"
K4 = "1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n"


class Counting(CommandTest):
    def models(self, *arguments, stdin=""):
        return self.count("-", stdin=self.output("encode", *arguments, stdin=stdin))

    def test_each_kind_keeps_the_count(self):
        for bound in (0, 2, 5, 6):
            sizes = [comb(5, size) for size in range(7)]
            expected = {
                "at-most": sum(sizes[: bound + 1]),
                "at-least": sum(sizes[bound:]),
                "exactly": sizes[bound],
            }
            for kind, models in expected.items():
                with self.subTest(kind=kind, bound=bound):
                    self.assertEqual(self.models(kind, bound, "--variables", 5), models)
        self.assertEqual(self.models("at-least-one", "--variables", 5), 31)
        self.assertEqual(self.models("at-least-one", "--variables", 0), 0)

    def test_methods_differ_but_agree(self):
        texts = set()
        for method in ("pairwise", "sequential", "totalizer", "adders"):
            text = self.output("encode", "at-most-one", "--variables", 9, "--method", method)
            self.assertEqual(self.count("-", stdin=text), 10)
            texts.add(text)
        self.assertEqual(len(texts), 4)

    def test_the_formula_stays(self):
        formula = "p cnf 4 2\n1 2 0\n-1 3 0\n"
        self.assertEqual(self.models("exactly", 2, "-", stdin=formula), 3)
        self.assertEqual(self.models("at-most", 0, "-", "--variables", 1, stdin=formula), 4)

    def test_a_second_constraint_leaves_the_auxiliaries_alone(self):
        first = self.output("encode", "at-most", 3, "--variables", 6)
        self.assertEqual(self.models("at-least", 2, "-", stdin=first), 15 + 20)

    def test_substitution_lists_the_models_and_writes_one_clause(self):
        formula = "p cnf 3 2\n1 2 3 0\n-2 3 0\n"
        text = self.output("encode", "at-most-one", "-", "--method", "substitution", stdin=formula)
        self.assertEqual(lines("c only", text), ["1", "3"])
        self.assertTrue(text.endswith("p cnf 3 1\n1 3 0\n"), text)

    def test_wrong_command_lines(self):
        for expected, *arguments in (
            ("at-most", "at-mots", 1),
            ("--variables", "at-most", 1),
            ("K", "exactly"),
            ("K", "at-most", "1.5", "--variables", 3),
            ("unexpected", "at-most-one", "a.cnf", "b.cnf"),
            ("pairwise", "at-most", 2, "--variables", 3, "--method", "pairwise"),
            ("at-most-one", "exactly", 1, "--variables", 3, "--method", "substitution"),
            ("--to opb", "bisect", "g.edges"),
        ):
            with self.subTest(arguments=arguments):
                self.assertIn(expected, self.error("encode", *arguments, status=2))


class Graphs(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("triangle.edges", TRIANGLE)
        self.write("square.edges", SQUARE)
        self.write("k4.edges", K4)

    def test_embeddings_are_counted_and_named(self):
        text = self.output("encode", "subgraph", "triangle.edges", "square.edges")
        self.assertEqual(self.count("-", stdin=text), 0)
        self.assertIn("c x6: b maps to e\n", text)
        text = self.output("encode", "subgraph", "square.edges", "k4.edges")
        self.assertEqual(self.count("-", stdin=text), 24)

    def test_bisections_are_counted(self):
        for bound, models in ((1, 0), (2, 4), (3, 4), (4, 6)):
            text = self.output("encode", "bisect", bound, "square.edges")
            self.assertEqual(self.count("-", stdin=text), models)

    def test_bisection_as_a_problem_to_minimize(self):
        self.output("encode", "bisect", "square.edges", "-o", "cut.opb")
        self.assertTrue(self.read("cut.opb").startswith("* #variable= 8 "))
        self.assertIn("* x5: the edge n e is cut\n", self.read("cut.opb"))
        self.assertEqual(self.optimum("cut.opb"), "2")

    def test_an_odd_graph_has_no_bisection(self):
        done = self.sigtau("encode", "bisect", 3, "triangle.edges")
        self.assertIn("equal sides", done.stderr)
        self.assertEqual(self.count("-", stdin=done.stdout), 0)

    @unittest.skipUnless(shutil.which("picosat"), "picosat is not installed")
    def test_picosat_agrees(self):
        for bound, verdict in ((3, "UNSATISFIABLE"), (4, "SATISFIABLE")):
            text = self.output("encode", "bisect", bound, "k4.edges")
            done = subprocess.run(
                ["picosat"], input=text, capture_output=True, text=True, timeout=PATIENCE
            )
            self.assertEqual(lines("s", done.stdout), [verdict])
