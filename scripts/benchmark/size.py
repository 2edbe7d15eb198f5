"""Large random pairs in which every state is rescaled."""

import json
from collections.abc import Sequence

from .measure import Bench, Run, heading, in_turn, installed, row, show_time

UNKNOWN = 3
ONE_MATRIX = {"forward": "forward", "backward": "backward", "equal": "forward"}
OUTSIDE = {"clp": ["-solve"], "highs": ["--solver", "ipm"]}


def family(by: str, pair: str, states: int, more: str = "") -> str:
    return f"random --disguise --by {by} --pair {pair} --states {states} {more}"


def decide(bench: Bench, by: str, pair: str, states: int, more: str = "", expect: Sequence[int] = (0,)) -> Run:
    command = "equiv" if pair == "equal" else "check"
    return bench.ours(command, *bench.pair(family(by, pair, states, more)), expect=expect, repeats=3)


def linear_programs(bench: Bench) -> None:
    heading("One matrix at 2,000 states", "pair", "`simulate`", "`check`", "`export`", *(f"`{name}`" for name in OUTSIDE))
    ours, theirs = 0.0, 0.0
    for by in ("split", "blend"):
        for pair, direction in ONE_MATRIX.items():
            files, problem = bench.pair(family(by, pair, 2000)), bench.folder / "problem.mps"
            own = bench.ours("simulate", *files, "--direction", direction, repeats=3)
            export = bench.ours("export", *files, "--direction", direction, "-o", problem, repeats=3)
            in_folder = ["env", "--chdir", bench.folder]  # HiGHS leaves a log where it runs.
            times = {name: bench.run([*in_folder, name, problem, *flags], 3).seconds for name, flags in OUTSIDE.items() if installed(name)}
            cells = [show_time(times[name]) if name in times else "not installed" for name in OUTSIDE]
            row(f"{by}, {pair}", *(show_time(run.seconds) for run in (own, bench.ours("check", *files, repeats=3), export)), *cells)
            ours, theirs = ours + own.seconds, theirs + export.seconds + min(times.values(), default=float("nan"))
    print(f"\nIn total, `simulate` takes {show_time(ours)}, and `export` with the faster solver {show_time(theirs)}.")


def growth(bench: Bench) -> None:
    heading("Ten times the states", "pairs, split and blended", "2,000 states", "20,000 states", "time", "memory")
    for pair in ONE_MATRIX:
        small, large = (in_turn([decide(bench, by, pair, states) for by in ("split", "blend")]) for states in (2000, 20000))
        row(pair, small, large, f"{large.seconds / small.seconds:.0f}×", f"{large.megabytes / small.megabytes:.1f}×")


def hard_pairs(bench: Bench) -> None:
    heading("Harder pairs", "pair", "plus-times", "max-plus")
    for name, by, pair, states, more in [
        ("2,000 states, split, forward-backward", "split", "forward-backward", 2000, ""),
        ("2,000 states, split, backward-forward", "split", "backward-forward", 2000, ""),
        ("2,000 states, retimed, forward-backward", "retime", "forward-backward", 2000, ""),
        ("trees of 1,000 states, split, backward", "split", "backward", 1000, "--tree"),
        ("trees of 1,000 states, split, backward-forward", "split", "backward-forward", 1000, "--tree"),
        ("100 states, blended, p = 0.1", "blend", "forward", 100, "--probability 0.1"),
    ]:
        runs = (decide(bench, by, pair, states, f"{more} --semiring {semiring}", (0, UNKNOWN)) for semiring in ("plus-times", "max-plus"))
        row(name, *(f"unknown: {run}" if run.code == UNKNOWN else run for run in runs))


def deadlines(bench: Bench) -> None:
    heading("Past a deadline of one second, at 20,000 states", "`check`", "`bound`", "`rate`")
    files = bench.pair(family("split", "forward-backward", 20000))
    runs = (bench.ours(command, *files, "--timeout", 1, "--json", expect=(0, 1, UNKNOWN), repeats=0) for command in ("check", "bound", "rate"))
    row(*(show_time(max(0.0, json.loads(run.output)["seconds"] - 1)) for run in runs))


def size(bench: Bench) -> None:
    for table in (linear_programs, growth, hard_pairs, deadlines):
        table(bench)
