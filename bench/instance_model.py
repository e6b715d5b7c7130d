"""The race's own form of a problem, and its judge of solutions.

It shares nothing with sigtau, and computes in Python's integers, so it is neutral and exact.
"""

from __future__ import annotations

import operator
from dataclasses import dataclass, field
from typing import NamedTuple

COMPARISONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq}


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
