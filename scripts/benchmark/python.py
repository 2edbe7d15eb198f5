"""What the Python package costs beyond the search. It measures the package that Python finds."""

import statistics
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from .measure import Bench, heading, row, show_time

STATES, DEGREE = 100_000, 10


def seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def python(_: Bench) -> None:
    heading("Python", "work", "time")
    try:
        import simatrix as sx
    except ImportError:
        row("the package is not installed", "")
        return
    fair, bent = (sx.Automaton("plus-times", [0], [1], [(0, "h", 1, p), (0, "t", 0, 1 - p)]) for p in (0.5, 0.75))
    row("`check` on two states, included", show_time(seconds(partial(sx.check, fair, fair), 2000)))
    row("`check` on two states, with a witness", show_time(seconds(partial(sx.check, fair, bent), 2000)))
    row("weighing a word", show_time(seconds(partial(fair, ["t", "h"]), 2000)))

    def steps(state: int, weight: object = 1) -> list[tuple[str, int, object]]:
        return [("abcde"[k % 5], (state * 31 + k * 7919) % STATES, weight) for k in range(DEGREE)]

    for weight in (0.123456789, Fraction(1, 7)):
        transitions = [(state, *step) for state in range(STATES) for step in steps(state, weight)]
        build = partial(sx.Automaton, "plus-times", [0], [0], transitions)
        row(f"`Automaton` of a million transitions, with {type(weight).__name__}s", show_time(seconds(build, 3)))
    row("`explore` of a million transitions", show_time(seconds(partial(sx.explore, "max-plus", [0], step=steps), 3)))
