"""What solving, sampling and explaining give back."""

from __future__ import annotations

import ctypes
import json
import typing
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from ._bulk import is_array
from ._evaluate import evaluate
from ._expression import Condition, Expression, Integer, Literal
from ._library import FIRST_INTEGER, C, Property
from ._model import Model
from ._numbers import Exact, from_text, simplest
from ._tree import steps

if TYPE_CHECKING:
    from ._arrays import Array

Status = typing.Literal["optimal", "satisfiable", "unsatisfiable", "unknown"]
_STATUSES: dict[int, Status] = {0: "unknown", 10: "satisfiable", 20: "unsatisfiable", 30: "optimal"}


class _Evaluates:
    """`[key]` takes a label, a variable, any expression or condition, or an array of those."""

    @overload
    def __getitem__(self, key: Array) -> Any: ...
    @overload
    def __getitem__(self, key: Condition | Integer) -> int: ...
    @overload
    def __getitem__(self, key: Expression) -> Exact: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, key: Hashable) -> int: ...
    def __getitem__(self, key: Any) -> Any:
        return self._get(key)

    def _get(self, key: Any) -> Any:
        raise NotImplementedError


class Solution(_Evaluates, Mapping[Hashable, int]):
    """The values of the variables, by label. Any expression or array serves as a key too."""

    def __init__(self, model: Model, rank: int, shown: dict[Hashable, int] | None = None) -> None:
        handle = model.handle
        #: The objective's value, or None if the problem has no objective.
        self.objective = _optional_number(C.sigtau_objective(handle.pointer, rank))
        address = C.sigtau_values(handle.pointer, rank)
        self._values = ctypes.string_at(address, handle.get(Property.VARIABLES))
        integers = handle.get(Property.INTEGERS)
        self._integers = C.sigtau_integer_values(handle.pointer, rank)[:integers]
        self._spins = model.labels.spins
        # Shared with the problem, which only ever adds to it.
        self._numbers = model.labels.numbers if shown is None else shown
        self._size = len(self._numbers)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_false" in state:  # Pickled by release 0.1.
            spins = state["_numbers"].values() if state.pop("_false") else ()
            state.update(_integers=[], _spins=frozenset(spins))
        vars(self).update(state)

    def _get(self, key: Any) -> Any:
        if isinstance(key, (Literal, Integer)):
            return self._shown(key.label, self._read(key))
        if isinstance(key, Expression):
            value = simplest(evaluate(steps(key), self._read))
            return bool(value) if isinstance(key, Condition) else value
        if is_array(key):
            return key._mapped(self._get)
        return self._shown(key, self._stored(key))

    def _stored(self, label: Hashable) -> int:
        number = self._numbers[label]
        try:
            if number >= FIRST_INTEGER:
                return int(self._integers[number - FIRST_INTEGER])
            return self._values[number - 1]
        except IndexError:
            raise KeyError(label) from None

    def _read(self, variable: Literal | Integer) -> int:
        value = self._stored(variable.label)
        return 1 - value if isinstance(variable, Literal) and variable.negated else value

    def _shown(self, label: Hashable, value: int) -> int:
        return value or -(self._numbers[label] in self._spins)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(list(self._numbers)[: self._size])

    def __len__(self) -> int:
        return self._size

    def __repr__(self) -> str:
        return f"Solution({dict(self)}, objective={self.objective!r})"

    def to_dict(self) -> dict[str, Any]:
        """As `Result.to_dict`: the objective and the assignment."""
        assignment = {str(label): value for label, value in self.items()}
        return {"objective": _plain(self.objective), "assignment": assignment}


@dataclass(frozen=True)
class Result(_Evaluates):
    """An answer to the problem as it was. `result[expression]` is a value in the best solution."""

    #: "satisfiable" means that there is no objective, or no proof yet.
    status: Status
    #: The best solution's value, or None.
    objective: Exact | None
    #: A proven bound that no solution betters, or None.
    bound: Exact | None
    #: Best first.
    solutions: tuple[Solution, ...] = field(repr=False)
    #: If it is unsatisfiable: assumptions that cannot all be true.
    conflict: tuple[Condition, ...] = field(repr=False)
    #: Whether a limit or an interrupt ended the run.
    stopped: bool = field(repr=False)

    @property
    def assignment(self) -> dict[Hashable, int] | None:
        """The best solution as a dictionary, or None."""
        return dict(self.solutions[0]) if self.solutions else None

    @property
    def gap(self) -> float | None:
        """How far the objective is from the bound, as a fraction of the larger in size; or None."""
        return relative_gap(self.objective, self.bound)

    def _get(self, key: Any) -> Any:
        if not self.solutions:
            raise KeyError(f"there is no solution: the status is {self.status}")
        return self.solutions[0]._get(key)

    # Otherwise Python would iterate by calling `__getitem__` with 0, 1, ...
    __iter__ = None

    def __float__(self) -> float:
        if self.objective is None:
            raise ValueError(f"there is no objective value: the status is {self.status}")
        return float(self.objective)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, with names for labels and the nearest floats for fractions."""
        solutions = [solution.to_dict() for solution in self.solutions]
        return {
            "status": self.status,
            "objective": _plain(self.objective),
            "bound": _plain(self.bound),
            "stopped": self.stopped,
            "assignment": solutions[0]["assignment"] if solutions else None,
            **({"solutions": solutions} if len(solutions) > 1 else {}),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())


@dataclass(frozen=True)
class Constraint:
    """A constraint as the problem holds it."""

    #: Its own, or else "line:12" if it was read and "constraint:3" if it was required.
    name: str
    #: In the formula language, with whole coefficients.
    text: str
    #: In the file or text that it was read from, or None.
    line: int | None = field(repr=False)

    def __str__(self) -> str:
        return f"{self.name}: {self.text}"


@dataclass(frozen=True)
class Explanation:
    """Why a problem has no solution."""

    #: "unsatisfiable" or "satisfiable"; or "unknown" at a limit.
    status: Status
    #: Constraints that cannot all hold, under the assumptions.
    constraints: tuple[Constraint, ...]
    #: Whether it is proven that none of them can be dropped.
    minimal: bool

    @property
    def names(self) -> list[str]:
        return [constraint.name for constraint in self.constraints]

    def __str__(self) -> str:
        doubt = "" if self.minimal or self.status != "unsatisfiable" else " (perhaps not minimal)"
        return "\n  ".join([self.status + doubt, *map(str, self.constraints)])


def relative_gap(best: Exact | None, bound: Exact | None) -> float | None:
    if best is None or bound is None:
        return None
    ends = Fraction(best), Fraction(bound)
    return float(abs(ends[0] - ends[1]) / (max(abs(end) for end in ends) or 1))


def _plain(number: Exact | None) -> float | None:
    return float(number) if isinstance(number, Fraction) else number


def _optional_number(text: bytes | None) -> Exact | None:
    return None if text is None else from_text(text)


def read_progress(model: Model) -> tuple[Exact | None, Exact | None]:
    """The best value, and the bound."""
    pointer = model.handle.pointer
    best, bound = C.sigtau_objective(pointer, 0), C.sigtau_bound(pointer)
    return _optional_number(best), _optional_number(bound)


def read_solutions(model: Model, shown: dict[Hashable, int] | None = None) -> list[Solution]:
    count = C.sigtau_solutions(model.handle.pointer)
    return [Solution(model, rank, shown) for rank in range(count)]


def _read_conflict(model: Model) -> Iterator[Condition]:
    count = ctypes.c_size_t()
    numbers = C.sigtau_conflict(model.handle.pointer, ctypes.byref(count))
    for number in dict.fromkeys(numbers[: count.value]):
        variable = model.labels.variable(number)
        if isinstance(variable, Integer):
            yield from (variable == value for known, value in model.assumed if known == number)
        else:
            yield variable


def read_result(model: Model, stopped: bool) -> Result:
    status = _STATUSES[C.sigtau_answer(model.handle.pointer)]
    solutions, conflict = tuple(read_solutions(model)), tuple(_read_conflict(model))
    return Result(status, *read_progress(model), solutions, conflict, stopped)


def read_constraint(model: Model, index: int) -> Constraint:
    name, text, line = ctypes.c_char_p(), ctypes.c_char_p(), ctypes.c_size_t()
    model.handle.call(C.sigtau_statement, index, *map(ctypes.byref, (name, line, text)))
    return Constraint(
        (name.value or b"").decode(), (text.value or b"").decode(), line.value or None
    )


def read_explanation(model: Model) -> Explanation:
    status = _STATUSES[C.sigtau_answer(model.handle.pointer)]
    count = ctypes.c_size_t()
    indices = C.sigtau_explanation(model.handle.pointer, ctypes.byref(count))
    constraints = tuple(read_constraint(model, index) for index in indices[: count.value])
    return Explanation(status, constraints, bool(model.handle.get(Property.MINIMAL)))
