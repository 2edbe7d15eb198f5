"""The example plugin for SCIP, run for real."""

import json
import os
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PLUGINS = ["--solver-config", str(EXAMPLES / "plugins/solvers.toml")]


@pytest.fixture(autouse=True)
def python_with_scip(monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")


def test_the_plugin_passes_the_test_of_solvers(shell):
    report = json.loads(shell.simatrix("solvers", *PLUGINS, "--test", "scip", "--json").stdout)
    assert report["verdict"] == "passed"
    assert [test["result"] for test in report["tests"]].count("right") >= 4


@pytest.mark.parametrize("semiring", ["plus-times", "max-plus"])
def test_the_values_that_are_read_solve_the_problem(shell, semiring):
    shell.simatrix("generate", "random", "--pair", "forward", "--disguise", "--states", "6", "--semiring", semiring, "-o", "p")
    done = shell.simatrix("cross-check", "p.left.wa", "p.right.wa", "--direction", "forward", *PLUGINS, "--solvers", "scip", "--json")
    [entry] = json.loads(done.stdout)["solvers"]
    assert (entry["claim"], entry["exact"]) == ("feasible", "found")
    assert float(entry["violation"]) < 1e-4
