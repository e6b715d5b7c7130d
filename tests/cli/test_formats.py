"""Files as people save them, safe output, and other solvers reading what `convert` writes."""

import bz2
import gzip
import itertools
import lzma
import math
import os
import random
import re
import shutil
import subprocess
import unittest

from harness import PATIENCE, CommandTest, lines

# Each has the optimum -3.
SAMPLES = {
    "pbf": "# größe\nminimize -2 a - 2 b + a*b\n",
    "opb": "* größe\nmin: -2 x1 -3 x2 ;\n-1 x1 -1 x2 >= -1 ;\n",
    "lp": "\\ größe\nMinimize\n -2 a - 3 b\nSubject To\n a + b <= 1\nBinary\n a b\nEnd\n",
    "mps": "* größe\nROWS\n N r\nCOLUMNS\n a r -3\nBOUNDS\n BV set a\nENDATA\n",
    "qubo": "c größe\np qubo 0 2 2 1\n0 0 -2\n1 1 -2\n0 1 1\n",
    "coo": "# größe\n# vartype=SPIN\n0 1 -3\n",
}

SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "Latin-1": lambda text: text.replace(" ", "\xa0").encode("latin-1"),
    "old Mac": lambda text: text.replace("\n", "\r").rstrip().encode(),
    "loose": lambda text: text.upper().replace(" ", "\t").replace("\n", " \n\n").encode(),
    "pasted": lambda text: text.replace("-", "\u2212").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


class SavedFiles(CommandTest):
    def test_every_saving_is_recognized_and_gives_the_same_optimum(self):
        for (kind, text), (saving, save) in itertools.product(SAMPLES.items(), SAVINGS.items()):
            with self.subTest(kind=kind, saving=saving):
                self.assertEqual(self.optimum(self.write("problem", save(text))), "-3")

    def test_a_missing_file_and_a_folder_are_named(self):
        self.assertIn("absent.opb: cannot open", self.error("solve", "absent.opb"))
        (self.folder / "folder.opb").mkdir()
        self.assertIn("folder.opb: cannot read", self.error("solve", "folder.opb"))


class SafeOutput(CommandTest):
    LONG = "p cnf 2 9000\n" + "1 2 0\n" * 9000

    def test_bad_input_leaves_no_file(self):
        self.error("convert", "-", "--to", "opb", "-o", "out.opb", stdin=self.LONG + "1")
        self.assertEqual(os.listdir(self.folder), [])

    def test_a_file_may_be_converted_onto_itself(self):
        self.write("same", self.LONG)
        self.sigtau("convert", "same", "--to", "opb", "-o", "same")
        self.assertIn("#constraint=", self.read("same"))
        self.assertEqual(self.count("same"), 3)


class RandomProblem:
    """A small problem with products, negations, a constant and every relation, and its answers."""

    VARIABLES = 5
    RELATIONS = ((">=", int.__ge__), ("<=", int.__le__), ("=", int.__eq__), ("!=", int.__ne__))

    def __init__(self, seed):
        self.random = random.Random(seed)
        objective = self.polynomial(5)
        rows = [
            (self.polynomial(4), self.random.choice(self.RELATIONS), self.random.randint(-3, 3))
            for _ in range(self.random.randint(0, 3))
        ]
        self.text = f"* #variable= {self.VARIABLES}\nmin: {self.spell(objective)} ;\n" + "".join(
            f"{self.spell(left)} {sign} {right} ;\n" for left, (sign, _), right in rows
        )
        self.values = [
            self.value(objective, point)
            for point in itertools.product((0, 1), repeat=self.VARIABLES)
            if all(holds(self.value(left, point), right) for left, (_, holds), right in rows)
        ]
        self.optimum = min(self.values, default=None)

    def polynomial(self, terms):
        return [
            (self.random.randint(-6, 6), [self.literal() for _ in range(self.random.randint(1, 3))])
            for _ in range(terms)
        ]

    def literal(self):
        return self.random.randrange(self.VARIABLES), self.random.randint(0, 1)

    @staticmethod
    def spell(terms):
        return " ".join(
            f"{coef:+d}" + "".join(f" {'~' * negated}x{var + 1}" for var, negated in factors)
            for coef, factors in terms
        )

    @staticmethod
    def value(terms, point):
        return sum(
            coef * math.prod(point[var] ^ negated for var, negated in factors)
            for coef, factors in terms
        )


class OtherSolvers(CommandTest):
    PROBLEMS = tuple(RandomProblem(seed) for seed in range(16))

    def hand_over(self, problem, conversion, *command):
        """What the command prints when its last argument is the converted problem."""
        if not shutil.which(command[0]):
            self.skipTest(f"{command[0]} is not installed")
        self.sigtau("convert", self.write("in.opb", problem.text), "-o", "out", "--to", *conversion)
        return subprocess.run(
            [*command, "out"],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        ).stdout

    def clasp_optimum(self, text):
        if lines("s", text) == ["UNSATISFIABLE"]:
            return None
        self.assertEqual(lines("s", text), ["OPTIMUM FOUND"])
        constant = re.search(r"constant = (.*)", self.read("out"))
        return int(lines("o", text)[-1]) + (int(constant[1]) if constant else 0)

    def test_the_problems_are_of_both_kinds(self):
        self.assertEqual({problem.optimum is None for problem in self.PROBLEMS}, {True, False})

    def test_picosat_counts_the_cnf(self):
        for problem in self.PROBLEMS:
            text = self.hand_over(problem, ["cnf"], "picosat", "--all", "-n")
            self.assertEqual(lines("s SOLUTIONS", text), [str(len(problem.values))], problem.text)

    def test_clasp_solves_the_opb_and_the_wbo(self):
        conversions = (["opb"], ["opb", "--linear"], ["wbo"])
        for problem, conversion in itertools.product(self.PROBLEMS, conversions):
            text = self.hand_over(problem, conversion, "clasp")
            self.assertEqual(self.clasp_optimum(text), problem.optimum, problem.text)
            if problem.values:
                self.sigtau("check", "in.opb", "-", stdin="\n".join(re.findall("(?m)^v.*", text)))

    def test_glpsol_solves_the_lp(self):
        for problem in self.PROBLEMS:
            self.hand_over(problem, ["lp"], "glpsol", "--write", "solution", "--lp")
            _, _, status, value = lines("s mip", self.read("solution"))[0].split()
            self.assertEqual(int(value) if status == "o" else None, problem.optimum, problem.text)

    def test_the_mps_that_glpsol_writes_has_the_same_optimum(self):
        for problem, option in itertools.product(self.PROBLEMS[:6], ("--wmps", "--wfreemps")):
            self.hand_over(problem, ["lp"], "glpsol", "--check", option, "copy.mps", "--lp")
            expected = None if problem.optimum is None else str(problem.optimum)
            self.assertEqual(self.optimum("copy.mps"), expected, problem.text)


if __name__ == "__main__":
    unittest.main()
