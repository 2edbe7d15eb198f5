"""Solves an exported problem with CPLEX. Arguments: the problem, the answer (a .sol file), and seconds."""

import sys
from pathlib import Path

import cplex

problem, answer, seconds = sys.argv[1:]
try:
    model = cplex.Cplex(problem)
    model.parameters.timelimit.set(float(seconds))
    model.solve()
    solution, codes = model.solution, model.solution.status
    infeasible = (codes.infeasible, codes.infeasible_or_unbounded, codes.MIP_infeasible, codes.MIP_infeasible_or_unbounded)
    if solution.get_status() in infeasible:
        Path(answer).write_text("infeasible\n")
    elif solution.get_solution_type() != solution.type.none:
        solution.write(answer)
    else:
        Path(answer).write_text(f"undecided {solution.get_status_string()}\n")
except cplex.exceptions.CplexError as error:
    # Most often the licence is too small for the problem.
    Path(answer).write_text(f"undecided {' '.join(str(error).split())}\n")
