"""A search here waits for a solver that never answers, so no test depends on speed."""

import os
import signal
import threading

import pytest

import simatrix as sx


@pytest.fixture
def stuck(tmp_path):
    """The keywords for that solver, and a pipe to which it writes its process number."""
    pipe, config = tmp_path / "started", tmp_path / "solvers.toml"
    os.mkfifo(pipe)
    (tmp_path / "stuck.sh").write_text(f'echo $$ > "{pipe}"; exec sleep 600')
    config.write_text(
        '[[solver]]\nname = "stuck"\nformat = "lp"\ndialect = "glpk"\n'
        f'command = ["sh", "{tmp_path}/stuck.sh", "{{problem}}", "{{answer}}"]\n'
    )
    return {"solver": "stuck", "config": config, "timeout": 600}, pipe


def test_another_thread_runs_meanwhile_and_ctrl_c_ends_the_solver(coin, budget, stuck):
    keywords, pipe = stuck
    solver = []

    def interrupt():
        solver.append(int(pipe.read_text()))
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts its background jobs with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        sx.simulate(coin, budget, **keywords)
    signal.signal(signal.SIGINT, before)
    with pytest.raises(ProcessLookupError):
        os.kill(solver[0], 0)
    assert sx.check(coin, budget).verdict == "included"


def test_an_exception_in_a_callback_ends_the_search(coin, budget):
    def leave(_):
        raise SystemExit

    for keywords in {"progress": leave}, {"solver": leave}:
        with pytest.raises(SystemExit):
            sx.simulate(coin, budget, **keywords)


def test_progress_is_shown_on_the_calling_thread(coin, budget):
    shown = []
    proof = sx.check(coin, budget).certificate
    sx.verify(
        coin,
        budget,
        proof,
        progress=lambda now: shown.append((str(now), threading.current_thread())),
    )
    assert shown == [("verification", threading.current_thread())]
    with pytest.raises(sx.LimitError, match="out of time"):
        sx.verify(coin, budget, proof, timeout=0)
