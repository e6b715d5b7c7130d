"""Functions that make a problem for a single question."""

from __future__ import annotations

import os
from collections.abc import Iterator
from ctypes import byref, c_char_p
from typing import TYPE_CHECKING, Any, Union

from ._bulk import Objective, is_array
from ._dimod import DimodModel, is_dimod_model
from ._expression import Condition
from ._labels import Assumptions
from ._library import C, Flag, InputError, encoded
from ._model import Model
from ._numbers import Exact, Number, is_truth
from ._problem import Conditions, FilePath, Problem
from ._result import Explanation, Result, Solution
from ._run import Listener, RunOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: A problem, a formula's text, a path, a dimod model, conditions, or an objective to minimize.
Source = Union[Problem, str, "os.PathLike[str]", DimodModel, Conditions, Objective]


def _problem_of(source: Any) -> Problem:
    if isinstance(source, Problem):
        return source
    if isinstance(source, str):
        if "." in source and os.path.isfile(source):
            raise InputError(f"a str is a formula; to read the file, pass pathlib.Path({source!r})")
        return Problem(source)
    if isinstance(source, os.PathLike):
        return Problem.read(source)
    if is_dimod_model(source):
        return Problem.from_dimod(source)
    problem = Problem()
    if (
        isinstance(source, (Condition, list, tuple, Iterator))
        or is_truth(source)
        or is_array(source)
    ):
        problem.require(source)
    else:
        problem.minimize(source)
    return problem


def solve(
    source: Source,
    *,
    start: Assumptions | None = None,
    solutions: int = 1,
    gap: Number | None = None,
    proof: FilePath | None = None,
    on_solution: Listener | None = None,
    on_progress: Listener | None = None,
    **options: Unpack[RunOptions],
) -> Result:
    """Solves a formula's text, a `pathlib.Path`, a dimod model, conditions, or an objective.

    The objective is minimized. The options are those of `Problem.solve`.
    """
    return _problem_of(source).solve(
        start=start,
        solutions=solutions,
        gap=gap,
        proof=proof,
        on_solution=on_solution,
        on_progress=on_progress,
        **options,
    )


def count(source: Source, *, optimal: bool = False, **options: Unpack[RunOptions]) -> Exact:
    """`Problem.count`, for what `solve` takes."""
    return _problem_of(source).count(optimal=optimal, **options)


def sample(
    source: Source, samples: int = 1, *, optimal: bool = False, **options: Unpack[RunOptions]
) -> list[Solution]:
    """`Problem.sample`, for what `solve` takes."""
    return _problem_of(source).sample(samples, optimal=optimal, **options)


def explain(source: Source, **options: Unpack[RunOptions]) -> Explanation:
    """`Problem.explain`, for what `solve` takes."""
    return _problem_of(source).explain(**options)


def simplify(text: str, *, keep_negations: bool = False, max_terms: int = 0) -> str:
    """The simplified text of a formula. A `max_terms` of 0 is the default limit."""
    model = Model()
    model.set_option("max-terms", max_terms)
    result = c_char_p()
    arguments = encoded(text), b"formula", None, Flag.KEEP_NEGATIONS.when(keep_negations)
    model.handle.call_long(C.sigtau_simplify_text, *arguments, byref(result))
    return (result.value or b"").decode().rstrip("\n")
