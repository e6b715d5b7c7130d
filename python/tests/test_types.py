"""What mypy makes of a user's program."""

import importlib.util
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = """\
from fractions import Fraction
from pathlib import Path
import sigtau
a, b = sigtau.variables("a b")
q, x = sigtau.Integer("q", 0, 9), sigtau.array("x", 3)
problem = sigtau.Problem()
problem.minimize(sum(2 * v for v in (a, b)) + q / 2)
problem.require(a + b <= 1, [a | b, q >= 1], x.sum() == 1, x <= 1, name="rule")
result = problem.solve(time_limit=3, assumptions={a: 0, q: 1}, gap=0.01, log=True)
value: int = result[a] + result["b"] + result[q] + result[q >= 1]
exact: Fraction = Fraction(result[q / 2])
solved = result.status == "optimal"
sigtau.count(Path("p.cnf"), threads=2, assumptions=[~a])
problem.solve(timelimit=3)  # refused
sigtau.solve("a", timelimit=3)  # refused
sigtau.count("a", solutions=2)  # refused
problem.sample(time_limit="3")  # refused
solved = result.status == "optimum"  # refused
value = result[q / 2]  # refused
problem.require(a + b)  # refused
problem.minimize("a + b")  # refused
sigtau.Problem.read("p.lp", decimals="exact")  # refused
sigtau.slove("a")  # refused
"""


@unittest.skipUnless(importlib.util.find_spec("mypy"), "needs mypy")
class TypeTest(unittest.TestCase):
    def test_mistakes_are_refused_and_nothing_else(self):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "program.py")
            path.write_text(PROGRAM)
            command = [sys.executable, "-m", "mypy", "--cache-dir", ROOT / "build/mypy", path]
            environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
            done = subprocess.run(
                command, cwd=ROOT, env=environment, capture_output=True, text=True
            )
        refused = {int(line) for line in re.findall(r"program.py:(\d+): error", done.stdout)}
        marked = {i for i, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("refused")}
        self.assertEqual(refused, marked, done.stdout + done.stderr)


if __name__ == "__main__":
    unittest.main()
