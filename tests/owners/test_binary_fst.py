"""OpenFst's own operations keep every cost, and simatrix proves it from the binary files."""

import random

import pytest

TABLES = "--isymbols=letters --osymbols=letters --keep_isymbols --keep_osymbols"
OPERATIONS = [
    "fstconvert --fst_type=const --fst_align",
    "fstpush --push_weights",
    "fstpush --push_weights --to_final",
    "fstrmepsilon | fstdeterminize",
    "fstrmepsilon | fstdeterminize | fstminimize",
]


def lattice(seed):
    """Arcs that lead forwards, since only some cyclic automata can be determinised."""
    rng = random.Random(seed)
    arcs = [(0, 12, "only", 5)]
    for state in range(12):
        arcs += [(state, rng.randint(state + 1, 12), rng.choice(["a", "b", "c", "<eps>"]), rng.randrange(20)) for _ in range(3)]
    return arcs


def machine(seed):
    """Deterministic, with cycles."""
    rng = random.Random(seed)
    arcs = [(state, rng.randrange(13), letter, rng.randrange(20)) for state in range(13) for letter in "abc"]
    return [(0, 12, "only", 5), *arcs]


def compile_to(shell, name, arcs, letters):
    shell.write("letters", "".join(f"{letter} {number}\n" for number, letter in enumerate(["<eps>", *letters])))
    shell.write("text", "".join(f"{a} {b} {letter} {letter} {cost}\n" for a, b, letter, cost in arcs) + "12 3\n")
    shell.run(f"fstcompile {TABLES} text {name}")


@pytest.mark.parametrize("make", [lattice, machine])
@pytest.mark.parametrize("seed", range(6))
def test_each_operation_is_proved_and_a_changed_cost_is_found(shell, make, seed):
    arcs = make(seed)
    compile_to(shell, "source.fst", arcs, ["a", "b", "c", "only"])
    compile_to(shell, "same.fst", arcs, ["only", "c", "b", "a"])
    compile_to(shell, "changed.fst", [(0, 12, "only", 6), *arcs[1:]], ["b", "only", "a", "c"])
    for operation in OPERATIONS:
        for name, code, verdict in [("same", 0, "equivalent"), ("changed", 1, "not equivalent")]:
            first, _, rest = operation.partition("|")
            shell.run(f"{first} {name}.fst {'|' + rest + '>' if rest else ''} result.fst")
            done = shell.simatrix("equiv", "source.fst", "result.fst")
            assert (done.returncode, done.stdout.split(":")[0]) == (code, verdict), f"{operation}: {done}"
