"""Automata from matrices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import repeat
from typing import Any

from . import _native
from ._automaton import Automaton, wrap
from ._converters import _converter, _Names
from ._errors import expected, wrong


def _listed(values: Any, argument: str) -> list[Any]:
    values = values.toarray() if hasattr(values, "toarray") else values
    values = values.tolist() if hasattr(values, "tolist") else values
    if isinstance(values, (str, bytes, Mapping)) or not isinstance(values, Iterable):
        raise expected(argument, "a list or an array", values)
    return list(values)


def _shaped(matrix: Any, letter: str) -> tuple[int, Iterator[tuple[int, str, int, Any]]]:
    """The size of a square matrix, and its entries as transitions."""
    if hasattr(matrix, "tocoo"):
        stored = matrix.tocoo(copy=True)
        stored.sum_duplicates()
        size, widths = stored.shape[0], {stored.shape[-1]}
        places = stored.row.tolist(), repeat(letter), stored.col.tolist()
        entries: Iterator[Any] = zip(*places, stored.data.tolist(), strict=False)
    else:
        rows = [_listed(row, "matrices") for row in _listed(matrix, "matrices")]
        size, widths = len(rows), set(map(len, rows))
        entries = ((i, letter, j, x) for i, row in enumerate(rows) for j, x in enumerate(row))
    if widths != {size}:
        raise wrong("matrices", f"the matrix of the letter {letter} is not square, or is empty")
    return size, entries


def _marks(vector: Any, size: int, argument: str) -> range | dict[int, Any]:
    if vector is None:
        return range(size)
    entries = _listed(vector, argument)
    if all(isinstance(row, (list, tuple)) for row in entries) and len(entries) in (1, size):
        entries = [entry for row in entries for entry in row]
    if len(entries) != size:
        raise wrong(argument, f"it has {len(entries)} entries, and the matrices have {size} rows")
    return dict(enumerate(entries))


@_converter
def from_matrices(
    matrices: Iterable[Any] | Mapping[Any, Any],
    initial: Any = None,
    final: Any = None,
    semiring: str = "plus-times",
    *,
    signed: bool = False,
) -> Automaton:
    """The word automaton that gives `a b` the weight initial · matrices[a] · matrices[b] · final.

    `matrices` is a dict by letter, or a list whose letters are 0, 1, …. Each is nested lists, a NumPy
    array or a SciPy sparse one, in which an entry that is not stored is the semiring's zero. A vector
    that is left out has the semiring's one everywhere. `signed` allows negative plus-times entries.

    >>> from_matrices([[[1, 1], [0, 1]], [[1, 0], [1, 1]]])("0101")
    Fraction(13, 1)
    """
    if isinstance(matrices, (str, bytes)) or not isinstance(matrices, Iterable):
        raise expected("matrices", "a list or a dict of matrices", matrices)
    letters = _Names("matrices", "letter")
    given = matrices.items() if isinstance(matrices, Mapping) else enumerate(matrices)
    shaped = [_shaped(matrix, letters.of(letter)) for letter, matrix in given]
    sizes = sorted({size for size, _ in shaped})
    if len(sizes) != 1:
        raise wrong("matrices", f"expected one or more of one size, not the sizes {sizes}")
    builder = _native.Builder("words", semiring, None, signed)
    for state in range(sizes[0]):
        builder.add_from("matrices", state, ())
    builder.mark_all("initial", _marks(initial, sizes[0], "initial"))
    builder.mark_all("final", _marks(final, sizes[0], "final"))
    for _, entries in shaped:
        builder.add_all("matrices", entries)
    return wrap(builder.finish("matrices"))
