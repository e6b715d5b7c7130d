"""Limits, signals, kept solutions, and output that cannot be written."""

import json
import os
import random
import resource
import signal
import subprocess
import unittest
from pathlib import Path

from harness import PATIENCE, SIGTAU, CommandTest, command_names, lines


def hard_problem():
    """A dense cubic objective. Solutions come at once, and a proof never does."""
    chance = random.Random(1)
    terms = (
        f"{chance.randint(-99, 99):+} " + " ".join(f"x{i}" for i in chance.sample(range(1, 301), 3))
        for _ in range(6000)
    )
    return f"min: {' '.join(terms)} ;\n"


def hard_count():
    chance = random.Random(1)
    clauses = (
        " ".join(str(i * chance.choice([1, -1])) for i in chance.sample(range(1, 401), 3)) + " 0\n"
        for _ in range(800)
    )
    return "p cnf 400 800\n" + "".join(clauses)


def limit_files():
    resource.setrlimit(resource.RLIMIT_FSIZE, (4, 4))


class LimitTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("hard.opb", hard_problem())

    def start(self, *arguments, **options):
        process = subprocess.Popen(
            [SIGTAU, *arguments], cwd=self.folder, stdout=subprocess.PIPE, text=True, **options
        )
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def first_objective(self, process):
        return next(line for line in process.stdout if line.startswith("o "))

    def check_best(self, text):
        self.assertEqual(lines("s", text), ["SATISFIABLE"])
        best = lines("o", text)[-1]
        self.assertLess(int(lines("c bound", text)[0]), int(best))
        self.assertEqual(lines("o", self.output("check", "hard.opb", "-", stdin=text)), [best])

    def test_signals_give_the_best_solution_and_bound(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start("solve", "hard.opb")
            first = self.first_objective(process)
            process.send_signal(number)
            self.check_best(first + process.stdout.read())
            self.assertEqual(process.wait(PATIENCE), 0)

    def test_time_limit(self):
        self.write("start", "v " + " ".join(f"x{i}" for i in range(1, 301)) + "\n")
        text = self.output("solve", "hard.opb", "--time-limit", 0.3, "--start", "start")
        self.assertEqual(lines("c stopped:", text), ["the time limit is reached"])
        if lines("o", text):  # On a busy machine the limit may come while reading.
            self.check_best(text)

    def test_time_limit_acts_while_input_is_awaited(self):
        for command in ("solve", "count"):
            process = self.start(command, "-", "--time-limit", "0.1", stdin=subprocess.PIPE)
            self.assertEqual(process.wait(PATIENCE), 0)
            self.assertEqual(lines("s", process.stdout.read()), ["UNKNOWN"])

    def test_time_limit_acts_on_work_that_cannot_poll(self):
        os.mkfifo(self.folder / "pipe")  # Opening it blocks, since nothing writes to it.
        for command in ("solve", "count"):
            self.sigtau(command, "pipe", "--time-limit", 0.01, "-o", "out")
            self.assertEqual(lines("s", self.read("out")), ["UNKNOWN"])

    def test_time_limit_ends_a_wait_for_a_pipe(self):
        os.mkfifo(self.folder / "pipe")
        for arguments in (["analyze", "pipe", "-o", "out"], ["generate", "path", 3, "-o", "pipe"]):
            self.assertIn("time limit", self.error(*arguments, "--time-limit", 0.01))
        self.assertEqual(sorted(os.listdir(self.folder)), ["hard.opb", "pipe"])

    def test_signal_ends_a_wait_for_a_reader(self):
        self.write("long.cnf", "p cnf 2 30000\n" + "1 2 0\n" * 30000)
        process = self.start("convert", "long.cnf", "--to=formula", stderr=subprocess.PIPE)
        os.read(process.stdout.fileno(), 1)
        process.terminate()
        self.assertEqual(process.wait(PATIENCE), 1)
        self.assertIn("interrupted", process.stderr.read())

    def test_signal_acts_while_input_is_awaited(self):
        os.mkfifo(self.folder / "pipe")
        process = self.start("solve", "pipe", "--json")
        with open(self.folder / "pipe", "w"):  # This returns once the program has opened it too.
            process.terminate()
            self.assertEqual(process.wait(PATIENCE), 0)
        answer = json.loads(process.stdout.read())
        self.assertEqual((answer["status"], answer["stopped"]), ("unknown", "interrupted"))

    def test_count_is_never_partial(self):
        for options in ([], ["--quiet"], ["--marginals"]):
            text = self.output("count", "-", "--time-limit", 0.1, *options, stdin=hard_count())
            self.assertEqual(lines("s", text), ["UNKNOWN"])
            self.assertTrue(all(line.startswith(("c o ", "s ")) for line in text.splitlines()))

    def test_memory_limit(self):
        large = "p cnf 3000000 1\n1 2 0\n"
        text = self.output("solve", "-", "--memory-limit", 1, stdin=large)
        self.assertEqual(lines("c stopped:", text), ["the memory limit is reached"])
        self.assertEqual(lines("s", text), ["UNKNOWN"])
        self.assertIn(
            "memory limit", self.error("convert", "-", "--to=cnf", "--memory-limit=1", stdin=large)
        )

    def test_memory_limit_keeps_the_best_solution(self):
        self.write("many.pbf", " + ".join(f"x{i}" for i in range(300)) + " - 7")
        text = self.output("solve", "many.pbf", "--solutions", 10**9, "--memory-limit", 3)
        self.assertEqual(lines("c stopped:", text), ["the memory limit is reached"])
        self.assertEqual(lines("o", text)[-1], "-7")
        best = text.partition("c solution 2")[0]
        self.assertEqual(self.output("check", "many.pbf", "-", stdin=best), "o -7\ns VALID\n")

    def test_a_killed_run_loses_no_solution(self):
        process = self.start("solve", "hard.opb", "--solution-file", "best")
        announced = int(self.first_objective(process)[2:])
        process.kill()
        process.wait(PATIENCE)
        kept = int(lines("o", self.output("check", "hard.opb", "best"))[0])
        self.assertLessEqual(kept, announced)
        resumed = self.start("solve", "hard.opb", "--start", "best", "--solution-file", "best")
        self.assertLessEqual(int(self.first_objective(resumed)[2:]), kept)

    def test_solution_file_ends_with_the_verdict(self):
        self.sigtau("solve", "-e", "a - b", "--solution-file", "best")
        self.assertEqual(self.read("best"), "o -1\ns OPTIMUM FOUND\nv -a b\n")

    def test_start_that_is_no_solution(self):
        self.write("start", "v a b\n")
        done = self.sigtau("solve", "-e", "minimize -a - 2b require a + b <= 1", "--start", "start")
        self.assertIn("is no solution", done.stderr)
        self.assertEqual(lines("o", done.stdout)[-1], "-2")

    def test_solution_file_that_cannot_be_opened_fails_before_reading(self):
        for path in ("absent/best", ".", ""):
            done = self.sigtau("solve", "unread.opb", "--solution-file", path, status=1)
            self.assertIn(f"{path}: cannot write", done.stderr)
            self.assertEqual(done.stdout, "")

    def test_solution_file_that_cannot_be_written_still_gives_the_solution(self):
        self.write("best", "old")
        arguments = "solve", "hard.opb", "--solution-file", "best"
        done = self.sigtau(*arguments, status=1, preexec_fn=limit_files)
        self.assertIn("best: cannot write", done.stderr)
        self.check_best(done.stdout)
        self.assertEqual(self.read("best"), "old")
        self.assertEqual(sorted(os.listdir(self.folder)), ["best", "hard.opb"])

    def test_closed_pipe_ends_the_run(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        done = self.sigtau("solve", "hard.opb", stdout=writer, status=1)
        self.assertIn("cannot write", done.stderr)


class FailedOutputTest(CommandTest):
    RUNS = (
        ("solve", "-e", "a - b"),
        ("solve", "-e", "a - b", "--json"),
        ("simplify", "-e", "a - b"),
        ("simplify", "-"),
        ("count", "-e", "a - b"),
        ("sample", "-e", "a - b"),
        ("explain", "-e", "a - b"),
        ("check", "-e", "a - b", "answer"),
        ("convert", "-e", "a - b", "--to=formula"),
        ("encode", "at-most-one", "--variables=3"),
        ("analyze", "-e", "a - b"),
        ("generate", "path", 3),
        ("bench", "--terms=100", "--inputs=1"),
    )

    def check_every_command(self, *flags, **options):
        self.assertEqual({run[0] for run in self.RUNS}, set(command_names()))
        self.write("answer", "v a b\n")
        for run in self.RUNS:
            with self.subTest(run):
                done = self.sigtau(*run, *flags, stdin="a - b", status=1, **options)
                self.assertEqual(done.stderr.count("cannot write"), 1)

    @unittest.skipUnless(Path("/dev/full").exists(), "needs /dev/full")
    def test_full_disk(self):
        with open("/dev/full", "w") as full:
            self.check_every_command(stdout=full)

    def test_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.check_every_command(stdout=writer)

    def test_file_that_grows_too_large_is_not_replaced(self):
        self.write("out", "old")
        self.check_every_command("-o", "out", preexec_fn=limit_files)
        self.assertEqual(self.read("out"), "old")
        self.assertEqual(sorted(os.listdir(self.folder)), ["answer", "out"])


if __name__ == "__main__":
    unittest.main()
