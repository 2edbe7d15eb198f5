"""Times whole processes."""

import argparse
import shutil
import statistics
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[object]
# A command is repeated until it has had this long, but at most so often.
REPEAT_SECONDS = 3.0
REPEATS = 41


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    code: int
    output: str

    def __str__(self) -> str:
        return f"{show_time(self.seconds)}, {self.megabytes:.0f} MB"


def show_time(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def in_turn(runs: Sequence[Run]) -> Run:
    """Several runs, one after another."""
    return Run(sum(run.seconds for run in runs), max(run.megabytes for run in runs), 0, "")


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def installed(program: object) -> bool:
    return program is not None and shutil.which(str(program)) is not None


@dataclass(frozen=True)
class Bench:
    options: argparse.Namespace
    folder: Path

    def run(self, command: Command, repeats: int = REPEATS) -> Run:
        """The median time. Memory comes from a first run under GNU time, which counts only if it is the only one."""

        def timed(words: Command) -> tuple[float, "subprocess.CompletedProcess[str]"]:
            start = time.perf_counter()
            done = subprocess.run([str(word) for word in words], capture_output=True, text=True, check=False)
            return time.perf_counter() - start, done

        if not installed("time"):
            raise SystemExit("peak memory needs GNU time: apt install time")
        first, done = timed(["time", "--format", "%M", *command])
        times = [timed(command)[0] for _ in range(min(repeats, int(REPEAT_SECONDS / first)))]
        return Run(statistics.median(times or [first]), int(done.stderr.split()[-1]) / 1024, done.returncode, done.stdout)

    def ours(self, *arguments: object, expect: Sequence[int] = (0,), repeats: int = REPEATS) -> Run:
        run = self.run([self.options.binary, *arguments], repeats)
        if run.code not in expect:
            raise SystemExit(f"simatrix {' '.join(map(str, arguments))} ended with {run.code}:\n{run.output}")
        return run

    def quietly(self, *arguments: object) -> str:
        words = [str(word) for word in (self.options.binary, *arguments)]
        return subprocess.run(words, capture_output=True, text=True, check=True).stdout

    def pair(self, family: str) -> list[Path]:
        """The two files of `simatrix generate FAMILY`."""
        stem = "".join(character if character.isalnum() else "_" for character in family)
        if not list(self.folder.glob(f"{stem}.*")):
            self.quietly("generate", *family.split(), "-o", self.folder / stem)
        return sorted(self.folder.glob(f"{stem}.*"))
