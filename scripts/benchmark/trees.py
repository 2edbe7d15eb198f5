"""Automata that count the sets of some kind in a tree, built from what each vertex asks of its neighbours.

A tree is a term: `v` is a vertex, and `j(s, t)` hangs the root of t under that of s. So n vertices take 2n - 1 nodes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

Counts = tuple[int, ...]
State = tuple[str, Counts]


@dataclass(frozen=True)
class Family:
    """Each vertex has one of the `labels`, and each edge is chosen or not. A set is one such labelling."""

    labels: str
    counted: Callable[[str, bool], Counts]
    """What a neighbour with a label adds to a vertex's counts, given whether their edge is chosen."""
    caps: Counts
    """The values from which on each count makes no difference."""
    is_content: Callable[[str, Counts], bool]
    edges: tuple[bool, ...] = (False,)

    def beside(self, state: State, neighbour: str, is_chosen: bool) -> State:
        more = zip(state[1], self.counted(neighbour, is_chosen), self.caps, strict=True)
        return state[0], tuple(min(count + added, cap) for count, added, cap in more)

    def text(self) -> str:
        """The automaton, in the format wta."""
        states = list(product(self.labels, product(*(range(cap + 1) for cap in self.caps))))
        name = {state: state[0] + "".join(map(str, state[1])) for state in states}
        lines = ["semiring plus-times", *(f"initial {name[own]}" for own in states if self.is_content(*own))]
        lines += [f"{name[own]} -> v" for own in states if not any(own[1])]
        for root, child, is_chosen in product(states, states, self.edges):
            if self.is_content(*self.beside(child, root[0], is_chosen)):
                lines.append(f"{name[self.beside(root, child[0], is_chosen)]} -> j({name[root]}, {name[child]})")
        return "\n".join(lines) + "\n"


def dominated(inside: range, outside: range) -> Family:
    """Sets S whose members have so many neighbours in S, and the others so many. 2 stands for any more."""
    return Family("SO", lambda label, _: (label == "S",), (2,), lambda own, n: n[0] in (inside if own == "S" else outside))


def is_needed(own: str, counts: Counts) -> bool:
    """S is in a minimal dominating set, P has one neighbour there, and M has more. The counts are of S and of P."""
    in_the_set, private = counts
    return in_the_set == 0 or private > 0 if own == "S" else in_the_set == 1 + (own == "M")


MINIMAL_DOMINATING = Family("SPM", lambda label, _: (label == "S", label == "P"), (2, 1), is_needed)


def matchings(is_content: Callable[[bool, Counts], bool]) -> Family:
    """M is matched and U is not. The counts are of chosen edges, of other matched neighbours, and of unmatched ones."""
    return Family(
        "MU",
        lambda label, is_chosen: (is_chosen, label == "M" and not is_chosen, label == "U"),
        (2, 1, 1),
        lambda own, counts: counts[0] == (own == "M") and is_content(own == "M", counts),
        (False, True),
    )
