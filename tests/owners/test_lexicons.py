"""AT&T text against foma, HFST and lttoolbox."""

import json
import random
from fractions import Fraction

import pytest

SYMBOLS = ["a", "b", " ", "0", "1", ":", "é", "#", "-", "+Pl", "3sg", "inf", "\u00a0", "ж"]


def entries(rng, symbols):
    """Words of pairs of symbols, in which None is silence."""
    def pair():
        upper = rng.choice(symbols)
        return rng.choice([(upper, upper), (upper, rng.choice(symbols)), (upper, None), (None, upper)])
    return [[("v", "v"), (" ", " "), ("0", "0")], *([pair() for _ in range(rng.randint(1, 4))] for _ in range(5))]


def letters(entry):
    return tuple(a if a == b else f"{a or '<eps>'}:{b or '<eps>'}" for a, b in entry)


def lexicon(words):
    def spell(symbol):
        return "0" if symbol is None else symbol if symbol.isalpha() else "".join(
            c if c.isalpha() or not c.isascii() else f"%{c}" for c in symbol)
    lines = ["".join(spell(a) for a, _ in word) + ":" + "".join(spell(b) for _, b in word) for word in words]
    return "Multichar_Symbols %+Pl %3sg inf\nLEXICON Root\n" + "".join(f"{line} # ;\n" for line in lines)


def by_foma(shell, words, name):
    shell.write("l.lexc", lexicon(words))
    shell.run(f"foma -e 'read lexc l.lexc' -e 'write att {name}' -s")
    return name


def by_hfst(shell, words, name):
    shell.write("l.lexc", lexicon(words))
    shell.run(f"hfst-lexc -q l.lexc | hfst-fst2txt > {name}")
    return name


@pytest.mark.parametrize("seed", range(15))
def test_a_lexicon_is_read_as_its_entries_whoever_compiled_it(shell, seed):
    words = entries(random.Random(seed), [symbol for symbol in SYMBOLS if symbol != "\u00a0"])
    for compiled in (by_foma(shell, words, "foma.att"), by_hfst(shell, words, "hfst.att")):
        assert shell.words(compiled) == {letters(word): 0 for word in words}


def test_check_compares_a_lexicon_of_foma_with_one_of_hfst(shell):
    def same(text):
        return [(symbol, symbol) for symbol in text]

    words = [same("room 101"), same("a b"), [*same("go"), ("+Pl", "s")]]
    foma, hfst = by_foma(shell, words, "foma.att"), by_hfst(shell, words, "hfst.att")
    assert [shell.simatrix("check", *pair).returncode for pair in [(foma, hfst), (hfst, foma)]] == [0, 0]
    for changed in ("room 11", "room101"):
        other = by_hfst(shell, [same(changed), *words[1:]], "other.att")
        report = json.loads(shell.simatrix("check", foma, other, "--json").stdout)
        assert (report["verdict"], report["witness"]["word"]) == ("not-included", list("room 101"))


@pytest.mark.parametrize("seed", range(15))
def test_a_file_means_what_hfst_and_foma_read_in_it(shell, seed):
    rng = random.Random(seed)
    labels = ["a", "0", "1", "é", "inf", "@0@", "@_SPACE_@", "x@_SPACE_@y", "@_EPSILON_SYMBOL_@", "\u00a0"]
    arcs = [[0, 1, "@0@", "a"], *([*sorted(rng.sample(range(4), 2)), *rng.choices(labels, k=2)] for _ in range(7))]
    costs = rng.choices(["0", "0.5", "-1.25", "2"], k=len(arcs))
    shell.write("a.att", "".join("\t".join(map(str, [*arc, cost])) + "\n" for arc, cost in zip(arcs, costs)) + "3\t1.5\n1\n")
    shell.run("hfst-txt2fst a.att > a.hfst")
    listed, expected = shell.run("hfst-fst2txt a.hfst | tee again.att"), {}
    lines, runs = [line.split("\t") for line in listed.splitlines()], [((), "0", 0)]
    while runs:
        word, state, cost = runs.pop()
        for line in (line for line in lines if line[0] == state):
            total = cost + Fraction(line[-1])
            if len(line) == 2:
                expected[letters(word)] = min(total, expected.get(letters(word), total))
            else:
                pair = tuple(None if s == "@0@" else s.replace("@_SPACE_@", " ") for s in line[2:4])
                runs.append(((*word, pair) if any(pair) else word, line[1], total))
    assert shell.words("a.att") == shell.words("again.att") == expected

    plain = "".join("\t".join(map(str, arc)).replace("@_SPACE_@", " ") + "\n" for arc in arcs)
    shell.write("b.att", plain + "0\t3\t \t \n3\n1\n")
    shell.run("foma -e 'read att b.att' -e 'write att again.att' -s")
    assert shell.words("b.att").keys() == shell.words("again.att", "--from", "att-transducer").keys() == {*expected, (" ",)}


@pytest.mark.parametrize("seed", range(10))
def test_a_dictionary_of_lttoolbox_is_read_as_its_entries(shell, seed):
    rng, symbols = random.Random(seed), ["a", "0", "1", " ", ":", "é", "<n>"]
    sides = [(["v", *rng.choices(symbols, k=rng.randrange(4))], rng.choices(symbols, k=rng.randrange(5))) for _ in range(5)]

    def xml(side):
        return "".join({" ": "<b/>", "<n>": '<s n="n"/>'}.get(symbol, symbol) for symbol in side)

    listed = "".join(f"<e><p><l>{xml(left)}</l><r>x{xml(right)}</r></p></e>" for left, right in sides)
    shell.write("a.dix", '<dictionary><alphabet/><sdefs><sdef n="n"/></sdefs>'
                f'<section id="main" type="standard">{listed}</section></dictionary>')
    shell.run("lt-comp lr a.dix a.bin && lt-print a.bin > plain.att && lt-print -H a.bin > hfst.att")
    padded = [([*left, *[None] * 5], ["x", *right, *[None] * 5]) for left, right in sides]
    expected = {letters([pair for pair in zip(*side) if any(pair)]): 0 for side in padded}
    assert shell.words("plain.att") == shell.words("hfst.att") == expected


@pytest.mark.parametrize(("regex", "cause"), [("? a", "IDENTITY"), ('"@P.K.ON@" a "@R.K.ON@"', "diacritic")])
def test_what_is_no_letter_to_foma_is_refused(shell, regex, cause):
    shell.run(f"foma -e 'regex {regex};' -e 'write att a.att' -e 'save stack a.foma' -s")
    shell.run("hfst-txt2fst a.att > a.hfst")
    for name, text in [("a.att", cause), ("a.foma", "write att"), ("a.hfst", "hfst-fst2txt")]:
        done = shell.simatrix("info", name)
        assert done.returncode == 2 and text in done.stderr
