"""Exact numbers, and the text in which the C library takes and gives them."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Union

Exact = Union[int, Fraction]
Number = Union[int, Fraction, Decimal, float]


def is_number(value: object) -> bool:
    return isinstance(value, (int, float, Decimal, numbers.Real))


def exact(value: object) -> Exact:
    """A float stands for the decimal that Python prints for it, so 0.1 is one tenth."""
    if type(value) is int or type(value) is Fraction:
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, (Decimal, numbers.Real)):
        raise TypeError(f"expected a number, not {type(value).__name__}")
    decimal = value if isinstance(value, Decimal) else Decimal(repr(float(value)))
    if not decimal.is_finite():
        raise ValueError(f"expected a finite number, not {value}")
    return _simplest(Fraction(decimal))


def _simplest(value: Fraction) -> Exact:
    return value.numerator if value.denominator == 1 else value


# Both conversions go through Decimal, because int refuses text of more than 4300 digits.


def to_text(value: object) -> bytes:
    if type(value) is float and math.isfinite(value):
        return repr(value).encode()
    number = exact(value)
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}".encode()


def from_text(text: bytes) -> Exact:
    above, _, below = text.decode().partition("/")
    if below:
        return Fraction(int(Decimal(above)), int(Decimal(below)))
    return Fraction(Decimal(above)) if "." in above else int(Decimal(above))
