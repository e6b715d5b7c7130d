"""A problem, and the functions that make one for a single question."""

from __future__ import annotations

import math
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_int64
from functools import partial
from itertools import count as count_from
from typing import Any, Callable, Union

from ._builder import Builder
from ._expression import Condition, Expression, Literal, as_condition, as_expression
from ._library import (
    NO_MEMORY_LIMIT,
    C,
    Event,
    Flag,
    Handle,
    InputError,
    Property,
    Status,
    encoded,
    literal_array,
)
from ._numbers import Exact, Number, from_text, to_text
from ._result import Result, read_result

FilePath = Union[str, "os.PathLike[str]"]
#: An expression, a number, a dictionary of monomials or a square NumPy matrix.
Objective = Any
#: A problem, a formula's text, a `pathlib.Path`, a condition, or an objective to minimize.
Source = Any

_MEGABYTE = 1 << 20


def _path(path: FilePath) -> bytes:
    name = os.fsencode(path)
    if b"\0" in name:
        raise InputError("the path holds a NUL character")
    return name


class Problem:
    """An objective and constraints. It can be changed and solved again any number of times.

    One thread uses a problem at a time, but any thread may call `interrupt`.
    """

    def __init__(self, text: str | None = None, format: str = "formula") -> None:
        """An empty problem, or the one that the text states."""
        self._handle = Handle()
        self._pointer = self._handle.pointer
        self._builder = Builder(self._handle)
        self._stopped = False
        if text is not None:
            self._read(
                partial(C.sigtau_read_text, self._pointer, encoded(text), encoded(format), 0)
            )

    @classmethod
    def read(cls, path: FilePath, format: str | None = None, *, maximize: bool = False) -> Problem:
        """Reads a file. Without a format, its extension decides, and then its content."""
        problem = cls()
        arguments = _path(path), encoded(format), maximize * Flag.MAXIMIZE
        problem._read(partial(C.sigtau_read_file, problem._pointer, *arguments))
        return problem

    def write(self, path: FilePath, format: str | None = None, *, linear: bool = False) -> None:
        """Replaces a file, whole or not at all. With `linear`, new variables stand for products."""
        with self._handle:
            self._run(C.sigtau_write_file, _path(path), encoded(format), linear * Flag.LINEAR)

    def text(self, format: str = "formula", *, linear: bool = False) -> str:
        """What `write` would write."""
        text = c_char_p()
        with self._handle:
            self._run(C.sigtau_write_text, encoded(format), linear * Flag.LINEAR, byref(text))
            return (text.value or b"").decode()

    def __repr__(self) -> str:
        constraints = self._handle.get(Property.CONSTRAINTS)
        return f"<Problem: {len(self._builder.numbers)} variables, {constraints} constraints>"

    @property
    def labels(self) -> list[Hashable]:
        """Those of the variables so far, in the order of their first mention."""
        return list(self._builder.numbers)

    def declare(self, variables: Iterable[Hashable]) -> None:
        """Adds variables, or their labels, that nothing else may mention. Each doubles a count."""
        with self._handle:
            for variable in variables:
                self._builder.literal(variable)

    def minimize(self, objective: Objective | None) -> None:
        """Replaces the objective; None leaves the problem with none."""
        self._set_objective(C.sigtau_minimize, objective)

    def maximize(self, objective: Objective | None) -> None:
        """Replaces the objective; None leaves the problem with none."""
        self._set_objective(C.sigtau_maximize, objective)

    def require(self, *conditions: Condition | bool) -> None:
        """Adds constraints, such as `a + b <= 1` or `a | ~b`."""
        with self._handle:
            for given in conditions:
                condition = as_condition(given)
                if condition is None:
                    raise TypeError(f"expected a condition such as a + b <= 1, not {given!r}")
                self._builder.require(condition)

    def set_weights(self, variable: Hashable, when_true: Number, when_false: Number) -> None:
        """Makes counts weighted. A solution weighs the product of its values' weights."""
        weights = to_text(when_true), to_text(when_false)
        with self._handle:
            literal = self._builder.literal(variable)
            self._call(C.sigtau_set_weights, abs(literal), *weights[:: 1 if literal > 0 else -1])

    def project(self, variables: Iterable[Hashable] | None) -> None:
        """Makes solutions that agree on these variables count once; None undoes that."""
        with self._handle:
            numbers = (
                None if variables is None else [abs(self._builder.literal(v)) for v in variables]
            )
            self._pass_literals(C.sigtau_project, numbers)

    def set_option(self, name: str, value: int) -> None:
        """Sets "max-terms", or one of the tuning options that `sigtau help options` lists."""
        with self._handle:
            self._set_option(name, value)

    def simplify(self, *, keep_negations: bool = False) -> None:
        """Simplifies in place. The variables, solutions and objective values stay the same."""
        with self._handle:
            self._run(C.sigtau_simplify, keep_negations * Flag.KEEP_NEGATIONS)

    def solve(
        self,
        *,
        assumptions: Iterable[Literal] = (),
        start: Mapping[Any, int] | None = None,
        solutions: int = 1,
        on_solution: Callable[[Result], object] | None = None,
        on_progress: Callable[[Result], object] | None = None,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        threads: int = 1,
        seed: int = 0,
    ) -> Result:
        """Finds the optimum, or any solution if there is no objective.

        The assumptions hold for this call alone, and `start` need not be a solution. `solutions`
        is how many of the best to list. `on_solution` gets each improvement, and `on_progress` the
        state now and then. At a limit, in seconds or megabytes, the result has the best so far.
        """
        listeners = {Event.SOLUTION.value: on_solution, Event.PROGRESS.value: on_progress}

        def on_event(event: int) -> Callable[[], object] | None:
            listener = listeners.get(event)
            return partial(listener, read_result(self._builder, False)) if listener else None

        with self._handle:
            assumed = [self._builder.literal(literal, add=False) for literal in assumptions]
            self._pass_literals(C.sigtau_set_start, None if start is None else self._held(start))
            self._set_option("solutions", solutions)
            call = partial(C.sigtau_solve, self._pointer, literal_array(assumed), len(assumed))
            self._stopped = True
            with self._limited(time_limit, memory_limit, threads, seed):
                status = self._handle.run(call, on_event)
                if status not in (Status.STOPPED, Status.NO_MEMORY):
                    self._handle.check(status)
            self._stopped = status != Status.OK
            return read_result(self._builder, self._stopped)

    @property
    def result(self) -> Result:
        """The last answer, as after Ctrl-C. It is "unknown" once the problem has changed."""
        with self._handle:
            return read_result(self._builder, self._stopped)

    def interrupt(self) -> None:
        """Stops the call that is running, as its time limit would; or else the next long one."""
        C.sigtau_interrupt(self._pointer)

    def check(self, assignment: Mapping[Any, int]) -> Exact | None:
        """A solution's objective value. For any other assignment, InputError says what is wrong."""
        objective = c_char_p()
        with self._handle:
            literals = self._held(assignment)
            self._call(C.sigtau_check, literal_array(literals), len(literals), byref(objective))
            return None if objective.value is None else from_text(objective.value)

    def count(
        self,
        *,
        optimal: bool = False,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        threads: int = 1,
        seed: int = 0,
    ) -> Exact:
        """Counts the solutions, or the optimal ones. A limit raises LimitError or MemoryError."""
        with self._handle, self._limited(time_limit, memory_limit, threads, seed):
            return self._count(optimal * Flag.OPTIMA)

    def marginals(
        self,
        *,
        optimal: bool = False,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        threads: int = 1,
        seed: int = 0,
    ) -> dict[Hashable, tuple[Exact, Exact]]:
        """By label: the count with that variable true, and with it false."""
        with self._handle, self._limited(time_limit, memory_limit, threads, seed):
            self._count(optimal * Flag.OPTIMA | Flag.MARGINALS)
            texts = {
                label: (self._marginal(number), self._marginal(-number))
                for label, number in self._builder.numbers.items()
            }
        return {label: (from_text(a), from_text(b)) for label, (a, b) in texts.items() if a and b}

    @property
    def statistics(self) -> dict[str, int]:
        """What each technique has done for this problem. The names may change."""
        value = c_int64()
        statistics = {}
        with self._handle:
            for index in count_from():
                name = C.sigtau_statistic(self._pointer, index, byref(value))
                if name is None:
                    break
                if value.value:
                    statistics[name.decode()] = value.value
        return statistics

    def _call(self, function: Callable[..., int], *arguments: object) -> None:
        self._handle.check(function(self._pointer, *arguments))

    def _run(self, function: Callable[..., int], *arguments: object) -> None:
        self._handle.check(self._handle.run(partial(function, self._pointer, *arguments)))

    def _read(self, call: Callable[[], int]) -> None:
        self._handle.check(self._handle.run(call))
        self._builder.learn_names()

    def _set_objective(self, setter: Callable[..., int], objective: Objective | None) -> None:
        expression = None if objective is None else as_expression(objective)
        with self._handle:
            self._builder.set_objective(setter, expression)

    def _set_option(self, name: str, value: int) -> None:
        if c_int64(value).value != value:
            raise InputError(f"{name} is {value}, which is out of range")
        self._call(C.sigtau_set_option, encoded(name), value)

    def _pass_literals(self, function: Callable[..., int], literals: list[int] | None) -> None:
        array = None if literals is None else literal_array(literals)
        self._call(function, array, len(literals or ()))

    def _held(self, assignment: Mapping[Any, int]) -> list[int]:
        """The literals that are true in it. A spin of -1 is false."""
        literal = partial(self._builder.literal, add=False)
        return [literal(key) if value > 0 else -literal(key) for key, value in assignment.items()]

    @contextmanager
    def _limited(
        self, seconds: float | None, megabytes: float | None, threads: int, seed: int
    ) -> Iterator[None]:
        if megabytes is not None and not megabytes >= 0:
            raise InputError(f"memory_limit is {megabytes}, but must be at least 0")
        if seconds is not None and not seconds >= 0:
            raise InputError(f"time_limit is {seconds}, but must be at least 0")
        self._set_option("threads", threads)
        self._set_option("seed", seed)
        try:
            if seconds is not None:
                self._call(C.sigtau_set_time_limit, seconds)
            if megabytes is not None:
                self._call(
                    C.sigtau_set_memory_limit, int(min(megabytes * _MEGABYTE, NO_MEMORY_LIMIT))
                )
            yield
        finally:
            self._call(C.sigtau_set_memory_limit, NO_MEMORY_LIMIT)
            self._call(C.sigtau_set_time_limit, math.inf)

    def _count(self, flags: int) -> Exact:
        text = c_char_p()
        self._stopped = False
        self._run(C.sigtau_count, flags, byref(text))
        return from_text(text.value or b"")

    def _marginal(self, literal: int) -> bytes | None:
        text = c_char_p()
        self._call(C.sigtau_marginal, literal, byref(text))
        return text.value


def _problem_of(source: Source) -> Problem:
    if isinstance(source, Problem):
        return source
    if isinstance(source, str):
        if "." in source and os.path.isfile(source):
            raise InputError(f"a str is a formula; to read the file, pass pathlib.Path({source!r})")
        return Problem(source)
    if isinstance(source, os.PathLike):
        return Problem.read(source)
    problem = Problem()
    if isinstance(source, Condition):
        problem.require(source)
    else:
        problem.minimize(source)
    return problem


def solve(source: Source, **options: Any) -> Result:
    """Solves a formula's text, a `pathlib.Path`, a condition, or an objective to minimize.

    The options are those of `Problem.solve`.
    """
    return _problem_of(source).solve(**options)


def count(source: Source, **options: Any) -> Exact:
    """Counts the solutions of what `solve` takes. The options are those of `Problem.count`."""
    return _problem_of(source).count(**options)


def simplify(text: str, *, keep_negations: bool = False, max_terms: int = 0) -> str:
    """The simplified text of a formula. A `max_terms` of 0 is the default limit."""
    problem = Problem()
    problem.set_option("max-terms", max_terms)
    result = c_char_p()
    flags = keep_negations * Flag.KEEP_NEGATIONS
    problem._run(C.sigtau_simplify_text, encoded(text), b"formula", None, flags, byref(result))
    return (result.value or b"").decode().rstrip("\n")


def expand(
    expression: Expression | Objective, *, keep_negations: bool = False, max_terms: int = 0
) -> dict[tuple[Hashable, ...], Exact]:
    """The unique multilinear form, as a dictionary from tuples of labels to coefficients."""
    problem = Problem()
    problem.set_option("max-terms", max_terms)
    return problem._builder.expand(as_expression(expression), keep_negations * Flag.KEEP_NEGATIONS)
