"""LP and MPS files through the commands."""

from harness import CommandTest, lines

THIRDS = "min\n a + b\nst\n 0.333333333333 a + 0.666666666666 b >= 1\nbin\n a b\nend\n"
TENTHS = "max\n a\nst\n 0.10000000000000001 a <= 0.1\nbin\n a\nend\n"
SPAN = (
    "min\n span\nst\n one: span - 1.5 a - q >= 0\n two: span + 2 a + q >= 4\n"
    " total: load - a - q = 0\n cap: q <= 2\nbin\n a\ngen\n q\nend\n"
)


class LpTest(CommandTest):
    def test_rounded_fractions_are_never_passed_over(self):
        done = self.sigtau("solve", "--quiet", self.write("f.lp", THIRDS))
        self.assertEqual(lines("s", done.stdout), ["UNSATISFIABLE"])
        self.assertIn("--fractions", done.stderr)
        self.assertEqual(lines("o", self.output("solve", "--fractions", "f.lp")), ["2"])

    def test_doubles_can_be_taken_literally(self):
        self.write("f.lp", TENTHS)
        self.assertEqual(lines("o", self.output("solve", "f.lp"))[-1], "1")
        self.assertEqual(lines("o", self.output("solve", "--literal", "f.lp")), ["0"])

    def test_answers_leave_continuous_variables_out(self):
        self.write("f.lp", SPAN)
        self.assertIn("exact arb int 6\n", self.output("count", "f.lp"))
        listed = lines("v", self.output("solve", "--solutions", 9, "f.lp"))
        expected = [f"{sign}a q={q}" for sign in ("", "-") for q in range(3)]
        self.assertCountEqual(listed, expected)
        self.assertIn(
            "is continuous", self.sigtau("count", "f.lp", "--project=load", status=1).stderr
        )

    def test_solutions_may_name_or_omit_them(self):
        self.write("f.lp", SPAN)
        for solution in ("a 1\nq 1\nspan 2.5\nload 2\n", "a 1\nq 1\n", "v a q=1\n"):
            done = self.sigtau("check", "f.lp", self.write("f.sol", solution))
            self.assertIn("2.5", done.stdout)
            self.assertEqual(done.stderr, "")

    def test_a_conflict_owes_nothing_to_bounds_that_the_file_states(self):
        rows = "loose: p + q + a <= 7\n half: p + a <= 3\n most: p + a >= 5\n other: p >= 1\n"
        self.write("f.lp", f"min\n q\nst\n {rows}bounds\n p <= 9\ngen\n p q\nbin\n a\nend\n")
        output = self.output("explain", "f.lp")
        self.assertEqual(lines("u", output), ["half", "most"])
        self.assertNotIn("minimal", output)

    def test_an_integer_that_rows_fix_still_shows_in_them(self):
        self.write("f.lp", "min\n q\nst\n none: 2 q <= 1\n some: q >= 1\ngen\n q\nend\n")
        output = self.output("explain", "f.lp")
        self.assertIn("none: 2*q <= 1\n", output)
        self.assertIn("some: q >= 1\n", output)
