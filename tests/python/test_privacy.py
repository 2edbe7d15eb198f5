"""(ε, δ) from Python."""

import math
import pickle
from fractions import Fraction

import pytest

import simatrix as sx


def coin(heads):
    steps = [("s", "h", "s", Fraction(heads)), ("s", "t", "s", 1 - Fraction(heads))]
    return sx.Automaton("plus-times", {"s": 1}, {"s": 1}, steps)


def binomial_delta(left, right, rounds, factor):
    def chance(heads, count):
        return math.comb(rounds, count) * heads**count * (1 - heads) ** (rounds - count)

    return sum(max(0, chance(left, k) - factor * chance(right, k)) for k in range(rounds + 1))


LEFT, RIGHT = Fraction(1, 10), Fraction(1, 8)


def test_the_factor_for_a_delta_is_that_of_the_worse_direction():
    report = sx.bound(coin(LEFT), coin(RIGHT), delta="1e-12", length=300, both=True)
    assert report.is_precise and report.covers_both_directions and report.is_converse
    assert binomial_delta(RIGHT, LEFT, 300, report.upper) <= Fraction("1e-12")
    assert binomial_delta(RIGHT, LEFT, 300, report.lower) >= Fraction("1e-12")
    assert report.certificate.covers_both_directions and report.lower_refutation.is_converse


def test_a_file_needs_its_length_and_a_certificate_knows_it():
    sides = coin(LEFT), coin(RIGHT)
    proof = sx.check(*sides, epsilon=5, delta="1e-5", length=100).certificate
    assert sx.verify(*sides, proof).length == 100
    assert sx.verify(*sides, proof.to_bytes(), epsilon=5, delta="1e-5", length=100).length == 100
    with pytest.raises(sx.Rejected, match="length 100"):
        sx.verify(*sides, proof.to_bytes(), epsilon=5, delta="1e-5", length=99)
    with pytest.raises(sx.Rejected, match="both directions"):
        sx.verify(*sides, proof, both=True)


@pytest.mark.parametrize("without", [[], ["grid"]])
@pytest.mark.parametrize("is_unrolled", [False, True])
def test_a_report_survives_pickling_however_its_length_was_given(is_unrolled, without):
    sides = [side.view(length=12) if is_unrolled else side for side in (coin(LEFT), coin(RIGHT))]
    report = sx.delta(*sides, length=None if is_unrolled else 12, both=True, without=without)
    copy = pickle.loads(pickle.dumps(report))
    assert copy.lower <= binomial_delta(LEFT, RIGHT, 12, 1) <= copy.upper
    assert copy.certificate.delta == report.upper
    assert copy.set.automaton(copy.set.likeliest[0].word)
