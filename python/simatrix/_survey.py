"""The comparison of solvers on a folder of pairs."""

from __future__ import annotations

from collections import defaultdict
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from . import _native
from ._display import table
from ._errors import ArgumentError, Error
from ._exchange import cross_check
from ._keywords import only
from ._reports import Consultation
from ._repr import described
from ._sources import read_pair
from ._types import Comparison, Direction, Path, Reading

if TYPE_CHECKING:
    from typing_extensions import Unpack

AGREEMENTS = ["consistent", "unknown", "contradicted"]


@dataclass(frozen=True)
class SurveyedPair:
    """The cross-check of one pair of a folder, without its evidence."""

    name: str
    agreement: str
    consultations: list[Consultation]
    error: str | None = None
    """Why it could not be read or posed."""


@dataclass(frozen=True)
class Standing:
    """How one solver did on all pairs."""

    solver: str
    asked: int
    answered: int
    contradicted: int
    violation: Fraction | None
    """The most by which any of its answers breaks a row."""
    seconds: float

    __repr__ = described


@dataclass(frozen=True)
class Survey:
    """What solvers said about the pairs in a folder."""

    pairs: list[SurveyedPair]

    @property
    def agreement(self) -> str:
        """The worst of any pair."""
        return max((one.agreement for one in self.pairs), key=AGREEMENTS.index, default="unknown")

    @property
    def standings(self) -> list[Standing]:
        """First the solvers that were least often wrong, then those that answered most, and then the quickest."""
        by_solver = defaultdict(list)
        for part in (part for one in self.pairs for part in one.consultations):
            by_solver[part.solver].append(part)
        rows = [
            Standing(
                solver,
                len(parts),
                sum(part.claim is not None for part in parts),
                sum(part.is_contradicted for part in parts),
                max((part.violation for part in parts if part.violation is not None), default=None),
                sum(part.seconds for part in parts),
            )
            for solver, parts in by_solver.items()
        ]
        return sorted(rows, key=lambda row: (row.contradicted, -row.answered, row.seconds))

    def _repr_html_(self) -> str:
        rows = [
            (one.solver, f"{one.answered} of {one.asked}", one.contradicted, one.violation or "", f"{one.seconds:.3f}")
            for one in self.standings
        ]
        return table(self.agreement, ["solver", "answered", "contradicted", "worst violation", "seconds"], rows)


def _survey(
    direction: Direction, reading: Reading, how: Comparison, name: str, files: list[Path]
) -> SurveyedPair:
    try:
        done = cross_check(*read_pair(files[0], files[1], **reading), direction, **how)
    except Error as error:
        if isinstance(error, ArgumentError) and error.argument in {*how, *reading, "direction"} - {"least_factor"}:
            raise
        return SurveyedPair(name, "unknown", [], str(error))
    return SurveyedPair(name, done.agreement, done.consultations)


def cross_check_folder(
    folder: Path,
    direction: Direction = "forward",
    *,
    reading: Reading | None = None,
    executor: Executor | None = None,
    **how: Unpack[Comparison],
) -> Survey:
    """Run `cross_check` on every `NAME.left.*` and `NAME.right.*` in a folder. The timeout is for each pair.

    reading: the keywords of `read`.
    executor: runs the pairs side by side, such as Dask's `client.get_executor()`. Its workers must
        see the folder. Each then runs one solver at a time, unless `jobs` says otherwise.
    """
    only(Comparison, how)
    how["solvers"] = list(how.get("solvers", ()))
    if executor is not None:
        how.setdefault("jobs", 1)
    entries = _native.pairs_in(folder)
    whole = {name: [file.absolute() for file in files] for name, files, _ in entries if files}
    each = map if executor is None else executor.map
    done = each(partial(_survey, direction, reading or {}, how), whole, whole.values())
    broken = [SurveyedPair(name, "unknown", [], cause) for name, _, cause in entries if cause]
    return Survey(sorted([*done, *broken], key=lambda one: one.name))
