"""Plots the privacy level of a poll over a grid of its parameters, on a Dask cluster.

A respondent answers several times, each time truthfully with some probability and else by a coin.
Only the majority is published. ε is the logarithm of the least factor between the two secrets.

    pip install dask distributed matplotlib
    python examples/privacy_sweep.py privacy.png

For more machines, give `Client` the address of their scheduler in place of the `LocalCluster`.
"""

import math
import sys
from fractions import Fraction

from distributed import Client, LocalCluster
from matplotlib.figure import Figure

import simatrix as sx

HONESTY = [Fraction(tenths, 10) for tenths in range(1, 10)]
ROUNDS = [1, 3, 9]

# The answers so far and how many of them were yes, or None once the majority is published.
State = tuple[int, int] | None


def poll(secret: bool, honesty: Fraction, rounds: int) -> sx.Automaton:
    yes = honesty * secret + (1 - honesty) / 2

    def step(state: State) -> list[tuple[str, State, Fraction]]:
        if state is None:
            return []
        given, ayes = state
        if given == rounds:
            return [("yes" if 2 * ayes > rounds else "no", None, Fraction(1))]
        return [("<eps>", (given + 1, ayes + 1), yes), ("<eps>", (given + 1, ayes), 1 - yes)]

    return sx.explore("plus-times", {(0, 0): 1}, lambda state: None if state else 1, step)


def compare(point: tuple[Fraction, int]) -> sx.Report:
    # The poll is symmetric, so one order of the secrets is enough.
    return sx.bound(poll(True, *point), poll(False, *point), timeout=30)


def main(picture: str) -> None:
    grid = [(honesty, rounds) for rounds in ROUNDS for honesty in HONESTY]
    # A search has threads of its own, so each worker runs one at a time.
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None)
    with cluster, Client(cluster) as client:
        reports = client.gather(client.map(compare, grid))

    levels = {}
    for (honesty, rounds), report in zip(grid, reports, strict=True):
        levels[honesty, rounds] = math.log(report.upper) if report.upper else math.inf
        print(f"honesty {honesty}, rounds {rounds}: {report.verdict}, factor {report.upper}")

    figure = Figure(layout="constrained")
    axes = figure.subplots()
    for rounds in ROUNDS:
        curve = [levels[honesty, rounds] for honesty in HONESTY]
        axes.plot([float(honesty) for honesty in HONESTY], curve, "o-", label=str(rounds))
    axes.set(xlabel="probability of a truthful answer", ylabel="ε")
    axes.legend(title="rounds")
    figure.savefig(picture)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "privacy.png")
