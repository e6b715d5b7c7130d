"""Counts a CNF file with Ganak: `count_ganak.py FILE LIMIT` prints the seconds and the count.

Only the count is timed, and only it is limited. A whole count is printed in hexadecimal, and a
weighted one as the float that Ganak's bindings return.
"""

from __future__ import annotations

import signal
import sys
import time
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

import pyganak


@dataclass
class Formula:
    variables: int = 0
    clauses: list[list[int]] = field(default_factory=list)
    weights: dict[int, Fraction] = field(default_factory=dict)
    shown: list[int] | None = None


def read(path: Path) -> Formula:
    formula = Formula()
    clause: list[int] = []
    for words in filter(None, map(str.split, path.read_text(encoding="latin-1").splitlines())):
        if words[0] == "%":
            break
        if words[0] == "p":
            formula.variables = int(words[2])
        elif words[:3] == ["c", "p", "weight"]:
            formula.weights[int(words[3])] = Fraction(words[4])
        elif words[:3] == ["c", "p", "show"]:
            formula.shown = (formula.shown or []) + [int(word) for word in words[3:-1]]
        elif words[0][0] not in "cw":
            for literal in map(int, words):
                if literal:
                    clause.append(literal)
                else:
                    formula.clauses.append(clause)
                    clause = []
    for literal, weight in list(formula.weights.items()):
        formula.weights.setdefault(-literal, 1 - weight)
    return formula


def main() -> None:
    formula = read(Path(sys.argv[1]))
    counter = pyganak.WeightedCounter() if formula.weights else pyganak.Counter()
    counter.new_vars(formula.variables)
    counter.add_clauses(formula.clauses)
    if formula.shown is not None:
        counter.set_sampling_set(formula.shown)
    shown = set(range(1, formula.variables + 1) if formula.shown is None else formula.shown)
    for literal, weight in formula.weights.items():
        if abs(literal) in shown:
            counter.set_lit_weight(literal, float(weight))
    # With no handler, the alarm ends the process even while Ganak runs.
    signal.setitimer(signal.ITIMER_REAL, float(sys.argv[2]))
    start = time.perf_counter()
    count = counter.count()
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    print(seconds, repr(count) if formula.weights else hex(count))


if __name__ == "__main__":
    main()
