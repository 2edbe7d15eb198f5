"""Small automata for the tests of the Python package."""

from pathlib import Path

import pytest

import simatrix as sx


@pytest.fixture
def project():
    return Path(__file__).parents[2]


@pytest.fixture
def coin(project):
    return sx.read(project / "examples/coin.wa")


@pytest.fixture
def budget(project):
    return sx.read(project / "examples/coin-bound.wa")


@pytest.fixture
def tosses():
    """Makes the chain of a coin that shows heads with this probability."""

    def make(heads):
        steps = [("p", "h", "p", heads), ("p", "t", "p", 1 - heads)]
        return sx.Automaton("plus-times", ["p"], ["p"], steps)

    return make
