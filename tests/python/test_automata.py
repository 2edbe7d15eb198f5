import itertools
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest

import simatrix as sx

LAWS = {
    "plus-times": (lambda x, y: x + y, lambda x, y: x * y),
    "max-plus": (max, lambda x, y: x + y),
    "min-plus": (min, lambda x, y: x + y),
    "boolean": (max, min),
}
WORDS = [word for length in range(5) for word in itertools.product("ab", repeat=length)]


def seeded(semiring, seed):
    dice = random.Random(seed)

    def weight():
        return 1 if semiring == "boolean" else Fraction(dice.randint(1, 6), 4)

    steps = [(dice.randrange(3), dice.choice("ab"), dice.randrange(3), weight()) for _ in range(7)]
    return sx.Automaton(semiring, {0: weight()}, {dice.randrange(3): weight()}, steps)


def with_weight(weight, semiring="plus-times"):
    return sx.Automaton(semiring, ["p"], ["q"], [("p", "a", "q", weight)])(["a"])


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (3, Fraction(3)),
        (0.1, Fraction(1, 10)),
        (1e-300, Fraction(1, 10**300)),
        ("1/3", Fraction(1, 3)),
        (Decimal("2.5E-3"), Fraction(1, 400)),
        (Fraction(2, 7), Fraction(2, 7)),
        (numpy.float32(0.1), Fraction(1, 10)),
        (numpy.float64(0.3), Fraction(3, 10)),
        (numpy.int64(7), Fraction(7)),
        pytest.param(Fraction(7**9000, 3**9000), Fraction(7**9000, 3**9000), id="long"),
        (0, Fraction(0)),
    ],
)
def test_a_weight_goes_in_exactly_and_comes_out_as_a_fraction(given, meant):
    weight = with_weight(given)
    assert type(weight) is Fraction and weight == meant


def test_the_zero_of_a_tropical_semiring_is_an_infinity():
    assert with_weight(math.inf, "min-plus") == math.inf
    assert with_weight("-inf", "max-plus") == -math.inf
    assert with_weight(0, "min-plus") == 0


def test_states_that_print_alike_stay_apart():
    both = sx.Automaton("boolean", [1], ["1"], [(1, 0, "1")])
    assert len(set(both.states)) == 2
    assert (both([]), both([0]), both(["0"]), both([0, 0])) == (0, 1, 1, 0)


@pytest.mark.parametrize("semiring", LAWS)
def test_sums_and_products_go_word_by_word(semiring):
    plus, times = LAWS[semiring]
    for seed in range(10):
        a, b = seeded(semiring, seed), seeded(semiring, seed + 100)
        total, product = a + b, a * b
        for word in WORDS:
            assert total(word) == plus(a(word), b(word))
            assert product(word) == times(a(word), b(word))


@pytest.mark.parametrize("semiring", LAWS)
def test_parts_pickles_and_transforms_keep_the_weights(semiring):
    for seed in range(5):
        a = seeded(semiring, seed)
        rebuilt = sx.Automaton(a.semiring, a.initial, a.final, a.transitions)
        copies = [rebuilt, pickle.loads(pickle.dumps(a)), sx.parse(a.to_bytes("wa"))]
        for same in [*copies, a.trim(), a.quotient(), a.fpe(), a.bpe([0]), a.reverse().reverse()]:
            assert [same(word) for word in WORDS] == [a(word) for word in WORDS]


def test_weights_are_mapped_also_into_another_semiring(coin):
    assert coin.map_weights(lambda weight: 2 * weight)(["heads"]) == 4
    assert coin.map_weights(lambda _: 1, "min-plus")(["heads"]) == 3
    assert coin.map_weights(lambda weight: weight if weight == 1 else None).transitions == []
    with pytest.raises(ZeroDivisionError):
        coin.map_weights(lambda weight: weight / 0)


def test_exploration_follows_only_steps_that_weigh_something():
    def step(count):
        return [("up", count + 1, 0 if count == 3 else 0.5)]

    ladder = sx.explore("plus-times", {0: 1}, lambda count: None if count % 2 else 1, step)
    assert ladder.states == ["0", "1", "2", "3"]
    assert [ladder(["up"] * length) for length in range(5)] == [1, 0, Fraction(1, 4), 0, 0]
    with pytest.raises(sx.LimitError, match="more than 50 states"):
        sx.explore("boolean", [0], step=lambda count: [("up", count + 1)], max_states=50)


def test_trees_are_built_explored_and_weighed():
    rules = [("s", "pair", ("s", "s"), "1/4"), ("s", "leaf", (), "3/4")]
    built = sx.Automaton("plus-times", ["s"], rules=rules)
    explored = sx.explore("plus-times", ["s"], rules=lambda _: [rule[1:] for rule in rules])
    assert built("pair(leaf, leaf)") == explored(("pair", "leaf", "leaf")) == Fraction(9, 64)
    assert pickle.loads(pickle.dumps(built)).rules == built.rules
    deep = "leaf"
    for _ in range(3000):
        deep = ("pair", "leaf", deep)
    assert built(deep) == Fraction(3, 4) * Fraction(3, 16) ** 3000


def test_a_string_is_a_word_only_where_letters_are_characters(coin, tosses):
    assert tosses(0.5)("hth") == Fraction(1, 8)
    with pytest.raises(sx.ArgumentError, match="list of letters"):
        coin("heads")


def test_reading_takes_the_flags_of_the_command(project, tmp_path):
    chain = sx.read(project / "examples/retry.drn")
    letter = chain.letters[0]
    hidden = sx.read(project / "examples/retry.drn", hide=[letter])
    assert letter not in hidden.letters
    # A chain is still one after pickling, so hiding means the same in it.
    assert (
        sx.equiv(pickle.loads(pickle.dumps(chain)).view(hide=letter), hidden).verdict
        == "equivalent"
    )
    chain.view(rename={letter: "x"}, max_length=2).save(tmp_path / "short.json")
    short = sx.read(tmp_path / "short.json")
    assert short(["x"]) == chain([letter]) and short(["x"] * 3) == 0
    with pytest.raises(sx.ArgumentError, match="nearest"):
        sx.read_pair(project / "examples/coin.wa", project / "examples/coin.wa", hide=["head"])


def test_a_notebook_gets_a_picture_or_a_table():
    odd = sx.Automaton("boolean", ["<p>"], ["<p>"], [("<p>", "a&b", "<p>")])
    assert odd._repr_svg_().startswith("<svg") and "a&amp;b" in odd._repr_html_()
    long = sx.Automaton("boolean", [0], [99], [(at, "<a>", at + 1) for at in range(99)])
    assert long._repr_svg_() is None
    assert "<td>&lt;a&gt;</td>" in long._repr_html_() and "…" in long._repr_html_()
    assert long.summary().deterministic and not long.summary().useless


def test_a_long_weight_has_a_repr():
    left = sx.Automaton("plus-times", ["p"], {"p": Fraction(1, 3**20_000)})
    report = sx.check(left, sx.Automaton("plus-times", ["p"], []))
    assert "left=≈ " in repr(report.witness)
    assert "not included" in str(report)
