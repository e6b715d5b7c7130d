"""Every example in problems/ has the answer that the table in its README gives."""

import re
from fractions import Fraction

from harness import ROOT, CommandTest

PROBLEMS = ROOT / "problems"
ROW = re.compile(r"^\| `(\S+)` \| .* \| `(.*)` \| (\S+) \|$", re.MULTILINE)
TABLE = ROW.findall((PROBLEMS / "README.md").read_text(encoding="utf-8"))


class Problems(CommandTest):
    def answer(self, command, path):
        if command == "solve":
            return self.optimum(path)
        if command == "count":
            return self.output("count", "--quiet", path)
        return self.optimum("-", stdin=self.output(*command.split(), path, "--to", "opb"))

    def test_the_table_lists_every_file(self):
        files = {path.name for path in PROBLEMS.iterdir()} - {"README.md"}
        self.assertEqual({name for name, _, _ in TABLE}, files)

    def test_answers(self):
        for name, command, expected in TABLE:
            with self.subTest(name):
                found = self.answer(command, PROBLEMS / name)
                if expected == "none":
                    self.assertIsNone(found)
                else:
                    self.assertEqual(Fraction(found), Fraction(expected))
