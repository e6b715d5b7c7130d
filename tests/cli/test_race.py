"""The race's reader, judge and report, which need none of the peers."""

import csv
import lzma
import os
import subprocess
import sys

from harness import PATIENCE, ROOT, SIGTAU, CommandTest

HEADER = "group,instance,solver,limit,status,seconds,value,note\n"


class Race(CommandTest):
    def race(self, *arguments, program=SIGTAU, status=0):
        done = subprocess.run(
            [sys.executable, "-B", ROOT / "bench" / "race_run.py", *arguments],
            cwd=self.folder,
            env={**os.environ, "SIGTAU": str(program)},
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout

    def results(self, **options):
        self.race(".", "--solvers", "sigtau", "--limit", "100", "--csv", "race.csv", **options)
        rows = csv.DictReader(self.read("race.csv").splitlines())
        return {row["instance"]: (row["status"], row["value"]) for row in rows}

    def test_reads_each_format(self):
        self.write("a.opb", "* note\nmax: +2 x1 ~x2 -1*x3 +3;\nrow: +x1 +1 x2 +1 x3 > 1;\n")
        self.write("b.wbo", "soft: 9;\n[2] +1 x1 >= 1;\n[3] +1 x1 +1 x2 = 0;\n")
        self.write("c.wcnf", "h 1 2 0\n5 -1 0\n7 -2 0\n")
        self.write("c1.wcnf", "p cnf 2 4\n2 -1 0\n-2 0\n1 0\n1 2 0\n")
        self.write("d.cnf", "p cnf 2 2\n1 -2\n0 2 0\n")
        self.write("e.cnf", "p cnf 1 2\n1 0\n-1 0\n")
        mps = "ROWS\n N c\n L r\nCOLUMNS\n a c -0.5 r 0.1\n b c -2 r 0.2\nRHS\n R r 0.2\n"
        self.write("f.mps.xz", lzma.compress(f"{mps}BOUNDS\n BV B a\n BV B b\nENDATA\n".encode()))
        expected = {
            "a.opb": ("optimal", "-4"),
            "b.wbo": ("optimal", "2"),
            "c.wcnf": ("optimal", "5"),
            "c1.wcnf": ("optimal", "1"),
            "d.cnf": ("satisfiable", "0"),
            "e.cnf": ("unsatisfiable", ""),
            "f.mps.xz": ("optimal", "-4"),
        }
        self.assertEqual(self.results(), expected)

    def test_a_false_solution_is_wrong(self):
        self.write("a.opb", "min: +1 x1;\n+1 x1 >= 1;\n")
        liar = self.folder / self.write("liar", "#!/bin/sh\necho s OPTIMUM FOUND\necho v -x1\n")
        liar.chmod(0o755)
        self.assertEqual(self.results(program=liar, status=1), {"a.opb": ("wrong", "")})

    def test_a_better_solution_refutes_a_proof(self):
        self.write("r.csv", HEADER + "g,a,sigtau,10,optimal,1,5,\ng,a,exact,10,open,10,4,\n")
        report = self.race("--report", "r.csv", status=1)
        self.assertIn("wrong: sigtau on g/a: optimum 5, but 4 is attained", report)

    def test_mean_time_takes_the_better_model_and_charges_the_unsolved(self):
        rows = "g,a,scip,4.95,open,4.95,7,\ng,a,scip-nonlinear,4.95,optimal,0.3,7,\n"
        self.write("r.csv", HEADER + rows + "g,b,scip,4.95,open,4.95,,\n")
        # The square root of (0.3 + 0.1)(9.9 + 0.1) is 2.
        self.assertIn("| scip | 2 | 1 | 1.900 | 1 | 0 | 0 |", self.race("--report", "r.csv"))
