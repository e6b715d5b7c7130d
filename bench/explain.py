#!/usr/bin/env python3
"""Times `sigtau explain` against `sigtau solve`, on conflicts of 10 among 10,000 constraints.

Each model is a satisfiable background with a conflict planted in it, in random order.
Times are processor seconds, the best of several runs, and include reading.
"""

from __future__ import annotations

import argparse
import json
import random
import resource
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

CONSTRAINTS = 10_000
PLANTED = 10
BACKGROUND = CONSTRAINTS - PLANTED
VARIABLES = 4000
LONGEST = 1_000_000

Rows = list[str]
Maker = Callable[[random.Random], Rows]


def linear(coefficients: Sequence[int], variables: Sequence[int]) -> str:
    return " ".join(f"{c:+} x{v}" for c, v in zip(coefficients, variables))


def some(rng: random.Random, count: int) -> list[int]:
    return rng.sample(range(VARIABLES), count)


def apart(count: int) -> range:
    """Variables outside the background, for conflicts that `solve` cannot find within it."""
    return range(VARIABLES, VARIABLES + count)


def clauses(rng: random.Random) -> Rows:
    return [
        " | ".join(f"{rng.choice(['', '~'])}x{v}" for v in some(rng, 3)) for _ in range(BACKGROUND)
    ]


def knapsacks(rng: random.Random) -> Rows:
    rows = []
    for _ in range(BACKGROUND):
        weights = [rng.randint(1, 30) for _ in range(8)]
        side = rng.choice([f"<= {sum(weights) * 4 // 5}", f">= {sum(weights) // 5}"])
        rows.append(f"{linear(weights, some(rng, 8))} {side}")
    return rows


def precedences(rng: random.Random) -> Rows:
    pairs = (sorted(some(rng, 2)) for _ in range(BACKGROUND))
    return [f"x{b} - x{a} >= {rng.randint(1, 100)}" for a, b in pairs]


def stocks(rng: random.Random) -> Rows:
    return [
        f"{linear([rng.randint(1, 9) for _ in range(4)], some(rng, 4))} "
        + rng.choice(["<= 900", ">= 30"])
        for _ in range(BACKGROUND)
    ]


def chain(rng: random.Random) -> Rows:
    path = some(rng, PLANTED - 1)
    return [f"x{path[0]}", f"~x{path[-1]}", *(f"x{a} -> x{b}" for a, b in zip(path, path[1:]))]


def parities(rng: random.Random) -> Rows:
    """Tseitin's on a graph of degree 4: each variable is in two, and the sum of all is odd."""
    edges = some(rng, 2 * PLANTED)
    near, far = edges[:PLANTED], edges[PLANTED:]
    return [
        f"{'' if i else '~'}(x{near[i]} xor x{near[i - 1]} xor x{far[i]} xor x{far[i - 3]})"
        for i in range(PLANTED)
    ]


def shortage(rng: random.Random, depth: int, demand: int) -> Rows:
    """Five demands and five supplies, which fall short by one."""
    cells = some(rng, 25 * depth)
    rows = []
    for i in range(5):
        taken, given = cells[5 * depth * i : 5 * depth * (i + 1)], cells[i::5]
        rows.append(f"{linear([1] * len(taken), taken)} >= {demand}")
        rows.append(f"{linear([1] * len(given), given)} <= {demand - (i == 0)}")
    return rows


def farkas(rng: random.Random, middle: float, variables: Sequence[int]) -> Rows:
    """Dense rows of which a combination with unequal multipliers says 0 >= 1."""
    rows, total, degree = [], [0] * len(variables), 0
    for _ in range(PLANTED - 1):
        row, multiplier = [rng.randint(-20, 20) for _ in variables], rng.randint(1, 3)
        side = round(sum(row) * middle)
        rows.append(f"{linear(row, variables)} >= {side}")
        total = [t + multiplier * c for t, c in zip(total, row)]
        degree += multiplier * side
    return [*rows, f"{linear(total, variables)} <= {degree - 1}"]


def cycle(rng: random.Random) -> Rows:
    ring = some(rng, PLANTED)
    return [f"x{ring[i]} - x{ring[i - 1]} >= {rng.randint(1, 9)}" for i in range(PLANTED)]


def market_split(rng: random.Random) -> Rows:
    """Equations that meeting in the middle refutes. Fewer than ten of them may conflict."""
    variables = apart(36)
    rows = [[rng.randint(0, 9) for _ in variables] for _ in range(PLANTED)]
    return [f"{linear(row, variables)} = {sum(row) // 2}" for row in rows]


# Each has the largest value of its variables, its background and its conflict.
MODELS: dict[str, tuple[int, Maker, Maker]] = {
    "clauses, a chain": (1, clauses, chain),
    "clauses, parities": (1, clauses, parities),
    "clauses, a market split": (1, clauses, market_split),
    "knapsacks, a shortage": (1, knapsacks, lambda rng: shortage(rng, 6, 15)),
    "knapsacks, dense rows": (1, knapsacks, lambda rng: farkas(rng, 0.5, apart(60))),
    "integers, a cycle": (LONGEST, precedences, cycle),
    "integers, a shortage": (100, stocks, lambda rng: shortage(rng, 1, 110)),
    "integers, dense rows": (100, stocks, lambda rng: farkas(rng, 25, some(rng, 60))),
}


def model_text(name: str, seed: int) -> str:
    largest, background, conflict = MODELS[name]
    rng = random.Random(seed)
    rows = background(rng) + conflict(rng)
    rng.shuffle(rows)
    names = ", ".join(f"x{v}" for v in range(VARIABLES))
    heading = f"integer {names} in 0..{largest}\n" if largest > 1 else ""
    return heading + "".join(f"require {row}\n" for row in rows)


def timed(command: list[str]) -> tuple[float, str]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.check_output(command, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/sigtau")
    parser.add_argument("--limit", default="20", help="seconds for each run")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print(f"{'model':24}{'solve':>8}{'explain':>9}{'ratio':>7}  conflict")
    for name in MODELS:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.pbf")
            path.write_text(model_text(name, options.seed), encoding="utf-8")
            rest = [str(path), "--json", "--time-limit", options.limit]
            (solving, _), (explaining, output) = (
                min(timed([options.program, command, *rest]) for _ in range(options.repeats))
                for command in ("solve", "explain")
            )
        answer = json.loads(output)
        size = len(answer["constraints"] or ())
        print(
            f"{name:24}{solving:8.3f}{explaining:9.3f}{explaining / solving:7.1f}  {size}",
            answer.get("stopped", ""),
            flush=True,
        )


if __name__ == "__main__":
    main()
