"""The race's own reader of OPB, WBO, CNF and WCNF, and its judge of solutions.

It shares nothing with sigtau, and computes in Python's integers, so it is neutral and exact.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

SUFFIXES = (".opb", ".wbo", ".cnf", ".wcnf")
COMPARISONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq}
OPB_WORD = re.compile(r"\[\s*\d+\s*\]|[^\s:;*]+\s*:|[<>!]?=|[<>;+-]|\d+|[^\s<>!=;*+-]+")


class Term(NamedTuple):
    """Variables count from 1, and a negative number is a negated variable."""

    coefficient: int
    factors: tuple[int, ...]


class Row(NamedTuple):
    """No term is constant. A soft row has a price, which is paid once if it does not hold."""

    terms: list[Term]
    relation: str
    bound: int
    price: int | None = None

    def is_clause(self) -> bool:
        units = all(term.coefficient == len(term.factors) == 1 for term in self.terms)
        return units and (self.relation, self.bound) == (">=", 1)

    def extent(self) -> tuple[int, int]:
        """Bounds on the left side."""
        coefficients = [term.coefficient for term in self.terms]
        return sum(c for c in coefficients if c < 0), sum(c for c in coefficients if c > 0)


@dataclass
class Instance:
    """The objective is minimized: `max:` is negated on reading, and `sense` is then -1."""

    numbers: dict[str, int] = field(default_factory=dict)
    objective: list[Term] = field(default_factory=list)
    sense: int = 1
    rows: list[Row] = field(default_factory=list)
    top: int | None = None

    def literal(self, name: str, negated: bool) -> int:
        number = self.numbers.setdefault(name, len(self.numbers) + 1)
        return -number if negated else number

    def optimizes(self) -> bool:
        return bool(self.objective) or any(row.price is not None for row in self.rows)

    def value(self, assignment: dict[str, bool]) -> int:
        """The minimized value. Raises ValueError if the assignment is not a solution."""
        missing = self.numbers.keys() - assignment.keys()
        if missing:
            raise ValueError(f"{min(missing)} has no value")
        true = {number if assignment[name] else -number for name, number in self.numbers.items()}

        def evaluate(terms: list[Term]) -> int:
            return sum(term.coefficient for term in terms if true.issuperset(term.factors))

        value = evaluate(self.objective)
        for place, row in enumerate(self.rows, 1):
            if not COMPARISONS[row.relation](evaluate(row.terms), row.bound):
                if row.price is None:
                    raise ValueError(f"constraint {place} does not hold")
                value += row.price
        if self.top is not None and value >= self.top:
            raise ValueError("the cost reaches the top cost")
        return value


def opb_sum(instance: Instance, words: Sequence[str]) -> list[Term]:
    terms: list[Term] = []
    sign = 1
    continues = False  # Whether a literal joins the last term, or starts one.
    for word in words:
        if word in ("+", "-"):
            sign *= -1 if word == "-" else 1
            continues = False
            continue
        if word.isdigit() or not continues:
            terms.append(Term(sign * (int(word) if word.isdigit() else 1), ()))
            sign = 1
            continues = True
        if not word.isdigit():
            factor = instance.literal(word.lstrip("~"), word.startswith("~"))
            terms[-1] = Term(terms[-1].coefficient, (*terms[-1].factors, factor))
    return terms


def opb_row(instance: Instance, words: list[str]) -> Row:
    price = int(words.pop(0).strip("[]")) if words[0].startswith("[") else None
    places = [place for place, word in enumerate(words) if word[0] in "<>!="]
    if len(places) != 1 or words[places[0]] == "!=":
        raise ValueError(f"not a constraint that the race reads: {' '.join(words)[:60]}")
    relation = words[places[0]]
    terms = opb_sum(instance, words[: places[0]])
    bound = int("".join(words[places[0] + 1 :]))
    bound -= sum(term.coefficient for term in terms if not term.factors)
    if relation in ("<", ">"):
        bound += 1 if relation == ">" else -1
        relation += "="
    return Row([term for term in terms if term.factors], relation, bound, price)


def opb_statements(lines: list[str]) -> Iterator[list[str]]:
    words: list[str] = []
    for line in lines:
        if line.lstrip().startswith("*"):
            continue
        for word in OPB_WORD.findall(line):
            if word != ";":
                words.append(word)
            elif words:
                yield words
                words = []
    if words:
        raise ValueError("the last statement has no ';'")


def read_opb(lines: list[str]) -> Instance:
    instance = Instance()
    for words in opb_statements(lines):
        label = words.pop(0)[:-1].strip() if words[0].endswith(":") else ""
        if label in ("min", "max"):
            instance.sense = 1 if label == "min" else -1
            instance.objective = [
                Term(instance.sense * coefficient, factors)
                for coefficient, factors in opb_sum(instance, words)
            ]
        elif label == "soft":
            instance.top = int("".join(words)) if words else None
        else:
            instance.rows.append(opb_row(instance, words))
    return instance


def read_dimacs(lines: list[str], weighted: bool) -> Instance:
    instance = Instance()
    hard_weight = None
    clause: list[str] = []
    for words in filter(None, map(str.split, lines)):
        if words[0] == "%":
            break
        if words[0] == "p" and len(words) == 5:
            hard_weight = int(words[4])
        if words[0][0] in "cpw":
            continue
        for word in words:
            if word != "0" or (weighted and not clause):
                clause.append(word)
                continue
            weight = clause.pop(0) if weighted else "h"
            hard = weight == "h" or (hard_weight is not None and int(weight) >= hard_weight)
            literals = {instance.literal(w.lstrip("-"), w[0] == "-"): None for w in clause}
            terms = [Term(1, (literal,)) for literal in literals]
            instance.rows.append(Row(terms, ">=", 1, None if hard else int(weight)))
            clause = []
    return instance


def read(path: Path) -> Instance:
    lines = path.read_text(encoding="latin-1").splitlines()
    if path.suffix in (".cnf", ".wcnf"):
        return read_dimacs(lines, weighted=path.suffix == ".wcnf")
    return read_opb(lines)
