"""Integers, names, --assume, --project, --gap, explain and sample."""

import json
import random
import subprocess
import unittest
from collections import Counter
from shutil import which

import test_mpi
from harness import PATIENCE, SIGTAU, CommandTest, lines
from test_limits import hard_count, hard_problem

PLAN = """\
integer chairs, tables in 0..40
maximize 30 chairs + 70 tables - 200 overtime
require wood:   2 chairs + 5 tables <= 120
require labour: 3 chairs + 4 tables <= 100 + 40 overtime
require (tables >= 10) & (chairs >= 4)
"""


def plans(**fixed):
    every = (
        {"chairs": chairs, "tables": tables, "overtime": overtime}
        for chairs in range(4, 41)
        for tables in range(10, 41)
        for overtime in (0, 1)
        if 2 * chairs + 5 * tables <= 120 and 3 * chairs + 4 * tables <= 100 + 40 * overtime
    )
    return [plan for plan in every if fixed.items() <= plan.items()]


def profit(plan):
    return 30 * plan["chairs"] + 70 * plan["tables"] - 200 * plan["overtime"]


class QuestionTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("plan.pbf", PLAN)

    def json(self, *arguments):
        return json.loads(self.output(*arguments, "--json"))

    def test_integers_in_answers(self):
        best = max(plans(), key=profit)
        self.assertEqual(self.json("solve", "plan.pbf")["assignment"], best)
        text = self.output("solve", "plan.pbf")
        self.assertEqual(
            lines("v", text), ["chairs={chairs} tables={tables} -overtime".format(**best)]
        )
        self.assertIn("1 variable, 2 integers, 4 constraints", text)

    def test_json_gives_a_large_integer_as_a_string(self):
        formula = f"integer p, q in -{2**62}..{2**62} require p = -{2**53} require q = {2**53 + 1}"
        found = self.json("solve", "-e", formula)["assignment"]
        self.assertEqual(found, {"p": -(2**53), "q": str(2**53 + 1)})

    def test_check_names_the_constraint_and_the_integer(self):
        def fault(values):
            done = self.sigtau("check", "plan.pbf", "-", "--json", stdin=f"v {values}\n", status=3)
            return json.loads(done.stdout)

        found = fault("chairs=40 tables=10 overtime")
        self.assertEqual(found["constraint"], "wood")
        self.assertIn("2*chairs + 5*tables <= 120 has the left side 130", found["violation"])
        self.assertEqual(fault("chairs=4 tables=9 overtime")["constraint"], "line:5")
        self.assertIn("chairs", fault("chairs=41 tables=10 overtime")["violation"])
        self.assertIn(
            "no value to tables",
            self.error("check", "plan.pbf", "-", stdin="v chairs=4 overtime\n"),
        )

    def test_own_json_serves_as_answer_and_as_start(self):
        self.write("best.json", self.output("solve", "plan.pbf", "--json"))
        best = str(max(map(profit, plans())))
        self.assertEqual(lines("o", self.output("check", "plan.pbf", "best.json")), [best])
        self.assertEqual(
            lines("o", self.output("solve", "plan.pbf", "--start", "best.json")), [best]
        )

    def test_analysis_has_no_bits(self):
        facts = self.json(
            "analyze", "-e", "integer p, q in 0..100 minimize p^2 * q require p >= 64"
        )
        keys = (
            "variables",
            "integers",
            "objective_terms",
            "objective_degree",
            "constraints",
            "edges",
        )
        self.assertEqual([facts[key] for key in keys], [0, 2, 1, 3, 1, 1])
        self.assertEqual(facts["forced_literals"], [])

    def test_assumptions_add_up(self):
        flags = "--assume", "tables=12", "--assume=overtime"
        chosen = plans(tables=12, overtime=1)
        self.assertEqual(self.optimum("plan.pbf", *flags), str(max(map(profit, chosen))))
        self.assertEqual(self.count("plan.pbf", *flags), len(chosen))
        self.assertEqual(self.count("plan.pbf", "--assume", "tables=41"), 0)
        self.assertEqual(self.count("plan.pbf", "--assume", "tables=12 tables=13"), 0)
        self.assertIn("'stools'", self.error("count", "plan.pbf", "--assume", "stools=1"))

    def test_conflict_has_whole_integers(self):
        answer = self.json("solve", "plan.pbf", "--assume", "overtime chairs=36")
        self.assertEqual(answer["conflict"], [{"chairs": 36}])

    def test_projection_and_marginals(self):
        answer = self.json("count", "plan.pbf", "--project", "overtime chairs", "--marginals")
        counts = [len({plan["chairs"] for plan in plans(overtime=value)}) for value in (1, 0)]
        self.assertEqual((answer["count"], answer["type"]), (str(sum(counts)), "pmc"))
        self.assertEqual(answer["marginals"], {"overtime": list(map(str, counts))})
        self.assertEqual(self.count("plan.pbf", "--project", ""), 1)

    def test_a_projection_that_drops_weights_or_keeps_a_factor_gets_a_caution(self):
        self.write("w.cnf", "p cnf 2 1\nc p weight 1 0.25 0\nc MUST MULTIPLY BY 4\n1 2 0\n")
        run = self.sigtau("count", "w.cnf", "--project", "2", "--quiet")
        self.assertEqual(run.stdout, "8\n")
        self.assertRegex(run.stderr, "factor of 4 .*\n.*weights of variables")
        self.assertNotIn("weights", self.sigtau("count", "w.cnf", "--project", "1").stderr)

    def test_gap(self):
        start = "-e", "minimize 100 - a", "--start", self.write("start", "v -a\n")
        for threads in (1, 2):
            answer = self.json("solve", *start, "--gap", "0.01", "--threads", threads)
            found = [answer[key] for key in ("status", "objective", "bound", "stopped")]
            self.assertEqual(found, ["satisfiable", "100", "99", "the gap is reached"])
        self.assertEqual(self.optimum(*start, "--gap", "0.00999999999999999999"), "99")
        for wrong in (["--gap=-1"], ["--gap=1%"], ["--gap=1", "--solutions=2"]):
            self.assertIn("--gap", self.error("solve", *start, *wrong, status=2))

    def check_gap_ends_a_long_search(self, *launcher):
        command = ["solve", self.write("hard.opb", hard_problem()), "--gap=0.97", "--json"]
        text = subprocess.check_output([*launcher, *command], cwd=self.folder, timeout=PATIENCE)
        answer = json.loads(text)
        self.assertEqual(answer["stopped"], "the gap is reached")
        self.assertLessEqual(100 * int(answer["objective"]), 3 * int(answer["bound"]))

    def test_gap_on_a_worker(self):
        self.check_gap_ends_a_long_search(SIGTAU)

    @unittest.skipUnless(test_mpi.CLUSTER.exists() and which("mpirun"), "needs sigtau-mpi")
    def test_gap_on_ranks(self):
        self.check_gap_ends_a_long_search(*test_mpi.MPIRUN, "-n", "3", test_mpi.CLUSTER)

    def test_explain(self):
        self.assertEqual(self.output("explain", "-q", "plan.pbf"), "s SATISFIABLE\n")
        text = self.output("explain", "plan.pbf", "--assume", "chairs=25 -overtime")
        self.assertEqual(lines("s", text), ["UNSATISFIABLE"])
        self.assertEqual(lines("u", text), ["labour", "line:5"])
        self.assertIn("c plan.pbf:4: labour: 3*chairs + 4*tables - 40*overtime <= 100\n", text)
        answer = self.json("explain", "plan.pbf", "--assume", "tables=9")
        member = {"name": "line:5", "line": 5, "text": "(tables >= 10) & (chairs >= 4)"}
        self.assertEqual((answer["constraints"], answer["minimal"]), ([member], True))
        self.assertEqual(
            self.json("explain", "-e", "integer q in 1..0 require a")["constraints"], []
        )

    def test_explain_uses_the_names_of_each_format(self):
        for name, text, expected in [
            ("m.opb", "@up +1 x1 >= 1;\n+1 x2 >= 1;\n+1 ~x1 >= 1;\n", ["up", "line:3"]),
            (
                "m.lp",
                "min\n x\nst\n up: x + y >= 2\n down: y <= 0\nbin\n x y\nend\n",
                ["up", "down"],
            ),
            ("m.cnf", "p cnf 2 3\n1 0\n2 0\n-1 0\n", ["line:2", "line:4"]),
        ]:
            self.assertEqual(lines("u", self.output("explain", self.write(name, text))), expected)

    def test_the_last_of_a_listing_is_not_held_to_the_best_value(self):
        self.write("m.pbf", "minimize a + 2 b require a | b\n")
        listing = self.write("m.sol", self.output("solve", "m.pbf", "--solutions", 3))
        done = self.sigtau("check", "m.pbf", listing)
        self.assertEqual((lines("o", done.stdout), done.stderr), (["3"], ""))

    def explain_rows(self, rows, *flags, tail="gen\n q r s\nbin\n a\n"):
        listed = "".join(f" {name}: {row}\n" for name, row in rows.items())
        objective = "z" if "z" in listed else "a"
        self.write("m.lp", f"min\n {objective}\nst\n{listed}{tail}end\n")
        answer = self.json("explain", "m.lp", *flags)
        return [member["name"] for member in answer["constraints"] or ()], answer.get("minimal")

    def test_explain_adds_the_rows_that_a_reader_took_for_granted(self):
        rows = {"c1": "q <= 3", "c2": "q - r + a >= 5", "c3": "r + s <= 100"}
        self.assertEqual(self.explain_rows(rows), (["c1", "c2"], True))
        self.assertEqual(self.explain_rows(rows, "--assume=s=101"), (["c3"], True))
        rows = {"c1": "x - a = 1", "c2": "y - 2 x = 0", "c3": "y >= 5", "c4": "a <= 1"}
        self.assertEqual(self.explain_rows(rows, tail="bin\n a\n")[0], ["c1", "c2", "c3"])
        rows = {"c1": "z - 3 a >= 0", "c2": "z + 4 a >= 4"}
        found = self.explain_rows(rows, tail="bounds\n z <= 2\nbin\n a\n")
        self.assertEqual(found[0], ["c1", "c2"])

    def test_explain_drops_a_row_that_only_gave_the_tightest_bound(self):
        rows = {
            "wood": "2 q + 5 r + s <= 120",
            "labour": "3 q + 4 r <= 150",
            "order": "r >= 20",
            "pairs": "q - r >= 0",
        }
        self.assertEqual(self.explain_rows(rows), (["wood", "order", "pairs"], True))

    def test_explain_keeps_a_row_that_is_needed_beyond_the_derived_range(self):
        for rows, tail in [
            ({"cap": "q + r + s <= 1", "square": "[ q^2 ] - q >= 1"}, ""),
            ({"cap": "q + r + s <= 3", "switch": "a = 1 -> q >= 5"}, "bounds\n a = 1\n"),
        ]:
            found = self.explain_rows(rows, tail=tail + "gen\n q r s\nbin\n a\n")
            self.assertEqual(found, (list(rows), False))

    def test_explanation_conflicts_under_the_files_own_bounds(self):
        chance = random.Random(1)
        refuted = 0
        for _ in range(25):
            rows = {"cap": "q + s <= 9", "link": "r - q <= 2"}
            for i in range(3):
                terms = " ".join(
                    f"{chance.choice([-2, -1, 1, 2]):+} {name}" for name in chance.sample("qrs", 2)
                )
                rows[f"c{i}"] = f"{terms} {chance.choice(['<=', '>='])} {chance.randint(-3, 12)}"
            members, minimal = self.explain_rows(rows)
            if members:
                refuted += 1
                for dropped in [None, *members] if minimal else [None]:
                    stated = "".join(f"require {rows[n]}\n" for n in members if n != dropped)
                    answer = self.json("solve", "-e", f"integer q, r, s in 0..60\n{stated}")
                    self.assertEqual(answer["status"] == "satisfiable", bool(dropped), rows)
        self.assertGreater(refuted, 5)

    def test_a_name_cannot_end_its_line(self):
        formula = r'require "r\x0as SATISFIABLE": "p q" require "t u": ~"p q" | "w\x0a"'
        text = self.output("explain", "-e", formula, "--assume", r'-"w\x0a"')
        self.assertEqual(lines("s", text), ["UNSATISFIABLE"])
        self.assertEqual(lines("u", text), [r"r\x0as SATISFIABLE", "t u"])
        self.assertIn(r'given the assumptions -"w\x0a"', lines("c", text))
        counts = self.output("count", "-e", formula, "--marginals", "--quiet")
        self.assertEqual(counts.splitlines(), ["1", "p q 1 0", r"w\x0a 1 0"])

    def test_limit_before_any_answer(self):
        for command in ("explain", "sample"):
            text = self.output(command, "plan.pbf", "--time-limit", 0)
            self.assertEqual(lines("s", text), ["UNKNOWN"])

    def test_long_count_shows_progress(self):
        command = [SIGTAU, "count", self.write("hard.cnf", hard_count()), "--time-limit", "60"]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True) as run:
            first = run.stdout.readline()
            run.terminate()
            self.assertRegex(first, r"^c o [\d.]+ s: counting, .*\d+ MB\n")
            self.assertEqual(lines("s", run.stdout.read()), ["UNKNOWN"])

    def test_samples_are_solutions_and_follow_the_seed(self):
        arguments = "sample", "plan.pbf", "--samples", 20, "--assume", "overtime"
        drawn = self.json(*arguments)["samples"]
        self.assertEqual(len(drawn), 20)
        for plan in drawn:
            self.assertIn(plan, plans(overtime=1))
        self.assertEqual(self.json(*arguments)["samples"], drawn)
        self.assertNotEqual(self.json(*arguments, "--seed", 1)["samples"], drawn)
        self.assertEqual(self.output(*arguments, "-q", "--assume=tables=0"), "s UNSATISFIABLE\n")

    def test_projected_samples_of_the_optima_are_uniform(self):
        formula = "integer q in 0..5 minimize z require q <= 2 + 3 z require (q = 0) | a & b"
        text = self.output(
            "sample", "-e", formula, "--optimal", "--project", "q", "--samples", 3000
        )
        drawn = Counter(lines("v", text))
        self.assertEqual((lines("o", text), sorted(drawn)), (["0"], ["q=0", "q=1", "q=2"]))
        for times in drawn.values():
            self.assertAlmostEqual(times, 1000, delta=130)  # Five standard deviations.

    def test_negative_weight_cannot_be_sampled(self):
        self.write("w.cnf", "p cnf 1 0\nc p weight 1 -1 0\nc p weight -1 2 0\n")
        self.assertIn("negative", self.error("sample", "w.cnf"))

    def test_ways_to_read_decimals(self):
        def model(weight, capacity):
            rows = f"{weight} a + {weight} b + {weight} c {capacity}"
            return self.write("m.lp", f"max\n a + b + c\nst\n {rows}\nbinary\n a b c\nend\n")

        tenths = model("0.10000000000000001", "<= 0.3")
        self.assertEqual((self.optimum(tenths), self.optimum(tenths, "--literal")), ("3", "2"))
        thirds = model("0.333333333333", "= 1")
        self.assertEqual((self.optimum(thirds), self.optimum(thirds, "--fractions")), (None, "3"))
        self.assertIn("maximize 3", self.output("simplify", thirds, "--fractions"))
        self.error("count", thirds, "--literal", "--fractions", status=2)

    def test_header_of_2024(self):
        for command in ("convert", "simplify"):
            arguments = command, "-e", "require a + b + c = 2", "--to", "opb"
            self.assertNotIn("#constraint= 1 #equal=", self.output(*arguments))
            self.assertIn("#constraint= 1 #equal= 1", self.output(*arguments, "--header-2024"))


if __name__ == "__main__":
    unittest.main()
