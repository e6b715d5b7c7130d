"""What solving gives back."""

from __future__ import annotations

import ctypes
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field

from ._builder import Builder
from ._expression import Literal, Variable
from ._library import C, Property
from ._numbers import Exact, from_text

_STATUSES = {0: "unknown", 10: "satisfiable", 20: "unsatisfiable", 30: "optimal"}


class Solution(Mapping[Hashable, int]):
    """The values of the variables, by label. A variable or a literal serves as a key too."""

    def __init__(self, builder: Builder, rank: int) -> None:
        handle = builder.handle
        #: The objective's value, or None if the problem has no objective.
        self.objective = _optional_number(C.sigtau_objective(handle.pointer, rank))
        address = C.sigtau_values(handle.pointer, rank)
        self._values = ctypes.string_at(address, handle.get(Property.VARIABLES))
        self._false = -1 if handle.get(Property.SPINS) else 0
        # Shared with the problem, which only ever adds to it.
        self._numbers = builder.numbers
        self._size = len(builder.numbers)

    def __getitem__(self, key: Hashable) -> int:
        label, negated = (key.label, key.negated) if isinstance(key, Literal) else (key, False)
        number = self._numbers[label]
        if number > len(self._values):
            raise KeyError(label)
        return 1 if self._values[number - 1] != negated else self._false

    def __iter__(self) -> Iterator[Hashable]:
        return iter(list(self._numbers)[: self._size])

    def __len__(self) -> int:
        return self._size

    def __repr__(self) -> str:
        return f"Solution({dict(self)}, objective={self.objective!r})"


@dataclass(frozen=True)
class Result:
    """An answer to the problem as it was. `result[variable]` is a value in the best solution."""

    #: "optimal", "satisfiable" (no objective, or no proof yet), "unsatisfiable" or "unknown".
    status: str
    #: The best solution's value, or None.
    objective: Exact | None
    #: A proven bound that no solution betters, or None.
    bound: Exact | None
    #: Best first.
    solutions: tuple[Solution, ...] = field(repr=False)
    #: If it is unsatisfiable: assumptions that cannot all be true.
    conflict: tuple[Literal, ...] = field(repr=False)
    #: Whether a limit or an interrupt ended the run.
    stopped: bool = field(repr=False)

    @property
    def assignment(self) -> dict[Hashable, int] | None:
        """The best solution as a dictionary, or None."""
        return dict(self.solutions[0]) if self.solutions else None

    def __getitem__(self, key: Hashable) -> int:
        if not self.solutions:
            raise KeyError(f"there is no solution: the status is {self.status}")
        return self.solutions[0][key]

    # Otherwise Python would iterate by calling `__getitem__` with 0, 1, ...
    __iter__ = None


def _optional_number(text: bytes | None) -> Exact | None:
    return None if text is None else from_text(text)


def read_result(builder: Builder, stopped: bool) -> Result:
    pointer = builder.handle.pointer
    solutions = tuple(Solution(builder, rank) for rank in range(C.sigtau_solutions(pointer)))
    count = ctypes.c_size_t()
    literals = C.sigtau_conflict(pointer, ctypes.byref(count))
    factors = [builder.factor(literals[index]) for index in range(count.value)]
    return Result(
        status=_STATUSES[C.sigtau_answer(pointer)],
        objective=solutions[0].objective if solutions else None,
        bound=_optional_number(C.sigtau_bound(pointer)),
        solutions=solutions,
        conflict=tuple(item if isinstance(item, Literal) else Variable(item) for item in factors),
        stopped=stopped,
    )
