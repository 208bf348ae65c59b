"""A folder of evidence: a manifest, journals, SMT-LIB files and drawings. docs/evidence.md specifies it."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import certify_encodings
import reductions
from certify.checker.rejection import Rejection
from certify.readers.files import PathLike, naming, read_text
from certify.readers.json_format import read_json
from certify.readers.limits import MAX_FILE_BYTES
from certify.writers.files import write_atomically
from reductions.errors import InputError

_FORMAT = "mcpp-certify-evidence"
_VERSIONS = (1, 2)
_MANIFEST = "manifest.json"
_NAMES_THAT_RUNS_USE = re.compile(r"report\.html|table\.tex|(gadget|counterexample|state)(-[0-9]+)?\.(svg|tikz)")
Judge = Callable[[str], bool]
"""Whether the text of a file says what the evidence does."""


def source_digest(others: Iterable[Path] = ()) -> str:
    """Changes whenever this project's code does, or one of the other files."""
    roots = [Path(__file__).parent.parent, *(Path(str(p.__file__)).parent for p in (certify_encodings, reductions))]
    files = [file for root in roots for file in sorted(root.rglob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in [*files, *others])).hexdigest()[:24]


class Folder:
    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self.unchecked: list[str] = []  # files that someone has added

    def manifest(self) -> dict[str, Any]:
        file = self.path / _MANIFEST
        if not file.is_file():
            raise InputError(f"{self.path}: there is no {_MANIFEST}, so this is no folder of evidence")
        try:
            manifest = read_json(file)
        except (InputError, OSError) as error:
            raise manifest_fault(str(error)) from None
        is_ours = isinstance(manifest, dict) and manifest.get("format") == _FORMAT
        if not is_ours or type(manifest.get("version")) is not int or manifest["version"] not in _VERSIONS:
            raise manifest_fault("not a manifest of a version that this release knows")
        return dict(manifest)

    def require_usable(self) -> dict[str, Any]:
        """It must be new, empty, or an earlier run's. Return the manifest of that run."""
        with naming(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                return self.manifest() if any(self.path.iterdir()) else {}
            except (InputError, Rejection):
                raise InputError("the folder holds other files; choose a new or an empty one") from None

    def begin(self) -> bool:
        """Make the folder ready for a run. Return whether that continues an interrupted one."""
        earlier = self.require_usable()
        with naming(self.path):
            # Only what an earlier run listed is removed, and nothing outside the folder.
            for file in self.path.iterdir():
                if file.name in _listed(earlier) and not earlier.get("unfinished"):
                    file.unlink()
        self._write_manifest({"unfinished": True})
        return earlier.get("unfinished") is True

    def finish(self, contents: Mapping[str, Any], journals: Iterable[Path], files: Mapping[str, str]) -> None:
        for name, text in files.items():
            write_atomically(self.path / name, text)
        self._write_manifest({**contents, "files": sorted([*(journal.name for journal in journals), *files])})

    def _write_manifest(self, contents: Mapping[str, Any]) -> None:
        manifest = {"format": _FORMAT, "version": _VERSIONS[-1], **contents}
        write_atomically(self.path / _MANIFEST, json.dumps(manifest, indent=1) + "\n")

    def require_scripts(self, scripts: Mapping[str, str]) -> None:
        """The SMT-LIB files must be the formulas that the claims lead to, since they are what others will check."""
        for name, text in smt_files(scripts).items():
            if self._text_of(name) != text:
                raise Rejection(f"{name} is missing, or is not the formula of its claim")

    def require_faithful(self, judges: Mapping[str, Judge]) -> None:
        """A reader looks at the report and the drawings, not at the journals. Each may be missing, but not wrong."""
        for file in sorted(self.path.iterdir()):
            if file.name in judges:
                if not judges[file.name](self._text_of(file.name) or ""):
                    raise Rejection(f"{file.name} says something other than the evidence")
            elif _NAMES_THAT_RUNS_USE.fullmatch(file.name):
                raise Rejection(f"{file.name} does not come from this evidence")
            elif file.suffix.lower() not in (".json", ".jsonl", ".smt2"):
                self.unchecked.append(file.name)

    def _text_of(self, name: str) -> str | None:
        try:
            return read_text(self.path / name, MAX_FILE_BYTES) if (self.path / name).is_file() else None
        except (InputError, OSError):
            return None


def _listed(manifest: Mapping[str, Any]) -> list[object]:
    files = manifest.get("files")
    return files if isinstance(files, list) else []


def manifest_fault(cause: str) -> Rejection:
    return Rejection(f"{_MANIFEST}: {cause}")


def smt_files(scripts: Mapping[str, str]) -> dict[str, str]:
    return {f"{name}.smt2": text for name, text in scripts.items()}
