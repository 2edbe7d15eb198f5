"""The real solvers against each other, on a folder of small pairs."""

import json
import os
import shutil

from .cases import moved
from .measure import Bench, heading, row, show_time

PAIRS = 100
FIVE = "glpk,highs,cbc,qsopt,z3"
OTHERS = "clp,interior,lp_solve,cvc5,yices"


def solvers(bench: Bench) -> None:
    """In half of the pairs the sides were equivalent, until some weights of the left rose by a hair."""
    folder = bench.folder / "pairs"
    folder.mkdir()
    for seed in range(PAIRS):
        is_near = seed % 2 == 1
        left, right = bench.pair(f"random --states 8 --disguise --pair {'equal' if is_near else 'forward'} --seed {seed}")
        left = moved(bench, left, 0.3, seed, unit=f"1e-{4 + seed % 12}") if is_near else left
        for side, file in (("left", left), ("right", right)):
            shutil.copy(file, folder / f"{seed}.{side}{file.suffix}")
    heading(f"{PAIRS} small pairs", "solver", "answered", "contradicted", "worst violation", "time")
    totals = []
    for names in (FIVE, OTHERS):
        run = bench.ours("cross-check", folder, "--solvers", names, "--json", expect=(0, 1, 3), repeats=1)
        standings = json.loads(run.output)["solvers"]
        for own in standings:
            row(f"`{own['solver']}`", own["answered"], own["contradicted"], own["violation"], show_time(own["seconds"]))
        ideal = sum(own["seconds"] for own in standings) / len(os.sched_getaffinity(0))
        totals.append(f"With {names}, the run takes {show_time(run.seconds)}: {run.seconds / ideal:.2f} times the solvers' own time over the cores.")
    print("", *totals, sep="\n")
