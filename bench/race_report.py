"""The results of a race: their CSV file, the summary, and the cactus plot."""

from __future__ import annotations

import csv
import math
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

# Added to each time for the geometric mean, so that the fastest runs do not dominate it.
SHIFT = 0.1
PROOFS = ("optimal", "satisfiable", "unsatisfiable")
# A peer that is raced with several models is credited with its best on each instance.
MODEL_OF = {"scip-nonlinear": "scip", "cp-sat-lp": "cp-sat"}


@dataclass(frozen=True)
class Result:
    """`status` is one of PROOFS, or `open`, `wrong` or `error`. `value` is that of a verified
    solution, with a maximized objective negated."""

    group: str
    instance: str
    solver: str
    limit: float
    status: str
    seconds: float
    value: int | None = None
    note: str = ""

    def solved(self) -> bool:
        return self.status in PROOFS and self.seconds <= self.limit

    def charge(self) -> float:
        return self.seconds if self.solved() else 2 * self.limit


def load(path: Path) -> list[Result]:
    with path.open(newline="", encoding="utf-8") as file:
        return [
            Result(
                row["group"],
                row["instance"],
                row["solver"],
                float(row["limit"]),
                row["status"],
                float(row["seconds"]),
                int(row["value"]) if row["value"] else None,
                row["note"],
            )
            for row in csv.DictReader(file)
        ]


def best_values(results: Iterable[Result]) -> dict[tuple[str, str], int]:
    best: dict[tuple[str, str], int] = {}
    for result in results:
        if result.value is not None:
            key = (result.group, result.instance)
            best[key] = min(result.value, best.get(key, result.value))
    return best


def refute(results: list[Result]) -> list[Result]:
    """Marks as wrong each proof that another solver's verified solution contradicts."""
    best = best_values(results)
    judged = []
    for result in results:
        known = best.get((result.group, result.instance))
        if result.status in PROOFS and known is not None and result.value != known:
            claim = result.status if result.value is None else f"optimum {result.value}"
            result = replace(result, status="wrong", note=f"{claim}, but {known} is attained")
        judged.append(result)
    return judged


def by_solver(results: Iterable[Result]) -> dict[str, list[Result]]:
    """One result for each solver and instance: its best model's, of its latest runs."""
    latest = {(run.solver, run.group, run.instance): run for run in results}
    runs: dict[str, dict[tuple[str, str], list[Result]]] = defaultdict(lambda: defaultdict(list))
    for (solver, group, instance), run in latest.items():
        runs[MODEL_OF.get(solver, solver)][group, instance].append(run)
    return {
        solver: [
            min(models, key=lambda run: (run.charge(), run.value is None, run.value))
            for models in instances.values()
        ]
        for solver, instances in runs.items()
    }


def shifted_mean(results: list[Result]) -> float:
    logarithms = [math.log(result.charge() + SHIFT) for result in results]
    return math.exp(sum(logarithms) / len(logarithms)) - SHIFT


def summary(results: list[Result]) -> str:
    """A Markdown table for each group and for all together, and then each wrong answer or error."""
    best = best_values(results)
    groups = {result.group: [r for r in results if r.group == result.group] for result in results}
    if len(groups) > 1:
        groups["all"] = results
    lines = []
    for group, members in groups.items():
        lines += [f"| {group} | Files | Solved | Mean time (s) | Best value | Wrong | Errors |"]
        lines += ["|---|---:|---:|---:|---:|---:|---:|"]
        for solver, runs in by_solver(members).items():
            cells = (
                solver,
                len(runs),
                sum(run.solved() for run in runs),
                f"{shifted_mean(runs):.3f}",
                sum(run.value == best.get((run.group, run.instance), math.inf) for run in runs),
                sum(run.status == "wrong" for run in runs),
                sum(run.status == "error" for run in runs),
            )
            lines.append(f"| {' | '.join(map(str, cells))} |")
        lines.append("")
    lines += [
        f"{run.status}: {run.solver} on {run.group}/{run.instance}: {run.note}"
        for run in results
        if run.status in ("wrong", "error")
    ]
    return "\n".join(lines)


def plot(results: list[Result], path: Path) -> None:
    """For each solver, how many instances it solves within each time."""
    limit = max(result.limit for result in results)
    fastest = 0.001
    solvers = by_solver(results)
    script = [
        "set terminal svg size 720,440 font 'sans-serif,14' background 'white'",
        "set logscale x",
        f"set xrange [{fastest}:{limit}]",
        f"set yrange [0:{max(map(len, solvers.values()))}]",
        "set xlabel 'Seconds'",
        "set ylabel 'Instances solved'",
        "set key top left reverse Left",
        "set grid",
        "plot " + ", ".join(f"'-' with steps linewidth 2 title '{name}'" for name in solvers),
    ]
    for runs in solvers.values():
        times = sorted(max(run.seconds, fastest) for run in runs if run.solved())
        script += [f"{seconds} {count}" for count, seconds in enumerate([fastest, *times])]
        script += [f"{limit} {len(times)}", "e"]
    source = "\n".join(script).encode()
    drawn = subprocess.run(["gnuplot"], input=source, stdout=subprocess.PIPE, check=True)
    path.write_bytes(drawn.stdout)
