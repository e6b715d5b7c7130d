"""Exact minimization, simplification and counting over 0-1 variables and bounded integers.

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

from typing import TYPE_CHECKING

from . import _printing as _printing
from ._bulk import polynomial, quadratic
from ._expand import expand
from ._expression import Condition, Expression, Integer, Literal, Variable, variables
from ._library import C as _C
from ._library import Error, InputError, LimitError
from ._problem import Problem
from ._questions import count, explain, sample, simplify, solve
from ._result import Constraint, Explanation, Result, Solution

# These two import NumPy, so they are loaded when they are first asked for.
if TYPE_CHECKING:
    from ._arrays import Array as Array
    from ._arrays import array as array
else:

    def __getattr__(name: str) -> object:
        if name not in ("Array", "array"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _arrays

        return getattr(_arrays, name)


__version__: str = _C.sigtau_version().decode()

__all__ = [
    "Condition",
    "Constraint",
    "Error",
    "Explanation",
    "Expression",
    "InputError",
    "Integer",
    "LimitError",
    "Literal",
    "Problem",
    "Result",
    "Solution",
    "Variable",
    "count",
    "expand",
    "explain",
    "polynomial",
    "quadratic",
    "sample",
    "simplify",
    "solve",
    "variables",
]

# Tracebacks and help() show the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
