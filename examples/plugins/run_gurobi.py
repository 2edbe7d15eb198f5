"""Solves an exported problem with Gurobi. Arguments: the problem, the answer (a .sol file), and seconds."""

import sys
from pathlib import Path

import gurobipy

problem, answer, seconds = sys.argv[1:]
try:
    model = gurobipy.read(problem)
    model.Params.TimeLimit = float(seconds)
    model.optimize()
    if model.SolCount > 0:
        model.write(answer)
    elif model.Status in (gurobipy.GRB.INFEASIBLE, gurobipy.GRB.INF_OR_UNBD):
        Path(answer).write_text("infeasible\n")
    else:
        Path(answer).write_text(f"undecided status {model.Status}\n")
except gurobipy.GurobiError as error:
    # Most often the licence is missing, or too small for the problem.
    Path(answer).write_text(f"undecided {' '.join(str(error).split())}\n")
