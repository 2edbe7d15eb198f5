"""The verified checker beside `verify`, on large evidence of each kind."""

import json
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import markov, size
from .measure import Bench, heading, installed, row, show_time

CHECKER = Path(__file__).resolve().parents[2] / "lean/.lake/build/bin/simatrix-verified"


@dataclass(frozen=True)
class Case:
    name: str
    question: str
    files: list[Path]
    # The flags that make the automata of the files.
    reading: tuple[object, ...] = ()


def cases(bench: Bench) -> Iterator[Case]:
    for states in (2_000, 20_000):
        yield Case(f"rescaled, {states:,} states", "check", bench.pair(size.family("blend", "forward", states)))
    for students in (30, 100):
        yield Case(f"Grades(2,{students})", "check", bench.pair(f"grades 2 {students}"))
    for tasks in (11, 14):
        yield Case(f"`scheduler {tasks}`", "equiv", bench.pair(f"scheduler {tasks}"))
    yield Case("`treiber 3 2`", "check", bench.pair("treiber 3 2"))
    for family, stages in (("pipeline", 2_500), ("pipeline", 25_000), ("walk", 150)):
        yield Case(f"{family} {stages}", "bound", [markov.exported(bench, family, stages)], markov.QUESTION)


def verified(bench: Bench) -> None:
    columns = ("three files", "`simatrix-verified`", "`verify`", "ratio", "`verify` on the source")
    heading("The verified checker", "certificate", *columns)
    if not installed(CHECKER):
        row("not built: run scripts/test-lean")
        return
    proof, folder = bench.folder / "proof.json", bench.folder / "elaborated"
    for case in cases(bench):
        report = json.loads(bench.quietly(case.question, *case.files, *case.reading, "--certificate", proof, "--json"))
        claim = ("--factor", report["upper"]) if case.question == "bound" else ()
        from_the_source = bench.ours("verify", *case.files, proof, *case.reading, *claim, repeats=3)

        command = bench.quietly("elaborate", *case.files, proof, *case.reading, "-o", folder)
        files = [Path(name) for name in shlex.split(command)[1:]]
        verifying = bench.ours("verify", *files, *claim, repeats=3)
        checking = bench.run([CHECKER, *files], repeats=1)
        if checking.code != 0:
            raise SystemExit(f"{case.name}: the verified checker says {checking.output}")
        megabytes = sum(file.stat().st_size for file in files) / 2**20
        ratio = checking.seconds / verifying.seconds
        row(case.name, f"{megabytes:.1f} MB", checking, verifying, f"{ratio:.1f}×", show_time(from_the_source.seconds))
