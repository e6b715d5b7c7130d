"""`solve --proof`. The unit tests check the proofs themselves."""

import os
import resource
import signal
import subprocess
import unittest

from harness import SIGTAU, CommandTest, lines

TRIANGLE = "minimize a + b + c require a | b require a | c require b | c"


def hard_knapsacks():
    """Knapsacks whose profits are their weights: far too hard to finish."""
    names = [f"x{i}" for i in range(60)]
    rows = [
        " + ".join(f"{(i + 7) ** (row + 3) % 997} {name}" for i, name in enumerate(names))
        for row in range(8)
    ]
    total = " + ".join(f"({row})" for row in rows)
    return f"maximize {total}\n" + "\n".join(f"require {row} <= 14000" for row in rows)


class ProofTest(CommandTest):
    def conclusion(self):
        *_, conclusion, end = self.read("p.pbp").splitlines()
        self.assertEqual(end, "end pseudo-Boolean proof;")
        return conclusion

    def test_an_optimum_is_concluded(self):
        self.assertEqual(self.optimum("-e", TRIANGLE, "--proof", "p.pbp"), "2")
        self.assertRegex(self.conclusion(), r"^conclusion BOUNDS 2 : \d+ 2;$")

    def test_a_gap_concludes_the_bounds_that_are_printed(self):
        text = self.output("solve", "-e", hard_knapsacks(), "--gap", "0.5", "--proof", "p.pbp")
        lower, upper = lines("c bound", text)[-1], lines("o", text)[-1]
        self.assertRegex(self.conclusion(), rf"^conclusion BOUNDS -{lower} : \d+ -{upper};$")

    def test_a_proof_into_a_full_pipe_is_concluded_after_a_signal(self):
        os.mkfifo(self.folder / "pipe")
        command = [SIGTAU, "solve", "-e", hard_knapsacks(), "--proof", "pipe", "--time-limit", "60"]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL) as solver:
            with open(self.folder / "pipe", "rb", buffering=0) as pipe:
                pipe.read(1)
                solver.send_signal(signal.SIGTERM)
                rest = pipe.readall()
            self.assertEqual(solver.wait(), 0)
        self.assertTrue(rest.endswith(b"end pseudo-Boolean proof;\n"))

    def test_what_a_proof_cannot_cover_is_refused(self):
        for flags, reason in [
            (("--threads", "2"), "one worker"),
            (("--assume", "a"), "assumptions"),
            (("--solutions", "2"), "not a list"),
        ]:
            self.assertIn(reason, self.error("solve", "-e", TRIANGLE, "--proof", "p.pbp", *flags))
        self.assertIn("its own", self.error("solve", "-e", TRIANGLE, "--proof", "-", status=2))
        self.assertEqual(list(self.folder.iterdir()), [])

    @unittest.skipUnless(os.path.exists("/dev/full"), "needs a full device")
    def test_a_proof_that_fails_at_its_end_is_an_error(self):
        done = self.sigtau("solve", "-e", TRIANGLE, "--proof", "/dev/full", status=1)
        self.assertIn("/dev/full", done.stderr)
        self.assertEqual(lines("o", done.stdout)[-1], "2")

    def test_a_full_disk_leaves_the_old_file_and_prints_the_best_solution(self):
        def limit_files():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

        self.write("p.pbp", "old")
        arguments = "solve", "-e", hard_knapsacks(), "--proof", "p.pbp", "--time-limit", 60
        done = self.sigtau(*arguments, status=1, preexec_fn=limit_files)
        self.assertIn("p.pbp", done.stderr)
        self.assertEqual(lines("s", done.stdout), ["SATISFIABLE"])
        self.assertTrue(lines("v", done.stdout))
        self.assertEqual([path.name for path in self.folder.iterdir()], ["p.pbp"])
        self.assertEqual(self.read("p.pbp"), "old")
