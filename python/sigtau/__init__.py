"""Exact minimization, simplification and counting over 0-1 variables.

>>> import sigtau
>>> sigtau.solve("minimize a + b - 3 a*b").objective
-1
>>> a, b, c = sigtau.variables("a b c")
>>> problem = sigtau.Problem()
>>> problem.maximize(2 * a + 3 * b + 4 * c - 2 * b * c)
>>> problem.require(a + b + c <= 2)
>>> problem.solve().assignment
{'a': 1, 'b': 0, 'c': 1}

`sigtau.sampler` has a sampler for dimod.
"""

from ._expression import Condition, Expression, Literal, Variable, polynomial, quadratic, variables
from ._library import C as _C
from ._library import Error, InputError, LimitError
from ._problem import Problem, count, expand, simplify, solve
from ._result import Result, Solution

__version__: str = _C.sigtau_version().decode()

__all__ = [
    "Condition",
    "Error",
    "Expression",
    "InputError",
    "LimitError",
    "Literal",
    "Problem",
    "Result",
    "Solution",
    "Variable",
    "count",
    "expand",
    "polynomial",
    "quadratic",
    "simplify",
    "solve",
    "variables",
]

# Tracebacks and help() show the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
