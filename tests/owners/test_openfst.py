"""AT&T text against OpenFst."""

import random
from fractions import Fraction

import pytest

NAMES = ["a", "0", "7", "#1", "é", "x\u00a0y", "inf", "-", '"', "日本", "->", "<s>", "1.5"]
COSTS = ["0", "1", "0.5", "-2.25", "1e1", "+3", ".125", "Infinity", "inf"]


def machine(rng, labels, acceptor):
    """An acyclic machine, with its fields spaced and its states spelled in every way."""
    states, lines = rng.sample(range(20), 4), []
    for source, target in [(0, 1), *(sorted(rng.sample(range(4), 2)) for _ in range(7))]:
        line = [str(states[source]), rng.choice(["", "0"]) + str(states[target])]
        line += rng.choices(labels, k=1 if acceptor else 2)
        lines.append(line + rng.choices(COSTS, k=rng.randrange(2)))
    lines += [[str(states[rng.randrange(4)]), *rng.choices(COSTS, k=rng.randrange(2))] for _ in range(4)]
    gaps = rng.choice([["\t"], [" "], [" ", "  "]])
    return "".join(rng.choice(gaps).join(line) + "\n" for line in lines)


def paths(printed, name):
    """The least cost of each word, from what fstprint says of the compiled machine."""
    lines = [line.split("\t") for line in printed.splitlines()]
    found, runs = {}, [((), lines[0][0], Fraction(0))]
    while runs:
        word, state, cost = runs.pop()
        for line in (line for line in lines if line[0] == state and line[-1] != "Infinity"):
            total = cost + (Fraction(line[-1]) if len(line) in (2, 5) else 0)
            if len(line) <= 2:
                found[word] = min(total, found.get(word, total))
                continue
            pair = ["<eps>" if label == "0" else name(label) for label in line[2:4]]
            letter = [] if line[2:4] == ["0", "0"] else [pair[0] if line[2] == line[3] else ":".join(pair)]
            runs.append(((*word, *letter), line[1], total))
    return found


@pytest.mark.parametrize("seed", range(40))
def test_a_file_means_what_fstcompile_makes_of_it(shell, seed):
    rng, acceptor, named = random.Random(seed), seed % 2 == 0, seed % 4 < 2
    names = [rng.choice(["<eps>", "eps", "ε"]), *rng.sample(NAMES, 4)]
    shell.write("table", "".join(f"{name} {number}\n" for number, name in enumerate(names)))
    shell.write("a.att", machine(rng, names if named else ["0", "00", "1", "01", "2", "+2"], acceptor))
    tables = "--isymbols=table --osymbols=table" if named else ""
    shell.run(f"fstcompile {tables} --acceptor={str(acceptor).lower()} a.att a.fst")
    printed = shell.run("fstprint a.fst | tee printed.att")
    expected = paths(printed, (lambda number: names[int(number)]) if named else str)
    flags = ["--symbols", "table"] if named else []
    assert shell.words("a.att", "--from", "att-acceptor" if acceptor else "att-transducer", *flags) == expected
    shell.run(f"fstprint {tables} a.fst named.att")
    assert shell.words("named.att", "--from", "att-transducer", *flags) == expected


@pytest.mark.parametrize("letters", [["3", "10"], ["0", "1"], ["007", "7"], ["a b", "2", "ε"]])
def test_fstcompile_gives_written_letters_back_and_numbers_keep_their_ids(shell, letters):
    steps = "".join(f'p "{letter}" q {cost}\n' for cost, letter in enumerate(letters))
    shell.write("a.wa", f"semiring min-plus\ninitial p\nfinal q\n{steps}")
    assert shell.simatrix("convert", "a.wa", "-o", "a.att", "--write-symbols", "table").returncode == 0
    shell.run("fstcompile --isymbols=table --osymbols=table a.att | fstprint > ids.att")
    assert shell.words("ids.att", "--symbols", "table", "--from", "att-transducer") == shell.words("a.wa")
    table = dict(line.split("\t") for line in shell.run("cat table").splitlines())
    assert all(table[letter] == letter for letter in letters if letter in ("2", "3", "7", "10"))
