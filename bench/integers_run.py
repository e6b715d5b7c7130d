"""Races sigtau against CP-SAT on MPS files of integer programs, one thread each, one run at a time.

sigtau is timed as a whole process, reading included; CP-SAT only while it solves. Each time is the
least of the repeats. With no files it generates five kinds of model, for each seed and scale. The
exit status is 1 if the two prove different answers.

  bench/integers instances/*.mps.xz --limit 10
  bench/integers --seeds 3 --scales 1 1e6 1e15 --alone
"""

from __future__ import annotations

import argparse
import lzma
import math
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from integer_models import KINDS


@dataclass(frozen=True)
class Run:
    seconds: float
    proved: bool
    value: float | None

    def __str__(self) -> str:
        value = "none" if self.value is None else f"{self.value:.12g}"
        return f"{self.seconds:8.3f} {'proved' if self.proved else 'open':>6} {value:>18}"


def run_sigtau(path: Path, limit: float, settings: list[str]) -> Run:
    command = [os.environ["SIGTAU"], "solve", str(path), "--threads=1", f"--time-limit={limit}"]
    command += [f"--set={setting}" for setting in settings]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    last = {line[0]: line[2:] for line in done.stdout.splitlines() if line}
    if "s" not in last:
        sys.exit(f"{path}: {done.stderr.strip()}")
    value = float(Fraction(last["o"])) if "o" in last else None
    return Run(seconds, last["s"] in ("OPTIMUM FOUND", "UNSATISFIABLE"), value)


def run_cp_sat(path: Path, limit: float) -> Run:
    from ortools.linear_solver.python import model_builder

    data = path.read_bytes()
    model = model_builder.Model()
    model.import_from_mps_string((lzma.decompress(data) if path.suffix == ".xz" else data).decode())
    solver = model_builder.Solver("sat")
    solver.set_solver_specific_parameters("num_workers:1")
    solver.set_time_limit_in_seconds(limit)
    start = time.perf_counter()
    status = solver.solve(model).name
    seconds = time.perf_counter() - start
    value = float(solver.objective_value) if status in ("OPTIMAL", "FEASIBLE") else None
    return Run(seconds, status in ("OPTIMAL", "INFEASIBLE"), value)


def disagree(a: Run, b: Run) -> bool:
    if not (a.proved and b.proved):
        return False
    if a.value is None or b.value is None:
        return a.value != b.value
    return not math.isclose(a.value, b.value, rel_tol=1e-8)


def generate(folder: Path, seeds: int, scales: list[str]) -> list[Path]:
    paths = []
    for name, kind in KINDS.items():
        for scale in scales:
            for seed in range(1, seeds + 1):
                paths.append(folder / f"{name}-{seed}-x{scale}.mps")
                paths[-1].write_text(kind(Random(seed), int(Fraction(scale))).mps())
    return paths


def race(path: Path, arguments: argparse.Namespace) -> bool:
    """Prints a line, and returns whether the answers disagree."""
    repeats = range(arguments.repeats)
    runs = [run_sigtau(path, arguments.limit, arguments.set) for _ in repeats]
    ours = min(runs, key=lambda run: run.seconds)
    if arguments.alone:
        print(f"{path.name:28}{ours}", flush=True)
        return False
    theirs = min((run_cp_sat(path, arguments.limit) for _ in repeats), key=lambda run: run.seconds)
    wrong = disagree(ours, theirs)
    ratio = f"{ours.seconds / theirs.seconds:8.2f}" if ours.proved and theirs.proved else ""
    print(f"{path.name:28}{ours} {theirs}{ratio}{'  DIFFERENT' * wrong}", flush=True)
    return wrong


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="bench/integers",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("files", nargs="*", type=Path, help="MPS files, plain or packed by xz")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--repeats", type=int, default=1, help="runs of each solver on each file")
    parser.add_argument("--seeds", type=int, default=1, help="generated models of each kind")
    parser.add_argument("--scales", nargs="+", default=["1"], help="factors on their ranges")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave them")
    parser.add_argument("--set", action="append", default=[], help="an option of sigtau's")
    parser.add_argument("--alone", action="store_true", help="do not run CP-SAT")
    arguments = parser.parse_args()
    peer = "" if arguments.alone else f"{'CP-SAT':>9}{'ratio':>34}"
    print(f"{'sigtau':>36}{'':26}{peer}".rstrip())
    with TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        paths = arguments.files or generate(folder, arguments.seeds, arguments.scales)
        return int(sum(race(path, arguments) for path in paths) > 0)


if __name__ == "__main__":
    sys.exit(main())
