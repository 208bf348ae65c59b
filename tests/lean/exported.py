"""Export through the command line, and build with Lean."""

from pathlib import Path

import pytest

from certify.checker.rejection import Rejection
from certify.lean.building import build


class Package:
    def __init__(self, cli, *inputs, name="package"):
        run = cli("export", *inputs, "--to", "lean", "-o", name, "--json")
        assert run.status == 0, run.err
        self.path, self.left_out, self.is_native = Path(name), run.json["left_out"], run.json["native"]

    @property
    def statement(self):
        return (self.path / "Statement.lean").read_text(encoding="utf-8")

    def build(self):
        return build(self.path, is_native=self.is_native)

    def fails_with(self, old, new, *files):
        """With one change, made in each of the files that has the text, the proof must fail and the statement still
        be well formed. Changing the proof's own copy of the data too shows that the mathematics is what fails."""
        paths = [self.path / name for name in files or ["Statement.lean"]]
        before = {path: path.read_text(encoding="utf-8") for path in paths}
        assert old in before[paths[0]]
        try:
            for path, text in before.items():
                path.write_text(text.replace(old, new, 1), encoding="utf-8")
            with pytest.raises(Rejection, match=r"error: (?!Statement\.lean|Certify/)\w+\.lean"):
                self.build()
        finally:
            for path, text in before.items():
                path.write_text(text, encoding="utf-8")
