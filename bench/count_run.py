"""Races sigtau's counter against Ganak, on CNF files and on generated graphs, one thread each.

The counts must be equal, or within 1e-9 where Ganak gives a float. sigtau is timed as a whole
process, reading and printing included; Ganak only while it counts. The speed-up is a geometric
mean over the files on which Ganak needs 0.1 s or more. An unfinished run enters it at the limit,
so where only Ganak fails the true figure is higher. The exit status is 1 if two counts differ.

  bench/count instances/2cnf instances/cnf --limit 10 --jobs 2
  bench/count --parts scaling
"""

from __future__ import annotations

import argparse
import math
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import usage

PARTS = ("families", "scaling")
# The cactus has the size of the largest in the thesis that the family comes from.
FAMILIES = {
    "path": 10000,
    "star": 10000,
    "tree": 10000,
    "grid": 225,
    "cactus": 66001,
    "sparse": 10000,
}
SCALED = ("path", "star", "tree", "cactus", "sparse")
SCALES = (10**5, 10**6)
NOTABLE_SECONDS = 0.1
TOLERANCE = 1e-9
UNKNOWN = "s UNKNOWN"


@dataclass(frozen=True)
class Run:
    """`count` is None if the run did not finish."""

    seconds: float
    count: Fraction | float | None

    def cell(self) -> str:
        return "-" if self.count is None else f"{self.seconds:.3f}"


@dataclass(frozen=True)
class Race:
    name: str
    ours: Run
    theirs: Run

    def differs(self) -> bool:
        ours, theirs = self.ours.count, self.theirs.count
        if ours is None or theirs is None:
            return False
        if isinstance(theirs, float):
            return not math.isclose(ours, theirs, rel_tol=TOLERANCE)
        return ours != theirs


def count_command(path: Path, limit: float) -> list[str]:
    return [usage.SIGTAU, "count", "--quiet", str(path), "--time-limit", str(limit)]


def run_sigtau(path: Path, limit: float) -> Run:
    start = time.perf_counter()
    process = subprocess.run(count_command(path, limit), capture_output=True, text=True, check=True)
    seconds = time.perf_counter() - start
    return Run(limit, None) if UNKNOWN in process.stdout else Run(seconds, Fraction(process.stdout))


def run_ganak(path: Path, limit: float) -> Run:
    script = Path(__file__).with_name("count_ganak.py")
    command = [sys.executable, "-B", str(script), str(path), str(limit)]
    process = subprocess.run(command, capture_output=True, text=True, check=False)
    if process.returncode:
        if process.returncode != -signal.SIGALRM:
            print(f"Ganak ended with status {process.returncode} on {path}", file=sys.stderr)
        return Run(limit, None)
    seconds, count = process.stdout.split()[-2:]
    return Run(float(seconds), Fraction(int(count, 16)) if "x" in count else float(count))


def race_on(files: list[Path], limit: float, jobs: int) -> list[Race]:
    def race(path: Path) -> Race:
        return Race(path.stem, run_sigtau(path, limit), run_ganak(path, limit))

    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(race, files))


def generate(folder: Path, family: str, size: int) -> Path:
    path = folder / f"{family}-{size}.cnf"
    subprocess.run([usage.SIGTAU, "generate", family, str(size), "-o", path], check=True)
    return path


def print_table(header: list[str], rows: Iterable[Iterable[object]]) -> None:
    usage.print_heading(*header)
    for row in rows:
        usage.print_row(*row)
    print(flush=True)


def print_races(group: str, races: list[Race]) -> None:
    print_table(
        [group, "sigtau (s)", "Ganak (s)", "Counts"],
        ([r.name, r.ours.cell(), r.theirs.cell(), "DIFFER" if r.differs() else ""] for r in races),
    )


def summary_row(group: str, races: list[Race]) -> list[object]:
    notable = [race for race in races if race.theirs.seconds >= NOTABLE_SECONDS]
    ratios = [race.theirs.seconds / race.ours.seconds for race in notable]
    return [
        group,
        len(races),
        sum(race.ours.count is not None for race in races),
        sum(race.theirs.count is not None for race in races),
        sum(race.differs() for race in races),
        len(notable),
        f"{statistics.geometric_mean(ratios):.1f}" if ratios else "-",
    ]


def scaling_row(folder: Path, family: str, limit: float) -> list[str]:
    """In processor time, which is infinite at the limit."""
    seconds = []
    for size in SCALES:
        path = generate(folder, family, size)
        run = usage.best(*count_command(path, limit))
        seconds.append(math.inf if UNKNOWN in run.output else run.seconds)
        path.unlink()
    return [family, *(f"{taken:.3f}" for taken in seconds), f"{seconds[-1] / seconds[0]:.1f}"]


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bench/count", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="PATH", help="CNF files, or folders of them")
    add("--limit", type=float, default=10.0, metavar="SECONDS", help="for each run (10)")
    add("--jobs", type=int, default=1, metavar="N", help="files to race on at once")
    add("--parts", nargs="*", choices=PARTS, default=PARTS, help="what to run besides the files")
    return parser


def main() -> int:
    parser = argument_parser()
    options = parser.parse_args()
    if options.limit <= 0 or options.jobs < 1:
        parser.error("the limit and the number of jobs must be positive")
    groups: dict[str, list[Path]] = {}
    for path in options.paths:
        if not path.exists():
            parser.error(f"{path} does not exist")
        files = sorted(path.glob("*.cnf")) if path.is_dir() else [path]
        groups.setdefault(path.resolve().name if path.is_dir() else "files", []).extend(files)
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    results = {}
    with TemporaryDirectory() as name:
        folder = Path(name)
        if "families" in options.parts:
            groups["generated"] = [generate(folder, *family) for family in FAMILIES.items()]
        for group, files in groups.items():
            results[group] = race_on(files, options.limit, options.jobs)
            print_races(group, results[group])
        if results:
            header = ["Set", "Files", "sigtau", "Ganak", "Differ", "Compared", "Speed-up"]
            print_table(header, (summary_row(*result) for result in results.items()))
        if "scaling" in options.parts:
            header = ["Family", *(f"{size:,} variables (s)" for size in SCALES), "Ratio"]
            print_table(header, (scaling_row(folder, family, options.limit) for family in SCALED))
    return int(any(race.differs() for races in results.values() for race in races))


if __name__ == "__main__":
    sys.exit(main())
