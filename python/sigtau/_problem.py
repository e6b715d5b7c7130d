"""A problem: building it, copying it, and asking it questions."""

from __future__ import annotations

import operator
import os
import random
import typing
from collections.abc import Hashable, Iterable, Iterator, Mapping
from ctypes import byref, c_char_p, c_int64
from itertools import count as count_from
from typing import TYPE_CHECKING, Any, Callable, Union

from ._bulk import Objective, as_expression
from ._dimod import DimodModel, translate
from ._expression import Condition
from ._labels import Assumptions, one_or_many
from ._library import (
    FIRST_INTEGER,
    C,
    Event,
    Flag,
    InputError,
    Property,
    encoded,
    packed,
    warn,
)
from ._model import Model, statements
from ._numbers import Exact, Number, from_text, to_text
from ._result import (
    Constraint,
    Explanation,
    Result,
    Solution,
    read_constraint,
    read_explanation,
    read_result,
    read_solutions,
)
from ._run import Listener, Run, RunOptions, brief, progress_text

if TYPE_CHECKING:
    from typing_extensions import Unpack

FilePath = Union[str, "os.PathLike[str]"]
Conditions = Union[Condition, bool, Iterable["Conditions"]]
#: Variables or their labels; or just one.
Variables = Union[Iterable[Hashable], Hashable]
Decimals = typing.Literal["shortest", "literal", "fractions"]

_DECIMALS = {"shortest": 0, "literal": Flag.LITERAL, "fractions": Flag.FRACTIONS}


def _path(path: FilePath) -> bytes:
    name = os.fsencode(path)
    if b"\0" in name:
        raise InputError("the path holds a NUL character")
    return name


def _reading(maximize: bool, decimals: Decimals) -> int:
    if decimals not in _DECIMALS:
        raise InputError(f"decimals is {decimals!r}, but must be one of {', '.join(_DECIMALS)}")
    return Flag.MAXIMIZE.when(maximize) | _DECIMALS[decimals]


def _writing(linear: bool, header_2024: bool) -> int:
    return Flag.LINEAR.when(linear) | Flag.HEADER_2024.when(header_2024)


class Problem:
    """An objective and constraints. It can be changed and solved again any number of times.

    A change that fails leaves it as it was. One thread uses a problem at a time, but any thread may
    call `interrupt`.

    Each long call takes these options. `assumptions` hold for that call alone: a dictionary of
    values, or literals that are true. `time_limit` is in seconds and `memory_limit` in megabytes.
    One of `threads` and one `seed` give one run. `log` is True to print the progress, or a function
    that takes each line.
    """

    def __init__(
        self,
        text: str | None = None,
        format: str = "formula",
        *,
        maximize: bool = False,
        decimals: Decimals = "shortest",
    ) -> None:
        """An empty problem, or the one that the text states. The options are those of `read`."""
        self._model = Model()
        self._options: dict[str, int] = {}
        if text is not None:
            flags = _reading(maximize, decimals)
            self._read(C.sigtau_read_text, encoded(text), encoded(format), flags)

    @classmethod
    def read(
        cls,
        path: FilePath,
        format: str | None = None,
        *,
        maximize: bool = False,
        decimals: Decimals = "shortest",
    ) -> Problem:
        """Reads a file. Without a format, its extension decides, and then its content.

        In LP and MPS, 0.10000000000000001 is 0.1 unless `decimals` is "literal". With "fractions",
        0.333333333333 is also 1/3.
        """
        problem = cls()
        flags = _reading(maximize, decimals)
        problem._read(C.sigtau_read_file, _path(path), encoded(format), flags)
        return problem

    @classmethod
    def from_dimod(cls, model: DimodModel) -> Problem:
        """That of a quadratic model, constrained or not, or a polynomial. Spins are -1 or 1."""
        return cls()._take_dimod(model, numbered=False)

    def write(
        self,
        path: FilePath,
        format: str | None = None,
        *,
        linear: bool = False,
        header_2024: bool = False,
    ) -> None:
        """Replaces a file, whole or not at all. With `linear`, new variables stand for products."""
        arguments = _path(path), encoded(format), _writing(linear, header_2024)
        with self._model:
            self._model.handle.call_long(C.sigtau_write_file, *arguments)

    def text(
        self, format: str = "formula", *, linear: bool = False, header_2024: bool = False
    ) -> str:
        """What `write` would write."""
        text = c_char_p()
        arguments = encoded(format), _writing(linear, header_2024), byref(text)
        with self._model:
            self._model.handle.call_long(C.sigtau_write_text, *arguments)
            return (text.value or b"").decode()

    def copy(self) -> Problem:
        """The same problem, with the same options and no result. They share nothing."""
        twin = Problem.__new__(type(self))
        with self._model:
            twin._become(self._state(), C.sigtau_copy, self._model.handle.pointer)
        return twin

    __copy__ = copy

    def __getstate__(self) -> tuple[bytes | None, dict[str, Any]]:
        image = c_char_p()
        with self._model:
            self._model.handle.call_long(C.sigtau_save, byref(image))
            return image.value, self._state()

    def __setstate__(self, saved: tuple[bytes, dict[str, Any]]) -> None:
        self._become(saved[1], C.sigtau_restore, saved[0])

    def __repr__(self) -> str:
        model = self._model
        constraints = model.handle.get(Property.STATEMENTS) + len(model.waiting)
        return f"<Problem: {len(model.labels.numbers)} variables, {constraints} constraints>"

    @property
    def labels(self) -> list[Hashable]:
        """Those of the variables so far, in the order of their first mention."""
        return list(self._model.labels.numbers)

    @property
    def constraints(self) -> list[Constraint]:
        """Each with its name and text, in the order in which they were stated."""
        model = self._model
        with model:
            return [read_constraint(model, i) for i in range(model.handle.get(Property.STATEMENTS))]

    def declare(self, variables: Variables) -> None:
        """Adds variables, or their labels, that nothing else may mention. Each doubles a count."""
        given = one_or_many(variables)
        self._model.change(lambda: [self._model.labels.number(variable) for variable in given])

    def minimize(self, objective: Objective | None) -> None:
        """Replaces the objective; None leaves the problem with none."""
        self._set_objective(C.sigtau_minimize, objective)

    def maximize(self, objective: Objective | None) -> None:
        """Replaces the objective; None leaves the problem with none."""
        self._set_objective(C.sigtau_maximize, objective)

    def require(self, *conditions: Conditions, name: Hashable = None) -> None:
        """Adds constraints, such as `a + b <= 1` or `a | ~b`, or any iterables or arrays of them.

        Several that share a name are called `name[0]`, `name[1]` and so on.
        """
        model = self._model
        if len(conditions) != 1 or not model.require_row(conditions[0], name):
            model.change(model.require, statements(conditions, name))

    def set_weights(self, variable: Hashable, when_true: Number, when_false: Number) -> None:
        """Makes counts weighted. A solution weighs the product of its values' weights."""
        weights = to_text(when_true), to_text(when_false)

        def weigh() -> None:
            literal = self._model.labels.number(variable)
            if literal >= FIRST_INTEGER:
                raise InputError(f"{variable!r} is an integer, and takes no weights")
            ordered = weights if literal > 0 else weights[::-1]
            self._model.handle.call(C.sigtau_set_weights, abs(literal), *ordered)

        self._model.change(weigh)

    def project(self, variables: Variables | None) -> None:
        """Makes solutions that agree on these variables count once; None undoes that."""
        given = [] if variables is None else one_or_many(variables)

        def project() -> None:
            numbers = [abs(self._model.labels.number(item, mention=False)) for item in given]
            array = None if variables is None else packed("i", numbers)
            self._model.handle.call(C.sigtau_project, array, len(numbers))

        self._model.change(project)

    def set_option(self, name: str, value: int) -> None:
        """Sets "max-terms", or one of the tuning options that `sigtau help options` lists."""
        if name in ("threads", "seed", "solutions"):
            warn(f"each call sets {name} anew: pass {name}={value} to it")
        with self._model:
            self._model.set_option(name, value)
            self._options[name] = value

    def simplify(self, *, keep_negations: bool = False) -> None:
        """Simplifies in place. The variables, solutions and objective values stay the same."""
        with self._model:
            flags = Flag.KEEP_NEGATIONS.when(keep_negations)
            self._model.handle.call_long(C.sigtau_simplify, flags)

    def solve(
        self,
        *,
        start: Assumptions | None = None,
        solutions: int = 1,
        gap: Number | None = None,
        proof: FilePath | None = None,
        on_solution: Listener | None = None,
        on_progress: Listener | None = None,
        **options: Unpack[RunOptions],
    ) -> Result:
        """Finds the optimum, or any solution if there is no objective.

        `start` need not be a solution. `solutions` is how many of the best to list, and `gap` the
        fraction by which the bound may fall short. `on_solution` gets each improvement, and
        `on_progress` the state now and then. At a limit the result has the best so far. `proof`
        is a file for a VeriPB proof of the result, about what `write` gives as linear OPB.
        """
        model = self._model
        run = Run(model, **options)
        run.listeners = {Event.SOLUTION: on_solution, Event.PROGRESS: on_progress}
        with model:
            run.prepare(start, solutions, gap)
            model.handle.call(C.sigtau_set_proof, None if proof is None else _path(proof))
            try:
                run.call(C.sigtau_solve, None, 0, anytime=True)
            finally:
                model.handle.call(C.sigtau_set_proof, None)
            result = read_result(model, model.stopped)
        run.log_end(f"{result.status}  {progress_text(result.objective, result.bound)}".strip())
        return result

    def iter_solutions(self, **options: Unpack[RunOptions]) -> Iterator[Solution]:
        """All the solutions of the problem as it is now, best first, each found when it is wanted.

        A limit is for each step, and raises LimitError or MemoryError.
        """
        model = self.copy()._model
        run = Run(model, **options)
        run.prepare()

        def solutions() -> Iterator[Solution]:
            run.call(C.sigtau_solve, None, 0)
            for rank in count_from():
                if rank == C.sigtau_solutions(model.handle.pointer):
                    return
                yield Solution(model, rank)
                run.call(C.sigtau_next_solution)

        return solutions()

    def explain(self, **options: Unpack[RunOptions]) -> Explanation:
        """If there is no solution, finds constraints in conflict of which none can be dropped."""
        run = Run(self._model, **options)
        with self._model:
            run.prepare()
            run.call(C.sigtau_explain, anytime=True)
            explanation = read_explanation(self._model)
        run.log_end(explanation.status)
        return explanation

    @property
    def result(self) -> Result:
        """The last answer, as after Ctrl-C. It is "unknown" once the problem has changed."""
        with self._model:
            return read_result(self._model, self._model.stopped)

    def interrupt(self) -> None:
        """Stops the call that is running, as its time limit would; or else the next long one."""
        C.sigtau_interrupt(self._model.handle.pointer)

    def check(self, assignment: Mapping[Any, int]) -> Exact | None:
        """A solution's objective value. For any other assignment, InputError says what is wrong."""
        objective = c_char_p()
        with self._model:
            values = self._model.labels.solution_values(assignment)
            self._model.pass_values(C.sigtau_check_values, values, byref(objective))
            return None if objective.value is None else from_text(objective.value)

    def count(self, *, optimal: bool = False, **options: Unpack[RunOptions]) -> Exact:
        """Counts the solutions, or the optimal ones. A limit raises LimitError or MemoryError."""
        run = Run(self._model, **options)
        with self._model:
            return self._count(run, Flag.OPTIMA.when(optimal))

    def marginals(
        self, *, optimal: bool = False, **options: Unpack[RunOptions]
    ) -> dict[Hashable, tuple[Exact, Exact]]:
        """By the label of each 0-1 variable: the count with it true, and with it false."""
        run = Run(self._model, **options)
        with self._model:
            self._count(run, Flag.OPTIMA.when(optimal) | Flag.MARGINALS)
            texts = {
                label: (self._marginal(number), self._marginal(-number))
                for label, number in self._model.labels.numbers.items()
                if number < FIRST_INTEGER
            }
        return {label: (from_text(a), from_text(b)) for label, (a, b) in texts.items() if a and b}

    def sample(
        self, samples: int = 1, *, optimal: bool = False, **options: Unpack[RunOptions]
    ) -> list[Solution]:
        """Independent solutions, drawn uniformly or by their weights; none if there is none.

        Without a `seed`, each call draws anew. A limit raises LimitError or MemoryError.
        """
        if not 0 <= operator.index(samples) < 2**63:
            raise InputError(f"samples is {samples}, which is out of range")
        if options.get("seed") is None:
            options["seed"] = random.SystemRandom().getrandbits(62)
        model = self._model
        run = Run(model, **options)
        with model:
            self._warn_of_strays()
            run.prepare()
            run.call(C.sigtau_sample, samples, Flag.OPTIMA.when(optimal))
            return read_solutions(model, model.labels.shown())

    @property
    def statistics(self) -> dict[str, int]:
        """What each technique has done for this problem. The names may change."""
        value = c_int64()
        statistics = {}
        with self._model:
            for index in count_from():
                name = C.sigtau_statistic(self._model.handle.pointer, index, byref(value))
                if name is None:
                    break
                if value.value:
                    statistics[name.decode()] = value.value
        return statistics

    def _read(self, function: Callable[..., int], *arguments: object) -> None:
        self._model.handle.call_long(function, *arguments)
        self._model.labels.learn_names()

    def _take_dimod(self, model: DimodModel, numbered: bool) -> Problem:
        translation = translate(model, numbered)
        self.declare(translation.variables)
        known = self._model.labels
        known.spins = frozenset(known.numbers[label] for label in translation.spins)
        self.minimize(translation.objective)
        for name, condition in translation.constraints:
            self.require(condition, name=name)
        return self

    def _state(self) -> dict[str, Any]:
        """All but what the library holds, with any attributes that a subclass has added."""
        return {**vars(self), "_model": self._model.labels.state()}

    def _become(self, state: dict[str, Any], fill: Callable[..., int], source: object) -> None:
        vars(self).update(state, _model=Model(), _options=dict(state["_options"]))
        self._model.handle.call(fill, source)
        self._model.labels.set_state(state["_model"])
        for name, value in self._options.items():
            self._model.set_option(name, value)

    def _set_objective(self, setter: Callable[..., int], objective: Objective | None) -> None:
        expression = None if objective is None else as_expression(objective)
        self._model.change(self._model.set_objective, setter, expression)

    def _warn_of_strays(self) -> None:
        if strays := self._model.labels.unmentioned():
            listed = ", ".join(map(repr, strays[:3])) + ", ..." * (len(strays) > 3)
            warn(f"only a projection mentions {listed}, which is free to take any value")

    def _count(self, run: Run, flags: int) -> Exact:
        texts: list[bytes] = []

        def count_and_copy(pointer: int) -> int:
            """The text lasts only until the next call, and `run` makes one to lift its limits."""
            text = c_char_p()
            status: int = C.sigtau_count(pointer, flags, byref(text))
            texts.append(text.value or b"")
            return status

        self._warn_of_strays()
        run.prepare()
        run.call(count_and_copy)
        count = from_text(texts[0])
        run.log_end(f"count {brief(count)}")
        return count

    def _marginal(self, literal: int) -> bytes | None:
        text = c_char_p()
        self._model.handle.call(C.sigtau_marginal, literal, byref(text))
        return text.value
