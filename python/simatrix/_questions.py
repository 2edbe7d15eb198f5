"""The questions about two automata."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from . import _disk, _native
from ._automaton import Automaton, pair, right_or_ones, unwrap
from ._display import Picture
from ._errors import expected
from ._evidence import Certificate, Evidence, Refutation
from ._inputs import Input, nodes_of
from ._keywords import only
from ._reports import MethodInfo, Report, report_of
from ._types import Direction, Limits, Number, Path, Search, Simulation

if TYPE_CHECKING:
    from typing_extensions import Unpack

Method = Literal["auto", "simulation", "saturation"]
Offered = str | Sequence[object] | Input
Stored = Certificate | Refutation | bytes | Path


def methods() -> list[MethodInfo]:
    """The methods of the search, by whose names `only` and `without` choose."""
    return [MethodInfo(*row) for row in _native.methods()]


def check(
    left: Automaton,
    right: Automaton | None = None,
    *,
    factor: Number | None = None,
    tolerance: Number | None = None,
    rate: Number | None = None,
    ratio: Number | None = None,
    epsilon: Number | None = None,
    delta: Number | None = None,
    length: int | None = None,
    both: bool = False,
    method: Method = "auto",
    direction: Direction | None = None,
    **search: Unpack[Search],
) -> Report:
    """Whether `left` never gives an input more weight than `right`; in min-plus, never a lower cost.

    The verdict is "included", "not-included" or "unknown". Without a right side it is `left.ones()`,
    and the question is whether no input weighs more than the factor.

    factor: ask whether left ≤ factor ⊗ right.
    tolerance: relax every weight of the right: times 1 + T, plus T, or minus T in min-plus.
    rate: multiply every transition of the right by it.
    ratio: first multiply every weight of the right by it in max-plus, or divide it in min-plus.
    epsilon: stands for the factor e^ε, rounded so that the answer holds for e^ε itself.
    delta: ask whether left(S) ≤ factor × right(S) + δ for every set S of words, in plus-times.
    length: ask only about the words of exactly this length. It is unrolled only if a method needs that.
    both: ask about the right against the left too, as differential privacy does.
    method, direction: limit the ways to prove.

    Every search takes these:

    solver: a name such as "glpk", or a function that takes a LinearProgram.
    config: a TOML file of solver plugins.
    only, without: the names of the `methods` to run, or to leave out.
    exact: give a witness its exact weights, however long they take, and no mere bounds on them.
    jobs: the most cores to use. With 1, a search that ends in time is the same on every run.
    timeout: the seconds after which the verdict is unknown; 60 by default.
    memory: the megabytes by which the search may grow the process; 4096 by default.
    progress: a function that is shown a Progress, up to ten times a second.
    """
    terms = {"factor": factor, "tolerance": tolerance, "rate": rate, "ratio": ratio}
    privacy = {"epsilon": epsilon, "delta": delta, "length": length, "both": both}
    options = only(Search, search, **terms, **privacy, method=method, direction=direction)
    right = right_or_ones(left, right)
    return report_of(pair(left, right).check(options), left, right, length)


def equiv(
    left: Automaton, right: Automaton, *, tolerance: Number | None = None, **search: Unpack[Search]
) -> Report:
    """Whether both give every input the same weight. See `check` for the keywords.

    The verdict is "equivalent", "not-equivalent" or "unknown".
    """
    return report_of(
        pair(left, right).equiv(only(Search, search, tolerance=tolerance)), left, right
    )


def _loop(left: Automaton, loop: Offered | None) -> object:
    """An offered loop as its letters or its nodes."""
    if isinstance(loop, str):
        loop = Input(**unwrap(left, "left").read_loop(loop))
    if loop is None or isinstance(loop, Input):
        return loop and (loop.nodes or loop.word)
    if not isinstance(loop, (list, tuple)):
        raise expected("loop", "a text, a list of letters or nested tuples", loop)
    if unwrap(left, "left").is_tree():
        return nodes_of(loop)
    return [str(one) for one in loop]


def bound(
    left: Automaton,
    right: Automaton | None = None,
    *,
    precision: Number | None = None,
    rate: Number | None = None,
    ratio: Number | None = None,
    delta: Number | None = None,
    length: int | None = None,
    both: bool = False,
    loop: Offered | None = None,
    **search: Unpack[Search],
) -> Report:
    """The least factor C with left ≤ C ⊗ right. See `check` for the keywords.

    The verdict is "bounded", with C from `lower` to `upper`; "unbounded"; or "unknown". Without a
    right side it is `left.ones()`, and C the best weight of any input: a probability, or a worst cost.

    precision: how close the bounds must come, relative in plus-times; 1e-6 by default, and 1e-3 with a δ.
    delta: seek the least factor beside this δ. Its logarithm is the ε of (ε, δ)-differential privacy.
    loop: a start, which is checked like any other loop: a word such as "a^3 b" or a list of letters,
        or a tree with a hole such as "pair(_, leaf)".
    """
    terms = {"rate": rate, "ratio": ratio, "delta": delta, "length": length, "both": both}
    options = only(Search, search, precision=precision, **terms, loop=_loop(left, loop))
    right = right_or_ones(left, right)
    return report_of(pair(left, right).bound(options), left, right, length)


def rate(
    left: Automaton,
    right: Automaton | None = None,
    *,
    precision: Number | None = None,
    loop: Offered | None = None,
    **search: Unpack[Search],
) -> Report:
    """The worst loss for each letter or node: the least R with left ≤ C ⊗ R^size ⊗ right for some C.

    Without a right side it is `left.ones()`, and R the growth rate or the joint spectral radius.
    The verdicts and keywords are those of `bound`.
    """
    right = right_or_ones(left, right)
    options = only(Search, search, precision=precision, loop=_loop(left, loop))
    return report_of(pair(left, right).rate(options), left, right)


def ratio(
    left: Automaton,
    right: Automaton,
    *,
    precision: Number | None = None,
    loop: Offered | None = None,
    **search: Unpack[Search],
) -> Report:
    """The least `ratio` for which some factor proves `check`, in max-plus or min-plus.

    In min-plus, with the optimum on the left and an online algorithm on the right, it is the competitive
    ratio, and the report's `constant` the additive one. The verdicts and keywords are those of `bound`.
    """
    options = only(Search, search, precision=precision, loop=_loop(left, loop))
    return report_of(pair(left, right).ratio(options), left, right)


def delta(
    left: Automaton,
    right: Automaton,
    *,
    factor: Number | None = None,
    epsilon: Number | None = None,
    length: int | None = None,
    both: bool = False,
    precision: Number | None = None,
    **search: Unpack[Search],
) -> Report:
    """The least δ with left(S) ≤ factor × right(S) + δ for every set S of words, in plus-times.

    That is the total variation, or with `epsilon` and `both` the δ of (ε, δ)-differential privacy.
    The verdict is "bounded", with δ from `lower` to `upper`, or "unknown". See `check` for the keywords.

    precision: how close the bounds must come, relative to the lower one; 1e-3 by default.
    """
    terms = {"factor": factor, "epsilon": epsilon, "length": length, "both": both}
    options = only(Search, search, **terms, precision=precision)
    return report_of(pair(left, right).delta(options), left, right, length)


def simulate(
    left: Automaton,
    right: Automaton | None = None,
    direction: Direction = "forward",
    **how: Unpack[Simulation],
) -> Report:
    """Look for one simulation matrix. See `check` for the right side, the terms and the keywords.

    The verdict is "found"; "none", which says nothing about inclusion; or "unknown".

    least_factor: seek the least factor that gives a matrix. The certificate has it.
    quotient: first rescale and merge states, as `check` does.
    unfold: the rounds of partial execution that come next, or those on the left and the right.
    by_distance: in round d, execute only the states d steps from the end, as the paper does.
    presolve: whether the problem is reduced and scaled before it is solved; True by default.
    converse: ask about the right in the left, as the second half of `equiv` does.
    silent_letter: keep silent steps, as a letter.
    """
    right = right_or_ones(left, right)
    return report_of(pair(left, right).simulate(direction, only(Simulation, how)), left, right)


def verify(
    left: Automaton,
    right: Automaton | Stored | None = None,
    certificate: Stored | None = None,
    *,
    claim: str | None = None,
    factor: Number | None = None,
    tolerance: Number | None = None,
    rate: Number | None = None,
    ratio: Number | None = None,
    delta: Number | None = None,
    epsilon: Number | None = None,
    length: int | None = None,
    both: bool = False,
    **limits: Unpack[Limits],
) -> Certificate | Refutation:
    """Check a certificate or a refutation, or a file of one, and return it. Else raise Rejected.

    With a `claim`, a factor or other slack, it must show at least that. Otherwise every sound certificate
    passes, whatever its factor. The file of a refutation, or of a certificate with a δ, does not.

    A file needs the `length` of its question. With `both`, a certificate must cover both directions, and a
    refutation may be about either.

    After a question about one automaton, leave the right side out: `verify(left, certificate)`.
    """
    if certificate is None and not isinstance(right, Automaton):
        right, certificate = None, right
    right = right_or_ones(left, right)
    terms: dict[str, object] = {"factor": factor, "tolerance": tolerance, "rate": rate, "ratio": ratio}
    terms.update(delta=delta, epsilon=epsilon)
    if isinstance(certificate, Evidence):
        file = certificate.to_bytes()
        if claim is None and all(term is None for term in terms.values()):
            claim, terms = certificate._asked()
            length = certificate._length_asked if length is None else length
    elif isinstance(certificate, (bytes, bytearray, str)) or hasattr(certificate, "__fspath__"):
        file = _disk.content(certificate, "certificate")
    else:
        raise expected("certificate", "a Certificate, a Refutation, a path or bytes", certificate)
    terms.update(length=length, both=both or terms.get("both", False))
    proof = pair(left, right).verify(file, claim, only(Limits, limits, **terms))
    return (Refutation if "witness" in proof.fields() else Certificate)(proof, left, right, length)


def draw(
    left: Automaton, right: Automaton, direction: Direction | None = None, **search: Unpack[Search]
) -> Picture:
    """Both sides, with the runs of a witness or the entries of a simulation matrix."""
    return Picture(pair(left, right).draw(direction, only(Search, search)).decode())
