"""Tries an installed wheel, in the clean environment that scripts/test-wheel makes."""

import importlib.metadata
import importlib.util
import lzma
import re
import shutil
import signal
import subprocess
import sys
import tarfile
import unittest
from pathlib import Path

import sigtau

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = Path(sigtau.__file__).parent
BUNDLE = PACKAGE.with_name("sigtau.libs")
# Every manylinux system has these.
ALWAYS_THERE = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|z|pthread|gcc_s))[.-]")


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=60, **options)


class InstalledTest(unittest.TestCase):
    def test_the_environment_is_clean(self):
        self.assertIn(Path(sys.prefix), PACKAGE.parents)
        self.assertIsNone(shutil.which("cc"))
        self.assertIsNone(importlib.util.find_spec("numpy"))

    def test_package(self):
        self.assertEqual(sigtau.solve("minimize a + b - 3 a*b").objective, -1)
        self.assertEqual(sigtau.count(sigtau.Integer("q", 0, 99) ** 2 < 50), 8)
        self.assertEqual(sigtau.__version__, importlib.metadata.version("sigtau"))
        self.assertTrue((PACKAGE / "py.typed").exists())

    def test_command(self):
        Path("p.cnf.xz").write_bytes(lzma.compress(b"p cnf 3 1\n1 2 0\n"))
        for command in ["sigtau"], [sys.executable, "-m", "sigtau"]:
            self.assertIn("o -1\n", run(*command, "solve", "-", input="a + b - 3 a*b").stdout)
            self.assertIn(" 6\n", run(*command, "count", "p.cnf.xz").stdout)
            missing = run(*command, "solve", "missing.opb")
            self.assertTrue(missing.returncode and "missing.opb" in missing.stderr)

    def test_signals_reach_the_command(self):
        run("sigtau", "generate", "autocorrelation", "60", "-o", "hard.pbf")
        command = ["sigtau", "solve", "--time-limit", "60", "hard.pbf"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            next(line for line in process.stdout if line.startswith("o "))
            process.send_signal(signal.SIGINT)
            self.assertIn("s SATISFIABLE\n", list(process.stdout))

    def test_no_library_comes_from_the_system(self):
        maps = Path("/proc/self/maps").read_text()
        self.assertEqual(
            {Path(p).parent for p in re.findall(r"/\S*lib(?:gmp|glpk)\S*", maps)}, {BUNDLE}
        )
        for part in PACKAGE / "libsigtau.so", PACKAGE / "bin/sigtau":
            found = re.findall(r"=> (\S+)", run("/usr/bin/ldd", part).stdout)
            foreign = [path for path in map(Path, found) if path.resolve().parent != BUNDLE]
            self.assertIn("libc.so.6", [path.name for path in foreign])
            self.assertEqual([path for path in foreign if not ALWAYS_THERE.match(path.name)], [])

    def test_each_bundled_library_has_its_licence(self):
        (licences,) = PACKAGE.parent.glob("sigtau-*.dist-info/licenses")
        self.assertTrue((licences / "COPYING").exists())
        for library in BUNDLE.iterdir():
            stem = library.name.partition("-")[0].lower()
            (notice,) = (licences / "bundled").glob(f"{stem}*.txt")
            for cited in re.findall(r"common-licenses/([\w.-]*\w)", notice.read_text("utf-8")):
                self.assertTrue(notice.with_name(cited).exists(), cited)

    def test_the_source_archive_is_whole(self):
        (path,) = (ROOT / "dist").glob("sigtau-*.tar.gz")
        with tarfile.open(path) as archive:
            held = {name.partition("/")[2] for name in archive.getnames()}
        patterns = "src/**/*.[ch]", "src/**/*.def", "src/*.mk", "include/*", "python/sigtau/*.py"
        needed = {str(p.relative_to(ROOT)) for pattern in patterns for p in ROOT.glob(pattern)}
        self.assertEqual({name for name in needed - held if "/mpi/" not in name}, set())

    def test_examples_that_need_nothing_else(self):
        for name in "roster", "configurator":
            done = run(sys.executable, "-B", ROOT / "examples" / f"{name}.py")
            self.assertEqual((done.returncode, done.stderr), (0, ""))


if __name__ == "__main__":
    unittest.main()
