"""Generated families: the paper's tables, games, trees, writing problems, and the plot."""

import json
import re
from pathlib import Path

from .measure import Bench, Run, heading, installed, row, show_time
from .svg import log_log_plot

# Urabe and Hasuo's seconds and gigabytes, on a 2.6 GHz Core i5; the faster of their two directions.
GRADES = [(2, 8, 1.00, 0.30), (2, 10, 5.30, 1.05), (2, 12, 21.99, 2.94), (2, 14, 76.03, 6.94), (2, 16, 231.33, 13.20),
          (3, 8, 25.35, 3.36), (3, 10, 166.86, 12.27), (4, 6, 17.34, 2.64), (4, 8, 210.09, 13.13)]
CROWDS = [(5, 1, "9/10", 0.04, 0.01), (7, 1, "3/4", 0.05, 0.01), (10, 2, "4/5", 0.07, 0.01), (20, 6, "4/5", 0.84, 0.20),
          (30, 10, "4/5", 6.17, 1.44), (40, 14, "4/5", 30.70, 6.07), (50, 17, "4/5", 102.89, 13.64)]
UNKNOWN = 3


def sizes(bench: Bench, pair: list[Path], key: str = "states") -> list[int]:
    return [json.loads(bench.quietly("info", file, "--json"))[key] for file in pair]


def paper(bench: Bench) -> None:
    heading("Grades", "G, S", "states", "the paper", "protocol in specification", "the other way")
    for grades, students, seconds, gigabytes in GRADES:
        pair = bench.pair(f"grades {grades} {students}")
        row(f"{grades}, {students}", "{}, {}".format(*sizes(bench, pair)), f"{seconds:.2f} s, {gigabytes:.2f} GB",
            bench.ours("check", *pair), bench.ours("check", *reversed(pair)))
    heading("Crowds", "n, c, p", "states", "the paper", "`check`", "`--method simulation --direction backward`")
    for members, corrupt, forward, seconds, gigabytes in CROWDS:
        pair = bench.pair(f"crowds {members} {corrupt} {forward}")
        row(f"{members}, {corrupt}, {forward}", sizes(bench, pair)[0], f"{seconds:.2f} s, {gigabytes:.2f} GB",
            bench.ours("check", *pair), bench.ours("check", *pair, "--method", "simulation", "--direction", "backward"))


def simulate(bench: Bench, family: str, *flags: str, direction: str = "forward") -> Run:
    return bench.ours("simulate", *bench.pair(family), "--direction", direction, *flags, expect=(0, 1, UNKNOWN))


def verdict(run: Run) -> str:
    return f"{run.output.partition(':')[0]}: {run}"


def against_z3(bench: Bench, title: str, family: str, steps: list[int]) -> None:
    """Grows `family` until z3 no longer answers within the default minute."""
    heading(title, "states", "built in", "`--solver z3`", "ratio")
    if not installed("z3"):
        row("", "", "not installed", "")
        return
    for states in steps:
        ours, theirs = (simulate(bench, f"{family} --states {states}", *flags) for flags in ([], ["--solver", "z3"]))
        row(states, verdict(ours), verdict(theirs), "" if theirs.code == UNKNOWN else f"{theirs.seconds / ours.seconds:,.0f}×")
        if theirs.code == UNKNOWN:
            return


def games(bench: Bench) -> None:
    dense = "random --semiring max-plus --letters 2"
    kinds = [(probability, pair) for probability in (0.1, 0.9) for pair in ("forward", "unrelated")]
    heading("Max-plus: the paper's experiment", "states", *(f"p = {p}, {'included' if pair == 'forward' else pair}" for p, pair in kinds))
    for states in (25, 50, 100, 200):
        row(states, *(verdict(simulate(bench, f"{dense} --states {states} --probability {p} --pair {pair}")) for p, pair in kinds))
    heading("Max-plus: the size of weights", "included pair", "weights up to 16", "up to 10^9", "ratio")
    for name, family in [("2,000 sparse states", "random --semiring max-plus --states 2000"), ("100 states, p = 0.1", f"{dense} --states 100 --probability 0.1")]:
        light, heavy = (simulate(bench, f"{family} --pair forward --max-weight {most}") for most in (16, 10**9))
        row(name, verdict(light), verdict(heavy), f"{heavy.seconds / light.seconds:.1f}×")
    against_z3(bench, "Max-plus: the game against z3 (p = 0.9, included)", f"{dense} --probability 0.9 --pair forward", [4, 6, 8, 10, 12, 16, 20, 30])


def trees(bench: Bench) -> None:
    family = "random --tree --arity 3 --letters 2 --rescale"
    heading("Trees of arity up to 3: 200 states, included", "semiring", "forward", "backward")
    for semiring in ("plus-times", "max-plus"):
        runs = (simulate(bench, f"{family} --semiring {semiring} --states 200 --pair {way}", direction=way) for way in ("forward", "backward"))
        row(semiring, *map(verdict, runs))
    against_z3(bench, "Trees in plus-times against z3 (forward)", f"{family} --pair forward", [4, 8, 12, 16, 20, 30, 50, 100, 200])


def writing(bench: Bench) -> None:
    heading("Writing a problem", "format", "nonzeros", "`export`, in all", "glpsol reading it")
    pair = bench.pair("grades 2 11")
    for kind, flag in (("lp", "--lp"), ("mps", "--freemps")):
        problem = bench.folder / f"large.{kind}"
        ours = bench.ours("export", *pair, "--direction", "forward", "--no-presolve", "-o", problem)
        theirs = bench.run(["glpsol", flag, problem, "--check"]) if installed("glpsol") else None
        count = re.search(r"(\d+) non-zeros", theirs.output) if theirs else None
        row(kind, f"{int(count[1]):,}" if count else "", show_time(ours.seconds), show_time(theirs.seconds) if theirs else "not installed")


def plot(bench: Bench) -> None:
    def point(family: str) -> tuple[float, float]:
        pair = bench.pair(family)
        return sum(sizes(bench, pair, "transitions")), bench.ours("check", *pair).seconds

    def random(semiring: str) -> list[tuple[float, float]]:
        return [point(f"random --semiring {semiring} --states {states} --pair forward") for states in (200, 600, 2000, 6000)]

    papers = [(point(f"grades 2 {students}")[0], seconds) for grades, students, seconds, _ in GRADES if grades == 2]
    lines = {
        "Grades(2,S), in the paper": papers,
        "Grades(2,S)": [point(f"grades 2 {students}") for students in (8, 16, 32, 64, 100)],
        "Crowds": [point(f"crowds {members} {members // 4} 4/5") for members in (21, 51, 102, 201)],
        "random plus-times": random("plus-times"),
        "random max-plus": random("max-plus"),
    }
    bench.options.plot.write_text(log_log_plot(lines, "transitions of both automata", "seconds for check"))
    print(f"\nThe plot is in {bench.options.plot}.")
