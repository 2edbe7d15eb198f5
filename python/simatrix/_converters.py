"""Automata from other libraries' objects. None of those libraries is imported here."""

from __future__ import annotations

import functools
import unicodedata
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, ParamSpec

from . import _native
from ._automaton import Automaton, wrap
from ._errors import Error, expected, wrong
from ._inputs import EMPTY
from ._types import Reading

if TYPE_CHECKING:
    from typing_extensions import Unpack


_Arguments = ParamSpec("_Arguments")


def _converter(convert: Callable[_Arguments, Automaton]) -> Callable[_Arguments, Automaton]:
    """Blames the first argument for whatever its own library raises while it is taken apart."""

    @functools.wraps(convert)
    def guarded(*values: _Arguments.args, **keywords: _Arguments.kwargs) -> Automaton:
        try:
            return convert(*values, **keywords)
        except (Error, MemoryError):
            raise
        except Exception as error:
            cause = f"it cannot be converted: {type(error).__name__}: {error}"
            raise wrong(convert.__code__.co_varnames[0], cause) from error

    return guarded


class _Names(dict[str, object]):
    """The names of a model's values of one sort. Two different values may not share one."""

    def __init__(self, argument: str, sort: str, *, trims: bool = False) -> None:
        self.argument, self.sort, self.trims = argument, sort, trims

    def of(self, value: object) -> str:
        name = unicodedata.normalize("NFC", str(value).strip() if self.trims else str(value))
        known = self.setdefault(name, value)
        if known is not value and known != value:
            cause = f"the {self.sort}s {known!r} and {value!r} would both be named {name!r}"
            raise wrong(self.argument, cause)
        if name == "<eps>":
            raise wrong(self.argument, f"the {self.sort} {name} would be a silent step")
        return name


def _kinds(value: object) -> set[str]:
    return {kind.__name__ for kind in type(value).__mro__}


def _require(value: object, argument: str, what: str, *attributes: str) -> None:
    if not all(hasattr(value, attribute) for attribute in attributes):
        raise expected(argument, what, value)


@_converter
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
    changeable: Any = pywrapfst.convert(fst, "vector")
    return changeable.set_input_symbols(table).set_output_symbols(table)


def _drn_lines(model: Any) -> Iterator[str]:
    states, matrix = model.nr_states, model.transition_matrix
    # The reader says that it skips rewards and the names of actions, whatever they are.
    rewards = "rewards" if model.reward_models else ""
    action = "named" if model.has_choice_labeling() and model.choice_labeling.get_labels() else "0"
    yield f"@type: DTMC\n@parameters\n\n@reward_models\n{rewards}\n@nr_states\n{states}\n@model"
    for state in range(states):
        labels = sorted(model.labeling.get_labels_of_state(state))
        if any('"' in label or "\n" in label for label in labels):
            raise expected("model", "labels without quotes and line breaks", labels)
        yield " ".join([f"state {state}", *(f'"{label}"' for label in labels)])
        yield f"\taction {action}"
        for entry in matrix.get_row(state):
            # Before stormpy 2, the value is a method.
            yield f"\t\t{entry.column} : {entry.value() if callable(entry.value) else entry.value}"


@_converter
def from_stormpy(model: Any, **reading: Unpack[Reading]) -> Automaton:
    """A sparse DTMC, with floats or exact, as `read` takes its DRN file and with the same keywords.

    A step's letter is the set of labels of the state that it leaves, and a word weighs the
    probability that the trace starts with it.
    """
    what = "a sparse DTMC without parameters or intervals"
    _require(model, "model", what, "model_type", "transition_matrix", "labeling")
    # Storm takes exact quotients only of rational functions, which may all be constants.
    is_open = model.has_parameters or getattr(model, "supports_uncertainty", False)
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


@_converter
def from_hmmlearn(model: Any) -> Automaton:
    """A CategoricalHMM, or a MultinomialHMM of one trial a step.

    Its letters are 0, 1, …, and a word weighs the exponential of its `model.score`.
    """
    what = "a CategoricalHMM, or a MultinomialHMM of one trial, that has its parameters"
    _require(model, "model", what, "startprob_", "transmat_", "emissionprob_")
    # Fitting leaves an array, with the trials of each sample.
    trials = getattr(model, "n_trials", None)
    if "CategoricalHMM" not in _kinds(model) and set(getattr(trials, "flat", [trials])) != {1}:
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
_OUTPUTS_ON_STATES = {"MooreMachine", "NDMooreMachine", "Mdp", "MarkovChain"}


@_converter
def from_aalpy(model: Any) -> Automaton:
    """An AALpy automaton, as `read` takes its DOT file.

    A Dfa is Boolean. So are Mealy and Moore machines, whose letters are "input/output". An Mdp and
    a StochasticMealyMachine have those letters in plus-times, and a MarkovChain has its outputs.
    As in `model.step`, the initial state's own output is no letter, but machines whose first
    outputs differ are told apart. Spaces around an input or an output are no part of it.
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

    inputs = _Names("model", "input", trims="Dfa" not in kinds)
    outputs = _Names("model", "output", trims=True)
    builder.mark("initial", node(model.initial_state))
    if kinds & _OUTPUTS_ON_STATES:
        builder.first_output(outputs.of(model.initial_state.output))
    for source in builder.states:
        state = source.state
        builder.mark("final", source, bool(state.is_accepting) if "Dfa" in kinds else 1)
        if "Dfa" in kinds:
            moves = [(inputs.of(letter), node(to)) for letter, to in state.transitions.items()]
            builder.add_from("model", source, moves)
        elif "MarkovChain" in kinds:
            # As in `model.step`, a state without transitions repeats its output.
            steps = state.transitions or [(state, 1)]
            builder.add_from(
                "model", source, [(outputs.of(to.output), node(to), chance) for to, chance in steps]
            )
        else:
            for given, output, target, weight in _exchanges(kinds, state):
                letter = inputs.of(given), outputs.of(output)
                builder.exchange(source, letter, node(target), weight)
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


@_converter
def from_nltk(pcfg: Any) -> Automaton:
    """An NLTK grammar as an automaton of its parse trees: plus-times for a PCFG, and else Boolean.

    A rule is its head over its right side, so the automaton weighs an `nltk.Tree` as it is.
    """
    if "CFG" not in _kinds(pcfg) or "FeatureGrammar" in _kinds(pcfg):
        raise expected("pcfg", "an NLTK PCFG or CFG", pcfg)
    is_weighted = "PCFG" in _kinds(pcfg)
    leaves: dict[_Leaf, None] = {}
    terminals, heads = _Names("pcfg", "terminal"), _Names("pcfg", "nonterminal")

    def child(item: object) -> object:
        if "Nonterminal" in _kinds(item):
            return item
        leaf = _Leaf([terminals.of(item)])
        leaves[leaf] = None
        return leaf

    builder = _native.Builder("trees", "plus-times" if is_weighted else "boolean", None)
    builder.mark("initial", pcfg.start())
    for rule in pcfg.productions():
        if EMPTY in rule.rhs():
            raise wrong("pcfg", f"the terminal {EMPTY} is kept for an empty right side")
        children = [child(item) for item in rule.rhs() or [EMPTY]]
        weight = rule.prob() if is_weighted else 1
        builder.add_from("pcfg", rule.lhs(), [(heads.of(rule.lhs()), children, weight)])
    builder.add_all("pcfg", [(leaf, leaf[0], ()) for leaf in leaves])
    return wrap(builder.finish("pcfg"))
