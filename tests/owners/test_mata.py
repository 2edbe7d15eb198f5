"""NFAs against Mata."""

import itertools
import random

import pytest
from libmata import alphabets, parser
from libmata.nfa import nfa as algorithms

SPELLINGS = {"a": "a", "0": "0", "01": "01", "1": "1", "<eps>": "<eps>", "é": "é", '"a b"': "a b", '"#"': "#",
             '"x\\"y"': 'x"y', '"c:\\new"': "c:\\new", '"(x)"': "(x)", "q1": "q1"}


def language(nfa, symbols, longest=3):
    words = (word for length in range(longest + 1) for word in itertools.product(symbols, repeat=length))
    return {word for word in words if nfa.is_in_lang([symbols[letter] for letter in word])}


def frame(rng):
    finals = rng.choice(["q1", "q1 q3", "q0 | q2", "!q0 & !q2", "!q1", "\\true", "\\false", "(q2|q3)", "q1\n%Final q2"])
    return f"%Initial {rng.choice(['q0', 'q0 q1', 'q0 | q3'])} # the start\n# C:\\nfa\\\n%Final {finals}\n"


@pytest.mark.parametrize("seed", range(40))
def test_an_explicit_nfa_accepts_what_mata_says(shell, seed):
    rng = random.Random(seed)
    spellings = rng.sample(sorted(SPELLINGS), 3)
    steps = [rng.choice([" ", "\t", " \\\n "]).join([f"q{rng.randrange(4)}", letter, f"q{rng.randrange(4)}"])
             for letter in spellings * 3]
    file, alphabet = shell.write("a.mata", "@NFA-explicit\n%Alphabet-auto\n" + frame(rng) + "\n".join(steps) + "\n"), alphabets.OnTheFlyAlphabet()
    nfa = parser.from_mata(file, alphabet)
    # The Python package asks Mata's parser to keep the quotes around a name.
    symbols = {name[1:-1] if name[0] == '"' else name: number for name, number in alphabet.get_symbol_map().items()}
    assert set(symbols) == {SPELLINGS[spelling] for spelling in spellings}
    assert shell.words("a.mata", longest=3).keys() == language(nfa, symbols)


def formula(rng, depth=2):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["a1", "a2", "a3", "!a1", "!a2", "\\true"])
    joined = rng.choice([" & ", " | ", "&", "|"]).join(formula(rng, depth - 1) for _ in range(2))
    return rng.choice([joined, f"({joined})", f"!({joined})"])


@pytest.mark.parametrize("seed", range(30))
def test_two_nfas_over_bits_are_included_when_mata_says_so(shell, seed):
    rng = random.Random(seed)

    def step():
        label = rng.choice([formula(rng), f"({formula(rng)}) &"])
        return f"q{rng.randrange(4)} {label} q{rng.randrange(4)}\n"

    start, shared = "@NFA-bits\n%Initial q0\n%Final q1 q2\n", [step() for _ in range(7)]
    files = [shell.write(name, start + "".join([*shared, step()])) for name in ("a.mata", "b.mata")]
    alphabet = alphabets.OnTheFlyAlphabet()
    nfas = parser.from_mata(files, alphabet)
    for left, right in [(0, 1), (1, 0)]:
        included = algorithms.is_included(nfas[left], nfas[right], alphabet)
        assert shell.simatrix("check", files[left], files[right]).returncode == (0 if included else 1)
