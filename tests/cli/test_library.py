"""Compiles the programs in doc/c.md, as C and as C++, against the shared library of the build."""

import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import PATIENCE, ROOT, SIGTAU, CommandTest

LIBRARY = Path(os.environ.get("SIGTAU_LIBRARY", SIGTAU.parent / ".libs" / "libsigtau.so")).resolve()
HEADER = ROOT / "include" / "sigtau.h"
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic", f"-I{HEADER.parent}"]


@unittest.skipUnless(LIBRARY.exists(), "needs the shared library")
class LibraryTest(CommandTest):
    def run_examples(self, compiler, standard, extension):
        if not shutil.which(compiler):
            self.skipTest(f"needs {compiler}")
        page = (ROOT / "doc" / "c.md").read_text("utf-8")
        examples = re.findall(r"```c\n(.*?)```\s*```text\n(.*?)```", page, re.DOTALL)
        self.assertEqual(len(examples), page.count("```c\n"))
        for source, output in examples:
            name = self.write(f"example.{extension}", source)
            command = [compiler, standard, *STRICT, name, LIBRARY, f"-Wl,-rpath,{LIBRARY.parent}"]
            subprocess.run(command, cwd=self.folder, check=True)
            found = subprocess.check_output(self.folder / "a.out", cwd=ROOT, timeout=PATIENCE)
            self.assertEqual(sorted(found.decode().splitlines()), sorted(output.splitlines()))

    def test_c(self):
        self.run_examples("cc", "-std=c99", "c")

    def test_cpp(self):
        self.run_examples("c++", "-std=c++11", "cpp")

    def test_exports_are_the_headers_functions(self):
        table = subprocess.check_output(["nm", "--dynamic", "--defined-only", LIBRARY], text=True)
        exported = {line.split()[-1] for line in table.splitlines()}
        declared = set(re.findall(r"^(?!typedef)\w.*?\b(sigtau_\w+)\(", HEADER.read_text(), re.M))
        self.assertEqual(exported, declared)


if __name__ == "__main__":
    unittest.main()
