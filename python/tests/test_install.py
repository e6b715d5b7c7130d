"""The command, and installing as users do. That compiles, so it waits for SIGTAU_TEST_PIP=1."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TRIAL = """
import pathlib, sigtau
assert sigtau.solve("minimize a + b - 3 a*b").objective == -1
assert pathlib.Path(sigtau.__file__).with_name("py.typed").exists()
print(sigtau.__file__)
"""


class CommandTest(unittest.TestCase):
    def test_the_module_runs_the_command_that_was_built_with_the_library(self):
        command = [sys.executable, "-m", "sigtau", "count", "-"]
        done = subprocess.run(command, input="a | b", capture_output=True, text=True, check=False)
        self.assertIn(" 3\n", done.stdout)


@unittest.skipUnless(os.environ.get("SIGTAU_TEST_PIP"), "set SIGTAU_TEST_PIP=1 to run it")
class InstallTest(unittest.TestCase):
    def run_in(self, folder, *command):
        clean = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "SIGTAU_LIBRARY")}
        done = subprocess.run(
            command, cwd=folder, env=clean, capture_output=True, text=True, check=False
        )
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_a_git_url_brings_the_package_and_the_command(self):
        in_git = (ROOT / ".git").exists() and shutil.which("git")
        source = f"git+{ROOT.as_uri()}" if in_git else ROOT
        with tempfile.TemporaryDirectory() as folder:
            python = Path(folder, "clean/bin/python")
            self.run_in(folder, sys.executable, "-m", "venv", "clean")
            self.run_in(folder, python, "-m", "pip", "wheel", "--wheel-dir", "wheels", source)
            (wheel,) = Path(folder, "wheels").glob("sigtau-*-py3-none-*.whl")
            self.run_in(folder, python, "-m", "pip", "install", "--no-index", wheel)
            self.assertIn("/clean/", self.run_in(folder, python, "-c", TRIAL))
            counted = self.run_in(folder, python.with_name("sigtau"), "count", "-e", "a | b")
            self.assertIn(" 3\n", counted)


if __name__ == "__main__":
    unittest.main()
