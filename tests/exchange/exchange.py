"""What the tests of the tools share."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path
from random import Random

from models import random_model

ROOT = Path(__file__).resolve().parents[2]
SIGTAU = (ROOT / os.environ.get("SIGTAU", "build/sigtau")).resolve()
ROUNDS = 20 * int(os.environ.get("SIGTAU_TEST_SCALE", "1"))
# Only ends a run that hangs; no test measures speed.
PATIENCE = 120


class ExchangeTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def for_each_seed(self, check):
        only = os.environ.get("SIGTAU_TEST_SEED")
        for seed in [int(only)] if only else range(ROUNDS):
            with self.subTest(seed=seed):
                check(Random(seed))

    def path(self, name):
        return str(self.folder / name)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.path(name)

    def sigtau(self, command, path, *options):
        done = subprocess.run(
            [SIGTAU, command, path, *options],
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )
        self.assertEqual(done.returncode, 0, f"{done.stdout}{done.stderr}\n{shown(path)}")
        return done.stdout

    def count(self, path):
        return int(json.loads(self.sigtau("count", path, "--json"))["count"])

    def assert_answers(self, path, optimum, count):
        """Our exact answers to the file are these. An optimum of None means no solution."""
        found = json.loads(self.sigtau("solve", path, "--json"))
        if optimum is None:
            self.assertEqual(found["status"], "unsatisfiable", shown(path))
        elif found["status"] == "satisfiable":  # The objective was 0, and is gone.
            self.assertEqual(optimum, 0, shown(path))
        else:
            self.assertEqual(found["status"], "optimal", shown(path))
            self.assertEqual(Fraction(found["objective"]), optimum, shown(path))
        self.assertEqual(self.count(path), count, shown(path))

    def assert_reads(self, path, model):
        self.assert_answers(path, model.optimum(), len(model.values()))

    def converted(self, model, extension, *options):
        """The path of the model as we write it."""
        path = self.path(f"ours.{extension}")
        self.sigtau("convert", self.write("model.pbf", model.formula()), "-o", path, *options)
        return path

    def original_value(self, path, value):
        """What a value of the objective in our file stands for, as its comments say."""
        text = shown(path)
        noted = dict(re.findall(r"^\S+ (constant|scale) = (\S+)$", text, re.MULTILINE))
        value = (value + Fraction(noted.get("constant", 0))) / Fraction(noted.get("scale", 1))
        return -value if "original objective = -(" in text else value

    def assert_lp_is_read_by(self, solve):
        """`solve` takes a path, and returns the optimum in floating point, or None."""

        def check(random):
            model = random_model(random, degree=random.randint(1, 2), extremes=False)
            path = self.converted(model, "lp")
            found, optimum = solve(path), model.optimum()
            self.assertEqual(found is None, optimum is None, shown(path))
            if found is not None:
                self.assertAlmostEqual(found, float(optimum), 5, shown(path))

        self.for_each_seed(check)


def shown(path):
    return Path(path).read_text(encoding="utf-8", errors="replace")
