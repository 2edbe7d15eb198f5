"""Runs the two checkers. `scripts/test-lean` builds both, and says in SIMATRIX where the first is."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]
VERIFIED = PROJECT / "lean/.lake/build/bin/simatrix-verified"
PARAMETERS = ("factor", "rate", "ratio", "tolerance", "delta")


class Folder:
    """A scratch folder with a copy of the examples."""

    def __init__(self, path):
        self.path = path
        shutil.copytree(PROJECT / "examples", path / "examples")

    def run(self, program, *arguments):
        command = [program, *map(str, arguments)]
        return subprocess.run(command, cwd=self.path, capture_output=True, text=True, check=False)

    def simatrix(self, *arguments):
        return self.run(os.environ["SIMATRIX"], *arguments)

    def verified(self, *files):
        return self.run(VERIFIED, *files)

    def write(self, name, content):
        text = content if isinstance(content, str) else json.dumps(content)
        (self.path / name).write_text(text)
        return name

    def evidence_for(self, command, *arguments):
        """The certificate and the refutation that a question stores, as far as it has them."""
        files = [self.path / "certificate.json", self.path / "refutation.json"]
        for file in files:
            file.unlink(missing_ok=True)
        stores = ["--certificate", files[0], "--refutation", files[1]]
        asked = self.simatrix(command, *arguments, *stores, "--jobs", 1, "--timeout", 120)
        assert asked.returncode in (0, 1), asked.stdout + asked.stderr
        return [json.loads(file.read_text()) for file in files if file.exists()]

    def by_verify(self, files, evidence, reading=()):
        """What `verify` says when it is asked for just what the evidence claims."""
        stated = evidence.get("directions", [evidence])[0]
        flags = [f"--{key}={stated[key]}" for key in PARAMETERS if key in stated]
        if evidence.get("swapped") or "directions" in evidence:
            flags.append("--both")
        name = self.write("asked.json", evidence)
        return self.simatrix("verify", *files, name, "--claim", evidence["claim"], *flags, *reading)

    def by_lean(self, files, evidence, reading=()):
        """What the verified checker says after `elaborate`, or else how that has failed."""
        name = self.write("asked.json", evidence)
        elaborated = self.simatrix("elaborate", *files, name, "-o", "checked", *reading)
        if elaborated.returncode != 0:
            return elaborated
        return self.verified(*elaborated.stdout.split()[1:])


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)
