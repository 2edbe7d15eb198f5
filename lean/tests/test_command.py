"""What `simatrix-verified` reads, prints and refuses, and what its sources may contain."""

import re
import shlex
from pathlib import Path

import pytest

LEAN = Path(__file__).resolve().parents[1]
ONE_STATE = "semiring plus-times\ninitial p\nfinal p\n"


def refutation(word, left, right):
    witness = {"word": word, "left": left, "right": right}
    return {"format": "simatrix-refutation", "version": 1, "claim": "not-included", "witness": witness}


def weigh(folder, text, word, weight):
    """Asks the verified checker whether a `word` has this `weight` in the automaton with this `text`."""
    files = [folder.write("left.wa", text), folder.write("right.wa", ONE_STATE)]
    return folder.verified(*files, folder.write("why.json", refutation(word, weight, "0")))


@pytest.mark.parametrize(
    ("lines", "letter", "weight"),
    [
        ("p a p", "a", "1"),
        ("p a p 0.25 # a comment", "a", "1/4"),
        ("p\ta  p .5\r", "a", "1/2"),
        ("p a p 25e-2\np a p +1/4", "a", "1/2"),
        ("p a p 1.5E1", "a", "15"),
        ('"p" "a b\\n\\u00e9\\ud83d\\ude00#" p 2', "a b\né😀#", "2"),
        ('p a "final" 2\n"final" <eps> p 1/3', "a", "2/3"),
        ("p a q 2\nq <EPS> p 1/3", "a", "2/3"),
        ("p a p 0\np a p 2", "a", "2"),
        ("p τ(1,2) p 3", "τ(1,2)", "3"),
    ],
)
def test_an_automaton_weighs_what_simatrix_says(folder, lines, letter, weight):
    assert weigh(folder, ONE_STATE + lines + "\n", [letter], weight).returncode == 0
    assert folder.simatrix("verify", "left.wa", "right.wa", "why.json", "--claim", "not-included").returncode == 0
    assert weigh(folder, ONE_STATE + lines + "\n", [letter], "7").returncode == 1


@pytest.mark.parametrize(
    "line",
    [
        "Final p 2",
        "p a",
        "p a p 1 2",
        "p a p 1/0",
        "p a p 1e",
        "p a p .",
        "p a p 1,5",
        "p -> leaf 1",
        "p a\u00a0q p",
        'p "a p',
        'p "a"p',
        "# a comment\rp a p",
        "semiring max-plus",
    ],
)
def test_a_doubtful_line_is_refused_with_its_number(folder, line):
    refused = weigh(folder, ONE_STATE + line + "\n", ["a"], "1")
    assert refused.returncode == 2
    assert "the left automaton: line 4" in refused.stderr


def test_a_missing_file_and_wrong_arguments_are_errors(folder):
    assert folder.verified("examples/coin.wa").returncode == 2
    missing = folder.verified("examples/coin.wa", "examples/coin.wa", "missing.json")
    assert (missing.returncode, "missing.json" in missing.stderr) == (2, True)
    assert folder.verified("examples/coin.wa", "examples/grammar.wta", "examples/coin.wa").returncode == 2


def test_a_rule_that_is_not_proved_has_the_exit_code_3(folder):
    counting = folder.write("counting.wa", "semiring plus-times\ninitial p\nfinal q\np a p\np a q\nq a q\n")
    files = [counting, folder.write("ones.wa", ONE_STATE + "p a p\n")]
    [evidence] = folder.evidence_for("bound", *files)
    assert evidence["growth"]["law"] == "linear"
    answer = folder.by_lean(files, evidence)
    assert (answer.returncode, answer.stdout) == (3, "not covered: the linear law of growth\n")


def test_evidence_that_needs_hints_is_not_covered_without_them(folder):
    file = folder.write("silent.wa", ONE_STATE + "p <eps> p 1/2\n")
    [evidence] = folder.evidence_for("check", file, file)
    assert folder.verified(file, file, "certificate.json").returncode == 3
    assert folder.by_lean([file, file], evidence).returncode == 0
    assert (folder.path / "checked/left.wa").read_bytes() == (folder.path / file).read_bytes()
    assert folder.simatrix("verify", file, file, "checked/evidence.json").returncode == 0


def test_a_transition_of_weight_zero_is_no_transition(folder):
    left = folder.write("left.wa", "semiring plus-times\ninitial p\nfinal q\np b q 1/2\nq a q 1/4\n")
    right = folder.write("right.wa", "semiring plus-times\ninitial p\nfinal p 1/4\np b p 1/2\np a p 0\n")
    [evidence] = folder.evidence_for("bound", left, right, "--delta", "0.1")
    assert folder.by_lean([left, right], evidence).returncode == 0


def test_a_lower_bound_refutes_the_values_below_it(folder):
    files = ["examples/coin-bound.wa", "examples/coin.wa"]
    _, evidence = folder.evidence_for("delta", *files)
    assert folder.by_lean(files, evidence | {"delta": "0.09"}).returncode == 0
    assert folder.by_lean(files, evidence | {"delta": "0.11"}).returncode == 1


def test_the_commands_of_the_manual_print_what_it_shows(folder):
    manual = (LEAN.parent / "docs/trust.md").read_text()
    [block] = re.findall(r"```sh verified\n(.*?)```", manual, re.DOTALL)
    for step in ("\n" + block).split("\n$ ")[1:]:
        command, _, shown = step.partition("\n")
        program, *arguments = shlex.split(command)
        ran = folder.simatrix(*arguments) if program == "simatrix" else folder.verified(*arguments)
        assert ran.returncode == 0, ran.stderr
        assert ran.stdout.startswith(shown.strip()), ran.stdout


def test_the_manual_shows_the_theorem_as_it_is_proved():
    manual = (LEAN.parent / "docs/trust.md").read_text()
    [theorem] = re.findall(r"```lean\n(.*?)\n```", manual, re.DOTALL)
    assert theorem in (LEAN / "Simatrix/Soundness.lean").read_text()


def test_no_source_gets_round_the_proofs():
    escapes = r"\b(sorry|admit|native_decide|implemented_by|unsafe|partial|axiom|extern|opaque)\b|\+native"
    sources = [LEAN / "Main.lean", *(LEAN / "Simatrix").rglob("*.lean")]
    assert len(sources) > 20
    assert [source.name for source in sources if re.search(escapes, source.read_text())] == []
