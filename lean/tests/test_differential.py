"""Both checkers accept valid evidence, and agree on changed evidence wherever both give an answer."""

import copy
import json
import random
import re
from collections import Counter
from fractions import Fraction

import pytest

ACCEPTED, REJECTED, MALFORMED, NOT_COVERED = range(4)
MUTANTS_PER_FILE = 12
OPPOSITES = {"forward": "backward", "at-most": "equal", "included": "equivalent"}
OPPOSITES |= {second: first for first, second in OPPOSITES.items()}
# These keys take no part in a check. Another length would be another question, which only `verify` is told of.
UNCHANGED = {"format", "version", "reading", "construction", "silent", "exact", "length"}
STATED = ("claim", "factor", "rate", "ratio", "tolerance", "delta", "length", "swapped")


def places(value):
    """Each list or object in a JSON value, with each of its indices or keys."""
    keys = value.keys() - UNCHANGED if isinstance(value, dict) else range(len(value))
    for key in sorted(keys):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def changed_number(text, rng):
    number = Fraction(text)
    hair = Fraction(1, 10**6)
    return str(rng.choice([2 * number, number / 2, number + 1, number - hair, number + hair, -number, 0]))


def mutant_of(evidence, rng):
    """The evidence with one item dropped, or one number, name, direction, relation or claim changed."""
    mutant = copy.deepcopy(evidence)
    found = list(places(mutant))
    while mutant == evidence:
        container, key = rng.choice(found)
        value = container[key]
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            del value[rng.randrange(len(value))]
        elif type(value) is int:
            container[key] = value + rng.choice([-1, 1, 7])
        elif isinstance(value, str) and value in OPPOSITES:
            container[key] = OPPOSITES[value]
        elif isinstance(value, str) and re.fullmatch(r"-?\d+([./]\d+)?", value):
            container[key] = changed_number(value, rng)
        elif isinstance(value, str) and isinstance(container, list):
            other, other_key = rng.choice(found)
            if other_key == key and isinstance(other[key], str):
                container[key] = other[key]
    return mutant


def compare(folder, files, all_evidence, seed, reading=()):
    """Checks each piece of evidence and its mutants. Returns how often the checkers gave each pair of answers."""
    rng = random.Random(seed)
    answers = Counter()
    assert all_evidence
    for evidence in all_evidence:
        assert folder.by_verify(files, evidence, reading).returncode == ACCEPTED
        proved = folder.by_lean(files, evidence, reading)
        assert proved.returncode == ACCEPTED, proved.stdout + proved.stderr
        statement = json.loads(proved.stdout.splitlines()[-1])
        assert [statement.get(key) for key in STATED] == [evidence.get(key) for key in STATED]

        for _ in range(MUTANTS_PER_FILE):
            mutant = mutant_of(evidence, rng)
            first = folder.by_verify(files, mutant, reading)
            second = folder.by_lean(files, mutant, reading)
            codes = (first.returncode, second.returncode)
            assert set(codes) <= {ACCEPTED, REJECTED, MALFORMED, NOT_COVERED}, (first, second)
            assert set(codes) != {ACCEPTED, REJECTED}, (first.stdout, second.stdout, json.dumps(mutant)[:3000])
            answers[codes] += 1
    return answers


def generated(folder, semiring, shape, pair, seed):
    flags = ["--tree"] if shape == "wta" else []
    made = folder.simatrix(
        "generate", "random", "--states", 5, "--semiring", semiring, "--pair", pair, "--seed", seed, "-o", "pair", *flags
    )
    assert made.returncode == 0, made.stderr
    return [f"pair.left.{shape}", f"pair.right.{shape}"]


@pytest.mark.parametrize("shape", ["wa", "wta"])
@pytest.mark.parametrize("semiring", ["plus-times", "max-plus", "min-plus", "boolean"])
def test_chains_and_counterexamples(folder, semiring, shape):
    answers = Counter()
    for seed, pair in enumerate(["forward", "backward", "forward-backward", "equal", "unrelated"]):
        files = generated(folder, semiring, shape, pair, seed)
        command = "equiv" if pair in ("equal", "unrelated") else "check"
        answers += compare(folder, files, folder.evidence_for(command, *files), seed)
    assert answers[REJECTED, REJECTED] >= 10, answers


def with_silent_steps(semiring, states, seed):
    """A word automaton in which most steps are silent, and many of those are on cycles."""
    rng = random.Random(seed)
    silent, visible = {
        "plus-times": ("1/3", ["1/4", "1/8"]),
        "max-plus": ("0", ["1", "2"]),
        "min-plus": ("0", ["1", "2"]),
        "boolean": ("1", ["1"]),
    }[semiring]
    lines = [f"semiring {semiring}", "initial s0"]
    for state in range(states):
        lines.append(f"s{state} <eps> s{min(state + 1, states - 1)} {silent}")
        lines.append(f"s{state} <eps> s{max(state - rng.randrange(3), 0)} {silent}")
        if state % 4 == 0:
            lines.append(f"s{state} {rng.choice('ab')} s{rng.randrange(states)} {rng.choice(visible)}")
    return "\n".join([*lines, f"final s{states - 1}", ""])


@pytest.mark.parametrize("semiring", ["plus-times", "max-plus", "min-plus", "boolean"])
def test_few_silent_steps_are_removed_by_links(folder, semiring):
    text = with_silent_steps(semiring, 9, seed=1)
    files = [folder.write("left.wa", text), folder.write("right.wa", text + "s3 c s0\n")]
    answers = compare(folder, files, folder.evidence_for("check", *files), 1)
    answers += compare(folder, files[::-1], folder.evidence_for("check", *files[::-1]), 2)
    assert answers[REJECTED, REJECTED] >= 3, answers


@pytest.mark.parametrize("command", ["check", "equiv"])
def test_weak_links_between_transition_systems(folder, command):
    assert folder.simatrix("generate", "scheduler", 8, "-o", "pair").returncode == 0
    files = ["pair.right.aut", "pair.left.aut"]
    evidence = folder.evidence_for(command, *files)
    assert any(link.get("weak") for link in evidence[0]["chain"])
    assert compare(folder, files, evidence, 3)[REJECTED, REJECTED] >= 3


def random_walk(width):
    """A hidden walk on a square, which ends at one corner or the opposite one. Its exact weights are long."""
    lines = ["semiring plus-times", f"initial {width // 3},{width // 2}", "final end"]
    for x in range(width):
        for y in range(width):
            if x == y and x in (0, width - 1):
                lines.append(f"{x},{y} {'low' if x == 0 else 'high'} end")
                continue
            moves = [(x + 1, y, "3/10"), (x - 1, y, "1/5"), (x, y + 1, "1/7"), (x, y - 1, "5/14")]
            for to_x, to_y, weight in moves:
                inside = [min(max(coordinate, 0), width - 1) for coordinate in (to_x, to_y)]
                lines.append(f"{x},{y} <eps> {inside[0]},{inside[1]} {weight}")
    return "\n".join([*lines, ""])


def test_rounded_weights_and_reductions(folder):
    files = [folder.write("walk.wa", random_walk(30))]
    evidence = folder.evidence_for("bound", *files)
    assert "exits" in json.dumps(evidence[0]["chain"])
    assert "reductions" in evidence[1]
    assert compare(folder, files, evidence, 4)[REJECTED, REJECTED] >= 3


EXAMPLES = {
    "factor": ("bound", "coin-bound.wa coin.wa", ""),
    "tolerance": ("equiv --tolerance 1/100", "hair.left.wa hair.right.wa", ""),
    "loop": ("bound", "link-learned.wa link-true.wa", ""),
    "rate of trees": ("rate", "grammar.wta", ""),
    "markov chain": ("bound", "retry.drn", "--hide *"),
    "grid": ("delta --factor 11/10", "sensor-home.wa sensor-away.wa", "--length 6"),
    "both directions": ("check --both --factor 3 --delta 1/2", "sensor-home.wa sensor-away.wa", "--length 6"),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(folder, name):
    question, names, reading = (part.split() for part in EXAMPLES[name])
    files = [f"examples/{name}" for name in names]
    evidence = folder.evidence_for(*question, *files, *reading)
    assert compare(folder, files, evidence, 5, reading)[REJECTED, REJECTED] >= 1


def test_a_grid_without_a_length(folder):
    coin = "semiring plus-times\ninitial s\nfinal s 1/4\ns h s {}\ns t s {}\n"
    files = [folder.write("left.wa", coin.format("1/2", "1/4")), folder.write("right.wa", coin.format("1/4", "1/2"))]
    evidence = folder.evidence_for("delta", *files)
    assert all("rounds" in part["grid"] for part in evidence)
    assert compare(folder, files, evidence, 6)[REJECTED, REJECTED] >= 3


def test_a_residual_automaton_and_a_set(folder):
    mixture = (
        "semiring plus-times\ninitial p {}\ninitial q {}\nfinal p 1/5\nfinal q 1/5\n"
        "p h p 3/5\np t p 1/5\nq h q 1/5\nq t q 3/5\n"
    )
    files = [folder.write("left.wa", mixture.format("2/3", "1/3")), folder.write("right.wa", mixture.format("1/3", "2/3"))]
    certificate, refutation = folder.evidence_for("delta", *files, "--precision", "0.05")
    assert "rest" in certificate and "set" in refutation
    assert compare(folder, files, [certificate, refutation], 7)[REJECTED, REJECTED] >= 3


@pytest.mark.parametrize("semiring", ["max-plus", "min-plus"])
def test_a_competitive_ratio(folder, semiring):
    costs = f"semiring {semiring}\n" + "initial p\nfinal p 1\nfinal q\np a q {}\nq a p {}\np b p 1\n"
    dear, cheap = folder.write("dear.wa", costs.format(5, 2)), folder.write("cheap.wa", costs.format(1, 2))
    files = [dear, cheap] if semiring == "max-plus" else [cheap, dear]
    evidence = folder.evidence_for("ratio", *files)
    assert evidence[0]["ratio"] == "7/3" and "growth" in evidence[1]
    assert compare(folder, files, evidence, 8)[REJECTED, REJECTED] >= 3
    assert folder.by_lean(files, evidence[1] | {"ratio": "7/3"}).returncode == REJECTED
