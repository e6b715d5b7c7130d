"""The command line itself: help, hints and exit status."""

import unittest

from harness import CommandTest, command_names

READING_COMMANDS = [
    ["solve"],
    ["simplify"],
    ["count"],
    ["sample"],
    ["explain"],
    ["convert", "--to=opb"],
    ["analyze"],
]


class FrameTest(CommandTest):
    def usage_error(self, *arguments):
        return self.error(*arguments, status=2)

    def test_every_command_has_help_with_an_example(self):
        names = command_names()
        self.assertLessEqual({"solve", "count", "check", "convert"}, set(names))
        for name in names:
            text = self.output(name, "--help")
            self.assertIn(f"Usage: sigtau {name} ", text)
            self.assertIn(f"sigtau {name}", text.partition("Example:")[2])
            self.assertEqual(self.output("help", name), text)

    def test_help_fits_80_columns(self):
        for topic in ["help", "options", *command_names()]:
            for line in self.output("help", topic).splitlines():
                self.assertLessEqual(len(line), 80, line)

    def test_version(self):
        self.assertRegex(self.output("--version"), r"^sigtau \d+\.\d+\.\d+\n")

    def test_mistakes_get_the_nearest_word(self):
        for arguments, hint in [
            (["slove"], "'solve'"),
            (["cont"], "'count'"),
            (["--verison"], "'--version'"),
            (["model.opb"], "'sigtau solve model.opb'"),
            (["solve", "--timeout=3", "-"], "'--time-limit'"),
            (["solve", "--thread", "2", "-"], "'--threads'"),
            (["solve", "-json", "-"], "'--json'"),
            (["count", "--marginal", "-"], "'--marginals'"),
            (["solve", "--format", "obp", "-"], "'opb'"),
            (["convert", "--to", "cfn", "-"], "'cnf'"),
        ]:
            self.assertIn(f"did you mean {hint}", self.usage_error(*arguments))

    def test_a_distant_word_gets_no_hint(self):
        for arguments, complaint in [
            (["frobnicate"], "unknown command 'frobnicate'\n"),
            (["solve", "--verbose", "-"], "unknown option '--verbose'\n"),
            (["solve", "-x", "-"], "unknown option '-x'\n"),
            (["convert", "--threads=2", "-"], "unknown option '--threads'\n"),
            (["convert", "--to", "excel", "-"], "'excel'\nThe choices are: formula opb"),
        ]:
            self.assertIn(complaint, self.usage_error(*arguments))

    def test_wrong_command_lines(self):
        for arguments, complaint in [
            ([], "missing COMMAND"),
            (["solve"], "missing FILE"),
            (["solve", "minimize a + b"], "put -e before"),
            (["solve", "a", "b"], "unexpected argument 'b'"),
            (["solve", "-e", "a", "b"], "unexpected argument 'b'"),
            (["solve", "-", "--seed"], "needs a value"),
            (["solve", "-", "--json=1"], "takes no value"),
            (["solve", "-", "--threads", "0"], "from 1 to 1024"),
            (["solve", "-", "--solutions", "1.5"], "whole number"),
            (["solve", "-", "--time-limit", "soon"], "--time-limit"),
            (["solve", "-", "--time-limit", "-1"], "--time-limit"),
            (["solve", "-", "--memory-limit", "nan"], "--memory-limit"),
            (["solve", "-", "--set", "seed"], "NAME=VALUE"),
            (["solve", "-", "--set", "nothing=1"], "'nothing'"),
            (["check", "-e", "a"], "missing ANSWER"),
            (["check", "-", "-"], "both"),
            (["convert", "-"], "--to"),
        ]:
            self.assertIn(complaint, self.usage_error(*arguments))

    def test_spellings_of_options(self):
        self.write("-odd.pbf", "-a - b")
        self.assertEqual(self.optimum("--seed=3", "--", "-odd.pbf"), "-2")
        self.assertEqual(self.optimum("-e", "-a - b", "--seed", "1e3"), "-2")
        self.assertEqual(self.optimum("-e-a"), "-1")

    def test_tuning_options_are_listed(self):
        self.assertIn("hashing=1", self.output("help", "options"))
        self.assertEqual(self.optimum("-e", "a*b - b*a - a", "--set", "hashing=off"), "-1")

    def test_errors_name_their_place(self):
        self.write("bad.opb", "min: +1 x1 ;\n+1 x1 >= ;\n")
        for command in ["solve", "count"]:
            done = self.sigtau(command, "bad.opb", status=1)
            self.assertRegex(done.stderr, r"^bad\.opb:2:\d+: ")
            self.assertEqual(done.stdout, "")
        self.assertRegex(self.error("solve", "absent.opb"), r"^sigtau: absent\.opb: ")

    def test_warnings_go_to_standard_error_unless_quiet(self):
        self.write("open.opb", "* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1\n")
        for command in READING_COMMANDS:
            self.assertRegex(self.sigtau(*command, "open.opb").stderr, r"^open\.opb:.*: warning: ")
            self.assertEqual(self.sigtau(*command, "-q", "open.opb").stderr, "")

    def test_quiet_does_not_hide_that_the_input_may_be_misread(self):
        self.write("short.cnf", "p cnf 2 5\n1 2 0\n")
        for command in [*READING_COMMANDS, ["encode", "at-most-one"]]:
            self.assertRegex(
                self.sigtau(*command, "-q", "short.cnf").stderr, r"^short\.cnf:.*: warning: "
            )


if __name__ == "__main__":
    unittest.main()
