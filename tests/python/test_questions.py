import math
import os
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
from scipy.optimize import linprog

import simatrix as sx


def test_an_inclusion_has_a_certificate_that_the_command_accepts(coin, budget, project, tmp_path):
    report = sx.check(coin, budget, solver="glpk", timeout=30)
    assert report.verdict == "included" and report.verdict is sx.Verdict.INCLUDED
    assert any(attempt.is_decisive for attempt in report.attempts)
    report.certificate.save(tmp_path / "proof.json")
    assert sx.verify(coin, budget, tmp_path / "proof.json", claim="included").claim == "included"
    files = [
        project / "examples/coin.wa",
        project / "examples/coin-bound.wa",
        tmp_path / "proof.json",
    ]
    for command in [os.environ["SIMATRIX"]], [sys.executable, "-m", "simatrix"]:
        assert subprocess.run([*command, "verify", *files], check=False).returncode == 0
    with pytest.raises(sx.Rejected, match="fails"):
        sx.verify(budget, coin, report.certificate)
    with pytest.raises(sx.Rejected):
        sx.verify(coin, budget, report.certificate, claim="equivalent")
    with pytest.raises(sx.Error, match="verdict"):
        bool(report)


def test_the_matrix_of_a_link_is_a_simulation(coin, budget):
    links = sx.simulate(coin, budget).certificate.links
    assert links[0].source.states == coin.states and links[-1].target.states == budget.states
    (link,) = [link for link in links if not link.is_equality]
    assert link.direction == "forward"
    for state, weight in link.source.initial.items():
        starts = link.target.initial.items()
        assert weight <= sum(start * link.matrix.get((row, state), 0) for row, start in starts)


def test_a_witness_weighs_what_the_report_says(coin, budget):
    report = sx.check(budget, coin)
    witness = report.witness
    assert (report.verdict, witness.word, witness.tree) == ("not-included", ["heads"], None)
    assert (
        (witness.left, witness.right)
        == (budget(witness), coin(witness.word))
        == (Fraction(3, 5), 0.5)
    )
    assert sx.verify(budget, coin, report.refutation).claim == "not-included"
    with pytest.raises(sx.Rejected):
        sx.verify(budget, coin, report.refutation.to_bytes())
    assert sx.check(budget, coin, factor=1.2).verdict == "included"
    assert sx.equiv(budget, coin, tolerance="0.2").verdict == "equivalent"


def test_a_tree_witness_is_nested_tuples():
    def grammar(weight):
        return sx.Automaton(
            "max-plus", ["s"], rules=[("s", "f", ["x", "x"], weight), ("x", "a", [])]
        )

    witness = sx.check(grammar(2), grammar(1)).witness
    assert (witness.tree, witness.word, str(witness)) == (("f", ("a",), ("a",)), None, "f(a, a)")
    assert grammar(2)(witness.tree) == grammar(2)(witness) == 2


def test_a_witness_that_is_too_long_to_spell_is_still_weighed():
    def loop(start, step):
        return sx.Automaton("max-plus", {"p": start}, ["p"], [("p", "a", "p", step)])

    witness = sx.check(loop(0, 1), loop(10**12, 0)).witness
    assert loop(0, 1)(witness) == witness.left > witness.right == 10**12
    with pytest.raises(sx.LimitError, match="pumped"):
        _ = witness.word


def test_bound_and_rate(coin, budget, tosses):
    report = sx.bound(budget, coin)
    assert (report.lower, report.upper, report.is_precise) == (Fraction(6, 5), Fraction(6, 5), True)
    with pytest.raises(sx.Rejected):
        sx.verify(budget, coin, report.certificate, factor=1.1)
    fair, bent = tosses(Fraction(1, 2)), tosses(Fraction(3, 5))
    report = sx.bound(fair, bent)
    assert report.verdict == "unbounded" and report.loop.gain > 1 and "t" in report.loop.cycle.word
    assert any("rate()" in note for note in report.notes)
    assert sx.rate(fair, bent).upper == Fraction(5, 4)


def test_every_report_survives_pickling_and_shows_in_a_notebook(coin, budget, tosses):
    reports = [
        sx.check(coin, budget),
        sx.check(budget, coin, factor=1.1),
        sx.check(coin, budget, factor=0),
        sx.equiv(coin, budget, tolerance=0.01),
        sx.equiv(coin, budget, tolerance=0.5),
        sx.bound(budget, coin),
        sx.bound(tosses(0.5), tosses(0.75)),
        sx.bound(tosses(0.5), coin),
        sx.rate(tosses(0.5), tosses(0.75)),
        sx.rate(coin, budget),
        sx.rate(tosses(0.5), coin),
        sx.simulate(budget, coin),
        sx.check(*sx.crowds(5, 1, 0.9), timeout=0),
    ]
    for report in reports:
        copy = pickle.loads(pickle.dumps(report))
        assert (copy.verdict, copy.upper, copy.witness) == (
            report.verdict,
            report.upper,
            report.witness,
        )
        assert str(copy) == str(report) and f"<b>{report.verdict}</b>" in copy._repr_html_()
        for proof, same in (
            (report.certificate, copy.certificate),
            (report.refutation, copy.refutation),
        ):
            assert proof is None or (str(same) == str(proof) and "<table>" in same._repr_html_())


def test_a_stored_pickle_still_opens(project):
    coin, *reports = pickle.loads((project / "tests/data/evidence/reports.pickle").read_bytes())
    assert coin(["heads"]) == Fraction(1, 2)
    assert [(report.certificate or report.refutation).claim for report in reports] == [
        "included",
        "not-included",
        "unbounded",
    ]
    assert reports[1].witness.word == ["heads"] and reports[2].loop.gain > 1
    assert all("<table>" in report._repr_html_() for report in reports)


def test_a_forged_pickle_is_rejected(coin, budget):
    make, (kind, left, right, *rest) = sx.check(coin, budget).certificate.__reduce__()
    with pytest.raises(sx.Rejected):
        make(kind, right, left, *rest)


def with_scipy(program):
    rows = [
        [float(terms.get(column, 0)) for column in range(program.columns)]
        for terms, _ in program.rows
    ]
    return linprog([0] * program.columns, rows, [float(bound) for _, bound in program.rows]).x


def test_a_function_is_a_solver_and_is_not_believed(coin, budget):
    report = sx.simulate(coin, budget, solver=with_scipy)
    assert report.verdict == "found" and report.attempts[0].solver == "with_scipy()"
    assert sx.simulate(budget, coin, solver=lambda program: [1] * program.columns).verdict == "none"
    assert sx.simulate(coin, budget, solver=lambda _: None).verdict != "none"


@pytest.mark.parametrize(
    ("solver", "cause"),
    [
        (lambda _: 1 / 0, "ZeroDivisionError"),
        (lambda _: [math.nan], "its answer"),
        (lambda _: [], "numbers"),
    ],
)
def test_a_function_that_breaks_is_a_crash_of_the_solver(coin, budget, solver, cause):
    with pytest.raises(sx.SolverError, match=cause):
        sx.simulate(coin, budget, solver=solver)
    assert sx.check(coin, budget, solver=solver).verdict == "included"


def test_a_problem_is_solved_offline(coin, budget, tmp_path):
    problem, answer = tmp_path / "problem.mps", tmp_path / "answer"
    sx.export(coin, budget, problem)
    subprocess.run(["glpsol", "--freemps", problem, "-w", answer], check=True, capture_output=True)
    assert sx.import_answer(coin, budget, problem, answer).verdict == "found"
    with pytest.raises(sx.InputError, match="other automata"):
        sx.import_answer(budget, coin, problem, answer)


def test_a_cross_check_shows_who_is_wrong(coin, budget):
    assert {"builtin", "glpk"} <= set(sx.solvers())
    done = pickle.loads(
        pickle.dumps(sx.cross_check(coin, budget, solvers=["glpk", lambda _: None]))
    )
    assert [(one.claim, one.is_contradicted) for one in done.consultations] == [
        (True, False),
        (False, True),
    ]
    assert done.report.verdict == "found" and "glpk" in done._repr_html_()


def test_a_pair_is_drawn(coin, budget, tmp_path):
    picture = sx.draw(coin, budget)
    picture.save(tmp_path / "pair.png")
    picture.save(tmp_path / "pair.dot")
    assert (tmp_path / "pair.png").read_bytes().startswith(b"\x89PNG")
    assert "forward simulation" in (tmp_path / "pair.dot").read_text()


def test_the_problem_behind_a_report_is_solved_elsewhere_and_its_answers_are_compared(
    coin, budget, tmp_path
):
    report = sx.bound(budget, coin, only=["simulation", "beam"], jobs=1)
    problem, answer = tmp_path / "p.lp", tmp_path / "answer"
    sx.export(budget, coin, problem, **report.export)
    subprocess.run(["glpsol", "--lp", problem, "-w", answer], check=True, capture_output=True)
    assert sx.import_answer(budget, coin, problem, answer).certificate.factor == report.upper
    done = sx.cross_check_answers(budget, coin, problem, {"glpk": answer, "liar": b"infeasible"})
    assert done.agreement == "contradicted"
    assert [part.is_contradicted for part in done.consultations] == [False, True]
    converse = sx.simulate(coin, budget, converse=True, least_factor=True, unfold=(1, 0))
    assert pickle.loads(pickle.dumps(converse)).certificate.factor == report.upper


def test_a_system_keeps_its_silent_steps_in_views_quotients_and_runs(tmp_path):
    file = tmp_path / "buffer.aut"
    file.write_text('des (0,4,4)\n(0,"put",1)\n(1,"move(1)",2)\n(2,"get",0)\n(2,"crash",3)\n')
    whole, safe = sx.read(file, hide=["move*"]), sx.read(file, show=["put", "get"], block=["crash"])
    assert len(whole.weak_quotient().states) == 3
    assert sx.check(safe, whole).run is None
    assert sx.check(whole, safe).run == [("0", "put", "1"), ("1", None, "2"), ("2", "crash", "3")]


def test_a_chain_is_read_by_its_actions_or_without_its_stuttering(tmp_path):
    file = tmp_path / "wait.drn"
    file.write_text("@type: DTMC\n@model\nstate 0 init a\naction try\n0 : 1/2\n1 : 1/2\nstate 1 b\naction rest\n1 : 1\n")
    assert sx.read(file, letters="actions")(["try", "rest"]) == Fraction(1, 2)
    assert [sx.read(file, stutter=choice)(["a", "b"]) for choice in (False, True)] == [Fraction(1, 2), 1]
