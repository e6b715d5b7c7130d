"""sigtau-mpi, with several ranks on this machine, over shared memory."""

import os
import random
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from harness import PATIENCE, ROOT, SIGTAU, CommandTest, lines

CLUSTER = SIGTAU.with_name("sigtau-mpi")
MPIRUN = [
    *("mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"),
    *("--host", "localhost:8", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"),
]
EAGER = ("--set", "split_after=0", "--set", "split_eagerly=1", "--stats")


def random_cnf(variables, clauses, heading=""):
    choose = random.Random(variables)
    rows = [f"p cnf {variables} {clauses}", heading]
    for _ in range(clauses):
        chosen = choose.sample(range(1, variables + 1), 3)
        rows.append(" ".join(str(choose.choice([v, -v])) for v in chosen) + " 0")
    return "\n".join(rows) + "\n"


def random_polynomial(variables, terms, degree, scale=1):
    choose = random.Random(variables)
    products = (
        f"{choose.randint(-9, 9) * scale + 1:+} "
        + " ".join(f"x{v}" for v in choose.sample(range(1, variables + 1), degree))
        for _ in range(terms)
    )
    return f"min: {' '.join(products)} ;\n"


def descendants(pid):
    children = [
        int(child)
        for listing in Path(f"/proc/{pid}/task").glob("*/children")
        for child in listing.read_text().split()
    ]
    return children + [below for child in children for below in descendants(child)]


def statistic(name, text):
    return sum(int(line.split()[-1]) for line in text.splitlines() if f" {name} " in line)


@unittest.skipUnless(CLUSTER.exists() and shutil.which("mpirun"), "sigtau-mpi is not built")
class ClusterTest(CommandTest):
    def launch(self, *arguments, ranks=3):
        process = subprocess.Popen(
            [*MPIRUN, "-n", str(ranks), CLUSTER, *map(str, arguments)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=self.folder,
            encoding="utf-8",
        )
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)
        return process

    def cluster(self, *arguments, ranks=3, status=0):
        process = self.launch(*arguments, ranks=ranks)
        output, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, status, errors)
        return output

    def test_finds_the_same_optimum(self):
        name = self.write("a.opb", random_polynomial(40, 130, 3, scale=2**70))
        text = self.cluster("solve", name, *EAGER)
        self.assertEqual(lines("s", text), ["OPTIMUM FOUND"])
        self.assertEqual(lines("o", text)[-1], self.optimum(name))
        self.assertGreater(statistic("messages", text), 0)

    def test_one_rank_works_alone(self):
        text = self.cluster("solve", ROOT / "problems" / "warehouses.pbf", ranks=1)
        self.assertEqual(lines("o", text)[-1], "102")

    def test_refutes(self):
        text = self.cluster("solve", self.write("a.cnf", random_cnf(120, 700)), *EAGER, ranks=4)
        self.assertEqual(lines("s", text), ["UNSATISFIABLE"])

    def test_adds_counts_and_marginals(self):
        weights = "c p weight 1 0.3 0\nc p weight -1 0.7 0"
        shown = f"c p show {' '.join(map(str, range(1, 40)))} 0"
        for heading in ("", weights, shown):
            with self.subTest(heading=heading):
                name = self.write("a.cnf", random_cnf(60, 170, heading))
                arguments = ("count", name, "--marginals")
                text = self.cluster(*arguments, *EAGER)
                for line in self.output(*arguments).splitlines():
                    if "time" not in line:
                        self.assertIn(line, text.splitlines())
                self.assertGreater(statistic("count_cubes", text), 0)

    def test_counts_optima(self):
        name = self.write("a.opb", random_polynomial(24, 30, 3))
        arguments = ("count", name, "--optimal", "--quiet")
        self.assertEqual(self.cluster(*arguments), self.output(*arguments))

    def test_stops_at_the_time_limit(self):
        name = self.write("a.cnf", random_cnf(300, 800))
        self.assertEqual(lines("s", self.cluster("count", name, "--time-limit", 0.3)), ["UNKNOWN"])

    def test_errors_end_all_ranks(self):
        self.cluster("solve", "missing.opb", status=1)
        self.cluster("solve", "--no-such-flag", status=2)

    def test_claims_nothing_if_a_rank_dies(self):
        process = self.launch("solve", self.write("a.opb", random_polynomial(300, 5000, 4)))
        next(line for line in process.stdout if line.startswith("o "))
        for pid in descendants(process.pid):
            if b"OMPI_COMM_WORLD_RANK=1\0" in Path(f"/proc/{pid}/environ").read_bytes():
                os.kill(pid, signal.SIGKILL)
        output, _ = process.communicate(timeout=PATIENCE)
        self.assertNotEqual(process.returncode, 0)
        self.assertIn(lines("s", output), ([], ["SATISFIABLE"]))
