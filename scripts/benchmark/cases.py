"""Questions about pairs, from a table or made here."""

import json
import random
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from pathlib import Path

from .measure import Bench

QUESTIONS = ("check", "equiv", "bound", "rate")


@dataclass(frozen=True)
class Case:
    name: str
    command: list[str]
    files: list[Path]


def from_table(table: Path) -> Iterator[Case]:
    """The rows that ask a question. The columns are a name, the command with its flags, and two files."""
    for line in table.read_text().splitlines():
        fields = line.split("\t")
        if not line.startswith("#") and len(fields) >= 4 and fields[1].partition(" ")[0] in QUESTIONS:
            yield Case(fields[0], shlex.split(fields[1]), [table.parent / name for name in fields[2:4]])


def moved(bench: Bench, file: Path, share: float, seed: int = 0, unit: str = "1/100") -> Path:
    """A copy in which about this share of the transitions weigh up to ten units more."""
    model, chance = json.loads(bench.quietly("convert", file, "--to", "json")), random.Random(seed)
    for rule in model.get("rules") or model["transitions"]:
        if chance.random() < share:
            step = chance.randint(1, 10) * Fraction(unit)
            weight = Fraction(rule[-1])
            rule[-1] = str(weight * (1 + step) if model["semiring"] == "plus-times" else weight + step)
    copy = file.with_name(f"moved-{share}-{seed}-{file.stem}.json")
    copy.write_text(json.dumps(model))
    return copy


def generated(bench: Bench) -> Iterator[Case]:
    for family in ("grades 2 30", "crowds 60 20 4/5"):
        for question in ("check", "bound"):
            yield Case(f"{question} {family}", [question], bench.pair(family))
    for semiring, shape in product(("plus-times", "max-plus"), ("word", "tree")):
        kind, base = f"{semiring} {shape}", f"random --semiring {semiring} {'--tree' * (shape == 'tree')}"
        for by, pairing in product(("split", "retime"), ("forward", "backward", "forward-backward", "equal")):
            files = bench.pair(f"{base} --states 200 --disguise --by {by} --pair {pairing} --seed 7")
            yield Case(f"{kind}, {by}, {pairing}", ["equiv" if pairing == "equal" else "check"], files)
            if by == "split":
                yield Case(f"{kind}, {pairing}, near miss", ["check"], [moved(bench, files[0], 0.02), files[1]])
        model = bench.pair(f"{base} --states 2000 --pair unrelated --seed 7")[0]
        yield Case(f"{kind}, raised copy", ["check"], [model, moved(bench, model, 0.3)])
        for seed in range(3):
            model = bench.pair(f"{base} --states 3 --letters 2 --pair unrelated --seed {seed}")[0]
            for question in ("bound", "rate"):
                yield Case(f"{kind}, {question} of a moved copy, {seed}", [question], [moved(bench, model, 0.5, seed), model])
        yield Case(f"{kind}, bound of an included pair", ["bound"], bench.pair(f"{base} --states 50 --disguise --pair forward --seed 7"))
    for seed, states in enumerate((2, 3, 4)):
        dense = f"random --states {states} --letters 2 --probability 1 --pair unrelated --seed {seed}"
        yield Case(f"hidden models of {states} states", ["rate", "--precision", "1e-3"], bench.pair(dense))
