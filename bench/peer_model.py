"""What the peers of the race share: the way from an instance to a model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter

from instance_model import Instance, Row, Term


class Peer(ABC):
    """Builds the model that a practised user would: each distinct product is one variable, a soft
    unit clause is a term of the objective, and any other soft row has a variable that excuses it.
    """

    def __init__(self, instance: Instance) -> None:
        self.variables = 0
        self.products: dict[frozenset[int], int] = {}
        for _ in instance.numbers:
            self.fresh()
        prices = [term for row in instance.rows for term in self.add_row(row)]
        if instance.top is not None:
            self.require(Row(prices, "<=", instance.top - 1))
        if instance.objective or prices:
            self.minimize(instance.objective + prices)

    def fresh(self) -> int:
        self.variables += 1
        self.add_variable()
        return self.variables

    def product(self, factors: tuple[int, ...]) -> int:
        key = frozenset(factors)
        if len(key) == 1:
            return factors[0]
        if key not in self.products:
            self.products[key] = self.fresh()
            self.add_product(self.products[key], sorted(key))
        return self.products[key]

    def linear(self, terms: list[Term]) -> tuple[dict[int, int], int]:
        """The coefficient of each variable, and the constant."""
        coefficients: Counter[int] = Counter()
        constant = 0
        for coefficient, factors in terms:
            literal = self.product(factors) if factors else 0
            if literal <= 0:
                constant += coefficient
            if literal:
                coefficients[abs(literal)] += coefficient if literal > 0 else -coefficient
        return {variable: c for variable, c in coefficients.items() if c}, constant

    def add_row(self, row: Row) -> list[Term]:
        """Returns what the row adds to the objective."""
        if row.price is None:
            self.require(row)
            return []
        if row.is_clause() and len(row.terms) == 1:
            return [Term(row.price, (-row.terms[0].factors[0],))]
        excuse = self.fresh()
        if row.is_clause():
            self.require(Row([*row.terms, Term(1, (excuse,))], ">=", 1))
        else:
            self.require_unless(row, excuse)
        return [Term(row.price, (excuse,))]

    def require(self, row: Row) -> None:
        if row.is_clause() and row.terms:
            self.add_clause([term.factors[0] for term in row.terms])
        else:
            coefficients, constant = self.linear(row.terms)
            self.add_linear(coefficients, row.relation, row.bound - constant)

    def require_unless(self, row: Row, excuse: int) -> None:
        least, most = row.extent()
        for relation, extreme in ((">=", min(least, row.bound)), ("<=", max(most, row.bound))):
            if row.relation in (relation, "="):
                relief = Term(row.bound - extreme, (excuse,))
                self.require(Row([*row.terms, relief], relation, row.bound))

    def add_clause(self, literals: list[int]) -> None:
        coefficients, constant = self.linear([Term(1, (literal,)) for literal in literals])
        self.add_linear(coefficients, ">=", 1 - constant)

    def add_product(self, result: int, factors: list[int]) -> None:
        self.add_clause([result, *(-factor for factor in factors)])
        for factor in factors:
            self.add_clause([-result, factor])

    @abstractmethod
    def add_variable(self) -> None: ...

    @abstractmethod
    def add_linear(self, coefficients: dict[int, int], relation: str, bound: int) -> None: ...

    @abstractmethod
    def minimize(self, terms: list[Term]) -> None: ...

    @abstractmethod
    def solve(self, limit: float) -> bool:
        """Returns whether the search finished."""

    @abstractmethod
    def solution(self) -> list[bool] | None: ...
