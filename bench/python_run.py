"""Times the Python package against PyQUBO, CP-SAT and dimod, as a Markdown table.

Each time is the processor's, in a process of its own, and the least of a few runs. It starts with
the data ready and the library imported, and ends when the library holds the whole model: for sigtau
merged in C, and for PyQUBO compiled. In `solved`, the rows are also solved, on one thread.
"""

from __future__ import annotations

import argparse
import importlib
import random
import sys
from collections.abc import Callable, Iterable
from time import process_time
from typing import Any, NamedTuple

from expand_run import PENALTY, balanced_sum
from usage import print_heading, print_row, run

CITIES = 50
ROWS = 20_000
ROW_VARIABLES = 10_000
MATRIX_SIZE = 1000
SOLVE_SECONDS = 60

#: Takes the imported library, and returns what it built, so that freeing that is not timed.
Builder = Callable[[Any], Any]


def held(problem: Any) -> Any:
    """Asking for the result hands the library any rows that still wait in Python."""
    return problem, problem.result


def salesman(own: bool) -> Builder:
    chance, steps = random.Random(1), range(CITIES)
    legs = [(chance.randint(1, 99), a, b) for a in steps for b in steps if a != b]

    def energy(variable: Callable[[str], Any], total: Callable[[Iterable[Any]], Any]) -> Any:
        x = [[variable(f"x{city}_{step}") for step in steps] for city in steps]
        groups = x + [[x[city][step] for city in steps] for step in steps]
        return total(PENALTY * (total(group) - 1) ** 2 for group in groups) + total(
            length * x[a][step] * x[b][(step + 1) % CITIES]
            for length, a, b in legs
            for step in steps
        )

    def ours(sigtau: Any) -> Any:
        problem, objective = sigtau.Problem(), energy(sigtau.Variable, sum)
        problem.minimize(objective)
        return held(problem), objective

    def theirs(pyqubo: Any) -> Any:
        objective = energy(pyqubo.Binary, balanced_sum)
        return objective.compile(), objective

    return ours if own else theirs


def rows(own: bool, solve: bool = False) -> Builder:
    chance = random.Random(1)
    data = [
        (chance.sample(range(ROW_VARIABLES), 3), chance.choices(range(1, 6), k=3))
        for _ in range(ROWS)
    ]

    def state(variable: Callable[[str], Any], require: Callable[[Any], Any]) -> None:
        x = [variable(f"x{i}") for i in range(ROW_VARIABLES)]
        for (i, j, k), (a, b, c) in data:
            require(a * x[i] + b * x[j] + c * x[k] <= a + b)

    def ours(sigtau: Any) -> Any:
        problem = sigtau.Problem()
        state(sigtau.Variable, problem.require)
        if solve and problem.solve(time_limit=SOLVE_SECONDS).status != "satisfiable":
            sys.exit("sigtau found no solution")
        return held(problem)

    def theirs(cp_model: Any) -> Any:
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        state(model.new_bool_var, model.add)
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = SOLVE_SECONDS
        if solve and solver.solve(model) != cp_model.OPTIMAL:
            sys.exit("CP-SAT found no solution")
        return model

    return ours if own else theirs


def matrix(own: bool) -> Builder:
    import numpy

    entries = numpy.random.default_rng(1).normal(size=(MATRIX_SIZE, MATRIX_SIZE))

    def ours(sigtau: Any) -> Any:
        problem, x = sigtau.Problem(), sigtau.array("x", MATRIX_SIZE)
        problem.minimize(x @ entries @ x)
        return held(problem)

    return ours if own else lambda dimod: dimod.BQM(entries, "BINARY")


class Model(NamedTuple):
    title: str
    peer: str
    module: str
    builder: Callable[[bool], Builder]


CP_SAT = "CP-SAT", "ortools.sat.python.cp_model"
MODELS = {
    "salesman": Model(f"A {CITIES}-city salesman by penalties", "PyQUBO", "pyqubo", salesman),
    "rows": Model(f"{ROWS:,} rows of three terms", *CP_SAT, rows),
    "solved": Model("The same rows, and a solution", *CP_SAT, lambda own: rows(own, solve=True)),
    "matrix": Model(f"A {MATRIX_SIZE} × {MATRIX_SIZE} float matrix", "dimod", "dimod", matrix),
}


def time_inside(model: Model, own: bool) -> None:
    build = model.builder(own)
    library = importlib.import_module("sigtau" if own else model.module)
    start = process_time()
    built = build(library)
    print(process_time() - start, flush=True)
    del built


def seconds(name: str, side: str) -> float:
    return float(run(sys.executable, "-B", __file__, name, "--inside", side).output.split()[-1])


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/python", description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help=", ".join(MODELS))
    parser.add_argument("--runs", type=int, default=3, help="of each library, in turns (3)")
    parser.add_argument("--inside", choices=["own", "peer"], help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if not set(arguments.models) <= set(MODELS):
        parser.error(f"the models are {', '.join(MODELS)}")
    if arguments.inside:
        time_inside(MODELS[arguments.models[0]], arguments.inside == "own")
        return
    print_heading("Model", "Peer", "sigtau, s", "Peer, s", "Ratio")
    for name in arguments.models or MODELS:
        pairs = [(seconds(name, "own"), seconds(name, "peer")) for _ in range(arguments.runs)]
        own, peer = map(min, zip(*pairs))
        model = MODELS[name]
        print_row(model.title, model.peer, f"{own:.3f}", f"{peer:.3f}", f"{own / peer:.2f}")


if __name__ == "__main__":
    main()
