"""The race's own reader of free MPS files in 0-1 variables. Rows are scaled to whole numbers."""

from __future__ import annotations

import math
from collections import defaultdict
from fractions import Fraction

from instance_model import Instance, Row, Term

RELATIONS = {"G": ">=", "L": "<=", "E": "="}


def number(text: str) -> Fraction:
    """Seventeen digits are the print of a double, and mean its shortest decimal."""
    is_double = Fraction(f"{float(text):.17g}") == Fraction(text) != Fraction(float(text))
    return Fraction(repr(float(text)) if is_double else text)


def sections(lines: list[str]) -> dict[str, list[list[str]]]:
    found: dict[str, list[list[str]]] = defaultdict(list)
    name = ""
    for line in lines:
        words = line.split()
        if words and not line[0].isspace() and line[0] != "*":
            name, *words = words
        if words and line[0] != "*":
            found[name].append(words)
    unknown = found.keys() - {"NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"}
    if unknown:
        raise ValueError(f"the race does not read the section {min(unknown)}")
    return found


def by_row(lines: list[list[str]]) -> dict[str, Fraction]:
    pairs = [words[len(words) % 2 :] for words in lines]
    return {row: number(value) for words in pairs for row, value in zip(words[::2], words[1::2])}


def whole_row(entries: dict[int, Fraction], relation: str, bound: Fraction) -> Row:
    scale = math.lcm(bound.denominator, *(value.denominator for value in entries.values()))
    terms = [Term(int(value * scale), (column,)) for column, value in entries.items() if value]
    return Row(terms, relation, int(bound * scale))


def read_columns(instance: Instance, lines: list[list[str]]) -> dict[str, dict[int, Fraction]]:
    entries: dict[str, dict[int, Fraction]] = defaultdict(dict)
    for name, *rest in lines:
        if rest[0] != "'MARKER'":
            for row, value in by_row([rest]).items():
                entries[row][instance.literal(name, False)] = value
    return entries


def read_bounds(instance: Instance, found: dict[str, list[list[str]]]) -> None:
    whole = set()
    marked = False
    for words in found["COLUMNS"]:
        if words[1] == "'MARKER'":
            marked = words[2] == "'INTORG'"
        elif marked:
            whole.add(words[0])
    capped = {words[2] for words in found["BOUNDS"] if words[0] in ("BV", "FX", "UP", "UI")}
    for kind, _, name, *rest in found["BOUNDS"]:
        if name not in capped:
            raise ValueError(f"{name} has no upper bound")
        column = instance.literal(name, False)
        if kind in ("BV", "FX", "LI", "UI"):
            whole.add(name)
        if kind == "BV":
            continue
        if kind not in ("UP", "UI", "LO", "LI", "FX") or number(rest[0]) not in (0, 1):
            raise ValueError(f"{name} is not 0 or 1")
        relation = {"U": "<=", "L": ">=", "F": "="}[kind[0]]
        if (relation, int(number(rest[0]))) not in (("<=", 1), (">=", 0)):
            instance.rows.append(Row([Term(1, (column,))], relation, int(number(rest[0]))))
    for name in instance.numbers.keys() - whole:
        raise ValueError(f"{name} is continuous")


def read_mps(lines: list[str]) -> Instance:
    """The objective is scaled too, and loses its constant."""
    instance = Instance()
    found = sections(lines)
    entries = read_columns(instance, found["COLUMNS"])
    read_bounds(instance, found)
    sides, ranges = by_row(found["RHS"]), by_row(found["RANGES"])
    for kind, name in found["ROWS"]:
        side = sides.get(name, Fraction(0))
        if kind != "N" and name in ranges:
            sign = {"G": 1, "L": -1, "E": 1 if ranges[name] > 0 else -1}[kind]
            low, high = sorted((side, side + sign * abs(ranges[name])))
            instance.rows += [
                whole_row(entries[name], ">=", low),
                whole_row(entries[name], "<=", high),
            ]
        elif kind != "N":
            instance.rows.append(whole_row(entries[name], RELATIONS[kind], side))
    instance.sense = -1 if any(w[0].startswith("MAX") for w in found["OBJSENSE"]) else 1
    for name in [name for kind, name in found["ROWS"] if kind == "N"][:1]:
        costs = {column: instance.sense * cost for column, cost in entries[name].items()}
        instance.objective = whole_row(costs, ">=", Fraction(0)).terms
    return instance
