"""Runs the examples in README.md, doc/ and --help, and holds the manual to the program."""

import os
import re
import shutil
import subprocess
import sys
import unittest

from harness import PATIENCE, ROOT, SIGTAU, CommandTest, command_names

PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def steps(block):
    """Each `$ ` command, with its `> ` lines, and the output that follows it."""
    for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command = re.match(r"(?:.*\\\n)*.*\n(?:> .*\n)*", step)[0]
        yield command.replace("\n> ", "\n"), step[len(command) :]


def pattern(output):
    """`...` matches any text, and alone on a line also no line at all."""
    return ".*".join(map(re.escape, re.split(r"^\.\.\.\n|\.\.\.", output, flags=re.M)))


class ManualTest(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "problems", self.folder / "problems", copy_function=shutil.copyfile)
        (self.folder / "problems").chmod(0o755)

    def shell(self, script, **options):
        return subprocess.run(
            ["bash", "-o", "pipefail", "-c", script],
            cwd=self.folder,
            env={**os.environ, "PATH": f"{self.program_folder()}:{os.environ['PATH']}"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
            **options,
        )

    def program_folder(self):
        """A folder in which the program under test has the name `sigtau`."""
        link = self.folder / "bin" / "sigtau"
        if not link.exists():
            link.parent.mkdir()
            link.symlink_to(SIGTAU)
        return link.parent

    def test_sessions(self):
        ran = 0
        for page in PAGES:
            for command, output in (s for block in blocks(page, "console") for s in steps(block)):
                with self.subTest(page=page.name, command=command):
                    done = self.shell(command, stderr=subprocess.PIPE)
                    # A page may leave out the warnings and reports of a command that succeeds.
                    shown = [done.stderr + done.stdout, done.stdout + done.stderr]
                    shown += [done.stdout] if done.returncode == 0 else []
                    expected = re.compile(pattern(output), re.S)
                    self.assertTrue(any(map(expected.fullmatch, shown)), shown[0])
                    ran += 1
        self.assertGreater(ran, 10)

    def test_formulas(self):
        for page in PAGES:
            for block in blocks(page, "pbf"):
                self.sigtau("convert", "--format=formula", "--to=formula", "-", stdin=block)

    def test_examples_in_help(self):
        for name in command_names():
            for line in self.output(name, "--help").partition("\nExample:\n")[2].splitlines():
                if name == "bench":  # It measures for many seconds; its own tests run it briefly.
                    continue
                with self.subTest(line):
                    done = self.shell(line, stderr=subprocess.PIPE)
                    self.assertEqual(done.returncode, 0, done.stderr)

    def test_links(self):
        for page in PAGES:
            for target in re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", page.read_text("utf-8")):
                with self.subTest(page=page.name, target=target):
                    self.assertTrue((page.parent / target).exists())

    def test_every_page_is_linked(self):
        for page in PAGES[1:]:
            index = PAGES[0] if page.parent.name == "doc" else page.parent.with_suffix(".md")
            with self.subTest(page.name):
                self.assertIn(f"({page.relative_to(index.parent)})", index.read_text("utf-8"))

    def test_reference_matches_help(self):
        done = subprocess.run(
            [sys.executable, ROOT / "scripts/update-manual", "--check"],
            env={**os.environ, "SIGTAU": str(SIGTAU)},
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(done.returncode, 0, done.stderr)

    @unittest.skipUnless(shutil.which("groff"), "needs groff")
    def test_man_page_is_well_formed(self):
        done = self.shell(f"groff -man -Tutf8 -ww -z '{ROOT}/doc/sigtau.1' 2>&1")
        self.assertEqual((done.returncode, done.stdout), (0, ""))

    def completions(self, *words):
        done = self.shell(
            f"source '{ROOT}/scripts/sigtau.bash'; COMP_CWORD={len(words)}; "
            f"COMP_WORDS=(sigtau {' '.join(map(repr, words))}); "
            '_sigtau sigtau "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"'
        )
        return done.stdout.split()

    def test_completion(self):
        self.assertEqual(self.completions(""), [*command_names(), "help", "--help", "--version"])
        for name in command_names():
            options = self.output(name, "--help").partition("Options:")[2]
            flags = re.findall(r"^ +(?:-\w, )?(--[\w-]+)", options, re.M)
            self.assertEqual(self.completions(name, "--"), flags)
        self.assertEqual(self.completions("solve", "--format", "ma"), ["maxcut"])
        self.assertEqual(self.completions("convert", "--to", "=", "w"), ["wbo", "wcnf"])
        self.assertEqual(self.completions("solve", "--set", "hashi"), ["hashing="])
        self.assertEqual(self.completions("encode", "bi"), ["bisect"])
        self.assertEqual(self.completions("solve", "probl"), [])


if __name__ == "__main__":
    unittest.main()
