"""Races sigtau against its peers on OPB, WBO, CNF, WCNF and 0-1 MPS files, one thread each.

The peers are SCIP, HiGHS, CP-SAT and Exact, with RC2 on WCNF files and Kissat on CNF files.

Every solution is verified in exact integers, and a proof that another solver's solution contradicts
is wrong. sigtau is timed as a whole process, reading included; a peer only while it solves. SCIP
gets a polynomial objective in two forms, and CP-SAT runs with two sizes of LP; each is credited
with its better run on each file.

The mean time is geometric, shifted by 0.1 s, with an unsolved file at twice the limit. "Best value"
counts the files on which no solver found a better solution. The exit status is 1 if sigtau was
wrong or failed.

  bench/race instances/quadratic instances/cover --limit 10 --plot cactus.svg
  bench/race --report build/race.csv
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path
from tempfile import TemporaryFile

import instances
import peers
import race_report
from instance_model import Instance
from race_report import Result

SOLVERS = ("sigtau", *peers.PEERS)
GRACE = 2.0  # Seconds past the limit at which a solver is killed.
BUILD_LIMIT = 120.0  # Seconds for a peer to start and build its model.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass
class Answer:
    finished: bool
    seconds: float
    assignment: dict[str, bool] | None


def run_sigtau(path: Path, limit: float) -> Answer:
    command = [os.environ["SIGTAU"], "solve", str(path), "--time-limit", str(limit)]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        # A timeout on the wait itself would poll, and so add to short times.
        killer = threading.Timer(limit + GRACE, process.kill)
        killer.start()
        output, errors = process.communicate()
        seconds = time.perf_counter() - start
        killer.cancel()
    if process.returncode:
        raise RuntimeError(f"exit status {process.returncode} {errors.decode()[-100:]!r}")
    lines = output.decode("latin-1").splitlines()
    finished = "s OPTIMUM FOUND" in lines or "s UNSATISFIABLE" in lines
    if "s OPTIMUM FOUND" not in lines and "s SATISFIABLE" not in lines:
        return Answer(finished, seconds, None)
    words = [word for line in lines if line.startswith("v ") for word in line.split()[1:]]
    if instances.suffix(path) == ".wcnf":
        bits = enumerate("".join(words), 1)
        return Answer(finished, seconds, {str(number): bit == "1" for number, bit in bits})
    return Answer(finished, seconds, {word.lstrip("-"): word[0] != "-" for word in words})


def run_peer(name: str, path: Path, limit: float) -> Answer:
    command = [sys.executable, "-B", peers.__file__, name, str(path), str(limit)]
    with TemporaryFile() as errors:
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, env=os.environ | ONE_THREAD, text=True
        )
        killer = threading.Timer(BUILD_LIMIT, process.kill)
        killer.start()
        deadline = time.perf_counter() + BUILD_LIMIT
        with process:
            for line in process.stdout or ():
                if line.strip() == peers.READY:
                    killer.cancel()
                    killer = threading.Timer(limit + GRACE, process.kill)
                    killer.start()
                    deadline = time.perf_counter() + limit + GRACE
                elif line.startswith("{"):
                    killer.cancel()
                    process.kill()  # Freeing a large model can take long.
                    return Answer(**json.loads(line))
        killer.cancel()
        if time.perf_counter() >= deadline:
            return Answer(False, limit + GRACE, None)
        errors.seek(0)
        complaint = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
    raise RuntimeError(complaint or f"exit status {process.returncode}")


def compete(solver: str, path: Path, instance: Instance, limit: float) -> Result:
    result = Result(path.resolve().parent.name, path.name, solver, limit, "open", limit)
    try:
        answer = run_sigtau(path, limit) if solver == "sigtau" else run_peer(solver, path, limit)
    except RuntimeError as error:
        return replace(result, status="error", note=str(error))
    result = replace(result, seconds=round(answer.seconds, 4))
    if answer.assignment is None:
        return replace(result, status="unsatisfiable") if answer.finished else result
    try:
        result = replace(result, value=instance.value(answer.assignment))
    except ValueError as error:
        return replace(result, status="wrong", note=str(error))
    if not instance.optimizes():
        return replace(result, status="satisfiable")
    return replace(result, status="optimal") if answer.finished else result


def race_on(path: Path, solvers: list[str], limit: float) -> list[Result]:
    try:
        instance = instances.read(path)
    except ValueError as error:
        print(f"skipping {path}: {error}", file=sys.stderr)
        return []
    if all(len(term.factors) <= 1 for term in instance.objective):
        solvers = [solver for solver in solvers if solver != "scip-nonlinear"]
    solvers = [
        name for name in solvers if peers.ONLY_FOR.get(name) in (None, instances.suffix(path))
    ]
    return [compete(solver, path, instance, limit) for solver in solvers]


def instance_files(paths: list[Path], every: int) -> list[Path]:
    files = []
    for path in paths:
        found = sorted(path.iterdir()) if path.is_dir() else [path]
        files += [file for file in found if instances.suffix(file) in instances.SUFFIXES][::every]
    return files


def race(files: list[Path], options: argparse.Namespace) -> None:
    """Writes each instance's rows as they come, so an interrupted race can still be reported."""
    options.csv.parent.mkdir(parents=True, exist_ok=True)
    with options.csv.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(field.name for field in fields(Result))
        pool = ThreadPoolExecutor(options.jobs)
        try:
            for runs in pool.map(lambda path: race_on(path, options.solvers, options.limit), files):
                table.writerows(map(astuple, runs))
                file.flush()
                cells = [f"{run.solver} {run.status} {run.seconds:.2f}" for run in runs]
                if runs:
                    print(f"{runs[0].instance}: {', '.join(cells)}", file=sys.stderr)
        finally:
            pool.shutdown(cancel_futures=True)


def solver_list(text: str) -> list[str]:
    names = text.split(",")
    for name in set(names) - set(SOLVERS):
        raise argparse.ArgumentTypeError(f"'{name}' is none of {', '.join(SOLVERS)}")
    return names


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bench/race", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="instances, or folders of them")
    add("--limit", type=float, default=10.0, metavar="SECONDS", help="for each run (10)")
    add("--every", type=positive, default=1, metavar="K", help="take each K-th file of a folder")
    add("--jobs", type=positive, default=1, metavar="N", help="instances to race on at once")
    add("--solvers", type=solver_list, default=list(SOLVERS), help=f"some of {','.join(SOLVERS)}")
    add("--csv", type=Path, default=Path("build/race.csv"), help="the results (build/race.csv)")
    add("--plot", type=Path, metavar="SVG", help="draw the cactus plot")
    add("--report", action="store_true", help="run nothing: the paths are CSV files of past races")
    return parser


def main() -> int:
    parser = argument_parser()
    options = parser.parse_args()
    for path in options.paths:
        if not path.exists():
            parser.error(f"{path} does not exist")
    if not options.report:
        files = instance_files(options.paths, options.every)
        if not files:
            parser.error(f"no file ends in {', '.join(instances.SUFFIXES)}")
        race(files, options)
    tables = options.paths if options.report else [options.csv]
    results = race_report.refute([run for table in tables for run in race_report.load(table)])
    if not results:
        parser.error("there are no results")
    print(race_report.summary(results))
    if options.plot:
        race_report.plot(results, options.plot)
    return int(any(r.solver == "sigtau" and r.status in ("wrong", "error") for r in results))


if __name__ == "__main__":
    sys.exit(main())
