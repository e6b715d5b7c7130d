"""A problem's variables by label, and the values that callers give them."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping
from ctypes import byref, c_int32, c_int64, create_string_buffer
from functools import partial
from typing import Any, Union

from ._bulk import is_array
from ._expression import Comparison, Condition, Expression, Integer, Literal, Variable, constant_of
from ._library import FIRST_INTEGER, C, Handle, InputError, Property
from ._numbers import exact, is_number

#: Values by variable or label; or literals, labels and equations such as `q == 3` that hold.
Assumptions = Union[Mapping[Any, int], Iterable[Union[Condition, Hashable]], Condition]
#: Numbers of variables or integers, each with its value.
Values = list[tuple[int, int]]

_UNWRITABLE = re.compile(r'["\x00-\x1f\ud800-\udfff]')


def name_of(label: Hashable) -> bytes:
    """Its `str`, with what no name can hold respelled."""
    return (_UNWRITABLE.sub(_respelled, str(label)) or "''").encode()


def _respelled(match: re.Match[str]) -> str:
    return "'" if match[0] == '"' else ascii(match[0])[1:-1]


def one_or_many(given: Any) -> Iterable[Any]:
    """A bare string is one label, and not a label for each letter. An array gives all its items."""
    if is_array(given) or not isinstance(given, Iterable) or isinstance(given, (str, bytes)):
        given = [given]
    return [item for part in given for item in (part.ravel() if is_array(part) else [part])]


class Labels:
    """Its callers hold the handle. The numbers are the C library's."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        #: In the order of first mention. Solutions share it, so only the newest may be removed.
        self.numbers: dict[Hashable, int] = {}
        #: The 0-1 variables that something besides a projection mentions.
        self.mentioned: dict[Hashable, int] = {}
        self.integers: dict[Hashable, Integer] = {}
        #: The variables whose 0 stands for -1.
        self.spins: frozenset[int] = frozenset()
        #: The lengths of `numbers` and `mentioned` at the checkpoint, if there is one.
        self.before: tuple[int, int] | None = None
        self._labels: dict[int, Hashable] = {}
        self._result = (c_int32 * 1)()

    def state(self) -> tuple[Any, ...]:
        return self.numbers, self.mentioned, self.integers, self.spins

    def set_state(self, state: tuple[Any, ...]) -> None:
        self.numbers, self.mentioned, self.integers = map(dict, state[:3])
        self.spins = state[3]
        self._labels = {number: label for label, number in self.numbers.items()}

    def learn_names(self) -> None:
        """Takes the variables and integers that a reader has added."""
        handle = self._handle
        for number in range(1, handle.get(Property.VARIABLES) + 1):
            if name := self._name(number):
                self.mentioned[name] = self._register(name, number)
        if handle.get(Property.SPINS):
            self.spins = frozenset(self._labels)
        low, high = c_int64(), c_int64()
        for number in range(FIRST_INTEGER, FIRST_INTEGER + handle.get(Property.INTEGERS)):
            if name := self._name(number):
                C.sigtau_integer_range(handle.pointer, number, byref(low), byref(high))
                self.integers[name] = Integer(name, low.value, high.value)
                self._register(name, number)

    def _name(self, number: int) -> str:
        name_into = partial(C.sigtau_variable_name, self._handle.pointer, number)
        buffer = create_string_buffer(64)
        while (length := name_into(buffer, len(buffer))) >= len(buffer):
            buffer = create_string_buffer(length + 1)
        return buffer.value.decode()

    def _register(self, label: Hashable, number: int) -> int:
        if number in self._labels:
            raise InputError(f"the labels {self._labels[number]!r} and {label!r} have one name")
        self._labels[number] = label
        self.numbers[label] = number
        return number

    def checkpoint(self) -> None:
        """Makes sure that there is one to go back to. Setting `before` to None lets it go."""
        if self.before is None:
            self._handle.call(C.sigtau_checkpoint)
            self.before = len(self.numbers), len(self.mentioned)

    def roll_back(self) -> bool:
        """The library refuses only if a signal's exception came just after a change was made."""
        if self.before is None or C.sigtau_rollback(self._handle.pointer):
            return False
        size, mentions = self.before
        while len(self.numbers) > size:
            label, number = self.numbers.popitem()
            del self._labels[number]
            self.integers.pop(label, None)
        while len(self.mentioned) > mentions:
            self.mentioned.popitem()
        return True

    def number(self, factor: Hashable, mention: bool = True) -> int:
        """That of a label, a literal or an integer, which is added if it is new."""
        if isinstance(factor, Integer):
            return self._integer(factor)
        label, sign = factor, 1
        if isinstance(factor, Literal):
            label, sign = factor.label, -1 if factor.negated else 1
        elif factor is None or isinstance(factor, Expression):
            raise TypeError(f"expected a variable or its label, not {factor!r}")
        elif label in self.integers:
            return self.numbers[label]
        return sign * (self.mentioned.get(label) or self.mention(label, mention))

    def mention(self, label: Hashable, counts: bool = True) -> int:
        """The number of a 0-1 variable that is not yet in `mentioned`."""
        self.checkpoint()
        number = self.numbers.get(label)
        if number is None:
            self._handle.call(C.sigtau_variable, name_of(label), self._result)
            number = self._register(label, self._result[0])
        elif number >= FIRST_INTEGER:
            raise self._other_kind(label)
        if counts:
            self.mentioned[label] = number
        return number

    def _other_kind(self, label: Hashable) -> InputError:
        kind = "an integer" if label in self.integers else "a 0-1 variable"
        return InputError(f"{label!r} is {kind} in this problem, and cannot be both kinds")

    def _integer(self, integer: Integer) -> int:
        label, known = integer.label, self.integers.get(integer.label)
        if known is None:
            if label in self.numbers:
                raise self._other_kind(label)
            self.checkpoint()
            bounds = integer.low, integer.high
            self._handle.call(C.sigtau_integer, name_of(label), *bounds, self._result)
            self._register(label, self._result[0])
            self.integers[label] = integer
        elif known is not integer and (known.low, known.high) != (integer.low, integer.high):
            raise InputError(
                f"{label!r} is in {known.low}..{known.high} in this problem, and not in "
                f"{integer.low}..{integer.high}"
            )
        return self.numbers[label]

    def variable(self, number: int) -> Literal | Integer:
        """The reverse of `number`."""
        if abs(number) not in self._labels:
            raise InputError("a condition on many variables cannot be multiplied out")
        label = self._labels[abs(number)]
        if number >= FIRST_INTEGER:
            return self.integers[label]
        return Variable(label) if number > 0 else Literal(label, True)

    def shown(self) -> dict[Hashable, int]:
        """The part of `numbers` that counts and samples are over."""
        is_shown = partial(C.sigtau_is_counted, self._handle.pointer)
        return {label: number for label, number in self.numbers.items() if is_shown(number)}

    def unmentioned(self) -> list[Hashable]:
        if len(self.numbers) == len(self.mentioned) + len(self.integers):
            return []
        return [x for x in self.numbers if x not in self.mentioned and x not in self.integers]

    def values(self, given: Assumptions) -> Values:
        """A label that is not the problem's is a KeyError."""
        if hasattr(given, "assignment"):
            raise TypeError("expected values, not a result; pass its assignment")
        if hasattr(given, "items"):
            return [self._value(key, value) for key, value in given.items()]
        return [self._assumed(item) for item in one_or_many(given)]

    def solution_values(self, given: Assumptions) -> Values:
        """As `values`, less those of a file's continuous variables, which the others determine."""
        if isinstance(given, Mapping):
            given = {key: value for key, value in given.items() if not self._is_continuous(key)}
        return self.values(given)

    def _is_continuous(self, label: Hashable) -> bool:
        if not isinstance(label, str) or label in self.numbers:
            return False
        return bool(C.sigtau_is_continuous(self._handle.pointer, name_of(label)))

    def _assumed(self, item: Any) -> tuple[int, int]:
        is_equation = isinstance(item, Comparison) and item.relation == "=="
        if is_equation and (constant := constant_of(item.right)) is not None:
            number, value = self._value(item.left, constant)
            if constant == -1 and number < FIRST_INTEGER and number not in self.spins:
                raise InputError(f"{item.left!r} is 0 or 1, and cannot equal -1")
            return number, value
        number, value = self._value(item, 1)
        if number >= FIRST_INTEGER:
            raise InputError(f"the integer {item!r} needs a value, as in {{{item!r}: 3}}")
        return number, value

    def _value(self, key: Any, given: object) -> tuple[int, int]:
        if isinstance(key, (Literal, Integer)):
            label = key.label
        elif isinstance(key, Expression):
            raise TypeError(
                f"expected a variable, its negation or `variable == value`, not {key!r}"
            )
        else:
            label = key
        if self._is_continuous(label):
            raise InputError(f"{label!r} is continuous; expected a 0-1 variable or an integer")
        number = self.numbers[label]
        if isinstance(key, Expression) and isinstance(key, Integer) != (number >= FIRST_INTEGER):
            raise self._other_kind(label)
        value = exact(given) if is_number(given) else None
        if number >= FIRST_INTEGER:
            if value is None or value.denominator != 1 or abs(value.numerator) >= 2**63:
                raise InputError(f"{label!r} is an integer, and cannot be {given!r}")
            return number, value.numerator
        # Any 0-1 variable may be the x of a spin 2x - 1, so a sample in spins serves as it is.
        if value not in (0, 1, -1):
            allowed = "-1 or 1" if number in self.spins else "0 or 1"
            raise InputError(f"{label!r} is {allowed}, and cannot be {given!r}")
        return number, int((value == 1) != (isinstance(key, Literal) and key.negated))
