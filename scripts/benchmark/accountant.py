"""Prints the ε that dp_accounting gives a composition, and the seconds that took.

The time leaves out starting Python and loading the package. Each step's privacy loss is split between
two points of a grid 10⁻⁴ apart, which is the package's default spacing and its tightest upper bound.
"""

import sys
import time

from dp_accounting.pld import privacy_loss_distribution


def main() -> None:
    mechanism = sys.argv[1]
    parameter, sampling, rounds, delta = map(float, sys.argv[2:])
    start = time.perf_counter()
    if mechanism == "laplace":
        one_round = privacy_loss_distribution.from_discrete_laplace_mechanism(
            parameter, sampling_prob=sampling, use_connect_dots=True
        )
    else:
        one_round = privacy_loss_distribution.from_discrete_gaussian_mechanism(
            parameter, sampling_prob=sampling, use_connect_dots=True
        )
    epsilon = one_round.self_compose(int(rounds)).get_epsilon_for_delta(delta)
    print(epsilon, time.perf_counter() - start)


if __name__ == "__main__":
    main()
