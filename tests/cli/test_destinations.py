"""Output to pipes and inherited descriptors, and what a signal leaves behind."""

import os
import select
import signal
import subprocess
import unittest

from harness import PATIENCE, SIGTAU, CommandTest, lines
from test_limits import hard_problem


class DestinationTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("hard.opb", hard_problem())
        os.mkfifo(self.folder / "pipe")

    def start(self, *arguments, **options):
        options.setdefault("stderr", subprocess.PIPE)
        process = subprocess.Popen(
            [SIGTAU, *arguments], cwd=self.folder, stdout=subprocess.PIPE, text=True, **options
        )
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def await_solution(self, process):
        next(line for line in process.stdout if line.startswith("o "))

    def test_time_limit_ends_the_wait_for_a_pipes_reader(self):
        for command in ("solve", "count"):
            message = self.error(command, "-e", "a | b", "-o", "pipe", "--time-limit", 0.01)
            self.assertIn("pipe: cannot write: the time limit is reached", message)

    def test_signal_ends_the_wait_for_a_reader_that_takes_nothing(self):
        reader = os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        wide = self.write("wide.cnf", "p cnf 30000 0\n")
        process = self.start("solve", wide, "--json", "-o", "pipe")
        select.select([reader], [], [], PATIENCE)
        process.terminate()
        self.assertEqual(process.wait(PATIENCE), 1)
        self.assertIn("pipe: cannot write: interrupted", process.stderr.read())

    def test_solution_file_with_no_reader_holds_nothing_up(self):
        process = self.start("solve", "hard.opb", "--solution-file", "pipe")
        self.await_solution(process)
        process.terminate()
        self.assertEqual(lines("s", process.stdout.read()), ["SATISFIABLE"])
        self.assertIn("pipe: cannot write: interrupted", process.stderr.read())
        self.assertEqual(process.wait(PATIENCE), 1)

    def test_one_reader_gets_the_last_solution(self):
        process = self.start("solve", "-e", "minimize a - 2 b", "--solution-file", "pipe")
        text = self.read("pipe")
        self.assertEqual(process.wait(PATIENCE), 0)
        self.assertEqual((lines("s", text)[-1], lines("v", text)[-1]), ("OPTIMUM FOUND", "-a b"))

    def test_standard_error_is_appended_to(self):
        self.write("log", "before\n")
        with open(self.folder / "log", "a") as log:
            arguments = "solve", "-e", "require a", "--solution-file", "/dev/stderr"
            self.assertEqual(self.start(*arguments, stderr=log).wait(PATIENCE), 0)
            log.write("after\n")
        self.assertRegex(self.read("log"), r"(?s)^before\n.*v a\nafter\n$")

    def test_hangup_gives_the_best_solution(self):
        process = self.start("solve", "hard.opb")
        self.await_solution(process)
        process.send_signal(signal.SIGHUP)
        self.assertEqual(lines("s", process.stdout.read()), ["SATISFIABLE"])

    def test_hangup_leaves_no_temporary_file(self):
        process = self.start("solve", "pipe", "-o", "out")
        with open(self.folder / "pipe", "w"):  # This returns once the program has opened it too.
            process.send_signal(signal.SIGHUP)
            self.assertEqual(process.wait(PATIENCE), 0)
        self.assertEqual(sorted(os.listdir(self.folder)), ["hard.opb", "out", "pipe"])

    def test_nohup_is_respected(self):
        process = self.start(
            "count", "pipe", "-q", preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)
        )
        with open(self.folder / "pipe", "w") as pipe:
            process.send_signal(signal.SIGHUP)
            pipe.write("p cnf 3 0\n")
        self.assertEqual(process.stdout.read(), "8\n")


if __name__ == "__main__":
    unittest.main()
