"""Exact numbers, and the text in which the C library takes and gives them."""

from __future__ import annotations

import math
import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any, Union

Exact = Union[int, Fraction]
Number = Union[int, Fraction, Decimal, float]
#: A finite float stays one until arithmetic needs its decimal, because the library takes floats in
#: bulk and a `Fraction` is slow.
Coefficient = Union[int, Fraction, float]


def is_truth(value: object) -> bool:
    numpy = sys.modules.get("numpy")
    return isinstance(value, bool) or (numpy is not None and isinstance(value, numpy.bool_))


def is_number(value: object) -> bool:
    return isinstance(value, (int, float, Decimal, numbers.Real)) or is_truth(value)


def coefficient(value: Any) -> Coefficient:
    if type(value) is int or type(value) is Fraction:
        return value
    if not isinstance(value, float):
        if isinstance(value, numbers.Integral) or is_truth(value):
            return int(value)
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, Decimal) and value.is_finite():
            return simplest(Fraction(value))
        if not is_number(value):
            raise TypeError(f"expected a number, not {type(value).__name__}")
    if not math.isfinite(value):
        raise ValueError(f"expected a finite number, not {value}")
    return float(value)


def exact(value: object) -> Exact:
    """A float stands for the decimal that Python prints for it, so 0.1 is one tenth."""
    number = coefficient(value)
    return simplest(Fraction(Decimal(repr(number)))) if isinstance(number, float) else number


def simplest(value: Exact) -> Exact:
    return value.numerator if value.denominator == 1 else value


def times(a: Coefficient, b: Coefficient) -> Coefficient:
    if type(a) is int and type(b) is int:
        return a * b
    if a in (1, -1):
        return b if a > 0 else -b
    if b in (1, -1):
        return a if b > 0 else -a
    return simplest(exact(a) * exact(b))


def fit_doubles(values: list[Any]) -> bool:
    """Whether each means the same as a double."""
    for value in values:  # noqa: SIM110 (a generator is slow for a short row)
        if not (isinstance(value, (int, float)) and -(2**53) < value < 2**53):
            return False
    return True


# Both conversions go through Decimal, because int refuses text of more than 4300 digits.


def to_text(value: object) -> bytes:
    number = coefficient(value)
    if isinstance(number, float):
        return repr(number).encode()
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}".encode().removesuffix(b"/1")


def from_text(text: bytes) -> Exact:
    above, _, below = text.decode().partition("/")
    if below:
        return Fraction(int(Decimal(above)), int(Decimal(below)))
    return Fraction(Decimal(above)) if "." in above else int(Decimal(above))
