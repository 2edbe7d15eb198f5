"""Automata from other libraries' objects. None of those libraries is imported here."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._automaton import Automaton, wrap
from ._errors import expected, wrong
from ._inputs import EMPTY
from ._types import Reading

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _kinds(value: object) -> set[str]:
    return {kind.__name__ for kind in type(value).__mro__}


def _require(value: object, argument: str, what: str, *attributes: str) -> None:
    if not all(hasattr(value, attribute) for attribute in attributes):
        raise expected(argument, what, value)


def from_pynini(
    fst: Any, *, token_type: Literal["byte", "utf8"] | None = None, **reading: Unpack[Reading]
) -> Automaton:
    """A pynini or pywrapfst FST, as `read` takes its binary file and with the same keywords.

    Tropical arcs become min-plus, and log arcs plus-times. Labels are named by the FST's symbol
    tables, or else by their numbers; with a `token_type`, by the characters of those numbers.
    """
    _require(fst, "fst", "a pynini or pywrapfst FST", "write_to_string", "arcs")
    if token_type not in (None, "byte", "utf8"):
        raise expected("token_type", "'byte' or 'utf8'", token_type)
    if token_type is not None:
        fst = _with_characters(fst)
    return wrap(_native.Reader({**reading, "format": "fst"}).parse("<fst>", fst.write_to_string()))


def _with_characters(fst: Any) -> Any:
    import pywrapfst

    table = pywrapfst.SymbolTable()
    table.add_symbol("<eps>", 0)
    arcs = (arc for state in fst.states() for arc in fst.arcs(state))
    for label in {label for arc in arcs for label in (arc.ilabel, arc.olabel)} - {0}:
        if not 0 < label <= 0x10FFFF or 0xD800 <= label <= 0xDFFF:
            raise wrong("token_type", f"the label {label} is no character")
        table.add_symbol(chr(label), label)
    return (
        pywrapfst.VectorFst.read_from_string(fst.write_to_string())
        .set_input_symbols(table)
        .set_output_symbols(table)
    )


def _drn_lines(model: Any) -> Iterator[str]:
    states, matrix = model.nr_states, model.transition_matrix
    yield f"@type: DTMC\n@parameters\n\n@reward_models\n\n@nr_states\n{states}\n@model"
    for state in range(states):
        labels = sorted(model.labeling.get_labels_of_state(state))
        if any('"' in label or "\n" in label for label in labels):
            raise expected("model", "labels without quotes and line breaks", labels)
        yield " ".join([f"state {state}", *(f'"{label}"' for label in labels)]) + "\n\taction 0"
        for entry in matrix.get_row(state):
            # Before stormpy 2, the value is a method.
            yield f"\t\t{entry.column} : {entry.value() if callable(entry.value) else entry.value}"


def from_stormpy(model: Any, **reading: Unpack[Reading]) -> Automaton:
    """A sparse DTMC, with floats or exact, as `read` takes its DRN file and with the same keywords.

    A step's letter is the set of labels of the state that it leaves, and a word weighs the
    probability that the trace starts with it.
    """
    what = "a sparse DTMC without parameters or intervals"
    _require(model, "model", what, "model_type", "transition_matrix", "labeling")
    is_open = model.supports_parameters or getattr(model, "supports_uncertainty", False)
    if is_open or model.model_type.name != "DTMC":
        raise expected("model", what, type(model).__name__)
    text = "\n".join(_drn_lines(model)) + "\n"
    return wrap(_native.Reader({**reading, "format": "drn"}).parse("<model>", text.encode()))


def _probabilities(row: Any, length: int) -> list[Fraction]:
    try:
        exact = [Fraction(str(value)) for value in row]
    except (TypeError, ValueError):
        exact = []
    if len(exact) != length:
        raise expected("model", f"a row of {length} probabilities", row)
    return exact


def from_hmmlearn(model: Any) -> Automaton:
    """A CategoricalHMM. Its letters are 0, 1, …, and a word weighs `exp(model.score(word))`."""
    what = "a CategoricalHMM that has its parameters"
    _require(model, "model", what, "startprob_", "transmat_", "emissionprob_")
    if "CategoricalHMM" not in _kinds(model) and getattr(model, "n_trials", None) != 1:
        raise expected("model", what, model)
    states = len(model.emissionprob_)
    emissions = [_probabilities(row, len(model.emissionprob_[0])) for row in model.emissionprob_]
    if len(model.transmat_) != states:
        raise expected("model", f"{states} rows in transmat_", len(model.transmat_))
    builder = _native.Builder("chain", "plus-times", None)
    builder.mark("initial", "start")
    # A state stands for "has just emitted there", so that a word ends as `score` ends it.
    for source, row in [("start", model.startprob_), *enumerate(model.transmat_)]:
        builder.mark("final", source)
        steps = (
            (letter, target, step * emission)
            for target, step in enumerate(_probabilities(row, states))
            if step
            for letter, emission in enumerate(emissions[target])
        )
        builder.add_from("model", source, steps)
    return wrap(builder.finish("model"))


def _exchanges(kinds: set[str], state: Any) -> Iterator[tuple[object, object, Any, object]]:
    """The `(input, output, target, weight)` of one state of an AALpy machine."""
    for given, reply in state.transitions.items():
        if "MealyMachine" in kinds:
            yield given, state.output_fun[given], reply, 1
        elif "MooreMachine" in kinds:
            yield given, reply.output, reply, 1
        elif "NDMooreMachine" in kinds:
            yield from ((given, target.output, target, 1) for target in reply)
        elif "Onfsm" in kinds:
            yield from ((given, output, target, 1) for output, target in reply)
        elif "Mdp" in kinds:
            yield from ((given, target.output, target, chance) for target, chance in reply)
        else:
            yield from ((given, output, target, chance) for target, output, chance in reply)


_STOCHASTIC = {"Mdp", "StochasticMealyMachine", "MarkovChain"}
_BOOLEAN = {"Dfa", "MealyMachine", "MooreMachine", "NDMooreMachine", "Onfsm"}


def from_aalpy(model: Any) -> Automaton:
    """An AALpy automaton, as `read` takes its DOT file.

    A Dfa is Boolean. So are Mealy and Moore machines, whose letters are "input/output". An Mdp and
    a StochasticMealyMachine have those letters in plus-times, and a MarkovChain has its outputs.
    As in `model.step`, the initial state's own output is no letter.
    """
    kinds = _kinds(model)
    if not kinds & (_STOCHASTIC | _BOOLEAN):
        raise expected(
            "model",
            f"one of AALpy's {', '.join(sorted(_STOCHASTIC | _BOOLEAN))}",
            type(model).__name__,
        )
    semiring = "plus-times" if kinds & _STOCHASTIC else "boolean"
    builder = _native.Builder("chain" if "MarkovChain" in kinds else "words", semiring, None)
    known: dict[int, _Node] = {}

    def node(state: Any) -> _Node:
        return known.setdefault(id(state), _Node(state))

    builder.mark("initial", node(model.initial_state))
    for source in builder.states:
        state = source.state
        builder.mark("final", source, bool(state.is_accepting) if "Dfa" in kinds else 1)
        if "Dfa" in kinds:
            builder.add_from(
                "model", source, [(letter, node(to)) for letter, to in state.transitions.items()]
            )
        elif "MarkovChain" in kinds:
            builder.add_from(
                "model", source, [(to.output, node(to), chance) for to, chance in state.transitions]
            )
        else:
            for given, output, target, weight in _exchanges(kinds, state):
                builder.exchange(source, (given, output), node(target), weight)
    return wrap(builder.finish("model"))


class _Node:
    """An AALpy state. It prints as its id, which need not be unique."""

    def __init__(self, state: Any) -> None:
        self.state = state

    def __str__(self) -> str:
        return str(self.state.state_id)


class _Leaf(tuple[str]):
    """The state that reads a terminal."""

    def __str__(self) -> str:
        return f"~{self[0]}"


def from_nltk(pcfg: Any) -> Automaton:
    """An NLTK grammar as an automaton of its parse trees: plus-times for a PCFG, and else Boolean.

    A rule is its head over its right side, so the automaton weighs an `nltk.Tree` as it is.
    """
    if "CFG" not in _kinds(pcfg) or "FeatureGrammar" in _kinds(pcfg):
        raise expected("pcfg", "an NLTK PCFG or CFG", pcfg)
    is_weighted = "PCFG" in _kinds(pcfg)
    leaves: dict[_Leaf, None] = {}

    def child(item: object) -> object:
        if "Nonterminal" in _kinds(item):
            return item
        leaves[_Leaf([str(item)])] = None
        return _Leaf([str(item)])

    builder = _native.Builder("trees", "plus-times" if is_weighted else "boolean", None)
    builder.mark("initial", pcfg.start())
    for rule in pcfg.productions():
        if EMPTY in rule.rhs():
            raise wrong("pcfg", f"the terminal {EMPTY} is kept for an empty right side")
        children = [child(item) for item in rule.rhs() or [EMPTY]]
        builder.add_from(
            "pcfg", rule.lhs(), [(rule.lhs(), children, rule.prob() if is_weighted else 1)]
        )
    builder.add_all("pcfg", [(leaf, leaf[0], ()) for leaf in leaves])
    return wrap(builder.finish("pcfg"))
