"""Seeded integer programs of five everyday kinds, as MPS text.

`scale` multiplies the quantities and times of a model, and so its ranges. Its shape stays.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

Row = dict[int, int]


@dataclass
class Program:
    """Minimizes over integer columns that run from 0."""

    columns: list[tuple[int, int]] = field(default_factory=list)
    rows: list[tuple[Row, str, int]] = field(default_factory=list)

    def column(self, high: int, cost: int = 0) -> int:
        self.columns.append((high, cost))
        return len(self.columns) - 1

    def require(self, row: Row, sense: str, side: int) -> None:
        self.rows.append((row, sense, side))

    def mps(self) -> str:
        entries = [[f" x{j} cost {cost}"] for j, (_, cost) in enumerate(self.columns)]
        for i, (row, _, _) in enumerate(self.rows):
            for j, coef in row.items():
                entries[j].append(f" x{j} r{i} {coef}")
        lines = ["NAME generated", "ROWS", " N cost"]
        lines += [f" {sense} r{i}" for i, (_, sense, _) in enumerate(self.rows)]
        lines += ["COLUMNS", " m 'MARKER' 'INTORG'", *itertools.chain(*entries)]
        lines += [" m 'MARKER' 'INTEND'", "RHS"]
        lines += [f" rhs r{i} {side}" for i, (_, _, side) in enumerate(self.rows)]
        lines += ["BOUNDS", *(f" UP bound x{j} {high}" for j, (high, _) in enumerate(self.columns))]
        return "\n".join([*lines, "ENDATA", ""])


def jobshop(random: Random, scale: int, size: int = 7) -> Program:
    """Each job visits every machine, and the last should end early."""
    program = Program()
    horizon = 30 * size * scale
    end = program.column(horizon, 1)
    machines: list[list[tuple[int, int]]] = [[] for _ in range(size)]
    for _ in range(size):
        tasks = [(program.column(horizon), random.randint(scale, 15 * scale)) for _ in range(size)]
        for (start, length), (following, _) in zip(tasks, [*tasks[1:], (end, 0)]):
            program.require({following: 1, start: -1}, "G", length)
        for machine, task in zip(random.sample(machines, size), tasks):
            machine.append(task)
    for machine in machines:
        for (a, a_length), (b, b_length) in itertools.combinations(machine, 2):
            first = program.column(1)
            program.require({b: 1, a: -1, first: -2 * horizon}, "G", a_length - 2 * horizon)
            program.require({a: 1, b: -1, first: 2 * horizon}, "G", b_length)
    return program


def lots(random: Random, scale: int, items: int = 3, periods: int = 8) -> Program:
    """Items are made in lots that cost a setup, on one machine, and are kept at a cost."""
    program = Program()
    loads: list[Row] = [{} for _ in range(periods)]
    for _ in range(items):
        carried: Row = {}
        for load in loads:
            made = program.column(100 * scale, random.randint(1, 3))
            setup = program.column(1, random.randint(50, 150) * min(scale, 10**9))
            stock = program.column(120 * scale, 1)
            program.require({made: 1, setup: -100 * scale}, "L", 0)
            program.require({**carried, made: 1, stock: -1}, "E", random.randint(0, 40 * scale))
            carried = {stock: 1}
            load[made] = 1
    for load in loads:
        program.require(load, "L", 43 * items * scale)
    return program


def plan(random: Random, scale: int, products: int = 30, resources: int = 6) -> Program:
    """The most profit from a few resources."""
    program = Program()
    for _ in range(products):
        program.column(random.randint(20, 200) * scale, -random.randint(10, 99))
    for _ in range(resources):
        row = {j: random.randint(1, 30) for j in range(products)}
        program.require(row, "L", random.randint(300 * scale, 500 * scale) * products)
    return program


def staff(random: Random, scale: int, hours: int = 168, shift: int = 8) -> Program:
    """Shifts start at any hour of a week, and cover each hour's demand at the least cost."""
    program = Program()
    for _ in range(hours):
        program.column(60 * scale, random.randint(8, 12))
    for hour in range(hours):
        row = {(hour - back) % hours: 1 for back in range(shift)}
        program.require(row, "G", random.randint(5 * scale, 60 * scale))
    return program


def tour(random: Random, scale: int, cities: int = 15) -> Program:
    """The shortest round trip, with a column for the time of each visit."""
    program = Program()
    places = [(random.uniform(0, 100), random.uniform(0, 100)) for _ in range(cities)]
    arcs = {
        (a, b): program.column(1, round(math.dist(places[a], places[b])))
        for a, b in itertools.permutations(range(cities), 2)
    }
    for city, end in itertools.product(range(cities), range(2)):
        program.require({column: 1 for arc, column in arcs.items() if arc[end] == city}, "E", 1)
    times = {city: program.column((cities - 2) * scale) for city in range(1, cities)}
    for a, b in itertools.permutations(times, 2):
        row = {times[b]: 1, times[a]: -1, arcs[a, b]: -(cities - 1) * scale}
        program.require(row, "G", -(cities - 2) * scale)
    return program


KINDS: dict[str, Callable[[Random, int], Program]] = {
    "jobshop": jobshop,
    "lots": lots,
    "plan": plan,
    "staff": staff,
    "tour": tour,
}
