"""What a search returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NoReturn

from ._automaton import Automaton
from ._description import Description
from ._display import cell, table
from ._errors import wrong
from ._evidence import Certificate, Loop, Refutation, Verdict, Witness, WordSet, loop_of, set_of
from ._repr import described
from ._types import Weight


@dataclass(frozen=True)
class MethodInfo:
    """One way to prove or to refute."""

    name: str
    applies_to: str
    purpose: str


@dataclass(frozen=True)
class Attempt:
    """One method's run."""

    method: str
    outcome: str
    """How it ended, in words."""
    seconds: float
    is_decisive: bool
    """Whether the verdict rests on it."""
    counts: dict[str, int]
    """Sizes that show how far it got, such as "columns" or "pairs"."""
    solver: str | None
    """The solver that it asked last."""
    remark: str | None
    """How the solver's answer became exact, or what became of it."""
    trouble: str | None
    """That a solver gave up or broke down."""
    name: str = ""
    """The method's name in `methods()`, or that of a step which is no method."""


@dataclass(frozen=True)
class Exchange:
    """One input of a witness between machines that answer, with what each side says.

    A side that can answer as the witness does has that answer alone. Otherwise it has all that it
    can give, and none if it does not take the input.
    """

    input: str | None
    """None for the output that a machine gives before any input."""
    left: list[str]
    right: list[str]


@dataclass(frozen=True, repr=False, eq=False)
class Report:
    """A verdict and its evidence. It prints as the command prints it.

    It is neither true nor false, since "unknown" is a third answer: compare its `verdict`.
    """

    verdict: Verdict
    headline: str
    """What the verdict means, in a sentence."""
    certificate: Certificate | None
    """The proof of a positive verdict."""
    witness: Witness | None
    """The input that refutes the claim, or that needs the lower bound."""
    refutation: Refutation | None
    """The evidence for a negative verdict, as a file can hold it."""
    lower: Weight | None
    """Where a least value is sought: one that is needed."""
    upper: Weight | None
    """One that is enough."""
    is_precise: bool
    """Whether the two bounds are within the precision."""
    loop: Loop | None
    """The loop that the lower bound rests on, or that no factor bounds."""
    strategy: list[tuple[str, str, str | None]]
    """Where a game shows that there is no matrix: Challenger's `(left state, right state, letter)`."""
    is_proved: bool
    """False for "unknown", and for a "none" that rests on an exact solver's word."""
    attempts: list[Attempt]
    """What was tried."""
    notes: list[str]
    """Signs that the verdict, though true, may not answer the question that was meant."""
    text: str = field(repr=False)
    replay: list[Exchange] | None = None
    """Where one of two Mealy or Moore machines cannot do the witness: the inputs to give them."""
    export: dict[str, Any] | None = None
    """Where the proof rests on one solved problem: the keywords with which `export` writes that."""
    run: list[tuple[str, str | None, str]] | None = None
    """Where a side with silent steps performs the witness: each step's source, letter or None, and target."""
    lower_refutation: Refutation | None = None
    """The evidence for the lower bound. `verify` accepts it for any value below that."""
    constant: Fraction | None = None
    """For `ratio`: c with right ≤ upper × left + c in min-plus, or left ≤ upper × right + c in max-plus."""
    set: WordSet | None = None
    """In a question with a δ: the words that refute the claim, or that need the lower bound."""
    compared: tuple[Description, ...] = ()
    """What the left and the right were made from."""
    covers_both_directions: bool = False
    """Whether it answers for the right against the left too, as `both=True` asks."""
    is_converse: bool = False
    """Whether its witness and its set are about the right against the left, with the sides swapped."""

    def __bool__(self) -> NoReturn:
        raise wrong(
            "report", 'it is neither true nor false; test report.verdict == "included" or the like'
        )

    def __repr__(self) -> str:
        return "\n".join([self.text, *self._context()])

    def _context(self) -> list[str]:
        """The lines that say what was compared, and the notes."""
        leads = ("  compared", "      with")
        sides = [f"{lead} {side}" for lead, side in zip(leads, self.compared, strict=False)]
        return [*sides, *(f"note: {note}" for note in self.notes)]

    def _repr_html_(self) -> str:
        ends = [
            (name, end)
            for name, end in [("lower", self.lower), ("upper", self.upper)]
            if end is not None
        ]
        runs = [(one.method, one.outcome, f"{one.seconds:.3f}") for one in self.attempts]
        answers = [
            (step.input or "", " or ".join(step.left), " or ".join(step.right))
            for step in self.replay or ()
        ]
        parts = [
            f"<p><b>{self.verdict}</b>: {cell(self.headline)}</p>",
            table("ends", ["end", "value"], ends),
            *(part._repr_html_() for part in (self.witness, self.loop, self.set) if part),
            table("replay", ["input", "left answers", "right answers"], answers),
            table("attempts", ["method", "outcome", "seconds"], runs),
            *(f"<p>{cell(line.strip())}</p>" for line in self._context()),
        ]
        return "".join(parts)


def report_of(
    fields: dict[str, Any], left: Automaton, right: Automaton, length: int | None = None
) -> Report:
    fields["compared"] = (left.description, right.description)
    if fields["is_converse"] and not fields["covers_both_directions"]:
        left, right = right, left
    certificate, refutation, witness = (
        fields["certificate"],
        fields["refutation"],
        fields["witness"],
    )
    below = fields["lower_refutation"]
    fields.update(
        verdict=Verdict(fields["verdict"]),
        certificate=certificate and Certificate(certificate, left, right, length),
        refutation=refutation and Refutation(refutation, left, right, length),
        lower_refutation=below and Refutation(below, left, right, length),
        witness=witness and Witness(**witness),
        loop=loop_of(fields["loop"]),
        set=set_of(fields["set"]),
        replay=fields["replay"] and [Exchange(*step) for step in fields["replay"]],
        attempts=[Attempt(**attempt) for attempt in fields["attempts"]],
    )
    return Report(**fields)


@dataclass(frozen=True)
class Consultation:
    """One solver's part in a cross-check."""

    solver: str
    claim: bool | None
    """Whether it says that there is a matrix."""
    trouble: str | None
    """What happened, if it says neither."""
    exact: Verdict
    """The verdict that exact arithmetic reached from its answer."""
    violation: Fraction | None
    """By how much its raw answer breaks its worst row."""
    seconds: float
    is_contradicted: bool
    """Whether a proved verdict says the opposite of its claim, or its factor is far from the least."""
    factor: Fraction | None = None
    """For an LP with an objective: the least factor that it claims."""

    __repr__ = described


@dataclass(frozen=True)
class CrossCheck:
    """What several solvers said about one problem, and the best-founded verdict."""

    consultations: list[Consultation]
    report: Report
    agreement: str = "unknown"
    """The word "consistent"; "contradicted"; or "unknown", if too few answered or nothing settled it."""

    def _repr_html_(self) -> str:
        rows = [
            (
                one.solver,
                one.trouble or ("found" if one.claim else "none"),
                one.exact,
                f"{one.seconds:.3f}",
            )
            for one in self.consultations
        ]
        return table(self.report.headline, ["solver", "claims", "exact", "seconds"], rows)
