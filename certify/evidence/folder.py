"""A folder of evidence: a manifest, journals, SMT-LIB files and drawings."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import certify
import certify_encodings
import reductions
from certify.checker.rejection import Rejection
from certify.readers.files import PathLike, naming
from certify.readers.json_format import read_json
from certify.writers.files import write_atomically
from reductions.errors import InputError

_FORMAT, _VERSION = "mcpp-certify-evidence", 1
_MANIFEST = "manifest.json"


def source_digest(others: Iterable[Path] = ()) -> str:
    """Changes whenever this project's code does, or one of the other files."""
    roots = (Path(str(package.__file__)).parent for package in (certify, certify_encodings, reductions))
    files = [*(file for root in roots for file in sorted(root.rglob("*.py"))), *others]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:24]


class Folder:
    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)

    def manifest(self) -> dict[str, Any]:
        file = self.path / _MANIFEST
        if not file.is_file():
            raise InputError(f"{self.path}: there is no {_MANIFEST}, so this is no folder of evidence")
        try:
            manifest = read_json(file)
        except (InputError, OSError) as error:
            raise Rejection(f"{_MANIFEST}: {error}") from None
        if not isinstance(manifest, dict) or (manifest.get("format"), manifest.get("version")) != (_FORMAT, _VERSION):
            raise Rejection(f"{_MANIFEST}: not a manifest of a version that this release knows")
        return manifest

    def begin(self) -> bool:
        """Make the folder ready for a run. Return whether that continues an interrupted one."""
        with naming(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            earlier: dict[str, Any] = {"files": []}
            if any(self.path.iterdir()):
                try:
                    earlier = self.manifest()
                except (InputError, Rejection):
                    raise InputError("the folder holds other files; choose a new or an empty one") from None
            # Only what an earlier run listed is removed, and nothing outside the folder.
            listed = earlier.get("files")
            for file in self.path.iterdir():
                if isinstance(listed, list) and file.name in listed and not earlier.get("unfinished"):
                    file.unlink()
        self._write_manifest({"unfinished": True})
        return earlier.get("unfinished") is True

    def finish(self, contents: Mapping[str, Any], journals: Iterable[Path], files: Mapping[str, str]) -> None:
        for name, text in files.items():
            write_atomically(self.path / name, text)
        self._write_manifest({**contents, "files": sorted([*(journal.name for journal in journals), *files])})

    def _write_manifest(self, contents: Mapping[str, Any]) -> None:
        write_atomically(
            self.path / _MANIFEST, json.dumps({"format": _FORMAT, "version": _VERSION, **contents}, indent=1) + "\n"
        )

    def require_scripts(self, scripts: Mapping[str, str]) -> None:
        """The SMT-LIB files must be the formulas that the claims lead to, since they are what others will check."""
        for name, text in smt_files(scripts).items():
            file = self.path / name
            if not file.is_file() or file.stat().st_size > 2 * len(text) or file.read_text(errors="replace") != text:
                raise Rejection(f"{name} is missing, or is not the formula of its claim")


def smt_files(scripts: Mapping[str, str]) -> dict[str, str]:
    return {f"{name}.smt2": text for name, text in scripts.items()}
