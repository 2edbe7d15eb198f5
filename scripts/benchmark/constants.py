"""Published growth rates and competitive ratios, from automata that are built here."""

import json
import math
import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, permutations
from pathlib import Path
from typing import Any

from . import trees
from .measure import Bench, heading, row, show_time
from .python import seconds

Matrix = Sequence[Sequence[object]]
Steps = Callable[[Any], Iterator[tuple[object, Any, int]]]
ALPHA = "0.749326546330367557943961948091344672091327370236064317358024"


def matrices(*all_of_them: Matrix) -> str:
    lines = ["semiring plus-times", *(f"{end} {at}" for at in range(len(all_of_them[0])) for end in ("initial", "final"))]
    for letter, matrix in enumerate(all_of_them):
        lines += [f"{i} m{letter} {j} {x}" for i, entries in enumerate(matrix) for j, x in enumerate(entries) if x]
    return "\n".join(lines) + "\n"


def partitions(base: int, digits: int) -> str:
    """The ways to write a number in `base` with so many digits. A state is a carry."""
    carries = range((digits - 1) // (base - 1) + 1)
    return matrices(*([[int(0 <= seen + base * out - into < digits) for out in carries] for into in carries] for seen in range(base)))


def costs(states: Sequence[Any], steps: Steps) -> str:
    number = {state: at for at, state in enumerate(states)}
    lines = ["semiring min-plus", "initial 0", *(f"final {at}" for at in number.values())]
    lines += [f"{number[state]} {letter} {number[to]} {cost}" for state in states for letter, to, cost in steps(state)]
    return "\n".join(lines) + "\n"


def paging(slots: int, pages: int) -> list[str]:
    def best(cache: tuple[int, ...]) -> Iterator[tuple[int, tuple[int, ...], int]]:
        for page in range(pages):
            for evicted in [page] if page in cache else cache:
                yield page, tuple(sorted({*cache} - {evicted} | {page})), int(page not in cache)

    def lru(cache: tuple[int, ...]) -> Iterator[tuple[int, tuple[int, ...], int]]:
        for page in range(pages):
            yield page, (page, *(kept for kept in cache if kept != page))[:slots], int(page not in cache)

    return [costs(list(combinations(range(pages), slots)), best), costs(list(permutations(range(pages), slots)), lru)]


def lists(length: int) -> list[str]:
    """Reaching an item costs its place. It may then move forward for free, and any other swap costs 1."""
    orders = list(permutations(range(length)))

    def best(order: tuple[int, ...]) -> Iterator[tuple[int, tuple[int, ...], int]]:
        for item in order:
            for after in orders:
                swapped = [pair for pair in combinations(order, 2) if after.index(pair[0]) > after.index(pair[1])]
                yield item, after, order.index(item) + 1 + sum(later != item for _, later in swapped)

    def to_the_front(order: tuple[int, ...]) -> Iterator[tuple[int, tuple[int, ...], int]]:
        for item in order:
            yield item, (item, *(other for other in order if other != item)), order.index(item) + 1

    return [costs(orders, best), costs(orders, to_the_front)]


def cases() -> Iterator[tuple[str, str, list[str]]]:
    """A name, the published value with its source, and the one automaton of a rate or the two of a ratio."""
    lower, upper = [[1, 0], [1, 1]], [[1, 1], [0, 1]]
    yield "Stern's sequence", f"φ = {(1 + math.sqrt(5)) / 2:.7f}", [matrices(upper, lower)]
    yield "binary partitions, 7 digits", "3.511547 (Guglielmi, Protasov)", [partitions(2, 7)]
    yield "ternary partitions, 14 digits", "4.72204513 (Guglielmi, Protasov)", [partitions(3, 14)]
    yield "a pair with no best loop", "1.40924722 (Hare, Morris, Sidorov, Theys)", [matrices(upper, [[ALPHA, 0], [ALPHA, ALPHA]])]
    families = [
        ("maximal independent sets", "√2 = 1.4142136 (Wilf)", trees.dominated(range(1), range(1, 3))),
        ("minimal dominating sets", f"95^(1/13) = {95 ** (1 / 13):.7f} (Rote)", trees.MINIMAL_DOMINATING),
        ("perfect codes", f"3^(1/7) = {3 ** (1 / 7):.7f} (Rosenfeld)", trees.dominated(range(1), range(1, 2))),
        ("total perfect dominating sets", f"(7·2²⁷)^(1/85) = {(7 * 2**27) ** (1 / 85):.7f} (Rosenfeld)", trees.dominated(range(1, 2), range(1, 2))),
        ("induced matchings", "1.46557 (Rosenfeld)", trees.matchings(lambda is_matched, n: not (is_matched and n[1]))),
        ("maximal matchings", "1.391664 (Heuberger, Wagner)", trees.matchings(lambda is_matched, n: is_matched or not n[2])),
    ]
    for name, value, family in families:
        yield f"{name} in trees", value, [family.text()]
    yield "LRU, 4 slots and 6 pages", "4 (Sleator, Tarjan)", paging(4, 6)
    yield "move to front, 5 items", "5/3 (Irani)", lists(5)


def stored(bench: Bench, texts: list[str]) -> list[Path]:
    files = [bench.folder / f"constant{at}.{'wta' if '->' in text else 'wa'}" for at, text in enumerate(texts)]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text)
    return files


def constants(bench: Bench) -> None:
    heading("Published constants", "constant", "published", "simatrix", "letters or nodes of the loop", "time")
    for name, value, texts in cases():
        files = stored(bench, texts)
        run = bench.ours("rate" if len(files) == 1 else "ratio", *files, "--json", repeats=3)
        report = json.loads(run.output)
        lower, upper = (Fraction(report[end]) ** (2 if files[0].suffix == ".wta" else 1) for end in ("lower", "upper"))
        apart = f"{math.floor(lower * 10**7) / 10**7:.7f} to {math.ceil(upper * 10**7) / 10**7:.7f}"
        row(name, value, f"exactly {upper}" if lower == upper else apart, report["loop"]["size"], show_time(run.seconds))
    dense()


def dense(size: int = 1000) -> None:
    try:
        import simatrix as sx
    except ImportError:
        print("\nThe Python package is not installed.")
        return
    draw = random.Random(1).random
    pair = [[[draw() for _ in range(size)] for _ in range(size)] for _ in range(2)]
    reports = []
    time = seconds(lambda: reports.append(sx.rate(sx.from_matrices(pair))), 1)
    print(f"\nTwo dense random matrices of dimension {size}, from Python: {show_time(time)}; {reports[0].headline}.")
