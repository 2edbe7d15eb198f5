"""simatrix beside other tools."""

import json
import statistics
from collections.abc import Iterable
from pathlib import Path

from .measure import Bench, Run, heading, in_turn, installed, row, show_time


def report(work: str, against: str, ours: Run, theirs: Run | None) -> None:
    if theirs is None:
        row(work, ours, f"{against}: not installed", "")
        return
    ratio = theirs.seconds / ours.seconds
    row(work, ours, f"{against}: {theirs}", f"{ratio:,.{0 if ratio > 99 else 1}f}× as fast")


def papers_method(bench: Bench, students: int) -> None:
    pair, problem, theirs = bench.pair(f"grades 2 {students}"), bench.folder / "whole.lp", None
    if installed("glpsol"):
        bench.quietly("export", *pair, "--direction", "forward", "--no-presolve", "--memory", 16000, "-o", problem)
        theirs = bench.run(["glpsol", "--lp", problem])
        assert "OPTIMAL" in theirs.output, theirs.output
    report(f"Grades(2,{students})", "glpsol on every entry", bench.ours("check", *pair), theirs)


def crowds(bench: Bench, members: int, corrupt: int) -> None:
    pair = bench.pair(f"crowds {members} {corrupt} 4/5")
    ours = bench.ours("check", *pair)
    reading = statistics.median(json.loads(bench.quietly("check", *pair, "--json"))["reading_seconds"] for _ in range(5))
    ratio = ours.seconds / reading
    row(f"Crowds({members},{corrupt},4/5)", ours, f"reading both files: {show_time(reading)}", f"{ratio:.1f}× as long")


def numbered_acceptor(source: Path, target: Path) -> None:
    """Writes a generated .wa file with numbers for its names, which is what fstcompile reads fastest."""
    states: dict[str, int] = {}
    letters: dict[str, int] = {}
    with source.open() as lines, target.open("w") as out:
        for fields in map(str.split, lines):
            if fields[0] == "final":
                print(states.setdefault(fields[1], len(states)), file=out)
            elif len(fields) == 4:
                top, _, bottom = fields[3].partition("/")
                ends = [states.setdefault(name, len(states)) for name in (fields[0], fields[2])]
                print(*ends, letters.setdefault(fields[1], len(letters) + 1), f"{int(top) / int(bottom or 1):.6g}", file=out)


def million_states(bench: Bench) -> None:
    pair, theirs = bench.pair("grades 2 100"), None
    if installed("fstcompile"):
        texts = [bench.folder / f"million-{side}.att" for side in range(2)]
        for source, text in zip(pair, texts):
            numbered_acceptor(source, text)
        runs = [bench.run(["fstcompile", "--acceptor", text, "/dev/null"]) for text in texts]
        assert all(run.code == 0 for run in runs)
        theirs = in_turn(runs)
    for command in ("check", "equiv"):
        report(f"Grades(2,100), `{command}`", "`fstcompile`", bench.ours(command, *pair), theirs)


def boolean(bench: Bench, name: str, table: Path | None, peer: list[object]) -> None:
    if table is None:
        row(f"{name} pairs", "no table of pairs given", "", "")
        return
    cases = [line.split("\t") for line in table.read_text().splitlines() if not line.startswith("#")]
    ours, theirs = [], []
    for _, _, left, right, expected, *_ in cases:
        files = [table.parent / left, table.parent / right]
        ours.append(bench.ours("check", *files, expect=[int(expected != "included")], repeats=3))
        if installed(peer[0]):
            theirs.append(bench.run([*peer, *files], repeats=3))
    against = "Mata" if name == "Mata" else "`vata incl`"
    report(f"{len(cases)} {name} pairs, in total", against, in_turn(ours), in_turn(theirs) if theirs else None)


def symbol_table(files: Iterable[Path], table: Path) -> None:
    labels = {fields[2] for file in files for fields in map(str.split, file.read_text().splitlines()) if len(fields) > 2}
    table.write_text("".join(f"{label} {number}\n" for number, label in enumerate(["<eps>", *sorted(labels)])))


def earnest(bench: Bench) -> None:
    work = "earnest.det and .min, `equiv --tolerance 1e-5`"
    if bench.options.earnest is None:
        row(work, "no folder given", "", "")
        return
    files, theirs = [bench.options.earnest / f"earnest.{kind}.att" for kind in ("det", "min")], None
    if installed("fstcompile"):
        table, compiled = bench.folder / "symbols", [bench.folder / f"{file.name}.fst" for file in files]
        symbol_table(files, table)
        runs = [bench.run(["fstcompile", f"--isymbols={table}", f"--osymbols={table}", *both]) for both in zip(files, compiled)]
        runs.append(bench.run(["fstequivalent", *compiled]))
        assert all(run.code == 0 for run in runs)
        theirs = in_turn(runs)
    report(work, "`fstcompile` twice, `fstequivalent`", bench.ours("equiv", *files, "--tolerance", "1e-5"), theirs)


def peers(bench: Bench) -> None:
    options = bench.options
    heading("Beside other tools", "work", "simatrix", "against", "ratio")
    papers_method(bench, 16)
    crowds(bench, 50, 17)
    crowds(bench, 200, 70)
    million_states(bench)
    boolean(bench, "Mata", options.mata_cases, [options.mata])
    boolean(bench, "Timbuk", options.timbuk_cases, [options.vata, "incl"])
    earnest(bench)
