"""Witnesses, certificates and refutations."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from typing import Any

from . import _native
from ._automaton import Automaton, pair, unwrap, wrap
from ._description import Description
from ._display import cell, table
from ._inputs import Input
from ._repr import described
from ._types import Direction, Path, Weight


class Verdict(str, Enum):
    """An answer. It equals the word that the command prints in JSON, such as "not-included"."""

    INCLUDED = "included"
    NOT_INCLUDED = "not-included"
    EQUIVALENT = "equivalent"
    NOT_EQUIVALENT = "not-equivalent"
    FOUND = "found"
    NONE = "none"
    BOUNDED = "bounded"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True, kw_only=True)
class Witness(Input):
    """A word or a tree with its weight on both sides, before any factor, rate or tolerance."""

    left: Weight
    right: Weight
    exact: bool = True
    """If this is false, the weight that is too high is a certified lower bound, and the other an upper bound."""

    __repr__ = described

    def _repr_html_(self) -> str:
        return table("witness", ["input", "left", "right"], [(self.text, self.left, self.right)])


@dataclass(frozen=True)
class Loop:
    """Inputs that repeat `cycle`, on which the left gains. In a tree, □ is where the next part goes."""

    prefix: Input
    cycle: Input
    suffix: Input
    gain: Weight | None
    """What each round gains at least, unless the lead grows more slowly than that."""
    size: int | None = None
    """The letters or nodes that a round adds."""

    __repr__ = described

    def _repr_html_(self) -> str:
        row = (self.prefix, self.cycle, self.suffix, "" if self.gain is None else self.gain)
        return table("loop", ["before", "repeated", "after", "gain"], [row])


def loop_of(fields: dict[str, Any] | None) -> Loop | None:
    if fields is None:
        return None
    prefix, cycle, suffix = (Input(**fields[part]) for part in ("prefix", "cycle", "suffix"))
    return Loop(prefix, cycle, suffix, fields["gain"], fields["size"])


@dataclass(frozen=True)
class WordSet:
    """A set of words that tells the two sides apart."""

    automaton: Automaton
    """Deterministic and Boolean. It accepts the words, and if they have a `length`, some of other lengths.

    That of a grid can be large, so it is built when it is first used.
    """
    left: Fraction
    """They weigh at least this much together on the left."""
    right: Fraction
    """They weigh at most this much on the right, before any factor."""
    likeliest: list[Witness]
    """The few whose runs weigh most on the left. Among very long words, none may have been found."""
    length: int | None = None
    """The length of all its words, if it was weighed without unrolling that length."""

    __repr__ = described

    def __getattr__(self, name: str) -> Automaton:
        if name != "automaton" or "_source" not in self.__dict__:
            raise AttributeError(name)
        automaton = wrap(self.__dict__.pop("_source").automaton())
        self.__dict__["automaton"] = automaton
        return automaton

    def __getstate__(self) -> dict[str, object]:
        return {"automaton": self.automaton, **self.__dict__}

    def _repr_html_(self) -> str:
        rows = [(one.text, one.left, one.right) for one in self.likeliest]
        return table("set", ["words", "left", "right"], [("all", self.left, self.right), *rows])


def set_of(fields: dict[str, Any] | None) -> WordSet | None:
    if fields is None:
        return None
    likeliest = [Witness(**one) for one in fields["likeliest"]]
# The constructor would need the automaton, which `__getattr__` builds from the source.
    words = WordSet.__new__(WordSet)
    words.__dict__.update(
        _source=fields["source"],
        left=fields["left"],
        right=fields["right"],
        likeliest=likeliest,
        length=fields["length"],
    )
    return words


@dataclass(frozen=True)
class Link:
    """One step of a certificate: a simulation matrix from `source` to `target`."""

    direction: Direction
    is_equality: bool
    """Whether its conditions hold with =, so that both automata weigh everything alike."""
    source: Automaton
    target: Automaton
    matrix: dict[tuple[str, str], Fraction] = field(repr=False)
    """The entries that are not the zero, by row and column. The rows of a forward matrix are the
    target's states, and those of a backward one the source's."""
    is_weak: bool = False
    """Whether it sees through silent steps, and so has other conditions."""

    def _repr_html_(self) -> str:
        caption = f"{self.direction} {'equality' if self.is_equality else 'simulation'}"
        rows = ((*place, weight) for place, weight in self.matrix.items())
        return table(caption, ["row", "column", "entry"], rows)


class Evidence:
    """What certificates and refutations share. Each has passed the checker, also after pickling."""

    claim: Verdict
    """What it shows, with the following terms where they are not None."""
    factor: Weight | None
    rate: Weight | None
    ratio: Fraction | None
    tolerance: Fraction | None
    delta: Fraction | None
    length: int | None
    """The length of its words, if it is about one length that was not unrolled."""

    def __init__(
        self, proof: _native.Proof, left: Automaton, right: Automaton, length: int | None = None
    ) -> None:
        self._length_asked = length
        self._proof, self._sides, self._fields = proof, (left, right), proof.fields()
        self.claim = Verdict(self._fields["claim"])
        self.factor, self.rate = self._fields["factor"], self._fields["rate"]
        self.ratio, self.tolerance = self._fields["ratio"], self._fields["tolerance"]
        self.delta, self.length = self._fields["delta"], self._fields["length"]

    @property
    def compared(self) -> tuple[Description, Description]:
        """What the left and the right were made from."""
        left, right = self._sides
        return left.description, right.description

    @property
    def notes(self) -> list[str]:
        """Signs that its claim, though true, may not be the one that was meant."""
        return pair(*self._sides).notes_on_evidence(self._proof, {})

    def to_bytes(self) -> bytes:
        """The JSON that `simatrix verify` checks."""
        return self._proof.json()

    def save(self, path: Path) -> None:
        """Write that JSON to a file, whole or not at all."""
        self._proof.save(path)

    def _asked(self) -> tuple[str | None, dict[str, object]]:
        """The claim and the terms under which the checker takes it, unless others are asked for."""
        if self.delta is None:
            return None, {}
        return None, {"factor": self.factor, "delta": self.delta}

    def __reduce__(self) -> tuple[Callable[..., Evidence], tuple[object, ...]]:
        claim, terms = self._asked()
        sides, length = self._sides, self._length_asked
        if self.length is not None and length is None:
            # A pickled automaton no longer knows what it was unrolled from.
            sides, length = (before_unrolling(sides[0]), before_unrolling(sides[1])), self.length
        return recheck, (type(self), *sides, self.to_bytes(), claim, {**terms, "length": length})

    def __str__(self) -> str:
        return str(self._fields["text"])

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"


class Certificate(Evidence):
    """The proof of an inclusion or an equivalence: a chain of simulation matrices, or for a δ a grid."""

    @property
    def covers_both_directions(self) -> bool:
        """Whether it also proves the inclusion of the right in the left."""
        return bool(self._fields["both"]) or self.claim == Verdict.EQUIVALENT

    def _chain(self, converse: bool) -> list[Link]:
        return [
            Link(**{**link, "source": wrap(link["source"]), "target": wrap(link["target"])})
            for link in self._proof.links(converse)
        ]

    @property
    def links(self) -> list[Link]:
        """The chain from the left to the right."""
        return self._chain(False)

    @property
    def converse_links(self) -> list[Link]:
        """The chain back: for the other direction, or for an equivalence that `links` does not prove."""
        return self._chain(True)

    def _repr_html_(self) -> str:
        links = [*self.links, *self.converse_links]
        return f"<p>{cell(self)}</p>" + "".join(link._repr_html_() for link in links)


class Refutation(Evidence):
    """The evidence that an inclusion or an equivalence fails, or that no factor is enough."""

    @property
    def witness(self) -> Witness:
        """An input that shows it, or that goes round the loop."""
        return Witness(**self._fields["witness"])

    @property
    def is_converse(self) -> bool:
        """Whether it refutes the second of both directions. Its left is then the second automaton."""
        return bool(self._fields["both"])

    @property
    def loop(self) -> Loop | None:
        """The loop that no factor bounds, unless the witness alone is the evidence."""
        return loop_of(self._fields["loop"])

    def _asked(self) -> tuple[str | None, dict[str, object]]:
        names = "factor", "rate", "ratio", "tolerance", "delta"
        return self.claim.value, {name: self._fields[name] for name in (*names, "both")}

    def _repr_html_(self) -> str:
        return f"<p>{cell(self)}</p>" + (self.loop or self.witness)._repr_html_()


def before_unrolling(automaton: Automaton) -> Automaton:
    whole = unwrap(automaton, "automaton").before_unrolling()
    return automaton if whole is None else wrap(whole)


def recheck(
    kind: type[Evidence],
    left: Automaton,
    right: Automaton,
    file: bytes,
    claim: str | None,
    terms: dict[str, Any],
) -> Evidence:
    """Stored pickles name this function."""
    proof = pair(left, right).verify(file, claim, {**terms, "timeout": math.inf})
    return kind(proof, left, right, terms.get("length"))
