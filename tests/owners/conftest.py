"""Each test here compares simatrix's reading of seeded files with that of the format's owner."""

import json
import os
import subprocess
from collections import defaultdict
from fractions import Fraction

import pytest


class Shell:
    """Runs programs in a scratch folder."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return str(self.folder / name)

    def run(self, line):
        done = subprocess.run(["bash", "-o", "pipefail", "-c", line], cwd=self.folder,
                              capture_output=True, encoding="utf-8", check=False,
                              env=os.environ | {"LC_ALL": "C.UTF-8"})
        assert done.returncode == 0, f"{line}: {done.stdout}{done.stderr}"
        return done.stdout

    def simatrix(self, *arguments):
        return subprocess.run([os.environ["SIMATRIX"], *arguments], cwd=self.folder,
                              capture_output=True, encoding="utf-8", check=False)

    def read(self, name, *flags):
        """The automaton that simatrix takes the file for, as JSON."""
        done = self.simatrix("convert", name, "--to", "json", *flags)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def words(self, name, *flags, longest=8):
        """The weight of each accepted word of at most `longest` letters."""
        automaton = self.read(name, *flags)
        costs = automaton["semiring"] == "min-plus"
        total = {"min-plus": min, "boolean": max, "plus-times": sum}[automaton["semiring"]]
        times = (lambda a, b: a + Fraction(b)) if costs else (lambda a, b: a * Fraction(b))
        runs = [((), state, Fraction(weight)) for state, weight in automaton["initial"]]
        found = defaultdict(list)
        for _ in range(longest + 1):
            for word, state, weight in runs:
                found[word] += [times(weight, w) for q, w in automaton["final"] if q == state]
            runs = [((*word, letter), to, times(weight, w)) for word, state, weight in runs
                    for source, letter, to, w in automaton["transitions"] if source == state]
        return {word: total(weights) for word, weights in found.items() if weights}


@pytest.fixture
def shell(tmp_path):
    return Shell(tmp_path)
