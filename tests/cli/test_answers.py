"""What solve, count, check and convert print."""

import json
import unittest

from harness import CommandTest, lines

KNAPSACK = "maximize 3 a + 4.5 b + 5 c\nrequire 2 a + 3 b + 4 c <= 5\n"


class SolveTest(CommandTest):
    def test_lines(self):
        text = self.output("solve", "-", stdin=KNAPSACK)
        self.assertEqual({line[0] for line in text.splitlines()}, set("cosv"))
        values = [float(value) for value in lines("o", text)]
        self.assertEqual(values, sorted(set(values)))
        self.assertEqual(values[-1], 7.5)
        self.assertEqual(lines("c bound", text), ["7.5"])
        self.assertEqual(lines("s", text), ["OPTIMUM FOUND"])
        self.assertEqual(lines("v", text), ["a b -c"])

    def test_quiet(self):
        text = self.output("solve", "-q", "-e", KNAPSACK)
        self.assertEqual(text, "o 7.5\ns OPTIMUM FOUND\nv a b -c\n")
        self.assertEqual(self.output("solve", "-q", "-e", "a & ~b"), "s SATISFIABLE\nv a -b\n")
        self.assertEqual(self.output("solve", "-q", "-e", "a & ~a"), "s UNSATISFIABLE\n")

    def test_json(self):
        self.assertEqual(
            json.loads(self.output("solve", "--json", "-e", 'minimize "é\\ b"/3 - a/3')),
            {
                "status": "optimal",
                "objective": "-1/3",
                "bound": "-1/3",
                "assignment": {"é\\ b": 0, "a": 1},
                "statistics": {},
            },
        )
        answer = json.loads(self.output("solve", "--json", "-e", "a & ~a"))
        self.assertEqual(answer["status"], "unsatisfiable")
        self.assertIsNone(answer["assignment"])

    def test_statistics(self):
        arguments = "solve", "--stats", "-e", "(a + b + c)^2 - 4 a"
        statistics = json.loads(self.output(*arguments, "--json"))["statistics"]
        self.assertTrue(statistics)
        text = self.output(*arguments)
        for name in statistics:
            self.assertGreater(int(lines(f"c {name}", text)[0]), 0)

    def test_listing(self):
        answer = json.loads(self.output("solve", "--solutions", 9, "--json", "-e", KNAPSACK))
        values = [solution["objective"] for solution in answer["solutions"]]
        self.assertEqual(values, ["7.5", "5", "4.5", "3", "0"])
        text = self.output("solve", "--solutions", 2, "-e", KNAPSACK)
        self.assertEqual(lines("v", text), ["a b -c", "-a -b c"])
        self.assertEqual(lines("c solution", text), ["1, objective 7.5", "2, objective 5"])
        self.assertEqual(lines("o", text)[-1], "7.5")

    def test_maximize(self):
        self.assertEqual(self.optimum("--maximize", "-e", "a - 2 b"), "1")

    def test_sat_exit_codes(self):
        for formula, status in [("a | b", 10), ("a & ~a", 20), ("a - b", 30)]:
            self.sigtau("solve", "--sat-exit-codes", "-e", formula, status=status)
        self.sigtau("solve", "--sat-exit-codes", "--time-limit", 0, "-e", "a", status=0)

    def test_output_file(self):
        self.assertEqual(self.output("solve", "-e", KNAPSACK, "-o", "answer"), "")
        self.assertEqual(lines("v", self.read("answer")), ["a b -c"])


class CountTest(CommandTest):
    def test_lines(self):
        text = self.output("count", "-", stdin="p cnf 4 1\n1 2 0\n")
        self.assertEqual(
            [line for line in text.splitlines() if not line.startswith("c o ")],
            [
                "s SATISFIABLE",
                "c s type mc",
                "c s log10-estimate 1.07918124604762",
                "c s exact arb int 12",
            ],
        )
        text = self.output("count", "-e", "a & ~a")
        self.assertEqual(lines("s", text), ["UNSATISFIABLE"])
        self.assertEqual(lines("c s", text)[1:], ["log10-estimate -inf", "exact arb int 0"])

    def test_large(self):
        text = self.output("count", "-", stdin="p cnf 2000 0\n")
        self.assertEqual(lines("c s exact arb int", text), [str(2**2000)])
        self.assertAlmostEqual(float(lines("c s log10-estimate", text)[0]), 602.059991327962)

    def test_weighted_and_projected(self):
        weighted = "p cnf 2 1\nc p weight 1 0.3 0\n1 2 0\n"
        text = self.output("count", "-", stdin=weighted)
        self.assertEqual(lines("c s type", text), ["wmc"])
        self.assertEqual(lines("c s exact arb", text), ["frac 13/10"])
        text = self.output("count", "-", "--marginals", stdin="p cnf 2 1\nc p show 2 0\n1 2 0\n")
        self.assertEqual(lines("c s type", text), ["pmc"])
        self.assertEqual(lines("c o marginal", text), ["2 1 1"])

    def test_marginals(self):
        self.assertEqual(
            self.output("count", "-q", "--marginals", "-e", "a | ~b"), "3\na 2 1\nb 1 2\n"
        )
        answer = json.loads(self.output("count", "--json", "--marginals", "-e", "a | ~b"))
        self.assertEqual(answer["count"], "3")
        self.assertEqual(answer["marginals"], {"a": ["2", "1"], "b": ["1", "2"]})

    def test_optimal(self):
        text = self.output("count", "--optimal", "-e", "minimize (a + b + c - 1)^2 - 4")
        self.assertEqual(lines("c o optimum", text), ["-4"])
        self.assertEqual(lines("c s exact arb int", text), ["3"])


class CheckTest(CommandTest):
    def check(self, answer, *options, status=0):
        return self.sigtau("check", "-e", KNAPSACK, "-", *options, stdin=answer, status=status)

    def test_valid(self):
        self.assertEqual(
            self.check(self.output("solve", "-e", KNAPSACK)).stdout, "o 7.5\ns VALID\n"
        )

    def test_violated(self):
        text = self.check("v a b c\n", status=3).stdout
        self.assertIn("line 2 is violated: 2*a + 3*b + 4*c <= 5 has the left side 9", text)
        self.assertEqual(lines("s", text), ["VIOLATED"])
        answer = json.loads(self.check("v a b c\n", "--json", status=3).stdout)
        self.assertEqual((answer["status"], answer["objective"]), ("violated", "12.5"))

    def test_wrong_claim(self):
        self.assertIn("claims the objective 9", self.check("o 9\nv a -b -c\n").stderr)

    def test_incomplete(self):
        self.assertIn("no value to b and 1 more", self.check("v a\n", status=1).stderr)


class ConvertTest(CommandTest):
    def test_extension_names_the_format(self):
        self.sigtau("convert", "-e", KNAPSACK, "-o", "knapsack.lp")
        self.assertEqual(self.optimum("--format", "lp", "knapsack.lp"), "7.5")

    def test_no_variables_stay_one_solution(self):
        for target in ("formula", "opb", "wbo", "cnf", "wcnf", "lp"):
            text = self.output("convert", "-e", "3", "--to", target)
            self.assertEqual(self.count("-", "--format", target, stdin=text), 1, target)

    def test_linear(self):
        text = self.output("convert", "-e", "a + b - 3 a*b", "--to", "opb", "--linear")
        self.assertNotRegex(text, r"x\d+ +~?x\d+")
        self.assertEqual(self.optimum("-", stdin=text), "-1")


if __name__ == "__main__":
    unittest.main()
