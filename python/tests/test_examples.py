"""Runs the programs in examples/, and checks their answers without the solver."""

import contextlib
import importlib.util
import io
import itertools
import runpy
import unittest
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def run(name):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        names = runpy.run_path(str(EXAMPLES / name))
    return names, printed.getvalue()


class ExampleTest(unittest.TestCase):
    def test_roster(self):
        names, printed = run("roster.py")
        self.assertTrue(printed.startswith("optimal"))
        weeks = [line.split()[1:] for line in printed.splitlines()[2:12]]
        for shift, needed in names["demand"].items():
            present = [day.count(shift) for day in zip(*weeks)]
            self.assertEqual(present, [int(needed[day]) for day in names["DAYS"]])
        self.assertIn("is ill on Thu", printed)

    @unittest.skipUnless(importlib.util.find_spec("numpy"), "needs NumPy")
    def test_portfolio(self):
        _, printed = run("portfolio.py")
        self.assertRegex(printed, r"(?s)deviation.*deviation.*unsatisfiable: .*gain")

    def test_configurator(self):
        names, printed = run("configurator.py")
        parts, rules = names["catalogue"]["parts"], names["catalogue"]["rules"]
        choices = ([f"{part}={choice}" for choice in parts[part]] for part in parts)
        count = sum(
            sum(map(names["prices"].get, bicycle)) <= names["BUDGET"]
            and all(bicycle.isdisjoint(r["if"]) or not bicycle.isdisjoint(r["then"]) for r in rules)
            for bicycle in map(set, itertools.product(*choices))
        )
        self.assertTrue(printed.startswith(f"{count} bicycles"))
        self.assertIn("cannot be had", printed)


if __name__ == "__main__":
    unittest.main()
