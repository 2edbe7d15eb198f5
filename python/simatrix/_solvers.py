"""What a search hands to the caller's own functions."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from ._repr import described


@dataclass(frozen=True)
class LinearProgram:
    """A problem for a solver that is a Python function: find x ≥ 0 that meets every row.

    The function returns one number for each column, or None if there is no solution. Floats will
    do, since the answer is repaired and checked in rationals. It runs on the calling thread.
    """

    columns: int
    """The number of variables."""
    rows: list[tuple[dict[int, Fraction], Fraction]] = field(repr=False)
    """Each is `(terms, bound)`, for `sum(terms[j] * x[j] for j in terms) <= bound`."""
    binary: list[int] = field(repr=False)
    """The columns that must be 0 or 1. Only max-plus, min-plus and Boolean problems have any."""
    objective: int | None
    """The column to minimise, if there is one."""
    timeout: float
    """The seconds that are left. The call does not return before the function does."""


@dataclass(frozen=True)
class Progress:
    """How far a long piece of work has come. It prints as one line."""

    running: str
    """The names of the methods that are at work."""
    lower: Fraction | float | None
    """While a factor or a rate is sought: one that is known to be needed."""
    upper: Fraction | float | None
    """One that is known to be enough."""
    text: str = field(repr=False)

    __repr__ = described

    def __str__(self) -> str:
        return self.text
