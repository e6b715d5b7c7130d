"""What the command-line tests share. The program under test is $SIGTAU, or build/sigtau."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SIGTAU = Path(os.environ.get("SIGTAU", ROOT / "build" / "sigtau")).resolve()
# Only ends a test that hangs; no test measures speed.
PATIENCE = 120


def lines(prefix, text):
    """The rest of each line that starts with the prefix and a space."""
    return re.findall(rf"^{re.escape(prefix)} (.*)$", text, re.MULTILINE)


def command_names():
    """The commands that `sigtau --help` lists."""
    overview = subprocess.run([SIGTAU, "--help"], capture_output=True, text=True, check=True).stdout
    return re.findall(r"^  (\w+)  +[A-Z]", overview, re.MULTILINE)


class CommandTest(unittest.TestCase):
    """Each test runs in an empty folder of its own, `self.folder`."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        """Writes text or bytes to a file in the folder, and returns its name."""
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def sigtau(self, *arguments, stdin="", status=0, **options):
        """Runs the program, checks its exit status, and returns the completed process."""
        options.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run(
            [SIGTAU, *map(str, arguments)],
            input=stdin,
            stderr=subprocess.PIPE,
            cwd=self.folder,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
            **options,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def output(self, *arguments, stdin=""):
        """Standard output of a run that succeeds."""
        return self.sigtau(*arguments, stdin=stdin).stdout

    def error(self, *arguments, stdin="", status=1):
        """Standard error of a run that fails."""
        return self.sigtau(*arguments, stdin=stdin, status=status).stderr

    def optimum(self, *arguments, stdin=""):
        """The proven optimum as `solve` spells it, or None if there is no solution."""
        text = self.output("solve", *arguments, stdin=stdin)
        if lines("s", text) == ["UNSATISFIABLE"]:
            return None
        self.assertEqual(lines("s", text), ["OPTIMUM FOUND"])
        return lines("o", text)[-1]

    def count(self, *arguments, stdin=""):
        return int(self.output("count", "--quiet", *arguments, stdin=stdin))
