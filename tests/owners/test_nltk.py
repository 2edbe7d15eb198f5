"""Probabilistic grammars against NLTK."""

import random
from collections import Counter
from fractions import Fraction

import nltk
import pytest

NONTERMINALS = ["S", "A", "NP-SBJ", "VP/NP", "x^<y>", "É", "1", "a->b"]
TERMINALS = ["'a'", "'A'", '"it\'s"', "'#'", "'|'", "'[0.5]'", "'a b'", "'->'", "'\\'", "''", "'\"'", "'<eps>'"]


def grammar(rng):
    heads, lines = rng.sample(NONTERMINALS, 3), []
    for head in heads:
        alternatives = []
        for probability in rng.choice([["1"], ["0.25", ".75"], ["0.5", "0.125", "0.375"], ["1.0", "0"]]):
            items = rng.choices(heads + TERMINALS, k=rng.randrange(4))
            items.insert(rng.choice([0, len(items), len(items)]), f"[{probability}]")
            alternatives.append(rng.choice([" ", "  ", " \\\n  "]).join(items))
        lines.append(f"{head} -> " + rng.choice([" | ", "|", " \\\n | "]).join(alternatives))
        lines += rng.sample(["", "# a comment", "  # C:\\grammars\\", f"%start {head}", "# S -> 'x' [1]"], 1)
    return "\n".join(lines)


def productions(automaton):
    """The rules of the grammar's own states, with each helper state put back as its terminal."""
    leaves = {state: symbol for state, symbol, _, _ in automaton["rules"] if state.startswith("~")}
    found = Counter()
    for state, symbol, children, weight in automaton["rules"]:
        if state not in leaves:
            assert symbol == state
            side = tuple(leaves[child] if child in leaves else nltk.Nonterminal(child) for child in children)
            assert side
            found[state, () if side == ("<empty>",) else side] += Fraction(weight)
    return found


@pytest.mark.parametrize("seed", range(40))
def test_a_grammar_has_the_productions_that_nltk_reads(shell, seed):
    text = grammar(random.Random(seed))
    owner, expected = nltk.PCFG.fromstring(text), Counter()
    for rule in owner.productions():
        expected[str(rule.lhs()), rule.rhs()] += Fraction(rule.prob())
    automaton = shell.read(shell.write("a.pcfg", text))
    assert (automaton["initial"], productions(automaton)) == ([[str(owner.start()), "1"]], +expected)


def test_a_grammar_that_nltk_induced_and_printed_is_read(shell):
    trees = ["(S (NP (PRP$ his) (N dog)) (VP barks))", "(S (NP (N it's)) (VP ))"]
    rules = [rule for tree in trees for rule in nltk.Tree.fromstring(tree).productions()]
    owner = nltk.induce_pcfg(nltk.Nonterminal("S"), rules)
    automaton = shell.read(shell.write("a.pcfg", "\n".join(map(str, owner.productions()))))
    assert productions(automaton) == {(str(r.lhs()), r.rhs()): r.prob() for r in owner.productions()}


@pytest.mark.parametrize("text", ["S -> A -> B [1]", "S -> A, B [1]", "%begin S\nS -> 'a' [1]", "%S -> 'a' [1]",
                                  "S -> 'a [1]", "S 'a' [1]", "S -> 'a' [1] # x \\\nA -> 'b' [1]", "S -> 'a' [1] \\"])
def test_what_nltk_refuses_is_refused(shell, text):
    with pytest.raises(ValueError):
        nltk.PCFG.fromstring(text)
    assert shell.simatrix("info", shell.write("a.pcfg", text)).returncode == 2
