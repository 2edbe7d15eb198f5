import inspect
import math
import pickle

import pytest

import simatrix as sx

A = sx.Automaton("plus-times", ["p"], ["p"], [("p", "a", "p", 0.5)])
TREES = sx.Automaton("plus-times", ["p"], rules=[("p", "a", [])])
COSTS = sx.Automaton("min-plus", ["p"], ["p"])


def having(*step):
    return sx.Automaton("plus-times", transitions=[step])


@pytest.mark.parametrize(
    ("argument", "call"),
    [
        ("semiring", lambda: sx.Automaton("times-plus")),
        ("initial", lambda: sx.Automaton("boolean", "start")),
        ("initial", lambda: sx.Automaton("boolean", {"p": 2})),
        ("final", lambda: sx.Automaton("plus-times", final=["p"], rules=[])),
        ("final", lambda: sx.explore("min-plus", [0], lambda state: state == 1, lambda _: [])),
        ("transitions", lambda: having("p", "a")),
        ("transitions", lambda: having("p", "a", "q", -1)),
        ("transitions", lambda: having("p", "a", "q", math.nan)),
        ("transitions", lambda: having("p", "a", "q", math.inf)),
        ("transitions", lambda: having("p", "a", "q", "1/0")),
        ("transitions", lambda: having("p", "a", "q", 1j)),
        ("transitions", lambda: having("p", "a", ["q"], 1)),
        ("transitions", lambda: having("p", "\ud800", "q", 1)),
        ("transitions", lambda: sx.Automaton("plus-times", [0], [0], [(0, "<eps>", 0, 2)])),
        ("step", lambda: sx.explore("boolean", [0], step=lambda _: None)),
        ("max_states", lambda: sx.explore("boolean", [0], step=lambda _: [], max_states=-1)),
        ("right", lambda: sx.check(A, "b.wa")),
        ("left, right", lambda: sx.check(A, COSTS)),
        ("left, right", lambda: sx.check(A, TREES)),
        ("other", lambda: A + COSTS),
        ("factor", lambda: sx.check(A, A, factor=-1)),
        ("factor", lambda: sx.equiv(A, A, factor=2)),
        ("tolerance", lambda: sx.check(A, A, tolerance=-1)),
        ("precision", lambda: sx.bound(A, A, precision=-1)),
        ("timeout", lambda: sx.check(A, A, timeout=math.nan)),
        ("solver", lambda: sx.check(A, A, solver="oracle")),
        ("direction", lambda: sx.simulate(A, A, "up")),
        ("certificate", lambda: sx.verify(A, A, None)),
        ("states", lambda: A.fpe(["q"])),
        ("format", lambda: TREES.to_bytes("att")),
        ("hidden", lambda: sx.read("a.wa", hidden=["a"])),
        ("input", lambda: A(5)),
        ("model", lambda: sx.from_aalpy(A)),
    ],
)
def test_a_bad_argument_is_named(argument, call):
    with pytest.raises(sx.ArgumentError) as caught:
        call()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert copy.argument == argument and str(copy).startswith(f"{argument}: ")
    assert " --" not in str(copy)


def test_a_bad_file_is_named_with_its_line_and_the_keyword_that_mends_it(tmp_path):
    with pytest.raises(FileNotFoundError) as missing:
        sx.read(tmp_path / "absent.wa")
    assert isinstance(missing.value, sx.Error) and missing.value.path.endswith("absent.wa")
    with pytest.raises(sx.InputError, match="comma=") as wrong:
        sx.parse("semiring plus-times\ninitial p 1,000\n")
    assert wrong.value.line == 2


ODD = [
    None,
    True,
    -1,
    10**30,
    math.nan,
    "",
    "\0",
    "\ud800",
    b"\xff",
    [],
    [[]],
    {1: {}},
    object(),
    len,
    A,
    TREES,
]
USUAL = {
    "left": A, "right": A, "other": A, "semiring": "plus-times", "initial": [0], "path": "file.wa",
    "data": A.to_bytes(), "step": lambda _: [], "function": abs, "certificate": b"{}", "problem": b"",
    "answer": b"", "input": [], "members": 3, "corrupt": 1, "forward": 0.5, "grades": 2, "students": 3,
}  # fmt: skip
MORE = [
    "timeout",
    "memory",
    "progress",
    "solver",
    "config",
    "format",
    "semiring",
    "labels",
    "final",
]
MORE += ["symbols", "comma", "project", "rename", "hide", "start", "max_length"]


def test_no_value_in_any_place_raises_anything_but_an_error_of_simatrix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    functions = [getattr(sx, name) for name in sx.__all__ if name.islower()]
    methods = [getattr(A, name) for name in dir(A) if name[0] != "_" and callable(getattr(A, name))]
    refused = 0
    for function in [sx.Automaton, A, TREES, *functions, *methods]:
        parameters = inspect.signature(function).parameters.values()
        names = [one.name for one in parameters if one.kind != one.VAR_KEYWORD]
        usual = {
            one.name: USUAL.get(one.name)
            for one in parameters
            if one.name in names and (one.default is one.empty or one.name == "step")
        }
        for name in names + (MORE if len(names) < len(parameters) else []):
            is_called = name in ("progress", "step", "final", "rules", "function")
            for value in (value for value in ODD if not (is_called and callable(value))):
                try:
                    function(**{**usual, name: value})
                except sx.Error as error:
                    assert "a fault of its own" not in str(error)
                    refused += 1
    assert refused > 1000
