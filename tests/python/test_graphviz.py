"""What AALpy saves is read as the machine that it was, or is refused."""

import copy
import random
from collections import Counter

import pytest
from aalpy import automata
from aalpy.utils import save_automaton_to_file

import simatrix as sx

PLAIN = ["a", "b", "ack", "0", "1"]
AWKWARD = ["GET /a", "x/y", "p / q", "t:1", "u:0.5", "k:v", "f(a, b)", "c,d", "two words", " pad "]
KINDS = {
    "dfa": (automata.Dfa, automata.DfaState, "dot-dfa"),
    "mealy": (automata.MealyMachine, automata.MealyState, "dot-mealy"),
    "onfsm": (automata.Onfsm, automata.OnfsmState, "dot-mealy"),
    "moore": (automata.MooreMachine, automata.MooreState, "dot-moore"),
    "ndmoore": (automata.NDMooreMachine, automata.NDMooreState, "dot-moore"),
    "mdp": (automata.Mdp, automata.MdpState, "dot-mdp"),
    "smm": (automata.StochasticMealyMachine, automata.StochasticMealyState, "dot-smm"),
    "chain": (automata.MarkovChain, automata.McState, "dot-chain"),
}
SEEDS = 40


def plan(kind, dice):
    """A machine as plain data: a mark for each state, and (from, input, output, to, chance)."""
    names = PLAIN + dice.sample(AWKWARD, dice.randrange(len(AWKWARD)))
    inputs, outputs = dice.sample(names, 1 if kind == "chain" else 2), dice.sample(names, 3)
    size = dice.randint(2, 4)
    chances = [1] if kind in ("dfa", "mealy", "moore") else [0.25, 0.75]
    steps = [
        [source, given, dice.choice(outputs), dice.randrange(size), chance]
        for source in range(size - (kind == "chain" and dice.random() < 0.5))
        for given in inputs
        for chance in chances
    ]
    marks = [dice.random() < 0.6 if kind == "dfa" else dice.choice(outputs) for _ in range(size)]
    return {"initial": 0, "marks": marks, "steps": steps}


def changed(kind, original, dice):
    """A copy with one thing changed."""
    other = copy.deepcopy(original)
    step, state = dice.choice(other["steps"]), dice.randrange(len(other["marks"]))
    thing, name = dice.randrange(6), dice.choice(PLAIN + AWKWARD)
    if thing == 0:
        other["initial"] = state
    elif thing == 1:
        other["marks"][state] = not other["marks"][state] if kind == "dfa" else name
    else:
        step[thing - 1] = [name, name, state, step[4] - 1 / 64][thing - 2]
    return other


def build(kind, plan):
    machine, new_state, _ = KINDS[kind]
    has_marks = kind in ("dfa", "moore", "ndmoore", "mdp", "chain")
    states = [
        new_state(f"s{place}", mark) if has_marks else new_state(f"s{place}")
        for place, mark in enumerate(plan["marks"])
    ]
    for source, given, output, target, chance in plan["steps"]:
        state, to = states[source], states[target]
        if kind in ("dfa", "mealy", "moore"):
            state.transitions[given] = to
            getattr(state, "output_fun", {})[given] = output
        elif kind == "chain":
            state.transitions.append((to, chance))
        else:
            forms = {"onfsm": (output, to), "mdp": (to, chance), "smm": (to, output, chance)}
            state.transitions[given].append(forms.get(kind, to))
    return machine(states[plan["initial"]], states)


def save(model, path):
    path.write_text(save_automaton_to_file(model, file_type="string"))
    return path


def verdict(pair):
    try:
        return str(sx.equiv(*pair()).verdict)
    except sx.Error:
        return "refused"


@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_machine_is_itself_or_is_refused(kind, tmp_path):
    alone, named = Counter(), Counter()
    for seed in range(SEEDS):
        model = build(kind, plan(kind, random.Random(seed)))
        ours, path = sx.from_aalpy(model), save(model, tmp_path / "a.dot")
        for tally, format in (alone, None), (named, KINDS[kind][2]):
            found = verdict(lambda: (ours, sx.read(path, format=format)))  # noqa: B023
            assert found in ("equivalent", "refused"), path.read_text()
            tally[found] += 1
    assert named["equivalent"] >= alone["equivalent"] >= SEEDS / 4, (alone, named)


@pytest.mark.parametrize("kind", KINDS)
def test_a_changed_machine_is_never_equivalent(kind, tmp_path):
    tally = Counter()
    for seed in range(3 * SEEDS):
        dice = random.Random(seed)
        original = plan(kind, dice)
        models = [build(kind, one) for one in (original, changed(kind, original, dice))]
        paths = [save(model, tmp_path / f"{side}.dot") for side, model in enumerate(models)]
        truth = verdict(lambda: map(sx.from_aalpy, models))  # noqa: B023
        found = verdict(lambda: sx.read_pair(*paths))  # noqa: B023
        assert found in (truth, "refused"), [path.read_text() for path in paths]
        tally[found] += 1
    assert tally["not-equivalent"] >= SEEDS / 2, tally


def test_the_converter_keeps_first_outputs_and_dead_ends():
    def machine(kind, first):
        steps = [[0, " go ", None, 1, 1]]
        return sx.from_aalpy(build(kind, {"initial": 0, "marks": [first, "end"], "steps": steps}))

    report = sx.check(machine("moore", "on"), machine("moore", "off"))
    assert report.replay == [sx.Exchange(None, ["on"], ["off"])]
    assert machine("moore", "on")(["go/end"]) == 1
    assert machine("chain", "on")(["end"] * 5) == 1


@pytest.mark.parametrize("marks", [[1, "1"], ["a", " a"], ["a", "<eps>"]])
def test_outputs_that_cannot_be_told_apart_are_refused(marks):
    model = build("chain", {"initial": 0, "marks": marks, "steps": [[0, None, None, 1, 1]]})
    with pytest.raises(sx.ArgumentError, match="output"):
        sx.from_aalpy(model)
