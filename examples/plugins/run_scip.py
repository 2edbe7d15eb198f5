"""Solves an exported problem with SCIP. Arguments: the problem, the answer (a .sol file), and seconds."""

import sys
from pathlib import Path

import pyscipopt

problem, answer, seconds = sys.argv[1:]
model = pyscipopt.Model()
model.readProblem(problem)
model.setParam("limits/time", float(seconds))
model.optimize()
if model.getNSols() > 0:
    model.writeBestSol(answer)
elif model.getStatus() in ("infeasible", "inforunbd"):
    Path(answer).write_text("infeasible\n")
else:
    Path(answer).write_text(f"undecided {model.getStatus()}\n")
