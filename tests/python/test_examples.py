"""The examples and the manual's Python run, and say what is true."""

import doctest
import math
import re
import subprocess
import sys
from fractions import Fraction

import simatrix as sx


def run(*arguments, **how):
    return subprocess.check_output([sys.executable, *arguments], text=True, **how)


def test_lru_is_competitive_with_the_ratio_of_its_slots_and_no_better(project):
    printed = run(project / "examples/lru.py")
    assert "the least competitive ratio is exactly 3\n" in printed


def test_the_curve_of_a_sparse_vector_has_both_ends(project, tmp_path):
    printed = run(project / "examples/privacy_curve.py", tmp_path / "curve.png", cwd=tmp_path)
    ends = [(float(low), float(up)) for low, up in re.findall(r"δ from (\S+) to (\S+)", printed)]
    assert len(ends) == 9 and ends == sorted(ends, reverse=True)
    assert all(0 < lower <= upper <= 1.002 * lower for lower, upper in ends)
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")


def test_the_sweep_finds_the_factors_of_the_binomial_distribution(project, tmp_path):
    printed = run(project / "examples/privacy_sweep.py", tmp_path / "privacy.png", cwd=tmp_path)
    points = re.findall(r"honesty (\S+), rounds (\d+): bounded, factor (\S+)", printed)
    assert len(points) == 27
    for honesty, rounds, factor in ((Fraction(h), int(n), Fraction(f)) for h, n, f in points):
        yes = (1 + honesty) / 2
        ayes = range(rounds // 2 + 1, rounds + 1)
        majority = sum(math.comb(rounds, k) * yes**k * (1 - yes) ** (rounds - k) for k in ayes)
        assert 1 <= factor / (majority / (1 - majority)) <= 1 + Fraction(1, 10**6)
    assert (tmp_path / "privacy.png").read_bytes().startswith(b"\x89PNG")


def test_the_docstrings_are_true():
    modules = [module for name, module in sys.modules.items() if name.split(".")[0] == "simatrix"]
    results = [doctest.testmod(module) for module in modules]
    assert (
        sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)
    )
    assert all(getattr(sx, name).__doc__ for name in sx.__all__)


def test_the_python_in_the_manual_is_true(project, monkeypatch):
    monkeypatch.chdir(project)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for page in [project / "README.md", *project.glob("docs/*.md")]:
        blocks = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
        runner.run(doctest.DocTestParser().get_doctest(blocks, {}, page.name, None, 0))
    assert runner.failures == 0 and runner.tries > 20


def test_the_stubs_match_the_compiled_part(tmp_path):
    (tmp_path / "allowed").write_text("simatrix._native.__all__\n")
    assert "Success" in run(
        "-m", "mypy.stubtest", "simatrix._native", "--allowlist", "allowed", cwd=tmp_path
    )


def test_a_folder_is_cross_checked_on_a_cluster(project, tmp_path):
    for file in [*project.glob("examples/hair.*"), *project.glob("examples/crowds.*")]:
        (tmp_path / file.name).write_bytes(file.read_bytes())
    (tmp_path / "lone.left.wa").write_text("")
    printed = run(project / "examples/solver_survey.py", tmp_path, "glpk", "z3", cwd=tmp_path)
    assert "crowds: consistent\nhair: contradicted\nlone: expected one file" in printed
    assert "z3: 2 answered, 0 contradicted" in printed
    assert "glpk: 2 answered, 1 contradicted" in printed
    here = sx.cross_check_folder(tmp_path, solvers=["glpk", "z3"])
    assert [row.solver for row in here.standings] == ["z3", "glpk"]
    assert here.agreement == "contradicted"
