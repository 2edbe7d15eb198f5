"""The ε of standard compositions at δ = 10⁻⁵, beside the accountant dp_accounting."""

import json
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .markov import HERE, PYTHON, as_float
from .measure import Bench, heading, row, show_time

DELTA = 1e-5
# Noise that is less likely than this, beside no noise at all, is left out.
RAREST_NOISE = 1e-20


@dataclass(frozen=True)
class Composition:
    """Rounds of a count with discrete noise, to which a person contributes with the probability `sampling`."""

    name: str
    mechanism: str
    parameter: float
    """The σ of Gaussian noise, or the a of Laplace noise, whose weights are e^(−a·|noise|)."""
    sampling: float
    rounds: int

    def weight(self, noise: int) -> float:
        if self.mechanism == "laplace":
            return math.exp(-self.parameter * abs(noise))
        return math.exp(-((noise / self.parameter) ** 2) / 2)

    def outputs(self, sampling: float) -> dict[int, float]:
        """The distribution of one round's output."""
        reach = next(noise for noise in range(1, 10**6) if self.weight(noise) < RAREST_NOISE)
        weights = {
            output: (1 - sampling) * self.weight(output) + sampling * self.weight(output - 1)
            for output in range(-reach, reach + 2)
        }
        total = math.fsum(weights.values())
        return {output: weight / total for output, weight in weights.items()}

    def write(self, path: Path, sampling: float) -> Path:
        steps = [f"s o{output} s {weight!r}" for output, weight in self.outputs(sampling).items()]
        path.write_text("\n".join(["semiring plus-times", "initial s", "final s", *steps, ""]))
        return path


COMPOSITIONS = (
    Composition("Laplace, a = 0.05", "laplace", 0.05, 1, 1000),
    Composition("Gaussian, σ = 5", "gaussian", 5, 1, 100),
    Composition("Gaussian, σ = 2, sampled at 0.01", "gaussian", 2, 0.01, 1000),
)


def has_the_accountant(python: Path) -> bool:
    probe = [str(python), "-c", "import dp_accounting"]
    return python.exists() and subprocess.run(probe, capture_output=True, check=False).returncode == 0


def by_the_accountant(bench: Bench, composition: Composition) -> tuple[str, str]:
    python = bench.options.accountant or PYTHON
    if not has_the_accountant(python):
        return "not installed", ""
    arguments = (composition.mechanism, composition.parameter, composition.sampling, composition.rounds, DELTA)
    run = bench.run([python, HERE / "accountant.py", *arguments], repeats=0)
    epsilon, seconds = map(float, run.output.split()[-2:])
    return f"{epsilon:.5f}", show_time(seconds)


def privacy(bench: Bench) -> None:
    heading("ε at δ = 10⁻⁵", "noise", "rounds", "ε, certified", "`bound`", "`verify`", "dp_accounting", "its time")
    proof = bench.folder / "proof.json"
    for composition in COMPOSITIONS:
        present = composition.write(bench.folder / "present.wa", composition.sampling)
        absent = composition.write(bench.folder / "absent.wa", 0)
        question = ("--length", composition.rounds, "--delta", DELTA, "--both")
        ours = bench.ours("bound", present, absent, *question, "--json", "--certificate", proof, repeats=5)
        report = json.loads(ours.output)
        verifying = bench.ours("verify", present, absent, proof, *question, "--factor", report["upper"], repeats=5)
        lower = math.floor(math.log(as_float(report["lower"])) * 1e5) / 1e5
        upper = math.ceil(math.log(as_float(report["upper"])) * 1e5) / 1e5
        theirs = by_the_accountant(bench, composition)
        row(composition.name, f"{composition.rounds:,}", f"{lower:.5f} to {upper:.5f}", ours, verifying, *theirs)
