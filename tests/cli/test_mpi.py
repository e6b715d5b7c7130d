"""sigtau-mpi, with several ranks on this machine, over shared memory."""

import os
import random
import re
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
        self.addCleanup(process.__exit__, None, None, None)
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

    def test_solves_integers_under_named_constraints(self):
        choose = random.Random(1)
        names = [f"q{i}" for i in range(12)]

        def weighted_sum():
            return " + ".join(f"{choose.randint(1, 40)} {name}" for name in names)

        rows = "".join(f"require r{i}: {weighted_sum()} <= 300\n" for i in range(4))
        name = self.write(
            "a.pbf", f"integer {', '.join(names)} in -1..5\nmaximize {weighted_sum()}\n{rows}"
        )
        text = self.cluster("solve", name, *EAGER)
        self.assertEqual(lines("s", text), ["OPTIMUM FOUND"])
        self.assertEqual(
            lines("o", self.output("check", name, "-", stdin=text)), [self.optimum(name)]
        )
        self.assertGreater(statistic("messages", text), 0)

    def test_long_messages_go_in_fragments(self):
        weights = "c p weight 1 1e80000 0\nc p weight -1 1 0"
        name = self.write("a.cnf", random_cnf(60, 170, weights))
        arguments = ("count", name, "--marginals", "--set", "count_solo=1000000000")
        text = self.cluster(*arguments, "--stats", ranks=2)
        self.assertGreater(statistic("message_bytes", text), 1 << 20)
        self.assertEqual(
            lines("c o marginal", text), lines("c o marginal", self.output(*arguments))
        )

    def stop_at_first_solution(self, number, problem):
        process = self.launch("solve", self.write("a.opb", problem))
        first = next(line for line in process.stdout if line.startswith("o "))
        process.send_signal(number)
        return first + process.stdout.read(), process.stderr.read()

    def check_solution(self, text):
        self.assertEqual(lines("s", text), ["SATISFIABLE"])
        checked = self.output("check", "a.opb", "-", stdin=text)
        self.assertEqual(lines("o", checked), lines("o", text)[-1:])

    def test_a_signal_to_the_launcher_gives_the_best_solution(self):
        text, _ = self.stop_at_first_solution(signal.SIGINT, random_polynomial(300, 5000, 4))
        self.check_solution(text)

    def test_an_answer_too_long_for_a_dying_launcher_is_saved(self):
        problem = "* #variable= 9000\n" + random_polynomial(300, 5000, 4)
        _, errors = self.stop_at_first_solution(signal.SIGTERM, problem)
        (saved,) = self.folder.glob("sigtau-*.solution")
        self.assertIn(saved.name, errors)
        self.check_solution(saved.read_text())
        self.check_solution(self.stop_at_first_solution(signal.SIGUSR1, problem)[0])

    def test_one_rank_works_alone(self):
        text = self.cluster("solve", ROOT / "problems" / "warehouses.pbf", ranks=1)
        self.assertEqual(lines("o", text)[-1], "102")

    def test_refutes(self):
        text = self.cluster("solve", self.write("a.cnf", random_cnf(120, 700)), *EAGER, ranks=4)
        self.assertEqual(lines("s", text), ["UNSATISFIABLE"])

    def test_adds_counts_and_marginals(self):
        weights = "c p weight 1 0.3 0\nc p weight -1 0.7 0"
        shown = f"c p show {' '.join(map(str, range(1, 40)))} 0"
        for heading in ("c MUST MULTIPLY BY 7", weights, shown):
            with self.subTest(heading=heading):
                name = self.write("a.cnf", random_cnf(60, 170, heading))
                arguments = ("count", name, "--marginals")
                text = self.cluster(*arguments, *EAGER)
                for line in self.output(*arguments).splitlines():
                    if not re.match(r"c o (time|[\d.]+ s:)", line):
                        self.assertIn(line, text.splitlines())
                self.assertGreater(statistic("count_cubes", text), 0)
                self.assertGreater(statistic("count_cubes_split", text), 0)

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
