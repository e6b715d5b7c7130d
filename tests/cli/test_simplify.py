"""`sigtau simplify`, `generate` and `bench`."""

import csv
import io
import itertools
import re

from harness import CommandTest

FORTY_NEGATIONS = "minimize -5*" + "*".join(f"~x{i}" for i in range(1, 41))


class Simplify(CommandTest):
    def test_the_result_and_the_report_go_apart(self):
        done = self.sigtau("simplify", "-e", "a*b + 2 b*a - c + 7 - c")
        self.assertEqual(done.stdout, "7 - 2*c + 3*a*b\n")
        self.assertRegex(done.stderr, r"^5 terms in, 3 out, [\d.]+ s\n$")
        self.assertEqual(self.sigtau("simplify", "--quiet", "-e", "a + a").stderr, "")

    def test_a_refusal_names_the_flags_and_keeps_the_old_file(self):
        self.write("out.pbf", "old")
        message = self.error("simplify", "-e", FORTY_NEGATIONS, "-o", "out.pbf")
        self.assertIn("--keep-negations", message)
        self.assertIn("--max-terms", message)
        self.assertEqual(self.read("out.pbf"), "old")
        kept = self.output("simplify", "--keep-negations", "-e", FORTY_NEGATIONS)
        self.assertEqual(self.optimum("-", stdin=kept), "-5")

    def test_a_growing_conjunction_is_given_up_early(self):
        chain = " & ".join(f"(x{i} | x{i + 1})" for i in range(100))
        self.assertIn("on course", self.error("simplify", "-e", chain))
        implications = " & ".join(f"(x{i} -> x{i + 1})" for i in range(100))
        self.assertEqual(self.output("simplify", "-e", implications).count("|"), 100)

    def test_max_terms_is_exact(self):
        square = "(a + b + c + d)^2"
        self.assertEqual(self.output("simplify", "--max-terms", 10, "-e", square).count("+"), 9)
        self.assertIn("limit of 9 terms", self.error("simplify", "--max-terms", 9, "-e", square))

    def test_both_algorithms_write_the_same(self):
        for family in ("polynomial", "products", "problem"):
            text = self.output("generate", family, 300, "--least-degree", 3)
            self.assertEqual(
                self.output("simplify", "--algorithm", "naive", "-", stdin=text),
                self.output("simplify", "--algorithm", "hash", "-", stdin=text),
            )

    def test_forced_and_equivalent_variables_are_substituted(self):
        text = "minimize a*b + b*c + d require a require b <-> ~c require a + c + d + e >= 3"
        self.assertEqual(
            self.output("simplify", "-e", text),
            "variables a b c d e\n"
            "minimize b + d\n"
            "forbid ~a\nforbid b & c\nforbid ~b & ~c\n"
            "require -b + d + e >= 1\n",
        )

    def test_weights_are_kept_or_warned_of(self):
        name = self.write("w.cnf", "p cnf 2 1\nc p weight 1 0.25 0\nc p show 1 0\n-1 2 0\n")
        self.assertIn("weight", self.sigtau("simplify", name).stderr)
        kept = self.output("simplify", name, "--to", "cnf")
        self.assertEqual(
            self.output("count", "--quiet", "-", stdin=kept), self.output("count", "--quiet", name)
        )


class Generate(CommandTest):
    def test_the_seed_decides(self):
        for family in ("polynomial", "products", "salesman", "problem", "cover", "tree", "sparse"):
            first = self.output("generate", family, 12, "--seed", 1)
            self.assertEqual(self.output("generate", family, 12, "--seed", 1), first)
            self.assertNotEqual(self.output("generate", family, 12, "--seed", 2), first)

    def test_the_models_have_their_known_optima(self):
        self.assertEqual(self.optimum("-", stdin=self.output("generate", "square", 6)), "0")
        barker = self.output("generate", "autocorrelation", 13)
        self.assertEqual(self.optimum("-", stdin=barker), "6")
        tour = self.output("generate", "salesman", 4)
        legs = re.findall(r"(\d+)\*x\[(\d)\]\[1\]\*x\[(\d)\]", tour)
        length = {(start, end): int(distance) for distance, start, end in legs}
        shortest = min(
            sum(length[order[i - 1], order[i]] for i in range(4))
            for order in itertools.permutations("1234")
        )
        self.assertEqual(self.optimum("-", stdin=tour), str(shortest))

    def test_any_format(self):
        self.assertEqual(self.count("-", stdin=self.output("generate", "path", 10)), 144)
        self.output("generate", "square", 5, "-o", "square.opb")
        self.assertEqual(self.optimum("square.opb"), "0")

    def test_a_flag_of_another_family_is_refused(self):
        self.assertIn("--width", self.error("generate", "path", 9, "--width", 3, status=2))


class Bench(CommandTest):
    def test_csv_has_both_experiments(self):
        text = self.output("bench", "--csv", "--terms", 100, "--inputs", 1)
        rows = list(csv.DictReader(io.StringIO(text)))
        kinds = {row["experiment"] for row in rows}
        self.assertEqual(kinds, {"prime", "fit", "growth", "search", "simplification"})
        for row in rows:
            self.assertNotIn(None, [*row, *row.values()])
            if row["prime"]:
                prime = int(row["prime"])
                self.assertEqual(len({pow(2, i, prime) for i in range(prime)}), prime - 1)
