"""Runs the Python sessions in README.md, in the manual and in the package's docstring."""

import doctest
import importlib.util
import os
import re
import unittest
from pathlib import Path

import sigtau

ROOT = Path(__file__).resolve().parents[2]


class ManualTest(unittest.TestCase):
    def run_sessions(self, name, text):
        test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
        self.assertTrue(test.examples)
        self.assertEqual(doctest.DocTestRunner(verbose=False).run(test).failed, 0)

    def test_pages(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(ROOT)
        for name in ["README.md", "doc/python.md", "doc/modelling.md"]:
            blocks = re.findall(r"```pycon\n(.*?)```", Path(name).read_text("utf-8"), re.DOTALL)
            for package in "dimod", "numpy", "scipy":
                if not importlib.util.find_spec(package):
                    blocks = [block for block in blocks if package not in block]
            self.run_sessions(name, "\n".join(blocks))

    def test_docstring(self):
        self.run_sessions("sigtau", sigtau.__doc__)

    def test_every_public_name_is_in_the_manual(self):
        page = (ROOT / "doc/python.md").read_text("utf-8")
        classes = sigtau.Problem, sigtau.Result, sigtau.Explanation
        names = [name for kind in classes for name in vars(kind) if not name.startswith("_")]
        missing = [n for n in names + sigtau.__all__ if not re.search(rf"[`.]{n}[`(]", page)]
        self.assertEqual(missing, [])


if __name__ == "__main__":
    unittest.main()
