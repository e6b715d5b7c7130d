"""Small random models in exact fractions, and their answers by enumeration."""

import itertools
import math
from dataclasses import dataclass, field
from fractions import Fraction

# Names that are numbers or keywords to some reader, or that hold indices.
ODD_NAMES = [
    *("e1", "E2", "ee", "inflow", "nancy", "gen", "bin", "max", "st1", "free_1", "int"),
    *("x1", "x7", "C0", "obj", "x(1,2)", "y[1,2]", "z[1, 2]", "a.b", "p#1", "größe"),
]
PLAIN_NAMES = ["oak", "fir", "ash", "box", "yew"]


@dataclass
class Variable:
    name: str
    low: int
    high: int
    binary: bool
    open_above: bool = False  # Only a row says how high it goes.


@dataclass
class Row:
    """`low <= sum <= high`. A sum maps tuples of variables' indices to their coefficients."""

    name: str
    sum: dict
    low: "Fraction | None"
    high: "Fraction | None"
    condition: "tuple[int, int] | None" = None  # It holds if that variable has that value.


@dataclass
class Model:
    variables: list
    rows: list
    objective: dict
    constant: Fraction
    maximize: bool
    # The objective also has the largest of these sums, or the smallest if it is maximized.
    extremes: list = field(default_factory=list)
    ordered_sets: list = field(default_factory=list)  # Each is a width and the members.

    def points(self):
        return itertools.product(*(range(v.low, v.high + 1) for v in self.variables))

    def allows(self, point):
        for row in self.rows:
            if row.condition and point[row.condition[0]] != row.condition[1]:
                continue
            value = evaluate(row.sum, point)
            if (row.low is not None and value < row.low) or (
                row.high is not None and value > row.high
            ):
                return False
        for width, members in self.ordered_sets:
            used = [place for place, index in enumerate(members) if point[index]]
            if used and used[-1] - used[0] >= width:
                return False
        return True

    def value(self, point):
        extreme = min if self.maximize else max
        sums = (evaluate(terms, point) for terms in self.extremes)
        return evaluate(self.objective, point) + self.constant + extreme(sums, default=0)

    def values(self):
        """The objective's value at each solution."""
        return [self.value(point) for point in self.points() if self.allows(point)]

    def optimum(self):
        return (max if self.maximize else min)(self.values(), default=None)

    def formula(self):
        """The model in the formula language. It must have nothing but plain rows."""
        names = [f'"{v.name}"' for v in self.variables]

        def spell(terms):
            products = ("*".join([f"({c})", *(names[i] for i in key)]) for key, c in terms.items())
            return " + ".join(products)

        lines = [
            f"variables {name}" if v.binary else f"integer {name} in {v.low}..{v.high}"
            for name, v in zip(names, self.variables)
        ]
        sense = "maximize" if self.maximize else "minimize"
        lines.append(f"{sense} {spell({**self.objective, (): self.constant})}")
        for name, v in zip(names, self.variables):
            if v.binary and v.low == v.high:
                lines.append(f"require {name} == {v.low}")
        for row in self.rows:
            sides = [f"{spell(row.sum)} {sign} {side}" for sign, side in row_sides(row)]
            lines.append(f'require "{row.name}": {" & ".join(f"({side})" for side in sides)}')
        return "\n".join(lines) + "\n"


def row_sides(row):
    """The row as one or two pairs of a relation and a number."""
    if row.low == row.high:
        return [("==", row.low)]
    return [(sign, side) for sign, side in ((">=", row.low), ("<=", row.high)) if side is not None]


def evaluate(terms, point):
    return sum(coef * math.prod(point[i] for i in key) for key, coef in terms.items())


def in_floats(terms, variables):
    """The sum over a tool's variables, as its user would type it."""
    return sum(
        math.prod((variables[i] for i in key), start=float(coef)) for key, coef in terms.items()
    )


def as_float(number, otherwise=None):
    return otherwise if number is None else float(number)


def random_decimal(random):
    return Fraction(
        random.choice([-1, 1, 1]) * random.randint(1, 9), random.choice([1, 10, 10, 100])
    )


def random_sum(random, count, degree):
    keys = [(i,) for i in random.sample(range(count), random.randint(1, count))]
    if degree > 1:
        keys += [
            tuple(sorted(random.choices(range(count), k=2))) for _ in range(random.randrange(3))
        ]
    return {key: random_decimal(random) for key in keys}


def random_variable(random, name, integers):
    if integers and random.random() < 0.4:
        low = random.randint(-3, 2)
        return Variable(name, low, low + random.randint(0, 3), False, random.random() < 0.3)
    low, high = random.choice([(0, 1)] * 6 + [(0, 0), (1, 1)])
    return Variable(name, low, high, True)


def random_row(random, name, variables, degree, hidden):
    """Its sides are values that the sum takes, so that the least error in a decimal shows."""
    terms = random_sum(random, len(variables), degree)
    other = [random.randint(v.low, v.high) for v in variables]
    low, high = sorted(evaluate(terms, point) for point in (hidden, other))
    low, high = random.choice([(low, None), (None, high), (low, high), (low, high), (low, low)])
    return Row(name, terms, low, high)


def random_model(random, *, integers=True, degree=1, extremes=True, logic=False, avoid=()):
    """`avoid` lists the odd names that the tool itself cannot write."""
    pool = PLAIN_NAMES + [name for name in ODD_NAMES if name not in avoid]
    names = random.sample(pool, 8)
    variables = [random_variable(random, name, integers) for name in names[: random.randint(2, 5)]]
    count = len(variables)
    hidden = [random.randint(v.low, v.high) for v in variables]
    rows = [
        random_row(random, f"r_{name}", variables, degree, hidden)
        for name in names[5 : 5 + random.randint(1, 3)]
    ]
    binaries = [i for i, v in enumerate(variables) if v.binary]
    if logic and binaries and all(len(key) == 1 for key in rows[0].sum):
        rows[0].condition = (random.choice(binaries), random.randrange(2))
    for i, v in enumerate(variables):
        if v.open_above:
            rows.append(Row(f"top{i}", {(i,): Fraction(3, 10)}, None, Fraction(3 * v.high, 10)))
    objective = random_sum(random, count, degree)
    # A tool may drop a variable that occurs nowhere, and the count would then differ.
    for i in range(count):
        if not any((i,) in row.sum for row in rows):
            objective.setdefault((i,), random_decimal(random))
    constant = random.choice([Fraction(0), random_decimal(random)])
    model = Model(variables, rows, objective, constant, random.random() < 0.5)
    if extremes and random.random() < 0.3:
        model.extremes = [random_sum(random, count, 1) for _ in range(random.randint(1, 3))]
    if logic and random.random() < 0.5:
        model.ordered_sets = [(random.randint(1, 2), random.sample(range(count), count))]
    return model
