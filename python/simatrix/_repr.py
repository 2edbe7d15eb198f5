"""Text for values that may have more digits than Python agrees to print."""

from __future__ import annotations

from dataclasses import fields
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any

# Python prints 640 digits under its strictest setting.
LONGEST_BITS = 2_000


def rounded(value: Fraction | int, bits: int) -> str | None:
    """The number as a short decimal, if it has more than so many bits."""
    above, below = value.numerator, value.denominator
    if above.bit_length() + below.bit_length() <= bits:
        return None
    context = Context(prec=8, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"≈ {context.divide(Decimal(above), Decimal(below))}"


def shown(value: object) -> str:
    """As `repr`, but with very long numbers rounded."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {shown(item)}" for key, item in value.items()) + "}"
    short = rounded(value, LONGEST_BITS) if isinstance(value, (Fraction, int)) else None
    return short or repr(value)


def described(self: Any) -> str:
    """The `__repr__` of a dataclass that holds weights."""
    parts = (f"{one.name}={shown(getattr(self, one.name))}" for one in fields(self) if one.repr)
    return f"{type(self).__name__}({', '.join(parts)})"
